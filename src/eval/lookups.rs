//! The top network prepared for lookup, kept for as long as it stays on top.

use std::sync::Arc;

use super::{Result, Session};
use crate::automaton::Network;
use crate::lookup::{Answers, Direction, Machine, Speller, Style};
use crate::trace::parse::Prepared;

/// What was prepared last.
#[derive(Default)]
pub struct Lookups {
    /// A machine for each direction.
    machines: [Option<(Network, Style, Arc<Machine>)>; 2],
    speller: Option<(Network, Arc<Speller>)>,
    /// The parser of `parse`.
    pub parser: Option<Prepared>,
}

impl Session {
    /// The results of applying the top network to a word, in [`Session::plain_style`].
    pub fn answers(&mut self, direction: Direction, word: &str) -> Result<Answers> {
        Ok(self.machine(direction, self.plain_style())?.apply(word))
    }

    /// How the variables say that results are spelled.
    pub fn style(&self) -> Style {
        let variables = &self.variables;
        Style {
            obey_flags: variables.obey_flags,
            show_flags: variables.show_flags,
            print_pairs: variables.print_pairs,
            print_space: variables.print_space,
        }
    }

    /// As [`Session::style`], whatever `print-pairs` and `print-space` say.
    pub fn plain_style(&self) -> Style {
        Style {
            print_pairs: false,
            print_space: false,
            ..self.style()
        }
    }

    /// The top network, ready to look words up.
    pub fn machine(&mut self, direction: Direction, style: Style) -> Result<Arc<Machine>> {
        let network = self.stack.network()?;
        let slot = &mut self.lookups.machines[usize::from(direction == Direction::Up)];
        slot.take_if(|(earlier, its_style, _)| *its_style != style || !is_same(earlier, &network));
        let (_, _, machine) = slot.get_or_insert_with(|| {
            let machine = Machine::new(&network, &self.symbols, direction, style);
            (network, style, Arc::new(machine))
        });
        Ok(Arc::clone(machine))
    }

    /// The top network, ready for approximate matching.
    pub fn speller(&mut self) -> Result<Arc<Speller>> {
        let network = self.stack.network()?;
        let slot = &mut self.lookups.speller;
        slot.take_if(|(earlier, _)| !is_same(earlier, &network));
        let (_, speller) = slot.get_or_insert_with(|| {
            let speller = Speller::new(&network, &self.symbols);
            (network, Arc::new(speller))
        });
        Ok(Arc::clone(speller))
    }
}

/// Whether two networks are clones, which share their arcs.
fn is_same(one: &Network, other: &Network) -> bool {
    one.arc_count() > 0
        && std::ptr::eq(one.all_arcs(), other.all_arcs())
        && one.sigma() == other.sigma()
}

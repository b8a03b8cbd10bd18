//! The top network prepared for lookup, kept for as long as it stays on top.

use std::sync::Arc;

use super::{Result, Session};
use crate::automaton::StateId;
use crate::automaton::weighted::AnyNetwork;
use crate::lookup::{Answers, Direction, Machine, ResultFormat, Speller, Style};
use crate::plan::Plan;
use crate::syntax::Difference;
use crate::trace::Narrowing;
use crate::trace::parse::Prepared;

/// What was prepared last.
#[derive(Default)]
pub struct Lookups {
    /// A machine for each direction.
    machines: [Option<(AnyNetwork, Style, Arc<Machine>)>; 2],
    speller: Option<(AnyNetwork, Arc<Speller>)>,
    /// How many words of `apply` had no result.
    pub failures: usize,
    /// The arcs that `inspect net` has taken.
    pub trail: Vec<crate::automaton::Transition>,
    narrowing: Option<Narrowing>,
    /// The parser of `parse`.
    pub parser: Option<Prepared>,
}

impl Session {
    /// The results of applying the top network to a word, in [`Session::plain_style`].
    pub fn answers(&mut self, direction: Direction, word: &str) -> Result<Answers> {
        Ok(self
            .machine_for(word, direction, self.plain_style())?
            .apply(word))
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

    /// How the variables say that a result and its weight are written.
    pub fn result_format(&self) -> ResultFormat {
        let has_five = self.variables.dialect.has(Difference::FiveDecimalPlaces);
        ResultFormat {
            shows_weight: self.variables.print_weight,
            places: self.variables.precision.or(has_five.then_some(5)),
        }
    }

    /// The top network, ready to look words up.
    pub fn machine(&mut self, direction: Direction, style: Style) -> Result<Arc<Machine>> {
        let network = self.stack.any_network()?;
        Ok(self.machine_of(network, direction, style))
    }

    /// As [`Session::machine`], but it may be right only for `word`.
    pub fn machine_for(
        &mut self,
        word: &str,
        direction: Direction,
        style: Style,
    ) -> Result<Arc<Machine>> {
        match self.narrowed(word, direction)? {
            Some(plan) => Ok(self.machine_of(plan.build_any(), direction, style)),
            None => self.machine(direction, style),
        }
    }

    /// What stands in for the top network in looking `word` up, if that is too large to build.
    pub fn narrowed(&mut self, word: &str, direction: Direction) -> Result<Option<Plan>> {
        let (top, kept) = (&self.stack.top()?.plan, &mut self.lookups.narrowing);
        Ok((direction == Direction::Down)
            .then(|| Narrowing::plan_for(kept, top, word))
            .flatten())
    }

    fn machine_of(
        &mut self,
        network: AnyNetwork,
        direction: Direction,
        style: Style,
    ) -> Arc<Machine> {
        let slot = &mut self.lookups.machines[usize::from(direction == Direction::Up)];
        slot.take_if(|(earlier, its_style, _)| *its_style != style || !is_same(earlier, &network));
        let (_, _, machine) = slot.get_or_insert_with(|| {
            let machine = Machine::of(&network, &self.symbols, direction, style);
            (network, style, Arc::new(machine))
        });
        Arc::clone(machine)
    }

    /// The top network, ready for approximate matching.
    pub fn speller(&mut self) -> Result<Arc<Speller>> {
        let network = self.stack.any_network()?;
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
fn is_same(one: &AnyNetwork, other: &AnyNetwork) -> bool {
    let weights = |network: &AnyNetwork| network.weights(StateId::START).as_ptr();
    let has_same_weights = weights(one) == weights(other);
    let (one, other) = (one.shape(), other.shape());
    has_same_weights
        && one.arc_count() > 0
        && std::ptr::eq(one.all_arcs(), other.all_arcs())
        && one.sigma() == other.sigma()
}

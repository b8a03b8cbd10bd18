//! The values that a `where` clause gives its variables.

use crate::automaton::limits;
use crate::syntax::counted;
use crate::syntax::lexc::{ReadError, Text};
use crate::syntax::twolc::{Block, Matching};

/// Each variable with one value.
pub(super) type Binding<'a> = Vec<(Text<'a>, Text<'a>)>;

/// Every way to bind the variables. `members` replaces the sets in a list by their members.
pub(super) fn bindings<'a>(
    blocks: &[Block<'a>],
    members: impl Fn(&[Text<'a>]) -> Vec<Text<'a>>,
) -> Result<Vec<Binding<'a>>, ReadError> {
    let mut bindings = vec![Binding::new()];
    for block in blocks {
        let lists: Vec<(Text, Vec<Text>)> = block
            .variables
            .iter()
            .map(|(name, values)| (*name, members(values)))
            .collect();
        let choices = positions(&lists, block.matching)?;
        let extend = |binding: &Binding<'a>, choice: &Vec<usize>| {
            limits::checkpoint();
            binding
                .iter()
                .copied()
                .chain(
                    lists
                        .iter()
                        .zip(choice)
                        .map(|((name, values), &at)| (*name, values[at])),
                )
                .collect()
        };
        bindings = bindings
            .iter()
            .flat_map(|binding| choices.iter().map(|choice| extend(binding, choice)))
            .collect();
    }
    Ok(bindings)
}

/// The positions that the variables of one block can take together in their lists.
fn positions(
    lists: &[(Text, Vec<Text>)],
    matching: Matching,
) -> Result<Vec<Vec<usize>>, ReadError> {
    let mut choices = vec![Vec::new()];
    for (name, values) in lists {
        let (first, first_values) = &lists[0];
        if matching == Matching::Matched && values.len() != first_values.len() {
            let (own, needed) = (counted(values.len(), "value"), first_values.len());
            let message = format!(
                "`{}` has {own}, but it is matched with `{}`, which has {needed}",
                name.text, first.text
            );
            return Err(ReadError::new(message, name.range()));
        }
        let fits = |choice: &[usize], at: &usize| match matching {
            Matching::Matched => choice.iter().all(|earlier| earlier == at),
            Matching::Mixed => !choice.contains(at),
            Matching::Freely => true,
        };
        let mut longer = Vec::new();
        for choice in &choices {
            limits::checkpoint();
            longer.extend(
                (0..values.len())
                    .filter(|at| fits(choice, at))
                    .map(|at| [choice.as_slice(), &[at]].concat()),
            );
        }
        choices = longer;
    }
    Ok(choices)
}

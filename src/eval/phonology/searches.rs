//! `search` and `print search`.

use super::features::{check_consistent, feature_number, resolve};
use super::inventory;
use crate::eval::{Result, Session};
use crate::phonology::search::{Direction, Output, Search};
use crate::phonology::{Inventory, Matrix, Process, Value};
use crate::plan::Plan;
use crate::syntax::script::phonology::{self as tree, SearchDirection};

/// The value that a `search` statement defines.
pub fn search(session: &mut Session, search: &tree::Search) -> Result<Plan> {
    let inventory = inventory(session);
    let class = |matrix: &tree::Matrix| -> Result<Matrix> {
        check_consistent(matrix)?;
        resolve(&inventory, matrix, &[])
    };
    Ok(Plan::custom(Process::Search(Search {
        initiators: class(&search.initiator)?,
        terminators: class(&search.terminator)?,
        condition: search
            .condition
            .as_ref()
            .map(class)
            .transpose()?
            .unwrap_or_default(),
        direction: match search.direction {
            SearchDirection::Left => Direction::Left,
            SearchDirection::Right => Direction::Right,
        },
        output: output(&inventory, &search.output)?,
        inventory,
    })))
}

fn output(inventory: &Inventory, written: &tree::Output) -> Result<Output> {
    let operand = |written: &tree::Output| output(inventory, written).map(Box::new);
    Ok(match written {
        tree::Output::Initiator => Output::Initiator,
        tree::Output::Terminator => Output::Terminator,
        tree::Output::Bundle(bundle) => {
            check_consistent(bundle)?;
            Output::Constant(resolve(inventory, bundle, &[])?)
        }
        tree::Output::Unify(first, second) => Output::Unify(operand(first)?, operand(second)?),
        tree::Output::Subtract(first, second) => {
            Output::Subtract(operand(first)?, operand(second)?)
        }
        tree::Output::Project(bundle, names) => {
            let features = names
                .iter()
                .map(|name| Ok((feature_number(inventory, name)?, Value::Plus)));
            Output::Project(operand(bundle)?, features.collect::<Result<_>>()?)
        }
    })
}

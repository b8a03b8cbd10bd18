//! `search`.

use super::features::{positions, resolve};
use super::inventory;
use crate::automaton::Symbol;
use crate::eval::{Result, Session};
use crate::phonology::schema::{Class, WindowSearch};
use crate::phonology::search::{Direction, Output};
use crate::phonology::{Bundle, Inventory, Process, Sound, Value};
use crate::syntax::script::phonology::{self as tree, Member, SearchDirection};
use crate::syntax::{Code, Diagnostic, Word};

/// What a `search` statement defines.
pub fn search(session: &Session, search: &tree::Search) -> Result<Process> {
    let inventory = inventory(session);
    let window = |classes: &[tree::Class]| -> Result<Vec<Class>> {
        (classes
            .iter()
            .map(|members| class(session, &inventory, members)))
        .collect()
    };
    let initiator = window(&search.initiator)?;
    if initiator
        .iter()
        .any(|class| class.symbols.contains(&Symbol::BOUNDARY))
    {
        let message = "in `inr`, `.#.` must stand by itself, not in a class";
        return Err(Diagnostic::error(Code::Rule, message).at(search.name.span));
    }
    let outputs = search
        .output
        .iter()
        .map(|written| output(&inventory, written));
    let search = WindowSearch {
        initiator,
        at_edges: search.at_edges,
        terminator: window(&search.terminator)?,
        condition: window(&search.condition)?,
        direction: match search.direction {
            SearchDirection::Left => Direction::Left,
            SearchDirection::Right => Direction::Right,
        },
        output: outputs.collect::<Result<_>>()?,
    };
    Ok(search.into_process(inventory))
}

fn class(session: &Session, inventory: &Inventory, members: &[Member]) -> Result<Class> {
    let mut class = Class::default();
    for member in members {
        match member {
            Member::Edge => _ = class.symbols.insert(Symbol::BOUNDARY),
            Member::Matrix(matrix) => {
                matrix.check_consistent()?;
                class.matrices.push(resolve(inventory, matrix)?);
            }
            Member::Name(name) if session.definitions.network(&name.text).is_some() => {
                if !class.add_language(&session.definition(name)?.build()) {
                    let message = format!("`{}` is not a list of single symbols", name.text);
                    let error = Diagnostic::error(Code::Rule, message).at(name.span);
                    return Err(error.note("a window is several classes, and `[]` is any segment"));
                }
            }
            Member::Name(name) | Member::Symbol(name) => {
                _ = class.symbols.insert(declared(inventory, name)?)
            }
        }
    }
    Ok(class)
}

fn declared(inventory: &Inventory, name: &Word) -> Result<Symbol> {
    let boundary = || {
        (inventory.symbols().get(&name.text))
            .filter(|symbol| inventory.boundaries().contains(symbol))
    };
    inventory.segmenter().get(&name.text).or_else(boundary).ok_or_else(|| {
        Diagnostic::error(Code::Feature, format!("`{}` is not a declared segment", name.text))
            .at(name.span)
            .note("a class is a matrix, a segment, a definition or `.#.`, or several of these with ` | ` between them")
    })
}

fn output(inventory: &Inventory, written: &tree::Output) -> Result<Output> {
    let operand = |written: &tree::Output| output(inventory, written).map(Box::new);
    Ok(match written {
        tree::Output::Initiator(index) => Output::Initiator(*index),
        tree::Output::Terminator(index) => Output::Terminator(*index),
        tree::Output::Segment(name) => {
            let symbol = declared(inventory, name)?;
            Output::Segment(
                symbol,
                inventory
                    .bundle(&Sound::Named(symbol))
                    .cloned()
                    .unwrap_or_default(),
            )
        }
        tree::Output::Bundle(bundle) => {
            bundle.check_consistent()?;
            Output::Constant(resolve(inventory, bundle)?.impose(&Bundle::default()))
        }
        tree::Output::Unify(first, second) => Output::Unify(operand(first)?, operand(second)?),
        tree::Output::Subtract(first, second) => {
            Output::Subtract(operand(first)?, operand(second)?)
        }
        tree::Output::Project(bundle, names) => {
            let lists = names.iter().map(|name| positions(inventory, name));
            let all = lists.collect::<Result<Vec<_>>>()?.concat();
            Output::Project(
                operand(bundle)?,
                all.into_iter().map(|at| (at, Value::Plus)).collect(),
            )
        }
    })
}

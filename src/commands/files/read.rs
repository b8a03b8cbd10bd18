//! Reading networks from files.

use crate::automaton::weighted::AnyNetwork;
use crate::eval::reading::load;
use crate::eval::{Entry, Result, Session};
use crate::formats::Saved;
use crate::plan::Plan;
use crate::syntax::statement::Arguments;

pub(super) fn push_all(session: &mut Session, networks: Vec<Saved<AnyNetwork>>) -> Result<()> {
    networks.into_iter().try_for_each(
        |Saved {
             name,
             network,
             costs,
         }| {
            session.push(Entry {
                name: Some(name),
                costs,
                ..network.into()
            })
        },
    )
}

pub(super) fn load_defined(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.input();
    let networks = load(session, file)?;
    session.status(&format!("Loading definitions from {}.", file.text))?;
    for Saved { name, network, .. } in networks {
        session
            .definitions
            .networks
            .insert(name.clone(), Plan::from(network).named(name));
    }
    Ok(())
}

//! `trace`, `parse` and `trace parse`.

use crate::commands::apply::NO_RESULT;
use crate::eval::phonology::inventory;
use crate::eval::{Result, Session};
use crate::lookup::{Answers, Direction, Style};
use crate::phonology::{Analyses, Options};
use crate::trace::parse::Prepared;
use crate::trace::{self, Subject};

/// How many results are traced when `apply` cannot list them all.
const TRACED_OF_ENDLESS: usize = 5;

/// The derivation tables of a word.
pub(super) fn trace(session: &mut Session, word: &str, direction: Direction) -> Result<String> {
    let style = Style {
        show_flags: false,
        ..session.plain_style()
    };
    let Answers {
        mut results, cut, ..
    } = session.machine(direction, style)?.apply(word);
    if cut.is_some() && results.len() > TRACED_OF_ENDLESS {
        results.truncate(TRACED_OF_ENDLESS);
        session.notice(format!(
            "`{word}` has too many results to trace; these are the first {TRACED_OF_ENDLESS}"
        ));
    }
    let subject = Subject {
        plan: &session.stack.top()?.plan,
        symbols: &session.symbols,
        sources: &session.sources,
        obeys_flags: session.variables.obey_flags,
        shows_flags: session.variables.show_flags,
    };
    trace::trace(&subject, word, &results, direction)
}

/// What `parse` finds for `word` with the top network.
pub fn analyses(session: &mut Session, word: &str) -> Result<Vec<String>> {
    let Analyses {
        results,
        is_complete,
    } = parser(session)?.parse(word);
    if !is_complete {
        session.notice(format!("`{word}` may have more analyses: the lexicon has a loop that adds no sound, which was not followed"));
    }
    Ok(results)
}

pub(super) fn parse(session: &mut Session, word: &str) -> Result<String> {
    let results = analyses(session, word)?;
    Ok(match results.is_empty() {
        true => NO_RESULT.to_owned(),
        false => results.join("\n") + "\n",
    })
}

pub(super) fn trace_parse(session: &mut Session, word: &str) -> Result<String> {
    Ok(parser(session)?.trace(word))
}

fn parser(session: &mut Session) -> Result<&Prepared> {
    let top = session.stack.top()?.plan.clone();
    let options = Options {
        depth: session.variables.unapply_depth,
        obey_flags: session.variables.obey_flags,
        rules_see_flags: top
            .members()
            .is_none_or(|(_, settings)| settings.flags_as_epsilon.is_none()),
    };
    let prepared = match session
        .lookups
        .parser
        .take()
        .filter(|parser| parser.serves(&top, options))
    {
        Some(prepared) => prepared,
        None => Prepared::new(&top, options, inventory(session), &session.sources)?,
    };
    Ok(session.lookups.parser.insert(prepared))
}

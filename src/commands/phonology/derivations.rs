//! `trace`, `parse` and `trace parse`.

use super::check_symbols;
use crate::commands::apply::NO_RESULT;
use crate::eval::phonology::inventory;
use crate::eval::{Result, Session};
use crate::lookup::{Answers, Direction, Style};
use crate::phonology::{Analyses, DepthLoss, Options};
use crate::plan::Plan;
use crate::syntax::statement::{Arguments, Kind};
use crate::trace::parse::Prepared;
use crate::trace::{self, Stratum, Subject, Traced};

/// How many results are traced when `apply` cannot list them all.
const TRACED_OF_ENDLESS: usize = 5;

/// The results of `apply` that are to be traced.
fn results(session: &mut Session, word: &str, direction: Direction) -> Result<Vec<String>> {
    let style = Style {
        show_flags: false,
        ..session.plain_style()
    };
    let Answers {
        mut results, cut, ..
    } = session.machine_for(word, direction, style)?.apply(word);
    if cut.is_some() && results.len() > TRACED_OF_ENDLESS {
        results.truncate(TRACED_OF_ENDLESS);
        session.notice(format!(
            "`{word}` has too many results to trace; these are the first {TRACED_OF_ENDLESS}"
        ));
    }
    check_symbols(session, &results)?;
    Ok(results)
}

fn subject<'a>(session: &'a Session, narrowed: Option<&'a Plan>) -> Result<Subject<'a>> {
    Ok(Subject {
        plan: narrowed.unwrap_or(&session.stack.top()?.plan),
        symbols: &session.symbols,
        sources: &session.sources,
        strata: &session.phonology.strata,
        obeys_flags: session.variables.obey_flags,
        shows_flags: session.variables.show_flags,
    })
}

fn traced(session: &mut Session, word: &str, direction: Direction) -> Result<Traced> {
    let results = results(session, word, direction)?;
    let narrowed = session.narrowed(word, direction)?;
    let mut traced = trace::trace(
        &subject(session, narrowed.as_ref())?,
        word,
        &results,
        direction,
    )?;
    if let (Some(_), Traced::Derivations(derivations)) = (narrowed, &mut traced) {
        // The user did not write the first step.
        derivations
            .iter_mut()
            .for_each(|derivation| _ = derivation.rows.remove(0));
    }
    Ok(traced)
}

/// The derivation tables of a word.
pub(super) fn trace(session: &mut Session, word: &str, direction: Direction) -> Result<String> {
    Ok(traced(session, word, direction)?.render(session.variables.trace_format))
}

pub(super) fn table(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let words = arguments
        .all(Kind::Word)
        .map(|word| traced(session, &word.word.text, Direction::Down));
    let table = trace::side_by_side(
        &words.collect::<Result<Vec<_>>>()?,
        session.variables.trace_format,
    );
    Ok(session.out().write_all(table.as_bytes())?)
}

pub(super) fn why(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (rule, word) = (arguments.one(Kind::Name), &arguments.one(Kind::Word).text);
    let results = results(session, word, Direction::Down)?;
    let narrowed = session.narrowed(word, Direction::Down)?;
    let report = trace::why(
        &subject(session, narrowed.as_ref())?,
        &rule.text,
        word,
        &results,
    )?;
    Ok(session.out().write_all(report.as_bytes())?)
}

pub(super) fn strata(session: &mut Session, arguments: &Arguments) -> Result<()> {
    for name in arguments.all(Kind::Name) {
        let stratum = Stratum::of(&session.definition(&name.word)?);
        session.phonology.strata.extend(stratum);
    }
    session.lookups.parser = None;
    Ok(())
}

/// What `parse` finds for `word` with the top network.
pub fn analyses(session: &mut Session, word: &str) -> Result<Vec<String>> {
    let Analyses {
        results,
        is_complete,
        depth_loss,
    } = parser(session)?.parse(word);
    let bound = format!(
        "`set unapply-depth {}` allows",
        session.variables.unapply_depth
    );
    match depth_loss {
        DepthLoss::Exactly(lost) if lost.is_empty() => {}
        DepthLoss::Exactly(lost) => session.notice(format!(
            "`{word}` is also {}, with more deletions in a row than {bound}",
            lost.join(", ")
        )),
        DepthLoss::Unknown => session.notice(format!(
            "`{word}` may have analyses with more deletions in a row than {bound}"
        )),
    }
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
    let format = session.variables.trace_format;
    Ok(parser(session)?.trace(word, format))
}

fn parser(session: &mut Session) -> Result<&Prepared> {
    let top = session.stack.top()?.plan.clone();
    let options = Options {
        depth: session.variables.unapply_depth,
        obey_flags: session.variables.obey_flags,
        by_features: session.variables.parse_by_features,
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
        None => Prepared::new(
            &top,
            options,
            inventory(session),
            &session.sources,
            &session.phonology.strata,
        )?,
    };
    Ok(session.lookups.parser.insert(prepared))
}

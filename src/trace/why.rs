//! Says why a `rule` or `search` of a cascade did not change a word.

use super::cascade::Cascade;
use super::{Followed, Result, Subject, followed};
use crate::automaton::Symbol;
use crate::lookup::Direction;
use crate::phonology::{Cause, Explanation, Miss, Process, Sound};
use crate::syntax::{Code, Diagnostic};

/// What the step called `label` finds in each derivation of `word`, whose `results` are known.
pub fn why(subject: &Subject, label: &str, word: &str, results: &[String]) -> Result<String> {
    let refuse = |reason: &str| Diagnostic::error(Code::Untraceable, format!("`{label}` {reason}"));
    let cascade = Cascade::new(subject);
    let numbers = (0..cascade.steps.len()).filter(|&number| cascade.steps[number].label == label);
    let numbers: Vec<usize> = numbers.collect();
    if numbers.is_empty() {
        return Err(refuse("is not a step of the top network").note("`trace down` lists its steps"));
    }
    if results.is_empty() {
        let message = format!("`{word}` has no result");
        return Err(Diagnostic::error(Code::Untraceable, message)
            .note("`trace down` shows where it is lost"));
    }
    let mut reports = indexmap::IndexSet::new();
    for Followed { forms, .. } in followed(&cascade, word, results, Direction::Down)? {
        for &number in &numbers {
            let process = (cascade.steps[number].process()).ok_or_else(|| {
                refuse("cannot be explained: it was not defined by `rule` or `search`")
            })?;
            let report = report(
                &cascade,
                &process,
                label,
                &forms[number],
                &forms[number + 1],
            );
            reports.insert(report.ok_or_else(|| {
                refuse("cannot be explained: its change has infinitely many strings")
            })?);
        }
    }
    Ok(reports.into_iter().collect())
}

/// What a process finds in a form.
pub(super) fn explain(process: &Process, form: &[Symbol]) -> Option<Explanation> {
    let sounds: Vec<Sound> = form
        .iter()
        .map(|&symbol| process.inventory().sound(symbol))
        .collect();
    process.explain(&sounds)
}

fn report(
    cascade: &Cascade,
    process: &Process,
    label: &str,
    before: &[Symbol],
    after: &[Symbol],
) -> Option<String> {
    let form = cascade.spell(before);
    if before != after {
        return Some(format!(
            "{label} applies to {form}, and gives {}.\n",
            cascade.spell(after)
        ));
    }
    let idle = format!("{label} does not apply to {form}");
    Some(match explain(process, before)? {
        Explanation::Matches => {
            format!("{label} applies to {form} vacuously: what it writes is there already.\n")
        }
        Explanation::MayMatch => format!("{label} matches in {form}, but it is optional.\n"),
        Explanation::BlockedBy(feature) => format!(
            "{idle}: the word has the exception feature {}.\n",
            cascade.name(feature)
        ),
        Explanation::Requires(feature) => format!(
            "{idle}: the word lacks the exception feature {}.\n",
            cascade.name(feature)
        ),
        Explanation::Misses(misses) if misses.is_empty() => {
            format!("{idle}: nothing in it matches the target.\n")
        }
        Explanation::Misses(misses) => {
            let line = |Miss { target, cause }: &Miss| {
                let [left, own, right] = [
                    &before[..target.start],
                    &before[target.clone()],
                    &before[target.end..],
                ]
                .map(|part| cascade.spell(part));
                format!("  {left}[{own}]{right}  {}\n", reason(*cause))
            };
            format!("{idle}:\n{}", misses.iter().map(line).collect::<String>())
        }
    })
}

fn reason(cause: Cause) -> &'static str {
    match cause {
        Cause::Disagreement => {
            "each part matches, but not with the same variables, terms or subrule"
        }
        Cause::LeftContext => "the left context does not match",
        Cause::RightContext => "the right context does not match",
        Cause::BothContexts => "neither context matches",
        Cause::Condition => "the nearest terminator is not in cnd",
        Cause::NoTerminator => "the search finds no terminator",
    }
}

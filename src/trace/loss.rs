//! Finds the step that loses a word.
//!
//! A relation is composed with one step after another. One of its sides holds the forms that the
//! word has so far. The other holds only the flags that `apply` would check on the word's own side.

use indexmap::IndexMap;

use super::cascade::{Cascade, Step};
use super::path::PathFinder;
use super::{Effect, Loss, language};
use crate::automaton::{Network, PathCount, StateId, Symbol, analysis, limits};
use crate::lookup::Direction;
use crate::plan::Plan;

const FORMS_SHOWN: usize = 4;
/// How many forms are examined to find those whose flags are consistent.
const FORMS_EXAMINED: usize = 200;
/// When the forms need more arcs than this, only the shortest [`FORMS_EXAMINED`] are followed.
const MOST_ARCS: usize = 5000;

/// The steps of a word without results, and the reason.
pub fn explain(cascade: &Cascade, word: &[Symbol], direction: Direction) -> Loss {
    let is_down = direction == Direction::Down;
    let mut order: Vec<usize> = (0..cascade.steps.len()).collect();
    if !is_down {
        order.reverse();
    }
    let mut rows = Vec::new();
    let mut shown = cascade.spell(word);
    let start = word_relation(cascade, word, direction);
    let forms_of = |relation: &Network| {
        cascade.flagless(&if is_down {
            relation.lower()
        } else {
            relation.upper()
        })
    };
    let mut relation = start.clone();
    let mut forms = forms_of(&relation);
    let mut is_sample = false;
    let mut verdict = "no one step loses it, but the cascade as a whole does".to_owned();
    let mut rejections = String::new();
    for (done, &number) in order.iter().enumerate() {
        let step = &cascade.steps[number];
        if relation.arc_count() > MOST_ARCS && cascade.is_plain() {
            relation = sample(cascade, &relation, &forms, direction);
            forms = forms_of(&relation);
            is_sample = true;
        }
        rejections += &two_level_rejection(cascade, number, &forms, direction).unwrap_or_default();
        relation = cascade.extend(&relation, step, direction);
        let mut finder = PathFinder::new(&relation, direction, cascade);
        let mut survival = finder.find(&[], None);
        // That a sample is lost proves nothing, except at the last step, where the word must be.
        if is_sample && done + 1 < order.len() && survival.is_err() {
            relation = cascade.extend_through(&start, number, direction);
            finder = PathFinder::new(&relation, direction, cascade);
            survival = finder.find(&[], None);
        }
        if let Err(flag) = survival {
            let reason = match flag {
                Some(flag) => Some(format!(", where the flag {} fails", cascade.name(flag))),
                None if is_sample => None,
                None => furthest_reach(cascade, step, &forms, direction),
            };
            rows.push(step.row("???".to_owned(), Effect::Changed));
            verdict = format!("lost at {}{}", step.label, reason.unwrap_or_default());
            break;
        }
        let next = forms_of(&relation);
        if next.same_paths(&forms) {
            rows.push(step.row(shown.clone(), Effect::Unchanged));
        } else {
            shown = list(cascade, &next, &forms, &finder);
            rows.push(step.row(shown.clone(), Effect::Changed));
        }
        forms = next;
    }
    Loss {
        side: if is_down { "upper" } else { "lower" },
        word: cascade.spell(word),
        rows,
        explanation: format!("{verdict}\n{rejections}"),
    }
}

/// The relation that holds just a word, among any flags.
fn word_relation(cascade: &Cascade, word: &[Symbol], direction: Direction) -> Network {
    let path = Network::path(word.iter().map(|&symbol| match direction {
        Direction::Down => (Symbol::EPSILON, symbol),
        Direction::Up => (symbol, Symbol::EPSILON),
    }));
    if cascade.passes_flags() {
        path
    } else {
        cascade.among_flags(&path)
    }
}

/// The relation, for the shortest of its forms only.
fn sample(cascade: &Cascade, relation: &Network, forms: &Network, direction: Direction) -> Network {
    let shortest = analysis::paths(forms, &cascade.symbols).take(FORMS_EXAMINED);
    let strings =
        shortest.map(|path| language(&path.iter().map(|&(symbol, _)| symbol).collect::<Vec<_>>()));
    let kept = cascade.among_flags(&Network::union_all(&strings.collect::<Vec<_>>()));
    match direction {
        Direction::Down => relation.compose(&kept),
        Direction::Up => kept.compose(relation),
    }
}

/// The forms if they are few, and otherwise the shortest of those that are new.
fn list(cascade: &Cascade, forms: &Network, earlier: &Network, finder: &PathFinder) -> String {
    let consistent = |forms: &Network| -> Vec<String> {
        let spell = |path: analysis::Path| {
            path.iter()
                .map(|&(symbol, _)| cascade.name(symbol))
                .collect::<String>()
        };
        let examined = analysis::paths(forms, &cascade.symbols)
            .take(FORMS_EXAMINED)
            .map(spell);
        let consistent = examined.filter(|form| finder.find(&[], Some(form)).is_ok());
        let quoted = consistent.map(|form| {
            if form.is_empty() {
                "\"\"".to_owned()
            } else {
                form
            }
        });
        quoted.take(FORMS_SHOWN + 1).collect()
    };
    let mut shown = consistent(forms);
    let is_examined =
        matches!(forms.path_count(), PathCount::Finite(count) if count <= FORMS_EXAMINED as u64);
    if shown.len() > FORMS_SHOWN || !is_examined {
        shown = Some(consistent(&forms.minus(earlier)))
            .filter(|new| !new.is_empty())
            .unwrap_or(shown);
        shown.truncate(FORMS_SHOWN);
        shown.push("…".to_owned());
    }
    shown.join(", ")
}

/// How much of one of the forms an ordinary step can read before it is stuck.
fn furthest_reach(
    cascade: &Cascade,
    step: &Step,
    forms: &Network,
    direction: Direction,
) -> Option<String> {
    let [leaf] = step.leaves.as_slice() else {
        return None;
    };
    let network = leaf.built().filter(|_| leaf.two_level().is_none())?;
    let mut reached = IndexMap::from([((StateId::START, StateId::START), Vec::new())]);
    let mut index = 0;
    while let Some((&(state, position), prefix)) = reached.get_index(index) {
        limits::checkpoint();
        let prefix: Vec<Symbol> = prefix.clone();
        for arc in network.arcs(state) {
            let reads = if direction == Direction::Down {
                arc.upper
            } else {
                arc.lower
            };
            if reads == Symbol::EPSILON || cascade.is_flag(reads) {
                reached
                    .entry((arc.target, position))
                    .or_insert_with(|| prefix.clone());
            }
            let fits =
                |symbol: Symbol| symbol == reads || (reads.is_open() && !network.knows(symbol));
            for next in forms.arcs(position).iter().filter(|next| fits(next.upper)) {
                reached
                    .entry((arc.target, next.target))
                    .or_insert_with(|| [&prefix[..], &[next.upper]].concat());
            }
        }
        index += 1;
    }
    let longest = reached
        .values()
        .map(|prefix| (prefix.len(), cascade.spell(prefix)))
        .max()?
        .1;
    (!longest.is_empty()).then(|| format!(", which reads no further than {longest}"))
}

/// If a step is a two-level grammar, the rules that keep `forms` from what the rest of the cascade
/// would accept on its other side.
fn two_level_rejection(
    cascade: &Cascade,
    number: usize,
    forms: &Network,
    direction: Direction,
) -> Option<String> {
    let step = &cascade.steps[number];
    let [leaf] = step.leaves.as_slice() else {
        return None;
    };
    let grammar = leaf.two_level()?;
    let leaves = |steps: &[Step]| -> Vec<Plan> {
        steps.iter().flat_map(|step| step.leaves.clone()).collect()
    };
    let rejection = match direction {
        Direction::Down => {
            let below = leaves(&cascade.steps[number + 1..]);
            let accepted = below.iter().rfold(Network::universal(), |lower, leaf| {
                cascade.before(leaf, &lower).upper()
            });
            grammar.rejection(forms, &accepted)
        }
        Direction::Up => {
            let above = leaves(&cascade.steps[..number]);
            let offered = above.iter().fold(Network::universal(), |upper, leaf| {
                cascade.after(&upper, leaf).lower()
            });
            grammar.rejection(&offered, forms)
        }
    }?;
    let name = |symbol| {
        if symbol == Symbol::EPSILON {
            "0".to_owned()
        } else {
            cascade.name(symbol)
        }
    };
    let pair = |&(upper, lower): &(Symbol, Symbol)| match upper == lower {
        true => name(upper),
        false => format!("{}:{}", name(upper), name(lower)),
    };
    let pairs: Vec<String> = rejection.pairs.iter().map(pair).collect();
    let line = |(rule, position): &(std::sync::Arc<str>, usize)| {
        let place = pairs.get(*position).map_or("the end".to_owned(), |pair| {
            format!("pair {} ({pair})", position + 1)
        });
        format!(
            "the rule \"{rule}\" of {} rejects {} at {place}\n",
            step.label,
            pairs.join(" ")
        )
    };
    Some(rejection.rules.iter().map(line).collect())
}

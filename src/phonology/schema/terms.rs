//! Decides which numbered terms stay in place, and which a network must remember.
//!
//! A finite-state machine can move, copy or compare a term only by having states for each of its
//! strings. So of `1 2 -> 2 1` the term with more strings stays, and the other is deleted and
//! written again. A term that stays may have infinitely many strings, or hold `?`.

use std::ops::Range;

use super::draft::{ChangeFactor, Draft, sequence};
use super::shape::{Evaluator, Shape, Term};
use crate::automaton::{Network, PathCount, StateId};
use crate::phonology::Inventory;
use crate::phonology::process::Alphabet;
use crate::phonology::rule::Change;
use crate::phonology::template::Template;

/// Why a subrule's terms make no finite-state rule.
#[derive(Debug, PartialEq, Eq)]
pub enum TermError {
    /// The term with this index must be remembered, but has infinitely many strings or holds `?`.
    Unbounded(usize),
    /// The term with this index is used in the definition of itself or of an earlier term.
    UsedTooEarly(usize),
    /// Terms are rearranged, and a matrix in the change could belong to an unnumbered part.
    AmbiguousMatrix,
}

impl TermError {
    /// The index of the term that is at fault, if one is.
    pub fn term(&self) -> Option<usize> {
        match self {
            TermError::Unbounded(term) | TermError::UsedTooEarly(term) => Some(*term),
            TermError::AmbiguousMatrix => None,
        }
    }

    /// The message and the advice, where that term is written as `number`.
    pub fn describe(&self, number: &str) -> (String, &'static str) {
        match self {
            TermError::Unbounded(_) => (
                format!(
                    "term {number} is moved, copied or compared, so its strings must be listed"
                ),
                "no finite-state rule does that for `?` or for any length: use a class, and a bound such as `C₁³`",
            ),
            TermError::UsedTooEarly(_) => (
                format!("term {number} is used inside itself or an earlier term"),
                "a term can refer only to those on its left",
            ),
            TermError::AmbiguousMatrix => (
                "a matrix of this change could be an insertion, or change an unnumbered segment"
                    .to_owned(),
                "number every part of the target; `2:[-voice]` then changes a term, and a bare matrix is inserted",
            ),
        }
    }
}

/// What becomes of a stretch of the target.
#[derive(Debug)]
pub(super) enum Fate {
    /// It is one term that stays, and takes these values.
    Kept(Template),
    /// It is replaced by these factors of the change.
    Replaced(Range<usize>),
}

#[derive(Debug)]
pub(super) struct Layout {
    /// Ranges of the target's factors, which together cover it.
    pub stretches: Vec<(Range<usize>, Fate)>,
    /// The terms that have an instance for each of their strings, in order.
    pub remembered: Vec<usize>,
    /// See [`Change::merges`].
    pub merges: bool,
    /// About how many instances there are over the declared segments.
    pub instances: usize,
}

/// A term's place among the factors of the target, and among those of the change.
type Link = (usize, usize);

impl Layout {
    pub fn new(draft: &Draft, inventory: &Inventory) -> Result<Layout, TermError> {
        let mut layout = Layout {
            stretches: vec![(0..draft.target.len(), Fate::Replaced(0..draft.change.len()))],
            remembered: Vec::new(),
            merges: false,
            instances: 1,
        };
        let is_ground = draft.term_count + draft.variable_count == 0;
        if let (true, [only]) = (is_ground, draft.target.as_slice())
            && let Shape::Fixed(target) = &only.shape
        {
            layout.merges = merges(draft, &target.network, inventory);
            return Ok(layout);
        }
        let named = draft.named(inventory.symbols());
        let symbols = inventory.declared().chain(named);
        let alphabet: Alphabet = symbols.map(|symbol| inventory.sound(symbol)).collect();
        let mut evaluator = Evaluator::new(&alphabet, inventory);
        let choice = draft.open_choice(&mut evaluator);
        let target = sequence(&draft.target, &mut evaluator, &choice).network;
        layout.merges = merges(draft, &target, inventory);

        // A term that is compared is remembered anyway, so nothing is gained by its staying.
        let mut is_remembered = compared_terms(draft)?;
        let sizes: Vec<Option<usize>> = choice.terms.iter().map(string_count).collect();
        let links = links(draft);
        let term = |&(place, _): &Link| draft.target[place].term.unwrap_or_default();
        let gain = |link: &Link| {
            let is_copied = links.iter().filter(|other| other.0 == link.0).count() > 1;
            match sizes[term(link)] {
                _ if is_copied || is_remembered[term(link)] => 1,
                Some(size) => 2 + u64::from(size.max(1).ilog2()),
                None => u64::from(u32::MAX),
            }
        };
        let kept = best_chain(&links, gain);
        for (place, factor) in draft.change.iter().enumerate() {
            if let ChangeFactor::Term(term, _) = factor {
                is_remembered[*term] |= kept.iter().all(|link| link.1 != place);
            }
        }
        if !links.is_empty() {
            layout.stretches = stretches(draft, &kept, kept.len() == links.len())?;
        }
        layout.instances = draft.assignments(&evaluator).len();
        for term in (0..draft.term_count).filter(|&term| is_remembered[term]) {
            let size = sizes[term].ok_or(TermError::Unbounded(term))?;
            layout.instances = layout.instances.saturating_mul(size);
            layout.remembered.push(term);
        }
        Ok(layout)
    }
}

/// Whether the change is one matrix, and every string of the target has several symbols.
fn merges(draft: &Draft, target: &Network, inventory: &Inventory) -> bool {
    let [ChangeFactor::Written(change)] = draft.change.as_slice() else {
        return false;
    };
    let matrix = Change::matrix_symbol(0, inventory.symbols());
    if !matches!(change.minimize().all_arcs(), [arc] if arc.lower == matrix) {
        return false;
    }
    let target = target.minimize();
    let mut first_arcs = target.arcs(StateId::START).iter();
    !target.knows(Change::zero_symbol(inventory.symbols()))
        && !target.is_final(StateId::START)
        && first_arcs.all(|arc| !target.is_final(arc.target))
}

/// For each term, whether it is matched more than once.
fn compared_terms(draft: &Draft) -> Result<Vec<bool>, TermError> {
    let mut matches = vec![0; draft.term_count];
    for factor in draft.factors() {
        for part in factor.shape.parts() {
            match *part {
                Shape::Term(used) if factor.term.is_some_and(|own| own <= used) => {
                    return Err(TermError::UsedTooEarly(used));
                }
                Shape::Term(used) => matches[used] += 1,
                _ => {}
            }
        }
        factor.term.into_iter().for_each(|term| matches[term] += 1);
    }
    Ok(matches.into_iter().map(|count| count > 1).collect())
}

/// How many strings a term has, if they can be listed.
fn string_count(term: &Term) -> Option<usize> {
    let language = term.language();
    match language.path_count() {
        _ if language.is_open() || !language.is_acyclic() => None,
        PathCount::Finite(count) => Some(count.try_into().unwrap_or(usize::MAX)),
        _ => Some(usize::MAX),
    }
}

/// Each way for a factor of the change to be a numbered factor of the target, in the change's order.
fn links(draft: &Draft) -> Vec<Link> {
    let mut links = Vec::new();
    for (written, factor) in draft.change.iter().enumerate() {
        if let ChangeFactor::Term(term, _) = factor {
            let read = (draft.target.iter()).position(|factor| factor.term == Some(*term));
            links.extend(read.map(|read| (read, written)));
        }
    }
    links
}

/// The links that do not cross each other and have the greatest total gain.
fn best_chain(links: &[Link], gain: impl Fn(&Link) -> u64) -> Vec<Link> {
    let mut chains: Vec<(u64, Vec<Link>)> = vec![(0, Vec::new())];
    let best = |first: (u64, Vec<Link>), later: (u64, Vec<Link>)| {
        if later.0 > first.0 { later } else { first }
    };
    for link in links {
        let fits = |(_, chain): &&(u64, Vec<Link>)| chain.last().is_none_or(|last| last.0 < link.0);
        let (total, mut chain) = chains
            .iter()
            .filter(fits)
            .cloned()
            .reduce(best)
            .unwrap_or_default();
        chain.push(*link);
        chains.push((total + gain(link), chain));
    }
    chains.into_iter().reduce(best).unwrap_or_default().1
}

/// The target cut at the terms that stay. What lies between them is paired by position only if no
/// term of the target is moved, copied or deleted; otherwise it is deleted, and the change inserted.
fn stretches(
    draft: &Draft,
    kept: &[Link],
    keeps_all: bool,
) -> Result<Vec<(Range<usize>, Fate)>, TermError> {
    let numbered = draft
        .target
        .iter()
        .filter(|factor| factor.term.is_some())
        .count();
    let by_position = keeps_all && kept.len() == numbered;
    if !by_position && !draft.matrices.is_empty() && numbered < draft.target.len() {
        return Err(TermError::AmbiguousMatrix);
    }
    let mut stretches = Vec::new();
    let (mut read, mut written) = (0, 0);
    for &(read_to, written_to) in kept
        .iter()
        .chain([&(draft.target.len(), draft.change.len())])
    {
        let pairs = match by_position {
            true => vec![(read..read_to, written..written_to)],
            false => vec![(read..read_to, 0..0), (0..0, written..written_to)],
        };
        let pairs = pairs
            .into_iter()
            .filter(|(old, new)| !old.is_empty() || !new.is_empty());
        stretches.extend(pairs.map(|(old, new)| (old, Fate::Replaced(new))));
        if let Some(ChangeFactor::Term(_, template)) = draft.change.get(written_to) {
            stretches.push((read_to..read_to + 1, Fate::Kept(template.clone())));
        }
        (read, written) = (read_to + 1, written_to + 1);
    }
    Ok(stretches)
}

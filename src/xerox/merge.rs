//! Symbol lists, and merging a filler into a template (Beesley & Karttunen 2000).

use rustc_hash::FxHashMap;

use crate::automaton::{Network, StateId, Symbol, explore};

/// The sorted members of each `list`, by the symbol that stands for them in a template.
pub type Lists = FxHashMap<Symbol, Vec<Symbol>>;

/// Fills the slots on the lower side of `template`, from left to right, with all the symbols of a
/// string of `filler`. A slot that the filler could fill stays open only if no string fills them all.
pub fn merge(template: &Network, filler: &Network, lists: &Lists) -> Network {
    let members: Vec<Symbol> = lists.values().flatten().copied().collect();
    let filler = filler.lower().with_symbols(&members);
    let supplied = filler.used_symbols();
    let slots = template.lower().with_symbols(&supplied);
    let is_supplied = |members: &[Symbol]| {
        members
            .iter()
            .any(|member| supplied.binary_search(member).is_ok())
    };
    let fillings = |may_skip: bool| {
        explore(
            slots.sigma(),
            (StateId::START, StateId::START),
            |&(here, source), out| {
                for slot in slots.arcs(here) {
                    let members = lists.get(&slot.upper).map_or(&[][..], Vec::as_slice);
                    let mut fitting = filler
                        .arcs(source)
                        .iter()
                        .filter(|fill| members.binary_search(&fill.upper).is_ok())
                        .peekable();
                    if fitting.peek().is_none() && (may_skip || !is_supplied(members)) {
                        out.arc(slot.upper, slot.upper, (slot.target, source));
                    }
                    fitting.for_each(|fill| {
                        out.arc(slot.upper, fill.upper, (slot.target, fill.target))
                    });
                }
                slots.is_final(here) && filler.is_final(source)
            },
        )
    };
    let filled = template.compose(&fillings(false).priority_union(&fillings(true)));
    if template.is_acceptor() {
        filled.lower()
    } else {
        filled
    }
}

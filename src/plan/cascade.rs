//! Turns a composition of plans into one flat chain, and builds it.

use std::sync::Arc;

use super::Plan;
use super::node::Recipe;
use super::schedule::Progress;
use crate::automaton::flags::is_flag;
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{ComposeOptions, EpsilonFilter, Network, Symbol, Symbols, limits};
use crate::phonology::Process;

/// A cascade whose members' state counts multiply to no more than this is built when defined.
const SMALL_PRODUCT: usize = 4096;
/// A longer cascade is built by itself: doubling a name again and again must stay cheap.
const LONGEST_FLATTENED: usize = 4096;

/// The settings in force where a composition was written.
#[derive(Clone, Debug, Default)]
pub struct Composition {
    /// `compose-tristate`.
    pub filter: EpsilonFilter,
    /// Under `flag-is-epsilon`, the table that tells which symbols are flags.
    pub flags_as_epsilon: Option<Symbols>,
}

impl Composition {
    /// The options for composing these networks.
    pub fn options<'a>(&self, networks: impl IntoIterator<Item = &'a Network>) -> ComposeOptions {
        let mut transparent: Vec<Symbol> = Vec::new();
        if let Some(symbols) = &self.flags_as_epsilon {
            transparent.extend(networks.into_iter().flat_map(Network::sigma));
            transparent.sort();
            transparent.dedup();
            transparent.retain(|&symbol| is_flag(&symbols.name(symbol)));
        }
        ComposeOptions {
            filter: self.filter,
            transparent,
        }
    }

    /// Whether `inner`, a member of a cascade with these settings, can be dissolved into it.
    fn absorbs(&self, inner: &Plan, settings: &Composition) -> bool {
        if self.filter != EpsilonFilter::Sequence
            || settings.filter != EpsilonFilter::Sequence
            || inner.node.length > LONGEST_FLATTENED
        {
            return false;
        }
        let with_flags = match (&self.flags_as_epsilon, &settings.flags_as_epsilon) {
            (Some(_), None) => self,
            (None, Some(_)) => return false,
            _ => return true,
        };
        // Rules that were defined before `set flag-is-epsilon ON`, and have no flags, do not care.
        inner.leaves().iter().all(|leaf| {
            leaf.node
                .network()
                .is_some_and(|network| with_flags.options([network.shape()]).transparent.is_empty())
        })
    }
}

/// `plans`, with each composition for which `opens` holds replaced by its members, at any depth.
/// `opens` also gets the composition's settings and the number of plans before it.
pub(super) fn flatten(
    plans: &[Plan],
    mut opens: impl FnMut(&Plan, &Composition, usize) -> bool,
) -> Vec<Plan> {
    let mut flat = Vec::new();
    let mut pending: Vec<Plan> = plans.iter().rev().cloned().collect();
    while let Some(plan) = pending.pop() {
        limits::checkpoint();
        match plan.members() {
            Some((members, settings)) if opens(&plan, &settings, flat.len()) => {
                pending.extend(members.iter().rev().cloned())
            }
            _ => flat.push(plan),
        }
    }
    flat
}

/// Builds the members, and the cascade too if it is sure to be small.
pub(super) fn settle(members: &Arc<[Plan]>, composition: &Composition) -> Progress {
    Progress::with(members, |networks| {
        let product = networks.iter().fold(1, |product: usize, network| {
            product.saturating_mul(network.shape().state_count())
        });
        if product > SMALL_PRODUCT {
            return Progress::Postponed;
        }
        build(members, composition, &|_| false)
    })
}

/// Builds a cascade. A member for which `is_wanted` holds will be built anyway, so it stays whole.
pub(super) fn build(
    members: &[Plan],
    composition: &Composition,
    is_wanted: &dyn Fn(&Plan) -> bool,
) -> Progress {
    // The dissolved cascades that others use too, outermost first, each with its first position.
    let mut shared: Vec<(Plan, usize)> = Vec::new();
    let chain = flatten(members, |inner, settings, position| {
        // A step must see everything before it, so only the head of the chain may hide one.
        let must_open = inner.node.has_steps && position > 0;
        let is_available = inner.node.network().is_some() || is_wanted(inner);
        let opens = (must_open || !is_available) && composition.absorbs(inner, settings);
        if opens && !must_open && inner.node.is_shared() {
            shared.push((inner.clone(), position));
        }
        opens
    });
    let head_length = 1 + chain[1..].iter().take_while(|plan| !plan.is_step()).count();
    let plain: Vec<Plan> = chain[..1]
        .iter()
        .chain(chain[1..].iter().filter(|plan| !plan.is_step()))
        .cloned()
        .collect();
    Progress::with(&plain, |networks| {
        let networks: Vec<Network> = networks.iter().map(|one| one.shape().clone()).collect();
        // The chain grows from its anchor, so a shared part around the anchor is built on the way.
        let anchor = Network::cascade_anchor(&networks[..head_length]);
        let holds_anchor = |(inner, start): &&(Plan, usize)| {
            let opened = flatten(std::slice::from_ref(inner), |plan, _, _| {
                !chain
                    .iter()
                    .any(|member| Arc::ptr_eq(&member.node, &plan.node))
            });
            anchor.is_some_and(|anchor| (*start..start + opened.len()).contains(&anchor))
        };
        if let Some((inner, _)) = shared.iter().find(holds_anchor) {
            return Progress::Needs(vec![inner.clone()]);
        }
        Progress::Built(compose_chain(&chain, &composition.options(&networks)))
    })
}

/// Composes each run of networks in its best order, and hands what there is so far to each step.
fn compose_chain(chain: &[Plan], options: &ComposeOptions) -> AnyNetwork {
    let is_plain = options.filter == EpsilonFilter::Sequence && options.transparent.is_empty();
    let leading: Vec<_> = chain
        .iter()
        .map_while(Plan::process)
        .filter(|_| is_plain)
        .collect();
    let (head, done) = Process::compose_leading(&leading).unzip();
    let mut run: Vec<AnyNetwork> = head.into_iter().map(AnyNetwork::from).collect();
    for plan in &chain[done.unwrap_or(0)..] {
        match plan.node.recipe() {
            Recipe::Step(step) if !run.is_empty() => {
                let upper = AnyNetwork::compose_all(std::mem::take(&mut run), options);
                run.push(upper.compose_through(|upper| step.compose_after(upper, options)));
            }
            _ => run.push(plan.build_any()),
        }
    }
    AnyNetwork::compose_all(run, options)
}

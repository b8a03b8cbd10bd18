//! The steps of the top network, applied one at a time to small networks.

use std::sync::Arc;

use super::{Effect, Row, Subject, step_label, strata};
use crate::automaton::flags::{FlagTable, flags_of};
use crate::automaton::weighted::{AnyNetwork, Weight, Weighted};
use crate::automaton::{ComposeOptions, Network, Symbol, Symbols, analysis};
use crate::lookup::Direction;
use crate::phonology::Process;
use crate::plan::Plan;

/// One row of a table.
pub struct Step {
    pub label: String,
    /// What it is composed of; usually just itself.
    pub leaves: Vec<Plan>,
    stratum: Option<String>,
}

impl Step {
    /// The `rule` or `search` that it is, if it is one.
    pub fn process(&self) -> Option<Arc<Process>> {
        match self.leaves.as_slice() {
            [only] => only.process(),
            _ => None,
        }
    }

    pub fn row(&self, form: String, effect: Effect) -> Row {
        Row {
            label: self.label.clone(),
            stratum: self.stratum.clone(),
            form,
            effect,
            weight: Weight::ZERO,
        }
    }
}

pub struct Cascade {
    pub steps: Vec<Step>,
    /// The top network, or a stand-in with its steps' alphabets if it is empty.
    pub network: Network,
    /// The top network, if it has weights.
    pub weighted: Option<Weighted>,
    pub symbols: Symbols,
    /// The flags that are obeyed.
    pub actions: FlagTable,
    /// The flags, sorted.
    pub flags: Vec<Symbol>,
    options: ComposeOptions,
    shows_flags: bool,
}

impl Cascade {
    /// The cascade of the top network.
    pub fn new(subject: &Subject) -> Cascade {
        let top = subject.plan;
        let network = reader(top);
        let flags = flags_of(&network, subject.symbols);
        let steps = top.steps();
        let strata = strata::of_steps(top, &steps, subject.strata);
        let step = |(number, plan): (usize, &Plan)| Step {
            stratum: strata[number].clone(),
            label: step_label(subject.sources, plan, number),
            leaves: plan.leaves(),
        };
        let obeyed = if subject.obeys_flags {
            flags.as_slice()
        } else {
            &[]
        };
        Cascade {
            steps: steps.iter().enumerate().map(step).collect(),
            symbols: subject.symbols.clone(),
            actions: FlagTable::new(obeyed, subject.symbols),
            network,
            weighted: Some(top.build_any())
                .filter(AnyNetwork::is_weighted)
                .map(|top| top.to_weighted()),
            options: ComposeOptions {
                transparent: if top.takes_flags_for_epsilon() {
                    flags.clone()
                } else {
                    Vec::new()
                },
                ..ComposeOptions::default()
            },
            flags,
            shows_flags: subject.shows_flags,
        }
    }

    /// Whether flags pass through the steps unseen.
    pub fn passes_flags(&self) -> bool {
        !self.options.transparent.is_empty()
    }

    /// `small .o. step` going down, or `step .o. small` going up.
    pub fn extend(&self, small: &Network, step: &Step, direction: Direction) -> Network {
        match direction {
            Direction::Down => step
                .leaves
                .iter()
                .fold(small.clone(), |small, leaf| self.after(&small, leaf)),
            Direction::Up => step
                .leaves
                .iter()
                .rfold(small.clone(), |small, leaf| self.before(leaf, &small)),
        }
    }

    /// `small .o. step`, with the weights of both.
    pub fn extend_with_weights(&self, small: &AnyNetwork, step: &Step) -> AnyNetwork {
        step.leaves
            .iter()
            .fold(small.clone(), |small, leaf| match leaf.step() {
                Some(_) => small.compose_through(|upper| self.after(upper, leaf)),
                None => small.compose_with(&leaf.build_any(), &self.options),
            })
    }

    /// Whether every step is an ordinary network.
    pub fn is_plain(&self) -> bool {
        !self
            .steps
            .iter()
            .flat_map(|step| &step.leaves)
            .any(Plan::is_step)
    }

    /// As [`Cascade::extend`] for all the steps from one end of a plain cascade to the step `last`,
    /// in whichever order is cheapest.
    pub fn extend_through(&self, small: &Network, last: usize, direction: Direction) -> Network {
        let networks = |steps: &[Step]| -> Vec<Network> {
            steps
                .iter()
                .flat_map(|step| &step.leaves)
                .map(shape)
                .collect()
        };
        let small = vec![small.clone()];
        let chain = match direction {
            Direction::Down => [small, networks(&self.steps[..=last])],
            Direction::Up => [networks(&self.steps[last..]), small],
        };
        Network::compose_all(chain.concat(), &self.options)
    }

    /// `upper .o. leaf`.
    pub fn after(&self, upper: &Network, leaf: &Plan) -> Network {
        match leaf.step() {
            Some(step) => step.compose_after(upper, &self.options),
            None => upper.compose_with(&shape(leaf), &self.options),
        }
    }

    /// `leaf .o. lower`.
    pub fn before(&self, leaf: &Plan, lower: &Network) -> Network {
        if let Some(grammar) = leaf.two_level() {
            return grammar.compose_before(lower);
        }
        let process = leaf.process();
        let network = process.map_or_else(
            || shape(leaf),
            |process| process.network_for(self.network.sigma()),
        );
        network.compose_with(lower, &self.options)
    }

    pub fn is_flag(&self, symbol: Symbol) -> bool {
        self.flags.binary_search(&symbol).is_ok()
    }

    pub fn without_flags(&self, string: &[Symbol]) -> Vec<Symbol> {
        string
            .iter()
            .copied()
            .filter(|&symbol| !self.is_flag(symbol))
            .collect()
    }

    /// A language with its flags deleted.
    pub fn flagless(&self, language: &Network) -> Network {
        language.relabel(|upper, lower| Some((self.erase(upper), self.erase(lower))))
    }

    fn erase(&self, symbol: Symbol) -> Symbol {
        if self.is_flag(symbol) {
            Symbol::EPSILON
        } else {
            symbol
        }
    }

    /// A language as the next step sees it.
    pub fn visible(&self, language: &Network) -> Network {
        self.visible_with_weights(&language.clone().into())
            .unweighted()
    }

    /// As [`Cascade::visible`].
    pub fn visible_with_weights(&self, language: &AnyNetwork) -> AnyNetwork {
        if self.passes_flags() {
            language.relabel(|upper, lower| Some((self.erase(upper), self.erase(lower))))
        } else {
            language.clone()
        }
    }

    /// A network with flags put in anywhere.
    pub fn among_flags(&self, network: &Network) -> Network {
        network.ignore(&Network::any_of(self.flags.iter().copied()))
    }

    /// The first of the shortest strings of a language.
    pub fn first(&self, language: &Network) -> Option<Vec<Symbol>> {
        let closed = language.relabel(|upper, lower| (!upper.is_open()).then_some((upper, lower)));
        analysis::shortest_word(&closed, &self.symbols).or_else(|| {
            let path = analysis::paths(language, &self.symbols).next()?;
            Some(path.iter().map(|&(symbol, _)| symbol).collect())
        })
    }

    /// How a form is shown.
    pub fn spell(&self, string: &[Symbol]) -> String {
        let shown = string
            .iter()
            .filter(|&&symbol| self.shows_flags || !self.is_flag(symbol));
        shown.map(|&symbol| self.name(symbol)).collect()
    }

    pub fn name(&self, symbol: Symbol) -> String {
        if symbol.is_open() {
            "?".to_owned()
        } else {
            self.symbols.name(symbol).to_string()
        }
    }
}

/// The paths of a plan, which alone decide whether a word has a result.
fn shape(plan: &Plan) -> Network {
    plan.build_any().shape().clone()
}

/// The network whose alphabet words are read in. An empty result has none, so its steps lend theirs.
fn reader(top: &Plan) -> Network {
    let network = shape(top);
    if !network.is_empty() {
        return network;
    }
    let steps: Vec<Network> = top.leaves().iter().filter_map(Plan::built).collect();
    Network::any_of(steps.iter().flat_map(Network::sigma).copied())
}

//! Compiles a rule as a batch of replace rules over kinds of sounds, then spells the kinds out.
//!
//! Two sounds are of one kind if no pattern tells them apart, before or after any change. A rule
//! has a few kinds however many segments there are. The replace rules read one marker for each
//! kind, and write one for each [`Token`].

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Context, Length, Rule, Subrule, Write};
use crate::automaton::{Builder, Network, StateId, Symbol, explore, limits};
use crate::phonology::process::{Alphabet, label};
use crate::phonology::{Column, Matcher, Matrix, Sound};
use crate::rules;

/// A symbol of the replace rules: the sounds of a kind as they are or with some features set, or
/// one sound that is written.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Token {
    Kind(usize),
    Altered(usize, Matrix),
    Written(Sound),
}

/// A matrix of a change, after the target and the column that it is applied to.
pub(in crate::phonology) type Alteration<'a> = (&'a Matcher, Column, &'a Matrix);

struct Encoding<'a> {
    rule: &'a Rule,
    /// The sounds of each kind.
    kinds: Vec<Vec<&'a Sound>>,
    /// Kinds first, each with a sound that it can stand for.
    tokens: IndexMap<Token, Sound, FxBuildHasher>,
}

impl Rule {
    pub(in crate::phonology) fn alterations(&self) -> Vec<Alteration<'_>> {
        let mut alterations = Vec::new();
        for subrule in &self.subrules {
            let moves = subrule.centre.moves.iter().flatten();
            let distinct: IndexSet<(Column, &Matrix)> = moves
                .filter_map(|step| match &step.write {
                    Write::Features(matrix) => Some((step.reads?, matrix)),
                    Write::Nothing | Write::Sound(_) => None,
                })
                .collect();
            alterations.extend(
                distinct
                    .into_iter()
                    .map(|(column, matrix)| (&subrule.target, column, matrix)),
            );
        }
        alterations
    }

    fn altered(&self, sound: &Sound, matrix: &Matrix) -> Sound {
        self.inventory.impose(sound, matrix)
    }

    /// What each of the rule's `alterations` that applies to a sound makes of it.
    pub(super) fn altered_forms(
        &self,
        sound: &Sound,
        alterations: &[Alteration],
    ) -> impl Iterator<Item = Sound> {
        let applying =
            (alterations.iter()).filter(|(target, column, _)| target.column(sound) == *column);
        applying.map(|(_, _, matrix)| self.altered(sound, matrix))
    }

    /// What is the same for all the sounds of a kind: their columns, and those of their results.
    pub(super) fn kind(&self, sound: &Sound, alterations: &[Alteration]) -> Vec<Column> {
        let mut columns = Vec::with_capacity(3 * self.subrules.len());
        for subrule in &self.subrules {
            let matchers = [
                &subrule.target,
                &subrule.behind.matcher,
                &subrule.ahead.matcher,
            ];
            columns.extend(matchers.map(|matcher| matcher.column(sound)));
        }
        if self.manner.mode.reads_output() {
            for result in self.altered_forms(sound, alterations) {
                let subrules = self.subrules.iter();
                columns.extend(subrules.map(|subrule| subrule.behind.matcher.column(&result)));
            }
        }
        columns
    }

    /// Adds the sounds that the rule makes by setting features of those in `alphabet`.
    pub(in crate::phonology) fn add_results(&self, alphabet: &mut Alphabet) {
        let known = alphabet.len();
        for (target, column, matrix) in self.alterations() {
            limits::checkpoint();
            for index in 0..known {
                if target.column(&alphabet[index]) == column {
                    alphabet.insert(self.altered(&alphabet[index], matrix));
                }
            }
        }
    }

    /// Adds the rule's results to `alphabet`, then their results, and so on.
    pub(in crate::phonology) fn close(&self, alphabet: &mut Alphabet) {
        let mut known = 0;
        while known < alphabet.len() {
            known = alphabet.len();
            self.add_results(alphabet);
        }
    }

    pub(in crate::phonology) fn compile(&self, alphabet: &Alphabet) -> Network {
        let mut encoding = Encoding::new(self, alphabet);
        let centres: Vec<Network> = self
            .subrules
            .iter()
            .map(|subrule| encoding.centre(subrule))
            .collect();
        let outward = |subrule: &Subrule| {
            [&subrule.behind, &subrule.ahead].map(|side| encoding.context(side))
        };
        let contexts: Vec<[Network; 2]> = self.subrules.iter().map(outward).collect();
        let is_mirrored = self.is_cheaper_mirrored(&contexts);
        let mut ranks: Vec<Vec<rules::RuleGroup>> = Vec::new();
        let mut rank = None;
        for ((subrule, centre), [behind, ahead]) in self.subrules.iter().zip(centres).zip(contexts)
        {
            let group = match is_mirrored {
                true => encoding.group(subrule, centre.reverse(), ahead, behind),
                false => encoding.group(subrule, centre, behind, ahead),
            };
            match ranks.last_mut().filter(|_| rank == Some(subrule.rank)) {
                Some(batch) => batch.push(group),
                None => ranks.push(vec![group]),
            }
            rank = Some(subrule.rank);
        }
        let is_reversed = self.manner.mode.is_reversed() != is_mirrored;
        self.with_exceptions(encoding.decode(&rules::replace_ranked(&ranks), is_reversed))
    }

    /// A scan guesses the contexts ahead, and in `0 -> 1 / C _ C* 1:V` has a state for each set of
    /// guesses. A plain simultaneous rule is the same from either end, so it can have them behind.
    fn is_cheaper_mirrored(&self, contexts: &[[Network; 2]]) -> bool {
        /// This many different contexts are cheap on either side.
        const FEW: usize = 2;
        let count = |side: usize| {
            let arcs = contexts.iter().map(|pair| pair[side].all_arcs());
            arcs.collect::<IndexSet<_, FxBuildHasher>>().len()
        };
        !self.manner.mode.reads_output()
            && self.manner.length == Length::Any
            && self.subrules.iter().all(|subrule| subrule.rank == 0)
            && count(1) > count(0).max(FEW)
    }

    /// `network` for the words whose exception features allow the rule, and identity for the others.
    fn with_exceptions(&self, network: Network) -> Network {
        let exceptions = self.manner.exceptions.iter();
        let conditions = exceptions.map(|&(symbol, is_required)| {
            let marked = Network::symbol(symbol).contains();
            if is_required {
                marked
            } else {
                marked.complement()
            }
        });
        match conditions.reduce(|all, condition| all.intersect(&condition)) {
            Some(allowed) => {
                let gated = allowed.compose(&network).union(&allowed.complement());
                gated.with_symbols(network.sigma())
            }
            None => network,
        }
    }
}

impl<'a> Encoding<'a> {
    fn new(rule: &'a Rule, alphabet: &'a Alphabet) -> Encoding<'a> {
        let alterations = rule.alterations();
        let mut kinds: IndexMap<Vec<Column>, Vec<&Sound>, FxBuildHasher> = IndexMap::default();
        for sound in alphabet {
            limits::checkpoint();
            kinds
                .entry(rule.kind(sound, &alterations))
                .or_default()
                .push(sound);
        }
        let examples = kinds.values().enumerate();
        Encoding {
            rule,
            tokens: examples
                .map(|(kind, sounds)| (Token::Kind(kind), sounds[0].clone()))
                .collect(),
            kinds: kinds.into_values().collect(),
        }
    }

    /// The marker for what a move writes when it reads a sound of `kind`.
    fn written(&mut self, write: &Write, kind: Option<usize>) -> Symbol {
        let (token, example) = match (write, kind) {
            (Write::Sound(sound), _) => (Token::Written(sound.clone()), sound.clone()),
            (Write::Features(matrix), Some(kind)) => (
                Token::Altered(kind, matrix.clone()),
                self.rule.altered(self.kinds[kind][0], matrix),
            ),
            _ => return Symbol::EPSILON,
        };
        Symbol::marker(self.tokens.insert_full(token, example).0)
    }

    fn centre(&mut self, subrule: &Subrule) -> Network {
        let centre = &subrule.centre;
        let mut builder = Builder::new();
        let states: Vec<StateId> = centre.moves.iter().map(|_| builder.add_state()).collect();
        for &start in &centre.starts {
            builder.add_epsilon(StateId::START, states[start]);
        }
        for (state, row) in centre.moves.iter().enumerate() {
            if centre.finals[state] {
                builder.set_final(states[state]);
            }
            for step in row {
                let mut kinds: Vec<Option<usize>> =
                    (0..self.kinds.len()).map(Some).chain([None]).collect();
                kinds.retain(|kind| {
                    kind.map(|kind| subrule.target.column(self.kinds[kind][0])) == step.reads
                });
                for kind in kinds {
                    let upper = kind.map_or(Symbol::EPSILON, Symbol::marker);
                    builder.add_arc(
                        states[state],
                        upper,
                        self.written(&step.write, kind),
                        states[step.next],
                    );
                }
            }
        }
        builder.finish().into_minimal()
    }

    /// The shortest matches of a context, read outward.
    fn context(&self, context: &Context) -> Network {
        let matcher = &context.matcher;
        let columns = self.tokens.values().map(|sound| matcher.column(sound));
        let columns: Vec<(Symbol, Column)> = (0..)
            .map(Symbol::marker)
            .zip(columns)
            .chain([(Symbol::BOUNDARY, matcher.symbol_column(Symbol::BOUNDARY))])
            .collect();
        let network = explore(&[], Matcher::START, |&state, out| {
            for &(symbol, column) in columns.iter().filter(|_| !matcher.is_final(state)) {
                if let Some(next) = matcher.next(state, column) {
                    out.arc(symbol, symbol, next);
                }
            }
            matcher.is_final(state)
        });
        network.into_minimal()
    }

    /// A subrule as a replace rule that reads from `behind` to `ahead`, which are read outward.
    fn group(
        &self,
        subrule: &Subrule,
        centre: Network,
        behind: Network,
        ahead: Network,
    ) -> rules::RuleGroup {
        let manner = &self.rule.manner;
        let is_directional = manner.mode.reads_output();
        let scans = manner.length != Length::Any || is_directional && !manner.optional;
        let scan = rules::Scan {
            direction: rules::ScanOrder::LeftToRight,
            length: manner.length,
        };
        rules::RuleGroup {
            replacements: vec![rules::Replacement {
                centre: rules::Centre::Transducer(centre),
                arrow: rules::Arrow {
                    flow: rules::Flow::Down,
                    optional: manner.optional,
                    scan: scans.then_some(scan),
                },
                dotted: subrule.inserts,
            }],
            sides: match is_directional {
                true => rules::ContextSides::LEFT_OUTPUT,
                false => rules::ContextSides::INPUT,
            },
            contexts: vec![rules::Context {
                left: behind.reverse(),
                right: ahead,
            }],
        }
    }

    /// The pairs of real symbols that a pair of markers stands for.
    fn labels(&self, upper: Symbol, lower: Symbol) -> Vec<(Symbol, Symbol)> {
        let symbol = |sound: &Sound| self.rule.inventory.symbol(sound);
        let token = |marker: Symbol| Some(self.tokens.get_index(marker.marker_number()?)?.0);
        let written = |read: Option<&Sound>| match (token(lower), read) {
            (Some(Token::Written(sound)), _) | (Some(Token::Kind(_)), Some(sound)) => symbol(sound),
            (Some(Token::Altered(_, matrix)), Some(sound)) => {
                symbol(&self.rule.altered(sound, matrix))
            }
            _ => Symbol::EPSILON,
        };
        match token(upper) {
            Some(Token::Kind(kind)) => (self.kinds[*kind].iter())
                .map(|sound| label(symbol(sound), written(Some(sound))))
                .collect(),
            None if upper == Symbol::EPSILON => vec![(upper, written(None))],
            _ => Vec::new(),
        }
    }

    /// The network over real symbols that `replaced` stands for.
    fn decode(&self, replaced: &Network, is_reversed: bool) -> Network {
        let kinds: Vec<Symbol> = (0..self.kinds.len()).map(Symbol::marker).collect();
        let mut encoded = Network::any_of(kinds).star().compose(replaced);
        if is_reversed {
            encoded = encoded.reverse();
        }
        let sounds = self.kinds.iter().flatten();
        let mut sigma: Vec<Symbol> = sounds
            .map(|sound| self.rule.inventory.symbol(sound))
            .collect();
        sigma.extend(self.rule.named());
        sigma.retain(|symbol| symbol.is_concrete());
        let mut labels: FxHashMap<(Symbol, Symbol), Vec<(Symbol, Symbol)>> = FxHashMap::default();
        let network = explore(&sigma, StateId::START, |&state, out| {
            for arc in encoded.arcs(state) {
                let target = out.state(arc.target);
                let pairs = labels.entry((arc.upper, arc.lower));
                for &(upper, lower) in &*pairs.or_insert_with(|| self.labels(arc.upper, arc.lower))
                {
                    out.arc_to(upper, lower, target);
                }
            }
            encoded.is_final(state)
        });
        network.into_minimal()
    }
}

//! A rule of any kind, and the alphabet that it is compiled over.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::rule::joint;
use super::schema::Schema;
use super::{Inventory, Matrix, Rule, Search, Sound};
use crate::automaton::{ComposeOptions, Network, Symbol};

/// The sounds that a network is compiled to read.
pub(super) type Alphabet = IndexSet<Sound, FxBuildHasher>;

/// A process that may need more arcs than this waits for a lexicon, unless it is asked for.
const MOST_ARCS: usize = 1 << 20;

/// The same for a schema, each of whose arcs costs more to make.
const MOST_SCHEMA_ARCS: usize = 1 << 17;

/// With more sounds than this, rules are compiled and composed for classes of sounds.
const LARGE_ALPHABET: usize = 1 << 8;

/// One step of a derivation.
#[derive(Clone, Debug)]
pub enum Process {
    /// A rewrite rule.
    Rule(Arc<Rule>),
    /// A Search & Change rule on single segments, whose classes are matrices.
    Search(Arc<Search>),
    /// A rule or search that becomes a rewrite rule once its alphabet is known.
    Schema(Arc<Schema>),
}

/// A declared segment that a rule changes into a bundle without a name.
pub struct UnnamedResult {
    /// The segment.
    pub source: Symbol,
    /// The bundle.
    pub result: Sound,
    /// The segment that is clearly nearest to it, if any is.
    pub nearest: Option<Symbol>,
}

impl Process {
    /// What was declared when the process was defined.
    pub fn inventory(&self) -> &Inventory {
        match self {
            Process::Rule(rule) => &rule.inventory,
            Process::Search(search) => &search.inventory,
            Process::Schema(schema) => &schema.inventory,
        }
    }

    /// Whether its network is too large to build unless it is asked for.
    pub fn is_large(&self) -> bool {
        match self {
            Process::Rule(_) => false,
            Process::Search(search) => {
                *search.size.get_or_init(|| search.declared_size()) > MOST_ARCS
            }
            Process::Schema(schema) => {
                *schema.size.get_or_init(|| schema.declared_size()) > MOST_SCHEMA_ARCS
            }
        }
    }

    /// Whether one application can write infinitely many strings.
    pub fn writes_without_end(&self) -> bool {
        match self {
            Process::Rule(rule) => rule.writes_without_end(),
            Process::Search(_) => false,
            Process::Schema(schema) => schema.writes_without_end(),
        }
    }

    /// The symbols that the process knows, whatever reaches it.
    pub fn sigma(&self) -> Vec<Symbol> {
        let mut sigma: Vec<Symbol> = self.inventory().declared().collect();
        match self {
            Process::Rule(rule) => sigma.extend(rule.named()),
            Process::Search(_) => {}
            Process::Schema(schema) => sigma.extend(schema.named()),
        }
        sigma
    }

    /// The same process for words over `alphabet`, and never a schema.
    pub(super) fn for_alphabet(&self, alphabet: &Alphabet) -> Process {
        match self {
            Process::Schema(schema) => Process::Rule(Arc::new(schema.rule_for(alphabet))),
            _ => self.clone(),
        }
    }

    /// Adds the sounds that the process makes of those in `alphabet`.
    pub(super) fn add_results(&self, alphabet: &mut Alphabet) {
        match self {
            Process::Rule(rule) => rule.add_results(alphabet),
            Process::Search(search) => search.add_results(alphabet),
            Process::Schema(schema) => schema.rule_for(alphabet).add_results(alphabet),
        }
    }

    /// What a rule makes of those of `segments` for which the result has no name.
    pub fn unnamed_results(&self, segments: &[Symbol]) -> Vec<UnnamedResult> {
        let alphabet: Alphabet = segments.iter().copied().map(Sound::Named).collect();
        let Process::Rule(rule) = self.for_alphabet(&alphabet) else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for (target, column, matrix) in rule.alterations() {
            for &source in segments
                .iter()
                .filter(|&&each| target.symbol_column(each) == column)
            {
                let original = Sound::Named(source);
                let result = rule.inventory.impose(&original, matrix);
                if let Sound::Unnamed(bundle) = &result {
                    let nearest = rule.inventory.nearest(bundle, matrix, &original);
                    found.push(UnnamedResult {
                        source,
                        result,
                        nearest,
                    });
                }
            }
        }
        found
    }

    /// A matrix of the rule's change that a sound has the values of.
    pub fn change_that_gives(&self, sound: &Sound) -> Option<Matrix> {
        let (Process::Rule(rule), Some(bundle)) = (self, self.inventory().bundle(sound)) else {
            return None;
        };
        let mut matrices = rule.alterations().into_iter().map(|(_, _, matrix)| matrix);
        matrices.find(|matrix| matrix.matches(bundle)).cloned()
    }

    /// The process as a network. It applies to the unnamed bundles among `reaching`, and to those
    /// that it makes itself.
    pub fn network_for(&self, reaching: &[Symbol]) -> Network {
        let inventory = self.inventory();
        let known = self
            .sigma()
            .into_iter()
            .map(|symbol| inventory.sound(symbol));
        let unnamed = reaching.iter().map(|&symbol| inventory.sound(symbol));
        let mut alphabet: Alphabet = known
            .chain(unnamed.filter(|sound| matches!(sound, Sound::Unnamed(_))))
            .collect();
        match self {
            Process::Rule(rule) if alphabet.len() > LARGE_ALPHABET => {
                return joint::compose(&[rule], alphabet);
            }
            Process::Rule(rule) => rule.close(&mut alphabet),
            Process::Search(search) => search.close(&mut alphabet),
            Process::Schema(schema) => {
                let rule = schema.rule_with_results(&mut alphabet);
                return Process::Rule(Arc::new(rule)).compile(alphabet);
            }
        }
        self.compile(alphabet)
    }

    /// The composition of the first of `processes` and how many those are, if two or more rules over
    /// a large alphabet start the list, as then they are composed much faster together.
    pub fn compose_leading(processes: &[Arc<Process>]) -> Option<(Network, usize)> {
        let rules = processes.iter().map_while(|process| match &**process {
            Process::Rule(rule) => Some(&**rule),
            _ => None,
        });
        let rules: Vec<&Rule> = rules.collect();
        let inventory = &rules.get(1..)?.last()?.inventory;
        let known = processes[..rules.len()]
            .iter()
            .flat_map(|process| process.sigma());
        let known: IndexSet<Symbol, FxBuildHasher> = known.collect();
        (known.len() > LARGE_ALPHABET).then(|| {
            let alphabet = known.into_iter().map(|symbol| inventory.sound(symbol));
            (joint::compose(&rules, alphabet.collect()), rules.len())
        })
    }

    /// `upper .o. self`. After a lexicon, only the sounds that it writes are compiled.
    pub fn after(&self, upper: &Network, options: &ComposeOptions) -> Network {
        let mut written: Vec<Symbol> = upper.all_arcs().iter().map(|arc| arc.lower).collect();
        written.sort_unstable();
        written.dedup();
        if written.iter().any(|symbol| symbol.is_open()) {
            return upper.compose_with(&self.network_for(&written), options);
        }
        let sigma = self.sigma();
        let is_copied = |sound: &Sound| match sound {
            Sound::Named(symbol) => {
                *symbol == Symbol::EPSILON || options.transparent.contains(symbol)
            }
            Sound::Unnamed(_) => false,
        };
        let sounds = written.iter().map(|&symbol| self.inventory().sound(symbol));
        let network = self.compile(sounds.filter(|sound| !is_copied(sound)).collect());
        upper.compose_with(&network.excluding_symbols(&sigma), options)
    }

    /// The network for the sounds of `alphabet`, and for symbols that the process does not know.
    fn compile(&self, mut alphabet: Alphabet) -> Network {
        alphabet.shift_remove(&Sound::Named(Symbol::BOUNDARY));
        alphabet.insert(Sound::Named(Symbol::UNKNOWN));
        match self {
            Process::Rule(rule) => rule.compile(&alphabet),
            Process::Search(search) => search.compile(&alphabet),
            Process::Schema(schema) => schema.rule_for(&alphabet).compile(&alphabet),
        }
    }
}

/// The label of an arc that turns one symbol into another, where `UNKNOWN` is a symbol that the
/// process does not know and so can only copy or replace.
pub(super) fn label(upper: Symbol, lower: Symbol) -> (Symbol, Symbol) {
    match lower {
        Symbol::UNKNOWN => (Symbol::IDENTITY, Symbol::IDENTITY),
        _ => (upper, lower),
    }
}

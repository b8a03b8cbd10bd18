//! Compiles a cascade of rules over a large alphabet by way of a small one.
//!
//! Two sounds are alike for a cascade if each rule takes them for the same kind, and so on for all
//! that the rules can make of them, position by position. Thousands of segments fall into a few
//! hundred such classes. The rules are composed for one member of each, and the arcs of the result
//! are then copied for the others. This keeps the result minimal.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Rule;
use super::compile::Alteration;
use crate::automaton::{Network, Symbol, limits};
use crate::phonology::process::Alphabet;
use crate::phonology::{Column, Sound};

/// A cascade also reads its own results, until they are this many times what it was given.
const MOST_GROWTH: usize = 16;

/// An index into [`Classifier::sounds`].
type SoundId = usize;

/// What one rule does with one sound.
#[derive(Clone)]
struct Treatment {
    kind: usize,
    /// What each matrix that applies to the sound makes of it.
    results: SmallVec<[SoundId; 2]>,
}

struct Stage<'a> {
    rule: &'a Rule,
    alterations: Vec<Alteration<'a>>,
    kinds: IndexSet<Vec<Column>, FxBuildHasher>,
    /// By sound, once it has reached the rule.
    treatments: Vec<Option<Treatment>>,
}

struct Classifier<'a> {
    stages: Vec<Stage<'a>>,
    sounds: Alphabet,
}

impl Stage<'_> {
    fn treatment(&mut self, id: SoundId, sounds: &mut Alphabet) -> &Treatment {
        self.treatments
            .resize(self.treatments.len().max(id + 1), None);
        self.treatments[id].get_or_insert_with(|| {
            let sound = sounds[id].clone();
            let results = self.rule.altered_forms(&sound, &self.alterations);
            Treatment {
                kind: self
                    .kinds
                    .insert_full(self.rule.kind(&sound, &self.alterations))
                    .0,
                results: results.map(|result| sounds.insert_full(result).0).collect(),
            }
        })
    }
}

impl Classifier<'_> {
    /// A sound and all that the rules from `first` on can make of it; and a description of how they
    /// come about, which refers to them only by their places in that list.
    fn follow(&mut self, id: SoundId, first: usize) -> (Vec<SoundId>, Vec<usize>) {
        let (mut forms, mut description) = (vec![id], Vec::new());
        for stage in &mut self.stages[first..] {
            limits::checkpoint();
            for index in 0..forms.len() {
                let treatment = stage.treatment(forms[index], &mut self.sounds);
                description.push(treatment.kind);
                for &result in &treatment.results {
                    let known = forms.iter().position(|&form| form == result);
                    description.push(known.unwrap_or(forms.len()));
                    forms.extend(known.is_none().then_some(result));
                }
            }
        }
        (forms, description)
    }

    /// The sounds that are like no other: exception features, and what the rules write by name.
    fn singled_out(&mut self) -> FxHashSet<SoundId> {
        let mut singled_out = FxHashSet::default();
        for number in 0..self.stages.len() {
            let rule = self.stages[number].rule;
            let exceptions = rule
                .manner
                .exceptions
                .iter()
                .map(|&(symbol, _)| Sound::Named(symbol));
            for sound in rule.literals().cloned().chain(exceptions) {
                let id = self.sounds.insert_full(sound).0;
                singled_out.extend(self.follow(id, number + 1).0);
            }
        }
        singled_out
    }
}

/// The composition of one or more rules, for the sounds of `alphabet` and for unknown symbols.
pub(in crate::phonology) fn compose(rules: &[&Rule], alphabet: Alphabet) -> Network {
    let most_read = MOST_GROWTH * alphabet.len();
    let stages = rules.iter().map(|&rule| Stage {
        rule,
        alterations: rule.alterations(),
        kinds: IndexSet::default(),
        treatments: Vec::new(),
    });
    let mut classifier = Classifier {
        stages: stages.collect(),
        sounds: alphabet,
    };
    let singled_out = classifier.singled_out();
    // For each class, the forms of each member.
    let mut classes: IndexMap<Vec<usize>, Vec<Vec<SoundId>>, FxBuildHasher> = IndexMap::default();
    let mut id = 0;
    while id < classifier.sounds.len().min(most_read) {
        let (forms, mut description) = classifier.follow(id, 0);
        let identities = forms.iter().map(|form| {
            if singled_out.contains(form) {
                form + 1
            } else {
                0
            }
        });
        description.extend(identities);
        classes.entry(description).or_default().push(forms);
        id += 1;
    }
    let sounds = classifier.sounds;
    let inventory = &rules[rules.len() - 1].inventory;
    let symbols: Vec<Symbol> = sounds.iter().map(|sound| inventory.symbol(sound)).collect();

    let needed = classes
        .values()
        .flat_map(|members| &members[0])
        .chain(&singled_out);
    let mut needed: Alphabet = needed.map(|&id| sounds[id].clone()).collect();
    needed.insert(Sound::Named(Symbol::UNKNOWN));
    let first_members = classes.values().map(|members| symbols[members[0][0]]);
    let small = compose_for(rules, &needed, first_members.collect());

    let by_first: FxHashMap<Symbol, &Vec<Vec<SoundId>>> = (classes
        .values()
        .map(|members| (symbols[members[0][0]], members)))
    .collect();
    let mut labels: FxHashMap<(Symbol, Symbol), Vec<(Symbol, Symbol)>> = FxHashMap::default();
    for arc in small.all_arcs() {
        labels.entry((arc.upper, arc.lower)).or_insert_with(|| {
            let Some(members) = by_first.get(&arc.upper) else {
                return vec![(arc.upper, arc.lower)];
            };
            let place = members[0]
                .iter()
                .position(|&form| symbols[form] == arc.lower);
            let lower = |forms: &[SoundId]| place.map_or(arc.lower, |place| symbols[forms[place]]);
            (members
                .iter()
                .map(|forms| (symbols[forms[0]], lower(forms))))
            .collect()
        });
    }
    small.expand_labels(&symbols, |upper, lower| &labels[&(upper, lower)])
}

/// The composition of the rules, each compiled for `alphabet`, on `inputs` and unknown symbols.
fn compose_for(rules: &[&Rule], alphabet: &Alphabet, inputs: Vec<Symbol>) -> Network {
    let networks: Vec<Network> = rules.iter().map(|rule| rule.compile(alphabet)).collect();
    let mut sigma: Vec<Symbol> = networks.iter().flat_map(Network::sigma).copied().collect();
    sigma.sort_unstable();
    sigma.dedup();
    let inputs = Network::any_of(inputs).union(&Network::any().excluding_symbols(&sigma));
    let networks = networks
        .iter()
        .map(|network| network.excluding_symbols(&sigma));
    networks.fold(inputs.star(), |upper, network| upper.compose(&network))
}

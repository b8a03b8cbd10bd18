//! The expressions of a schema, and their languages over one alphabet.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::automaton::{Network, Symbol, explore, limits};
use crate::phonology::process::Alphabet;
use crate::phonology::rule::Change;
use crate::phonology::template::{Assignment, Template};
use crate::phonology::{Inventory, Matcher, Pattern, Sound};

/// An expression that may hold variables and numbered terms.
#[derive(Debug)]
pub enum Shape {
    /// An expression that holds neither.
    Fixed(Arc<Pattern>),
    /// A matrix with variables.
    Matrix(Template),
    /// The string that the term with this index matched.
    Term(usize),
    /// One after another.
    Sequence(Vec<Shape>),
    /// Either.
    Union(Box<Shape>, Box<Shape>),
    /// Both.
    Intersection(Box<Shape>, Box<Shape>),
    /// The first but not the second.
    Difference(Box<Shape>, Box<Shape>),
    /// At least so many times, and at most so many if there is a limit.
    Repeated(Box<Shape>, usize, Option<usize>),
}

/// What the variables and terms stand for. A variable that is `None` is left open.
#[derive(Clone)]
pub(super) struct Choice {
    pub variables: Assignment,
    pub terms: Vec<Term>,
}

/// What a term stands for.
#[derive(Clone)]
pub(super) enum Term {
    Chosen(Vec<Symbol>),
    /// Any string of this language.
    Open(Network),
}

impl Term {
    pub fn chosen(&self) -> Option<&[Symbol]> {
        match self {
            Term::Chosen(string) => Some(string),
            Term::Open(_) => None,
        }
    }

    pub fn language(&self) -> Network {
        match self {
            Term::Chosen(string) => Network::string(string.iter().copied()),
            Term::Open(language) => language.clone(),
        }
    }
}

impl Shape {
    /// This shape and all those inside it.
    pub(super) fn parts(&self) -> Vec<&Shape> {
        let inner: Vec<&Shape> = match self {
            Shape::Fixed(_) | Shape::Matrix(_) | Shape::Term(_) => Vec::new(),
            Shape::Sequence(shapes) => shapes.iter().collect(),
            Shape::Union(first, second)
            | Shape::Intersection(first, second)
            | Shape::Difference(first, second) => vec![first, second],
            Shape::Repeated(shape, ..) => vec![shape],
        };
        [self]
            .into_iter()
            .chain(inner.into_iter().flat_map(Shape::parts))
            .collect()
    }

    /// Whether every match decides what a variable stands for.
    pub(super) fn binds(&self, variable: usize) -> bool {
        match self {
            Shape::Fixed(_) | Shape::Term(_) | Shape::Repeated(_, 0, _) => false,
            Shape::Matrix(template) => (template.occurrences().iter())
                .any(|occurrence| occurrence.variable == variable && occurrence.binds()),
            Shape::Sequence(shapes) => shapes.iter().any(|shape| shape.binds(variable)),
            Shape::Union(first, second) => first.binds(variable) && second.binds(variable),
            Shape::Intersection(first, second) => first.binds(variable) || second.binds(variable),
            Shape::Difference(shape, _) | Shape::Repeated(shape, ..) => shape.binds(variable),
        }
    }
}

/// Evaluates shapes over one alphabet.
pub(super) struct Evaluator<'a> {
    pub inventory: &'a Inventory,
    sounds: Vec<(&'a Sound, Symbol)>,
    /// By the address of the pattern.
    fixed: FxHashMap<*const Pattern, Network>,
}

impl<'a> Evaluator<'a> {
    pub fn new(alphabet: &'a Alphabet, inventory: &'a Inventory) -> Evaluator<'a> {
        let sounds = alphabet
            .iter()
            .map(|sound| (sound, inventory.symbol(sound)));
        Evaluator {
            inventory,
            sounds: sounds.filter(|(_, symbol)| symbol.is_concrete()).collect(),
            fixed: FxHashMap::default(),
        }
    }

    /// The language of a shape. Where something is left open, this holds the language of every
    /// way to choose it.
    pub fn language(&mut self, shape: &Shape, choice: &Choice) -> Network {
        limits::checkpoint();
        let mut of = |shape: &Shape| self.language(shape, choice);
        match shape {
            Shape::Sequence(shapes) => {
                Network::concat_all(&shapes.iter().map(of).collect::<Vec<_>>())
            }
            Shape::Union(first, second) => of(first).union(&of(second)),
            Shape::Intersection(first, second) => of(first).intersect(&of(second)),
            Shape::Difference(first, second) if is_open(second, choice) => of(first),
            Shape::Difference(first, second) => of(first).minus(&of(second)),
            Shape::Repeated(shape, least, most) => of(shape).repeat(*least, *most),
            Shape::Term(term) => choice.terms[*term].language(),
            Shape::Matrix(template) => {
                let fixed = template.fixed();
                Network::any_of(self.sounds.iter().filter_map(|&(sound, symbol)| {
                    let bundle = self.inventory.bundle(sound)?;
                    (fixed.matches(bundle) && template.agrees(bundle, &choice.variables))
                        .then_some(symbol)
                }))
            }
            Shape::Fixed(pattern) => {
                if let Some(known) = self.fixed.get(&Arc::as_ptr(pattern)) {
                    return known.clone();
                }
                let network = self.restricted(pattern);
                self.fixed.insert(Arc::as_ptr(pattern), network.clone());
                network
            }
        }
    }

    /// A pattern with arcs for the sounds of the alphabet, in place of its segments and stand-ins.
    /// It still knows the boundaries that it names, as a context skips only the others.
    fn restricted(&self, pattern: &Pattern) -> Network {
        let (network, inventory) = (&pattern.network, self.inventory);
        let matcher = Matcher::new(network, &pattern.classes);
        let special = [Symbol::BOUNDARY, Change::zero_symbol(inventory.symbols())];
        let special = special.iter().chain(inventory.boundaries());
        let mut columns: FxHashMap<Symbol, usize> = (special
            .filter(|&&symbol| network.knows(symbol)))
        .map(|&symbol| (symbol, matcher.symbol_column(symbol)))
        .collect();
        for &(sound, symbol) in &self.sounds {
            if network.knows(symbol) || matches!(sound, Sound::Unnamed(_)) {
                columns.insert(symbol, matcher.column(sound));
            }
        }
        let sigma: Vec<Symbol> = columns.keys().copied().collect();
        columns.insert(Symbol::IDENTITY, matcher.symbol_column(Symbol::IDENTITY));
        let restricted = explore(&sigma, Matcher::START, |&state, out| {
            for (&symbol, &column) in &columns {
                if let Some(next) = matcher.next(state, column) {
                    out.arc(symbol, symbol, next);
                }
            }
            matcher.is_final(state)
        });
        restricted.into_minimal()
    }

    /// Assignments, each perhaps partial, that cover all under which every one of `shapes` matches.
    pub fn bindings(&self, shapes: &[&Shape], variable_count: usize) -> IndexSet<Assignment> {
        let mut joint = IndexSet::from([vec![None; variable_count]]);
        for shape in shapes {
            let inner = |shapes: &[&Shape]| self.bindings(shapes, variable_count);
            let own = match shape {
                Shape::Fixed(_) | Shape::Term(_) | Shape::Repeated(_, 0, _) => continue,
                Shape::Sequence(shapes) => inner(&shapes.iter().collect::<Vec<_>>()),
                Shape::Intersection(first, second) => inner(&[first, second]),
                Shape::Union(first, second) => &inner(&[first]) | &inner(&[second]),
                Shape::Difference(shape, _) | Shape::Repeated(shape, ..) => inner(&[shape]),
                Shape::Matrix(template) => {
                    let fixed = template.fixed();
                    let bundles =
                        (self.sounds.iter()).filter_map(|(sound, _)| self.inventory.bundle(sound));
                    (bundles.filter(|bundle| fixed.matches(bundle)))
                        .filter_map(|bundle| template.bindings(bundle, variable_count))
                        .collect()
                }
            };
            joint = (joint.iter())
                .flat_map(|known| own.iter().filter_map(|other| merged(known, other)))
                .collect();
        }
        joint
    }
}

/// Whether a shape holds a variable, or a term that is not chosen yet, under a partial choice.
fn is_open(shape: &Shape, choice: &Choice) -> bool {
    shape.parts().into_iter().any(|part| match part {
        Shape::Matrix(template) => (template.occurrences().iter())
            .any(|occurrence| choice.variables[occurrence.variable].is_none()),
        Shape::Term(term) => choice.terms[*term].chosen().is_none(),
        _ => false,
    })
}

/// The bindings of both, unless they contradict each other.
fn merged(first: &Assignment, second: &Assignment) -> Option<Assignment> {
    limits::checkpoint();
    let both = first.iter().zip(second).map(|pair| match pair {
        (Some(own), Some(other)) if own != other => None,
        (own, other) => Some(own.clone().or_else(|| other.clone())),
    });
    both.collect()
}

//! One subrule as it is written, and its instances.

use indexmap::IndexSet;

use super::shape::{Choice, Evaluator, Shape, Term};
use super::terms::{Fate, Layout};
use crate::automaton::{Network, Symbol, Symbols, analysis, limits};
use crate::phonology::process::Alphabet;
use crate::phonology::rule::{Change, Parts, Piece};
use crate::phonology::template::{Assignment, Binding, Template};
use crate::phonology::{Inventory, Matcher, Pattern};

/// One of the expressions that a target or a context is a sequence of.
#[derive(Debug)]
pub struct Factor {
    /// The index of the term, if it is numbered.
    pub term: Option<usize>,
    /// What it matches.
    pub shape: Shape,
}

impl From<Shape> for Factor {
    fn from(shape: Shape) -> Factor {
        Factor { term: None, shape }
    }
}

/// One of the expressions that a change is a sequence of.
#[derive(Debug)]
pub enum ChangeFactor {
    /// An acceptor in which [`Change::matrix_symbol`] stands for each of [`Draft::matrices`].
    Written(Network),
    /// The term with this index, each of whose segments takes the values of the matrix.
    Term(usize, Template),
}

/// `TARGET -> CHANGE / LEFT _ RIGHT`, perhaps with variables and terms.
#[derive(Debug)]
pub struct Draft {
    /// LEFT.
    pub left: Vec<Factor>,
    /// TARGET.
    pub target: Vec<Factor>,
    /// RIGHT.
    pub right: Vec<Factor>,
    /// CHANGE.
    pub change: Vec<ChangeFactor>,
    /// The matrices of CHANGE.
    pub matrices: Vec<Template>,
    /// How many variables its templates have.
    pub variable_count: usize,
    /// How many terms there are. They are indexed in the order of [`Draft::factors`].
    pub term_count: usize,
}

impl Draft {
    /// The factors of LEFT, TARGET and RIGHT.
    pub(super) fn factors(&self) -> impl Iterator<Item = &Factor> {
        self.left.iter().chain(&self.target).chain(&self.right)
    }

    /// Whether a variable on a group has values in every match, and no change negates it.
    pub fn can_copy(&self, variable: usize) -> bool {
        let on_terms = self.change.iter().filter_map(|factor| match factor {
            ChangeFactor::Term(_, template) => Some(template),
            ChangeFactor::Written(_) => None,
        });
        let mut written = self
            .matrices
            .iter()
            .chain(on_terms)
            .flat_map(Template::occurrences);
        self.binds(variable) && written.all(|each| each.variable != variable || each.binds())
    }

    /// Whether TARGET holds the edge of the word, and whether CHANGE does.
    pub fn edges(&self) -> [bool; 2] {
        let has_edge = |network: &Network| {
            network.knows(Symbol::BOUNDARY) && network.used_symbols().contains(&Symbol::BOUNDARY)
        };
        let mut parts = self.target.iter().flat_map(|factor| factor.shape.parts());
        let in_target =
            parts.any(|part| matches!(part, Shape::Fixed(pattern) if has_edge(&pattern.network)));
        [in_target, self.written().any(has_edge)]
    }

    /// Whether every match decides what a variable stands for.
    fn binds(&self, variable: usize) -> bool {
        self.factors().any(|factor| factor.shape.binds(variable))
    }

    fn written(&self) -> impl Iterator<Item = &Network> {
        self.change.iter().filter_map(|factor| match factor {
            ChangeFactor::Written(network) => Some(network),
            ChangeFactor::Term(..) => None,
        })
    }

    pub(super) fn writes_without_end(&self) -> bool {
        !self.written().all(Network::is_acyclic)
    }

    pub(super) fn named(&self, symbols: &Symbols) -> Vec<Symbol> {
        let mut named: Vec<Symbol> = self.written().flat_map(Network::sigma).copied().collect();
        for number in 0..self.matrices.len() {
            named.retain(|&symbol| symbol != Change::matrix_symbol(number, symbols));
        }
        for part in self.factors().flat_map(|factor| factor.shape.parts()) {
            if let Shape::Fixed(pattern) = part {
                named.extend(Matcher::new(&pattern.network, &pattern.classes).named());
            }
        }
        named
    }

    /// The subrule, if it has no variables or terms and so is its own only instance.
    pub(super) fn as_written(&self, layout: &Layout) -> Option<Parts> {
        let whole = |factors: &[Factor]| match factors {
            [
                Factor {
                    term: None,
                    shape: Shape::Fixed(pattern),
                },
            ] => Some(Pattern::clone(pattern)),
            _ => None,
        };
        let ([ChangeFactor::Written(network)], 0) = (self.change.as_slice(), self.variable_count)
        else {
            return None;
        };
        Some(Parts {
            target: whole(&self.target)?,
            pieces: vec![Piece::Replaced(Change {
                network: network.minimize(),
                matrices: self.matrices.iter().map(Template::fixed).collect(),
                merges: layout.merges,
            })],
            left: whole(&self.left)?,
            right: whole(&self.right)?,
        })
    }

    /// The choice that leaves every variable and term open.
    pub(super) fn open_choice(&self, evaluator: &mut Evaluator) -> Choice {
        let mut choice = Choice {
            variables: vec![None; self.variable_count],
            terms: vec![Term::Open(Network::universal()); self.term_count],
        };
        for term in 0..self.term_count {
            choice.terms[term] = Term::Open(self.range(term, evaluator, &choice));
        }
        choice
    }

    /// The strings that a term can match.
    fn range(&self, term: usize, evaluator: &mut Evaluator, choice: &Choice) -> Network {
        let factors = self.factors().filter(|factor| factor.term == Some(term));
        let languages: Vec<Network> = factors
            .map(|factor| evaluator.language(&factor.shape, choice))
            .collect();
        languages
            .into_iter()
            .reduce(|all, one| all.intersect(&one))
            .unwrap_or_else(Network::empty)
    }

    /// The assignments under which the subrule may match.
    pub(super) fn assignments(&self, evaluator: &Evaluator) -> IndexSet<Assignment> {
        let shapes: Vec<&Shape> = self.factors().map(|factor| &factor.shape).collect();
        let mut assignments = evaluator.bindings(&shapes, self.variable_count);
        for variable in (0..self.variable_count).filter(|&variable| !self.binds(variable)) {
            let completed = assignments.iter().flat_map(|partial| {
                limits::checkpoint();
                [true, false].map(|sign| {
                    let mut assignment = partial.clone();
                    assignment[variable].get_or_insert(Binding::Sign(sign));
                    assignment
                })
            });
            assignments = completed.collect();
        }
        assignments
    }

    /// The instances that can match in a word over `alphabet`.
    pub(super) fn instances(
        &self,
        layout: &Layout,
        alphabet: &Alphabet,
        inventory: &Inventory,
    ) -> Vec<Parts> {
        let mut evaluator = Evaluator::new(alphabet, inventory);
        let choice = |variables| Choice {
            variables,
            terms: vec![Term::Open(Network::universal()); self.term_count],
        };
        let mut choices: Vec<Choice> = self
            .assignments(&evaluator)
            .into_iter()
            .map(choice)
            .collect();
        for &term in &layout.remembered {
            for choice in std::mem::take(&mut choices) {
                let range = self.range(term, &mut evaluator, &choice);
                for string in analysis::upper_words(&range, inventory.symbols()) {
                    let mut choice = choice.clone();
                    choice.terms[term] = Term::Chosen(string);
                    choices.push(choice);
                }
            }
        }
        let instances = choices
            .iter()
            .map(|choice| self.instance(layout, &mut evaluator, choice));
        let can_match = |parts: &Parts| {
            [&parts.target, &parts.left, &parts.right]
                .iter()
                .all(|part| !part.network.is_empty())
        };
        instances.filter(can_match).collect()
    }

    fn instance(&self, layout: &Layout, evaluator: &mut Evaluator, choice: &Choice) -> Parts {
        let inventory = evaluator.inventory;
        let auxiliary = Piece::auxiliary_symbols(inventory.symbols());
        let (mut target, mut pieces) = (Vec::new(), Vec::new());
        for (stretch, fate) in &layout.stretches {
            if !pieces.is_empty() {
                target.push(Network::symbol(Piece::separator(inventory.symbols())));
            }
            let factors = self.target[stretch.clone()].iter();
            target
                .extend(factors.map(|factor| {
                    matched(factor, evaluator, choice).excluding_symbols(&auxiliary)
                }));
            pieces.push(match fate {
                Fate::Kept(template) => Piece::Kept(template.change(&choice.variables)),
                Fate::Replaced(factors) => {
                    let factors = self.change[factors.clone()].iter();
                    let written: Vec<Network> = factors
                        .map(|factor| written(factor, inventory, choice))
                        .collect();
                    let matrices = self.matrices.iter();
                    Piece::Replaced(Change {
                        network: Network::concat_all(&written).into_minimal(),
                        matrices: matrices
                            .map(|matrix| matrix.change(&choice.variables))
                            .collect(),
                        merges: layout.merges,
                    })
                }
            });
        }
        Parts {
            target: Pattern::plain(Network::concat_all(&target), inventory),
            pieces,
            left: sequence(&self.left, evaluator, choice),
            right: sequence(&self.right, evaluator, choice),
        }
    }

    /// A subrule that matches wherever an instance might, if variables and terms did not have to agree.
    pub(super) fn loosely(&self, alphabet: &Alphabet, inventory: &Inventory) -> Parts {
        let mut evaluator = Evaluator::new(alphabet, inventory);
        let choice = self.open_choice(&mut evaluator);
        let [target, left, right] = [&self.target, &self.left, &self.right]
            .map(|part| sequence(part, &mut evaluator, &choice));
        let pieces = vec![Piece::writing([])];
        Parts {
            target,
            pieces,
            left,
            right,
        }
    }
}

fn matched(factor: &Factor, evaluator: &mut Evaluator, choice: &Choice) -> Network {
    let language = evaluator.language(&factor.shape, choice);
    match factor.term.and_then(|term| choice.terms[term].chosen()) {
        // The string is in the language already, but must know the boundaries that the factor names.
        Some(string) => {
            let mut named = evaluator.inventory.boundaries().to_vec();
            named.retain(|&boundary| language.knows(boundary));
            Network::string(string.iter().copied()).with_symbols(&named)
        }
        None => language,
    }
}

pub(super) fn sequence(factors: &[Factor], evaluator: &mut Evaluator, choice: &Choice) -> Pattern {
    let languages: Vec<Network> = factors
        .iter()
        .map(|factor| matched(factor, evaluator, choice))
        .collect();
    Pattern::plain(Network::concat_all(&languages), evaluator.inventory)
}

fn written(factor: &ChangeFactor, inventory: &Inventory, choice: &Choice) -> Network {
    match factor {
        ChangeFactor::Written(network) => network.clone(),
        ChangeFactor::Term(term, template) => {
            let matrix = template.change(&choice.variables);
            let changed =
                |symbol| inventory.symbol(&inventory.impose(&inventory.sound(symbol), &matrix));
            let string = choice.terms[*term].chosen().unwrap_or_default();
            Network::string(string.iter().copied().map(changed))
        }
    }
}

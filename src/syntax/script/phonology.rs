//! The trees of `segment`, `boundary`, `rule` and `search`.

use super::Expr;
use crate::syntax::{Code, Diagnostic, Span, Word};

/// What a matrix says about one feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeatureValue {
    /// `+f`
    Plus,
    /// `-f`
    Minus,
    /// `0f`: no value.
    Unspecified,
    /// `αf` or `-αf`.
    Variable {
        /// A small Greek letter.
        letter: char,
        /// Whether it stands for the opposite value.
        negated: bool,
    },
}

/// One entry of a matrix, such as `+back`.
#[derive(Clone, Debug)]
pub struct Feature {
    /// The sign.
    pub value: FeatureValue,
    /// The feature, or `place=labial`, spanning the sign too.
    pub name: Word,
}

/// `[+f -g]`, or the bundle `{+f -g}`.
#[derive(Clone, Debug)]
pub struct Matrix {
    /// The entries, as written. Empty only in `segment` and `search`.
    pub features: Vec<Feature>,
    /// The brackets and what is between them.
    pub span: Span,
}

/// `segment p t k [-syl] ;`
#[derive(Clone, Debug)]
pub struct Segment {
    /// The symbols that share the bundle.
    pub names: Vec<Word>,
    /// The segment after `=`, whose features they have where `bundle` says nothing.
    pub base: Option<Word>,
    /// Their features.
    pub bundle: Matrix,
}

/// The order in which a rule visits the places of a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Application {
    /// `left-to-right`
    LeftToRight,
    /// `right-to-left`
    RightToLeft,
    /// `simultaneous`
    #[default]
    Simultaneous,
}

/// Which of the targets that start at one place a rule takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    /// `longest`
    Longest,
    /// `shortest`
    Shortest,
}

/// `rule NAME [optional] [DIRECTION] [longest | shortest] [if F] [unless F] : ... ;`
#[derive(Clone, Debug)]
pub struct Rule {
    /// The name that it defines.
    pub name: Word,
    /// Whether it may leave a target alone.
    pub optional: bool,
    /// Its direction.
    pub application: Application,
    /// `None` if it takes targets of every length.
    pub preference: Option<Preference>,
    /// Exception features, with true after `if` and false after `unless`.
    pub exceptions: Vec<(Word, bool)>,
    /// The parts between `else`, each a batch of subrules. There is one subrule for each context,
    /// and for each member of corresponding lists.
    pub ranks: Vec<Vec<Subrule>>,
}

/// `TARGET -> CHANGE / LEFT _ RIGHT`
#[derive(Clone, Debug)]
pub struct Subrule {
    /// What is rewritten.
    pub target: Expr,
    /// What it becomes.
    pub change: Expr,
    /// What must come before.
    pub left: Option<Expr>,
    /// What must come after.
    pub right: Option<Expr>,
}

/// The way that a search looks from its initiator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchDirection {
    /// `dir left`
    Left,
    /// `dir right`
    Right,
}

/// `search NAME inr CLASS trm CLASS dir DIRECTION out OUT [cnd CLASS] ;`
#[derive(Clone, Debug)]
pub struct Search {
    /// The name that it defines.
    pub name: Word,
    /// `inr`, without `.#.`.
    pub initiator: Vec<Class>,
    /// Whether `inr` starts with `.#.`, and whether it ends with it.
    pub at_edges: [bool; 2],
    /// `trm`, or nothing.
    pub terminator: Vec<Class>,
    /// `dir`
    pub direction: SearchDirection,
    /// `out`
    pub output: Vec<Output>,
    /// `cnd`: nothing, or as many classes as `trm` has.
    pub condition: Vec<Class>,
}

/// One position of a window: alternatives, joined by `|`.
pub type Class = Vec<Member>;

/// One alternative of a [`Class`].
#[derive(Clone, Debug)]
pub enum Member {
    /// `[+f -g]`
    Matrix(Matrix),
    /// A definition, or else a segment.
    Name(Word),
    /// A quoted symbol.
    Symbol(Word),
    /// `.#.`
    Edge,
}

/// One segment that a search writes.
#[derive(Clone, Debug)]
pub enum Output {
    /// An index into [`Search::initiator`].
    Initiator(usize),
    /// An index into [`Search::terminator`].
    Terminator(usize),
    /// A segment, by its name.
    Segment(Word),
    /// `{+f -g}`
    Bundle(Matrix),
    /// `unify(A, B)` or `A ⊔ B`
    Unify(Box<Output>, Box<Output>),
    /// `subtract(A, B)` or `A \ B`
    Subtract(Box<Output>, Box<Output>),
    /// `project(A, f g)`
    Project(Box<Output>, Vec<Word>),
}

impl FeatureValue {
    /// The letter of a variable.
    pub fn letter(self) -> Option<char> {
        match self {
            FeatureValue::Variable { letter, .. } => Some(letter),
            _ => None,
        }
    }
}

impl Matrix {
    /// `[place=labial]`.
    pub fn of_value(value: &str, span: Span) -> Matrix {
        let name = Word {
            text: value.to_owned(),
            span,
        };
        Matrix {
            features: vec![Feature {
                value: FeatureValue::Plus,
                name,
            }],
            span,
        }
    }

    /// Fails if a matrix that is to describe one bundle gives a feature two values.
    pub fn check_consistent(&self) -> Result<(), Diagnostic> {
        self.contradiction().map_or(Ok(()), |(feature, span)| {
            let message = format!("`{feature}` is given two values");
            Err(Diagnostic::error(Code::Feature, message).at(span))
        })
    }

    /// A feature that is given two values, and the place of the second.
    fn contradiction(&self) -> Option<(&str, Span)> {
        fn feature(entry: &Feature) -> &str {
            entry.name.text.split('=').next().unwrap_or_default()
        }
        let mut numbered = self.features.iter().enumerate();
        let (_, later) = numbered.find(|&(index, later)| {
            self.features[..index].iter().any(|earlier| {
                match earlier.name.text == later.name.text {
                    true => earlier.value != later.value,
                    false => {
                        feature(earlier) == feature(later)
                            && [earlier.value, later.value] == [FeatureValue::Plus; 2]
                    }
                }
            })
        })?;
        Some((feature(later), later.name.span))
    }
}

impl Subrule {
    /// Each entry of a matrix that is a variable, in LEFT, TARGET, RIGHT and then CHANGE.
    pub fn variables(&self) -> impl Iterator<Item = (char, &Feature)> {
        let matrices = self
            .matched()
            .chain([&self.change])
            .flat_map(Expr::matrices);
        let entries = matrices.flat_map(|matrix| &matrix.features);
        entries.filter_map(|entry| Some((entry.value.letter()?, entry)))
    }

    /// The number of each term and where it is first given, from left to right.
    pub fn terms(&self) -> Vec<(&str, Span)> {
        let mut terms: Vec<(&str, Span)> = Vec::new();
        for factor in self.matched().flat_map(Expr::factors) {
            let number = factor.as_term().map(|(number, _)| number);
            let new = number.filter(|number| terms.iter().all(|(known, _)| known != number));
            terms.extend(new.map(|number| (number, factor.span)));
        }
        terms
    }
}

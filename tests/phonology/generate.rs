//! Random inventories, rules and words.

use std::cmp::Ordering;

use fastrand::Rng;

use crate::model::{
    BOUNDARY, EDGE, Inventory, MANY_VALUED, Matrix, Mode, Notation, Output, Pattern, Process, Rule,
    Search, Sound, Subrule, Value, Windows, Word, Written,
};

const BINARY_FEATURES: usize = 3;
const SEGMENTS: &str = "abcde";
/// Segments, a symbol that rules may name, a boundary, and a symbol that nothing names.
const LETTERS: &str = "abcdeabcdeabcdex+z";

/// What a grammar has beside the notation of Kaplan & Kay.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    /// A feature with three named values.
    pub many_valued: bool,
    /// Braces and subscripts.
    pub textbook: bool,
    /// `set nearest-segment ON`.
    pub nearest: bool,
    /// Hundreds of segments.
    pub large_alphabet: bool,
    /// Words have no boundaries.
    pub plain_words: bool,
}

pub struct Generator(pub Rng, pub Extras);

impl Generator {
    fn one_in(&mut self, count: usize) -> bool {
        self.0.usize(..count) == 0
    }

    fn several<T>(&mut self, counts: &[usize], mut one: impl FnMut(&mut Generator) -> T) -> Vec<T> {
        (0..counts[self.0.usize(..counts.len())])
            .map(|_| one(self))
            .collect()
    }

    fn letter(&mut self, letters: &str) -> char {
        char::from(letters.as_bytes()[self.0.usize(..letters.len())])
    }

    fn sign(&mut self) -> i8 {
        if self.0.bool() { 1 } else { -1 }
    }

    fn fixed(&mut self) -> i8 {
        if self.one_in(5) { 0 } else { self.sign() }
    }

    fn feature_count(&self) -> usize {
        BINARY_FEATURES + usize::from(self.1.many_valued)
    }

    pub fn inventory(&mut self) -> Inventory {
        let (feature_count, takes_nearest) = (self.feature_count(), self.1.nearest);
        let mut value = |feature| {
            if feature == MANY_VALUED {
                self.0.i8(0..=3)
            } else {
                self.fixed()
            }
        };
        let segments =
            (SEGMENTS.chars()).map(|name| (name, (0..feature_count).map(&mut value).collect()));
        Inventory {
            feature_count,
            takes_nearest,
            segments: segments.collect(),
        }
    }

    pub fn word(&mut self) -> Word {
        self.several(&[0, 1, 2, 3, 3, 4, 4, 5], |this| {
            match this.letter(LETTERS) {
                BOUNDARY if this.1.plain_words => Sound::Named('a'),
                letter => Sound::Named(letter),
            }
        })
    }

    fn matrix(&mut self, sizes: &[usize], value: fn(&mut Generator) -> Value) -> Matrix {
        let mut matrix = self.several(sizes, |this| match this.0.usize(..this.feature_count()) {
            MANY_VALUED => (MANY_VALUED, Value::Fixed(this.0.i8(0..=3))),
            feature => (feature, value(this)),
        });
        matrix.sort_by_key(|(feature, _)| *feature);
        matrix.dedup_by_key(|(feature, _)| *feature);
        matrix
    }

    fn rule_matrix(&mut self) -> Matrix {
        self.matrix(&[1, 1, 2], |this| match this.one_in(4) {
            true => Value::Variable(usize::from(this.one_in(4)), this.sign()),
            false => Value::Fixed(this.fixed()),
        })
    }

    fn class(&mut self) -> Pattern {
        match self.0.usize(..12) {
            0..5 => Pattern::Matrix(self.rule_matrix()),
            5..10 => Pattern::Symbol(self.letter(&LETTERS[..LETTERS.len() - 2])),
            10 => Pattern::Except(Box::new(Pattern::Matrix(self.rule_matrix()))),
            _ => Pattern::Any,
        }
    }

    fn factor(&mut self) -> Pattern {
        match self.0.usize(..14) {
            0 => Pattern::Repeated(Box::new(self.class())),
            1 => Pattern::Optional(Box::new(Pattern::Sequence(
                self.several(&[1, 2], Generator::class),
            ))),
            2 => Pattern::Either(Box::new(self.class()), Box::new(self.class())),
            3 => Pattern::Symbol(BOUNDARY),
            4..7 if self.1.textbook => {
                Pattern::List(Box::new(self.class()), Box::new(self.class()))
            }
            7..9 if self.1.textbook => {
                let least = self.0.usize(..2);
                let most = self.0.bool().then(|| self.0.usize(1..=2));
                Pattern::Counted(Box::new(self.class()), least, most)
            }
            _ => self.class(),
        }
    }

    fn context(&mut self, is_left: bool) -> Pattern {
        let mut factors = self.several(&[0, 0, 1, 1, 1, 2], Generator::factor);
        if self.one_in(6) {
            let edge = Pattern::Symbol(EDGE);
            factors.push(if self.0.bool() {
                edge
            } else {
                Pattern::Either(Box::new(edge), Box::new(self.class()))
            });
        }
        if is_left {
            factors.reverse();
        }
        Pattern::Sequence(factors)
    }

    fn subrule(&mut self) -> Subrule {
        let written = |this: &mut Generator| match this.0.bool() {
            true => Written::Features(this.rule_matrix()),
            false => Written::Symbol(this.letter(&LETTERS[..LETTERS.len() - 1])),
        };
        Subrule {
            target: Pattern::Sequence(self.several(&[0, 1, 1, 1, 1, 2, 2], Generator::factor)),
            change: self.several(&[1, 1, 1, 1, 1, 2], |this| {
                this.several(&[0, 1, 1, 1, 2], written)
            }),
            left: self.context(true),
            right: self.context(false),
        }
    }

    pub fn rule(&mut self, mode: Mode, optional: bool) -> Process {
        let ranks = self.several(&[1, 1, 1, 2], |this| {
            this.several(&[1, 1, 2], Generator::subrule)
        });
        Process::Rule(plain_rule(mode, optional, ranks))
    }

    pub fn mode(&mut self) -> Mode {
        [Mode::LeftToRight, Mode::RightToLeft, Mode::Simultaneous][self.0.usize(..3)]
    }

    /// A rule with `longest` or `shortest`.
    pub fn preferring_rule(&mut self) -> Process {
        let ranks = self.several(&[1, 1, 2], |this| {
            this.several(&[1, 2], |this| {
                let target =
                    Pattern::Counted(Box::new(this.class()), 1, this.0.bool().then_some(2));
                let subrule = this.subrule();
                if this.one_in(3) {
                    subrule
                } else {
                    Subrule { target, ..subrule }
                }
            })
        });
        Process::Rule(Rule {
            preference: Some(if self.0.bool() {
                Ordering::Greater
            } else {
                Ordering::Less
            }),
            ..plain_rule(self.mode(), self.one_in(3), ranks)
        })
    }

    /// A rule that requires the exception feature, or is blocked by it.
    pub fn exceptional_rule(&mut self) -> Process {
        let ranks = vec![self.several(&[1, 2], Generator::subrule)];
        Process::Rule(Rule {
            exception: Some(self.0.bool()),
            ..plain_rule(self.mode(), false, ranks)
        })
    }

    /// A rule with corresponding lists, or with several contexts.
    pub fn listed_rule(&mut self) -> Process {
        let notation = if self.0.bool() {
            Notation::Lists
        } else {
            Notation::Contexts
        };
        let shared = self.subrule();
        let batch = self.several(&[2, 3], |this| {
            let (own, shared) = (this.subrule(), shared.clone());
            let (centre, context) = if notation == Notation::Lists {
                (own, shared)
            } else {
                (shared, own)
            };
            Subrule {
                left: context.left,
                right: context.right,
                ..centre
            }
        });
        Process::Rule(Rule {
            notation,
            ..plain_rule(self.mode(), false, vec![batch])
        })
    }

    /// Assimilation or dissimilation by a variable on the group or on the many-valued feature.
    pub fn copying_rule(&mut self) -> Process {
        let copied = if self.0.bool() {
            vec![(0, Value::Group)]
        } else {
            vec![(MANY_VALUED, Value::Named)]
        };
        let mut subrule = self.subrule();
        let source = Pattern::Matrix(copied.clone());
        let (side, other) = (self.0.bool(), self.factor());
        let gap = Pattern::Optional(Box::new(other));
        match side {
            true => subrule.left = Pattern::Sequence(vec![source.clone(), gap]),
            false => subrule.right = Pattern::Sequence(vec![gap, source.clone()]),
        }
        match self.0.usize(..4) {
            0 => subrule.target = source,
            1 => subrule.target = Pattern::Except(Box::new(source)),
            _ => subrule.change = vec![vec![Written::Features(copied)]],
        }
        Process::Rule(plain_rule(self.mode(), self.one_in(6), vec![vec![subrule]]))
    }

    /// What a term that is remembered may match.
    fn bounded(&mut self) -> Pattern {
        let class = |this: &mut Generator| match this.one_in(4) {
            true => Pattern::List(
                Box::new(Pattern::Symbol('a')),
                Box::new(Pattern::Symbol(this.letter("bcx"))),
            ),
            false => Pattern::Matrix(this.rule_matrix()),
        };
        match self.0.usize(..8) {
            0 => Pattern::Optional(Box::new(class(self))),
            1 => Pattern::Counted(Box::new(class(self)), 1, Some(2)),
            _ => class(self),
        }
    }

    /// A rule that moves, copies, changes or compares two numbered terms.
    pub fn numbered_rule(&mut self) -> Process {
        // LEFT, TARGET and RIGHT.
        let mut parts: [Vec<Pattern>; 3] = Default::default();
        for term in 0..2 {
            let place = [0, 1, 1, 1, 1, 2][self.0.usize(..6)];
            parts[place].push(Pattern::Numbered(term, Box::new(self.bounded())));
        }
        for _ in 0..self.0.usize(..2) {
            let again = Pattern::Term(self.0.usize(..2));
            let factor = match self.0.usize(..4) {
                0 => again,
                1 => Pattern::Except(Box::new(again)),
                _ => self.factor(),
            };
            let part = &mut parts[self.0.usize(..3)];
            part.insert(self.0.usize(..=part.len()), factor);
        }
        let change = self.several(&[0, 1, 2, 2, 2, 3], |this| match this.0.usize(..6) {
            0 => Written::Symbol(this.letter("abx")),
            1 => Written::Term(this.0.usize(..2), this.rule_matrix()),
            _ => Written::Term(this.0.usize(..2), Matrix::new()),
        });
        let [left, target, right] = parts.map(Pattern::Sequence);
        let subrule = Subrule {
            target,
            change: vec![change],
            left,
            right,
        };
        Process::Rule(plain_rule(self.mode(), self.one_in(6), vec![vec![subrule]]))
    }

    /// One position of a window.
    fn position(&mut self, may_be_edge: bool) -> Pattern {
        let matrix = Pattern::Matrix(self.matrix(&[0, 0, 1], |this| Value::Fixed(this.fixed())));
        let other = Pattern::Symbol(if may_be_edge && self.0.bool() {
            EDGE
        } else {
            self.letter(SEGMENTS)
        });
        match self.0.usize(..6) {
            0 => other,
            1 | 2 => Pattern::Either(Box::new(matrix), Box::new(other)),
            _ => matrix,
        }
    }

    /// A search with edges, listed classes, insertion or deletion, whose initiator has several positions.
    pub fn window_search(&mut self) -> Process {
        let looks_left = self.0.bool();
        let mut initiator = self.several(&[1, 2, 2, 3], |this| this.position(false));
        let mut segments = 0..initiator.len();
        if initiator.len() == 1 || self.one_in(4) {
            initiator.insert(
                if looks_left { initiator.len() } else { 0 },
                Pattern::Symbol(EDGE),
            );
            segments = usize::from(!looks_left)..segments.end + usize::from(!looks_left);
        }
        let terminator = self.several(&[0, 1, 1, 2], |this| this.position(true));
        let has_condition = self.one_in(3);
        let condition = terminator
            .iter()
            .filter(|_| has_condition)
            .map(|_| self.position(true))
            .collect();
        let output = self.several(&[0, 1, 2, 2, 3], |this| {
            let own = Output::Initiator(this.0.usize(segments.clone()));
            let other = match terminator.len() {
                0 => Output::Segment(this.letter(SEGMENTS)),
                length => Output::Terminator(this.0.usize(..length)),
            };
            match this.0.usize(..6) {
                0 => other,
                1 => Output::Unify(
                    Box::new(Output::Project(Box::new(other), vec![0])),
                    Box::new(own),
                ),
                2 => Output::Subtract(Box::new(own), Box::new(other)),
                _ => own,
            }
        });
        Process::Windows(Windows {
            initiator,
            terminator,
            condition,
            looks_left,
            output,
        })
    }

    fn output(&mut self, depth: usize) -> Output {
        let operand = |this: &mut Generator| Box::new(this.output(depth - 1));
        match self.0.usize(..if depth == 0 { 4 } else { 12 }) {
            0..2 => Output::Initiator(0),
            2 => Output::Terminator(0),
            3 => Output::Constant(self.matrix(&[0, 1, 2], |this| Value::Fixed(this.sign()))),
            4..8 => Output::Unify(operand(self), operand(self)),
            8..10 => Output::Subtract(operand(self), operand(self)),
            _ => Output::Project(
                operand(self),
                self.several(&[1, 2], |this| this.0.usize(..this.feature_count())),
            ),
        }
    }

    pub fn search(&mut self) -> Process {
        let mut class = |sizes| self.matrix(sizes, |this| Value::Fixed(this.fixed()));
        Process::Search(Search {
            initiators: class(&[0, 1]),
            terminators: class(&[0, 1, 1, 2]),
            condition: class(&[0, 0, 1]),
            looks_left: self.0.bool(),
            output: self.output(2),
        })
    }

    pub fn process(&mut self) -> Process {
        let optional = self.one_in(6);
        match [Mode::LeftToRight, Mode::RightToLeft, Mode::Simultaneous].get(self.0.usize(..4)) {
            Some(&mode) => self.rule(mode, optional),
            None => self.search(),
        }
    }
}

fn plain_rule(mode: Mode, optional: bool, ranks: Vec<Vec<Subrule>>) -> Rule {
    Rule {
        mode,
        optional,
        preference: None,
        exception: None,
        notation: Notation::Batch,
        ranks,
    }
}

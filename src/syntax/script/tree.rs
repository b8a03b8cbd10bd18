//! The tree of a regular expression.

use super::phonology::Matrix;
use crate::syntax::{Span, Word};

/// How deeply operators may nest. A chain such as `a | b | c` is one level, however long.
pub const MAX_NESTING: usize = 2000;
/// The largest count after `^`.
pub const MAX_REPEAT: usize = 1_000_000;

/// A regular expression. Square brackets leave no node.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it was written.
    pub span: Span,
    height: u32,
}

/// The forms of a regular expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A bare word: a parameter, a definition, or else a symbol.
    Name(Box<str>),
    /// A quoted word, which is always a symbol.
    Symbol(Box<str>),
    /// `{abc}`: one symbol for each character.
    String(Box<str>),
    /// `0` or `[]`
    Epsilon,
    /// `?`
    Any,
    /// `∅`
    Empty,
    /// `.#.`
    Boundary,
    /// `[+f -g]`
    Matrix(Box<Matrix>),
    /// Two or more factors.
    Concat(Vec<Expr>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expr>, Vec<(Binary, Expr)>),
    /// An operator with one operand.
    Unary(Unary, Box<Expr>),
    /// `A^{m,n}` and its kin: the least number of copies, and the most if there is a limit.
    Repeat(Box<Expr>, u32, Option<u32>),
    /// `A::w`
    Weighted(Box<Expr>, f64),
    /// `$::w A`
    WeightedContains(Box<Expr>, f64),
    /// `F(A, B)`
    Call(Box<Word>, Vec<Expr>),
    /// `` `[A, old, new] ``
    Substitute(Box<[Expr; 3]>),
    /// A network from a file.
    File(FileKind, Box<Word>),
    /// `@re"file"`
    ExpressionFile(Box<Word>),
    /// Replace rules in parallel, one group for each part between `,,`.
    Replace(Vec<RuleGroup>),
    /// `A => L _ R`
    Restrict(Box<Expr>, Vec<Context>),
    /// A quantifier, or a predicate of its variable.
    Logic(Box<Formula>),
}

/// The expressions that are one special character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    Epsilon,
    Any,
    Empty,
    Boundary,
}

impl From<Constant> for ExprKind {
    fn from(constant: Constant) -> ExprKind {
        match constant {
            Constant::Epsilon => ExprKind::Epsilon,
            Constant::Any => ExprKind::Any,
            Constant::Empty => ExprKind::Empty,
            Constant::Boundary => ExprKind::Boundary,
        }
    }
}

/// The operators with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Compose,
    LenientCompose,
    /// `.x.` and `:`
    Cross,
    /// `.m>.`, whose template is on the right.
    MergeRight,
    /// `.<m.`
    MergeLeft,
    Shuffle,
    Precedes,
    Follows,
    Union,
    Intersect,
    Minus,
    /// `.P.`
    UpperPriority,
    /// `.-u.`
    UpperMinus,
    /// `.-l.`
    LowerMinus,
    /// `.p.`
    LowerPriority,
    Implies,
    Iff,
    Ignore,
    IgnoreInside,
    LeftQuotient,
    RightQuotient,
    InterleavedQuotient,
}

/// The operators with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Complement,
    TermComplement,
    Contains,
    ContainsOne,
    ContainsAtMostOne,
    Optional,
    Star,
    Plus,
    Upper,
    Lower,
    Invert,
    Reverse,
    EliminateFlags,
}

/// The formats from which an expression can include a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// `@"file"` or `@bin"file"`
    Binary,
    /// `@txt"file"`
    Text,
    /// `@stxt"file"`
    SpacedText,
    /// `@pl"file"`
    Prolog,
}

/// Replacements that share their contexts.
#[derive(Clone, Debug)]
pub struct RuleGroup {
    pub mappings: Vec<Mapping>,
    pub sides: Sides,
    pub contexts: Vec<Context>,
}

/// An arrow and its two sides.
#[derive(Clone, Debug)]
pub struct Mapping {
    pub left: Expr,
    pub arrow: Arrow,
    pub right: Change,
    /// Whether a side is in `[. .]`.
    pub dotted: bool,
}

/// What follows an arrow.
#[derive(Clone, Debug)]
pub enum Change {
    /// Nothing: a transducer precedes the arrow.
    Unwritten,
    To(Expr),
    /// `before ... after`
    Markup(Option<Expr>, Option<Expr>),
}

/// A replace arrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arrow {
    pub heads: Heads,
    /// Whether it is in parentheses.
    pub optional: bool,
    /// What its `@` and its length say, if it has an `@`.
    pub matching: Option<Matching>,
}

/// Which way an arrow points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heads {
    Right,
    Left,
    Both,
}

/// The match that a directed arrow prefers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Matching {
    pub leftmost: bool,
    pub longest: bool,
}

/// The sides on which contexts are matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sides {
    /// `||`
    Upper,
    /// `//`
    LeftLower,
    /// `\\`
    RightLower,
    /// `\/`
    Lower,
}

/// `left _ right`
#[derive(Clone, Debug)]
pub struct Context {
    pub left: Option<Expr>,
    pub right: Option<Expr>,
    /// Whether it has its `_`. foma accepts a context without one, and drops it.
    pub placed: bool,
}

/// The forms that only first-order logic has. Its connectives are the ordinary operators.
#[derive(Clone, Debug)]
pub enum Formula {
    Quantified(Quantifier, Word, Expr),
    In(Word, Expr),
    Compare(Word, Relation, Word),
}

/// `∀` or `∃`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    ForAll,
    Exists,
}

/// How two substrings are placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Same,
    Different,
    Before,
    After,
    NotAfter,
    NotBefore,
}

impl Expr {
    /// A node over `kind`. Past [`MAX_NESTING`] the operands are dropped, so that no tree is ever
    /// too deep to walk, and the root says so by [`Expr::is_too_deep`].
    pub(super) fn new(kind: ExprKind, span: Span) -> Expr {
        let mut expr = Expr {
            kind,
            span,
            height: 0,
        };
        expr.height = expr
            .children()
            .iter()
            .map(|child| child.height + 1)
            .max()
            .unwrap_or(0);
        if expr.is_too_deep() {
            expr.kind = ExprKind::Empty;
        }
        expr
    }

    pub(super) fn is_too_deep(&self) -> bool {
        self.height as usize > MAX_NESTING
    }

    /// The expressions directly inside this one, from left to right.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Concat(parts) | ExprKind::Call(_, parts) => parts.iter().collect(),
            ExprKind::Chain(first, rest) => std::iter::once(&**first)
                .chain(rest.iter().map(|(_, part)| part))
                .collect(),
            ExprKind::Unary(_, operand)
            | ExprKind::Repeat(operand, ..)
            | ExprKind::Weighted(operand, _)
            | ExprKind::WeightedContains(operand, _) => vec![operand],
            ExprKind::Substitute(parts) => parts.iter().collect(),
            ExprKind::Replace(groups) => groups.iter().flat_map(RuleGroup::parts).collect(),
            ExprKind::Restrict(centre, contexts) => std::iter::once(&**centre)
                .chain(contexts.iter().flat_map(Context::parts))
                .collect(),
            ExprKind::Logic(formula) => match &**formula {
                Formula::Quantified(_, _, operand) | Formula::In(_, operand) => vec![operand],
                Formula::Compare(..) => Vec::new(),
            },
            ExprKind::Name(_)
            | ExprKind::Symbol(_)
            | ExprKind::String(_)
            | ExprKind::Epsilon
            | ExprKind::Any
            | ExprKind::Empty
            | ExprKind::Boundary
            | ExprKind::Matrix(_)
            | ExprKind::File(..)
            | ExprKind::ExpressionFile(_) => Vec::new(),
        }
    }

    /// Every matrix in the expression, from left to right.
    pub fn matrices(&self) -> Vec<&Matrix> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Matrix(matrix) => found.push(&**matrix),
                _ => pending.extend(expr.children().into_iter().rev()),
            }
        }
        found
    }
}

impl RuleGroup {
    /// foma's reading of `a -> b || c _ , d -> e || f _`: both rules apply in both contexts.
    pub(super) fn joined_with(mut self, later: RuleGroup) -> RuleGroup {
        self.mappings.extend(later.mappings);
        self.contexts.extend(later.contexts);
        self
    }

    fn parts(&self) -> impl Iterator<Item = &Expr> {
        let sides = self
            .mappings
            .iter()
            .flat_map(|mapping| match &mapping.right {
                Change::Unwritten => [Some(&mapping.left), None, None],
                Change::To(right) => [Some(&mapping.left), Some(right), None],
                Change::Markup(before, after) => {
                    [Some(&mapping.left), before.as_ref(), after.as_ref()]
                }
            });
        sides
            .flatten()
            .chain(self.contexts.iter().flat_map(Context::parts))
    }
}

impl Context {
    fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.left.iter().chain(&self.right)
    }
}

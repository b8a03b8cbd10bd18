//! The arguments of a statement, by their kinds.

use super::{Definition, Kind};
use crate::syntax::script::{self, Claim, Expr, Parsed, phonology};
use crate::syntax::{Dialect, Span, Word};

/// One argument on a command's line.
#[derive(Clone, Debug)]
pub struct Argument {
    /// What its parameter declares it to be.
    pub kind: Kind,
    /// What it says.
    pub word: Word,
    /// Whether it was written between quotes.
    pub is_quoted: bool,
}

/// What follows the keywords of a statement.
///
/// A handler runs only on a statement without errors, so whatever its row requires is here. The
/// accessors that give no `Option` panic if a handler asks for what its row does not declare.
#[derive(Default)]
pub struct Arguments {
    /// The whole statement.
    pub span: Span,
    /// The arguments on the line, in order.
    pub list: Vec<Argument>,
    /// The tree of a statement that runs on to a `;`.
    pub body: Option<Body>,
    /// Whether the next statement is a `define` of the top network.
    pub is_named_next: bool,
}

const DECLARED: &str = "a command's row declares each argument that its handler reads";

impl Arguments {
    /// Each argument of a kind.
    pub fn all(&self, kind: Kind) -> impl Iterator<Item = &Argument> {
        self.list
            .iter()
            .filter(move |argument| argument.kind == kind)
    }

    /// The first argument of a kind, if there is one.
    pub fn get(&self, kind: Kind) -> Option<&Word> {
        self.all(kind).next().map(|argument| &argument.word)
    }

    /// The first argument of a kind that the row requires.
    pub fn one(&self, kind: Kind) -> &Word {
        self.get(kind).expect(DECLARED)
    }

    /// The text of an argument that may be left out, or else the empty string.
    pub fn text(&self, kind: Kind) -> &str {
        self.get(kind).map_or("", |word| &word.text)
    }

    /// The arguments of a kind but the last, and the last: what stands on either side of `for`.
    pub fn split_last(&self, kind: Kind) -> (Vec<&Argument>, &Argument) {
        let mut all: Vec<&Argument> = self.all(kind).collect();
        let last = all.pop().expect(DECLARED);
        (all, last)
    }

    /// The [`Kind::Number`], if there is one.
    pub fn number(&self) -> Option<usize> {
        self.get(Kind::Number)?.text.parse().ok()
    }

    /// The [`Kind::Window`] that the row requires.
    pub fn window(&self) -> usize {
        self.one(Kind::Window).text.parse().expect(DECLARED)
    }

    /// Each file to read.
    pub fn inputs(&self) -> impl Iterator<Item = &Word> {
        let files = self
            .list
            .iter()
            .filter(|argument| matches!(argument.kind, Kind::Input(_)));
        files.map(|argument| &argument.word)
    }

    /// The file to read that the row requires.
    pub fn input(&self) -> &Word {
        self.inputs().next().expect(DECLARED)
    }

    /// The file to write, if there is one.
    pub fn output(&self) -> Option<&Word> {
        self.get(Kind::Output)
    }
}

/// Declares each form of body once: its variant, its tree, its accessor and its parser.
macro_rules! bodies {
    ($($(#[$doc:meta])* $variant:ident($tree:ty) $accessor:ident = $parse:expr;)*) => {
        /// The kinds of statement that run on to a `;`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Form {
            /// What follows `define`, which may also end with its line.
            Definition,
            $($(#[$doc])* $variant,)*
        }

        /// The tree of a statement that runs on to a `;`.
        pub enum Body {
            /// What follows `define`.
            Definition(Definition),
            $($(#[$doc])* $variant($tree),)*
        }

        impl Form {
            /// Parses a body that starts `span`. `None` for a definition, which needs the commands.
            pub(super) fn parse(self, text: &str, span: Span, dialect: Dialect) -> Option<Parsed<Body>> {
                match self {
                    Form::Definition => None,
                    $(Form::$variant => Some($parse(text, span, dialect).map(Body::$variant)),)*
                }
            }
        }

        impl Arguments {
            /// What follows `define`.
            pub fn definition(&self) -> &Definition {
                match &self.body {
                    Some(Body::Definition(tree)) => tree,
                    _ => unreachable!("{DECLARED}"),
                }
            }

            $($(#[$doc])* pub fn $accessor(&self) -> &$tree {
                match &self.body {
                    Some(Body::$variant(tree)) => tree,
                    _ => unreachable!("{DECLARED}"),
                }
            })*
        }
    };
}

/// For the statements that only sandhi has.
fn in_any_dialect<T>(parse: fn(&str, Span) -> T) -> impl Fn(&str, Span, Dialect) -> T {
    move |text, span, _| parse(text, span)
}

bodies! {
    /// What follows `regex`. The statement has `< FILE` instead if it has an input.
    Expression(Expr) expression = script::parse_statement;
    /// What follows `assert`.
    Claim(Claim) claim = script::parse_claim;
    /// What follows `segment`.
    Segment(phonology::Segment) segment = in_any_dialect(script::parse_segment);
    /// What follows `boundary` or `exception`.
    Boundaries(Vec<Word>) boundaries = in_any_dialect(script::parse_boundary);
    /// What follows `inventory` or `group`.
    Names(Vec<Word>) names = in_any_dialect(script::parse_boundary);
    /// What follows `rule`.
    Rule(phonology::Rule) rule = in_any_dialect(script::parse_rule);
    /// What follows `search`.
    Search(phonology::Search) search = in_any_dialect(script::parse_search);
}

impl Body {
    /// The name that the statement defines.
    pub fn name(&self) -> Option<&Word> {
        match self {
            Body::Definition(definition) => Some(definition.name()),
            Body::Rule(rule) => Some(&rule.name),
            Body::Search(search) => Some(&search.name),
            _ => None,
        }
    }
}

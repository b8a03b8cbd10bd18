//! The tokens of regular expressions, in their ASCII and Unicode spellings.

use logos::{Lexer, Logos};

use super::tree::{Arrow, Binary, Constant, Heads, Matching, Quantifier, Relation, Sides, Unary};

/// A token. Those without a spelling here are made from others, by context, in [`super::tokens`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"[ \t\r\n\x0b\x0c]+")]
#[logos(skip(r"[#!][^\n]*", allow_greedy = true))]
#[logos(subpattern word = r#"([^ \t\r\n\x0b\x0c!#"$%&()*+,\-./:;<>@\[\\\]^_`{|}~¬×Σε⁻₁₂→↔∀∃∅∈∘∥∧∨∩∪≠≤≥≺≻]|%[\s\S])+"#)]
#[logos(subpattern weight = r"::[+-]?([0-9]+(\.[0-9]+)?|\.[0-9]+)([eE][+-]?[0-9]+)?")]
pub enum Token {
    #[regex("(?&word)")]
    Word,
    #[regex(r#""[^"]*""#)]
    Quoted,
    #[regex(r"\{[^}]+\}")]
    String,
    Matrix,
    #[token("0", |_| Constant::Epsilon, priority = 10)]
    #[token("ε", |_| Constant::Epsilon)]
    #[token("?", |_| Constant::Any, priority = 10)]
    #[token("Σ", |_| Constant::Any)]
    #[token("∅", |_| Constant::Empty)]
    #[token(".#.", |_| Constant::Boundary)]
    Constant(Constant),
    #[regex(r#"@(bin|txt|stxt|re|pl)?"[^"]+""#)]
    File,
    /// The name of a function, with its parenthesis.
    Call,
    #[regex(r"\(∀[ \t]*(?&word)\)", |_| Quantifier::ForAll)]
    #[regex(r"\(∃[ \t]*(?&word)\)", |_| Quantifier::Exists)]
    Quantifier(Quantifier),
    /// A word that a quantifier binds.
    Variable,
    #[token("≠", |_| Relation::Different)]
    #[token("≤", |_| Relation::NotAfter)]
    #[token("≥", |_| Relation::NotBefore)]
    Relation(Relation),
    #[token("∈")]
    In,

    #[token(".o.", |_| Binary::Compose)]
    #[token("∘", |_| Binary::Compose)]
    #[token(".O.", |_| Binary::LenientCompose)]
    #[token(".x.", |_| Binary::Cross)]
    #[token("×", |_| Binary::Cross)]
    #[token(".m>.", |_| Binary::MergeRight)]
    #[token(".<m.", |_| Binary::MergeLeft)]
    Composing(Binary),
    #[token("<>", |_| Binary::Shuffle)]
    #[token("∥", |_| Binary::Shuffle)]
    #[regex("[<≺]", |_| Binary::Precedes)]
    #[regex("[>≻]", |_| Binary::Follows)]
    Ordering(Binary),
    #[regex("[|∪∨]", |_| Binary::Union)]
    #[regex("[&∩∧]", |_| Binary::Intersect)]
    #[token("-", |_| Binary::Minus)]
    #[token(".P.", |_| Binary::UpperPriority)]
    #[token(".-u.", |_| Binary::UpperMinus)]
    #[token(".-l.", |_| Binary::LowerMinus)]
    #[token(".p.", |_| Binary::LowerPriority)]
    #[token("→", |_| Binary::Implies)]
    #[token("↔", |_| Binary::Iff)]
    Boolean(Binary),
    #[token("/", |_| Binary::Ignore)]
    #[token("./.", |_| Binary::IgnoreInside)]
    #[token(r"\\\", |_| Binary::LeftQuotient)]
    #[token("///", |_| Binary::RightQuotient)]
    #[token(r"/\/", |_| Binary::InterleavedQuotient)]
    Ignoring(Binary),
    #[regex("[~¬]", |_| Unary::Complement)]
    #[token("$", contains)]
    #[token("$?", |_| Unary::ContainsAtMostOne)]
    Prefix(Unary),
    #[token("*", |_| Unary::Star)]
    #[token("+", |_| Unary::Plus)]
    #[regex(r"\.[u1]|₁", |_| Unary::Upper)]
    #[regex(r"\.[l2]|₂", |_| Unary::Lower)]
    #[regex(r"\.i|⁻¹", |_| Unary::Invert)]
    #[token(".r", |_| Unary::Reverse)]
    #[token(".f", |_| Unary::EliminateFlags)]
    Postfix(Unary),
    #[regex(r"\^([<>]?[0-9]+|\{[0-9]+,[ \t]*[0-9]+\})")]
    Power,
    #[regex("(?&weight)")]
    Weight,
    #[regex(r"\$(?&weight)")]
    WeightedContains,
    #[token(":")]
    Colon,
    #[token(r"\")]
    Backslash,
    #[token("`")]
    Backquote,

    #[regex("->|<-|<->|@-?>|-?>@|<-?@|@<-?", arrow)]
    #[regex(r"\((->|<-|<->|@-?>|-?>@|<-?@|@<-?)\)", arrow)]
    Arrow(Arrow),
    #[token("=>")]
    Restrict,
    #[token("||", |_| Sides::Upper)]
    #[token("//", |_| Sides::LeftLower)]
    #[token(r"\\", |_| Sides::RightLower)]
    #[token(r"\/", |_| Sides::Lower)]
    Sides(Sides),
    #[regex("_+")]
    Place,
    #[token("...")]
    Ellipsis,
    #[token(",,")]
    DoubleComma,
    /// A comma between two replacements.
    RuleComma,
    /// A comma between a context and another replacement.
    LateRuleComma,
    /// A comma, or two, between two contexts.
    ContextComma,
    #[token(",")]
    Comma,

    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("(")]
    OpenParenthesis,
    #[token(")")]
    CloseParenthesis,
    OpenDotted,
    #[token(".]")]
    CloseDotted,

    /// The `==` of an assertion.
    Equals,
    /// The `/` of a `rule`.
    Environment,
    /// The `else` of a `rule`.
    Else,
    /// What foma skips.
    #[regex(r"[.@^⁻∀∃]|\.#")]
    Stray,
    /// An opening quote or brace with no partner, or an escape with nothing after it.
    #[regex(r#"["{%]"#)]
    Unclosed,
    #[regex(r"\{?\}")]
    Invalid,
    #[token(";")]
    End,
}

impl Token {
    /// Whether it opens a bracket of any kind.
    pub fn opens(self) -> bool {
        matches!(
            self,
            Token::OpenBracket | Token::OpenParenthesis | Token::OpenDotted | Token::Call
        )
    }

    /// Whether it closes a bracket of any kind.
    pub fn closes(self) -> bool {
        matches!(
            self,
            Token::CloseBracket | Token::CloseParenthesis | Token::CloseDotted
        )
    }
}

/// Whether a character must be escaped or quoted to be part of a symbol.
pub fn is_reserved(character: char) -> bool {
    let mut buffer = [0; 4];
    !matches!(character, '0' | '?')
        && Token::lexer(character.encode_utf8(&mut buffer)).next() != Some(Ok(Token::Word))
}

/// `$` or `$.`, which must not take the dot of `$.#.`.
fn contains(lexer: &mut Lexer<Token>) -> Unary {
    if lexer.remainder().starts_with('.') && !lexer.remainder().starts_with(".#.") {
        lexer.bump(1);
        return Unary::ContainsOne;
    }
    Unary::Contains
}

fn arrow(lexer: &mut Lexer<Token>) -> Arrow {
    let spelling = lexer.slice().trim_matches(['(', ')']);
    let heads = match (spelling.contains('<'), spelling.contains('>')) {
        (true, true) => Heads::Both,
        (true, false) => Heads::Left,
        (false, _) => Heads::Right,
    };
    // An `@` at the tail of the arrow means leftmost, and at its head rightmost.
    let matching = spelling.contains('@').then(|| Matching {
        leftmost: spelling.starts_with('@') == (heads == Heads::Right),
        longest: spelling.contains('-'),
    });
    Arrow {
        heads,
        optional: lexer.slice().starts_with('('),
        matching,
    }
}

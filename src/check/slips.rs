//! The errors and warnings about expressions that need names but no network. The interpreter and
//! the checker both take them from here, so that they say the same.

use std::ops::RangeInclusive;

use crate::stdlib::MODULES;
use crate::syntax::script::{Expr, ExprKind};
use crate::syntax::statement::Vocabulary;
use crate::syntax::{Code, Diagnostic, Sources, Span, Word, closest, counted};

/// How many new bare words are examined. More than this are a lexicon, not slips of the pen.
pub const MAX_BARE_WORDS: usize = 500;
/// A union with this many of the digits 1 to 9 is a list of digits.
const DIGITS_IN_A_LIST: usize = 7;

/// A warning about the first use of a word of several letters that is neither quoted nor defined.
pub fn bare_word<'a>(
    name: &str,
    span: Span,
    sources: &Sources,
    is_symbol: impl Fn(&str) -> bool,
    defined: impl Iterator<Item = &'a str>,
) -> Option<Diagnostic> {
    let misspelt = || {
        misspelt_definition(name, span, defined).filter(|_| !is_placeholder(name, span, sources))
    };
    unescaped_tag(name, span, sources, is_symbol).or_else(misspelt)
}

/// Whether a later line substitutes something for the word, as in `substitute defined Stem for STEM`.
pub fn is_placeholder(name: &str, span: Span, sources: &Sources) -> bool {
    let later = &sources.slice(sources.whole(span.source))[span.range().end..];
    later
        .lines()
        .filter(|line| line.trim_ascii_start().starts_with("sub"))
        .any(|line| {
            let mut replaced = line
                .split_whitespace()
                .skip_while(|word| *word != "for")
                .skip(1);
            replaced
                .next()
                .is_some_and(|word| word.trim_matches(['"', ';']) == name)
        })
}

fn misspelt_definition<'a>(
    name: &str,
    span: Span,
    defined: impl Iterator<Item = &'a str>,
) -> Option<Diagnostic> {
    // Short tags differ by a letter all the time, as `Adj` and `Adv` do.
    let is_telling = |meant: &&str| match name.chars().count() {
        ..=2 => false,
        3 => meant.chars().count() != 3 || meant.eq_ignore_ascii_case(name),
        _ => true,
    };
    let meant = closest(name, defined).filter(is_telling)?;
    let message = format!("`{name}` is not defined, so it is one symbol; did you mean `{meant}`?");
    Some(
        Diagnostic::warning(Code::MisspeltName, message)
            .at(span)
            .note(format!("if the symbol is meant, write \"{name}\""))
            .fix(span, meant)
            .fix(span, format!("\"{name}\"")),
    )
}

/// `+Noun`, which is a Kleene plus and the symbol `Noun`.
fn unescaped_tag(
    name: &str,
    span: Span,
    sources: &Sources,
    is_symbol: impl Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let start = span.range().start;
    let before = sources
        .slice(Span::new(span.source, 0..start))
        .strip_suffix('+')?;
    let is_tag = before.ends_with(char::is_whitespace) || is_symbol(&format!("+{name}"));
    let span = Span::new(span.source, start - 1..span.range().end);
    is_tag.then(|| {
        let message =
            format!("`+{name}` repeats what comes before it, and then adds the symbol `{name}`");
        Diagnostic::warning(Code::UnescapedTag, message)
            .at(span)
            .note(format!("for the tag, write `%+{name}` or \"+{name}\""))
            .fix(span, format!("\"+{name}\""))
    })
}

/// A warning about the `0` in `0 | 1 | 2 ...`.
pub fn zero_among_digits<'e>(
    alternatives: impl Iterator<Item = &'e Expr> + Clone,
    sources: &Sources,
) -> Option<Diagnostic> {
    let is_zero =
        |expr: &&Expr| matches!(expr.kind, ExprKind::Epsilon) && sources.slice(expr.span) == "0";
    let zero = alternatives.clone().find(is_zero)?;
    let digits: Vec<&str> = alternatives
        .filter_map(|expr| match &expr.kind {
            ExprKind::Name(text) | ExprKind::Symbol(text) | ExprKind::String(text) => Some(&**text),
            _ => None,
        })
        .filter(|text| matches!(text.as_bytes(), [b'0'..=b'9']))
        .collect();
    (digits.len() >= DIGITS_IN_A_LIST && !digits.contains(&"0")).then(|| {
        Diagnostic::warning(Code::ZeroAsDigit, "`0` is the empty string, not a digit")
            .at(zero.span)
            .note("the digit is `%0`; for the empty string, `[]` is clearer")
            .fix(zero.span, "%0")
    })
}

/// The warning for a rule's context that has no `_`.
pub fn context_without_place(span: Span) -> Diagnostic {
    Diagnostic::warning(
        Code::ContextWithoutPlace,
        "this context has no `_`, so it is ignored",
    )
    .at(span)
    .note("a context is written `LEFT _ RIGHT`")
}

/// The error for a command that names no definition.
pub fn undefined<'a>(name: &Word, defined: impl Iterator<Item = &'a str>) -> Diagnostic {
    let error =
        Diagnostic::error(Code::Undefined, format!("`{}` is not defined", name.text)).at(name.span);
    closest(&name.text, defined)
        .into_iter()
        .fold(error, Diagnostic::suggest)
}

/// The error for a feature that no segment has.
pub fn undeclared_feature<'a>(
    name: &Word,
    declared: impl Iterator<Item = &'a String>,
) -> Diagnostic {
    const LISTED: usize = 40;
    let error = Diagnostic::error(
        Code::Feature,
        format!("the feature `{}` is not declared", name.text),
    )
    .at(name.span);
    let declared: Vec<&str> = declared.map(String::as_str).collect();
    let end = name.span.range().end;
    // Tables differ in how they shorten a name: `voi`, `voice`, `Voiced`.
    let typed = name.text.to_lowercase();
    let is_shortened = |feature: &&&str| {
        let feature = feature.to_lowercase();
        typed.len().min(feature.len()) > 1
            && (feature.starts_with(&typed) || typed.starts_with(&feature))
    };
    match closest(&name.text, &declared).or_else(|| declared.iter().find(is_shortened)) {
        // The span holds the sign too.
        Some(meant) => error.note(format!("did you mean `{meant}`?")).fix(
            Span::new(name.span.source, end.saturating_sub(name.text.len())..end),
            *meant,
        ),
        None if (1..=LISTED).contains(&declared.len()) => {
            error.note(format!("the features are: {}", declared.join(" ")))
        }
        None => error.note("`segment` and `read features` declare features"),
    }
}

/// The warning for an `undefine` of no definition.
pub fn nothing_forgotten(name: &str, span: Span) -> Diagnostic {
    Diagnostic::warning(
        Code::NoEffect,
        format!("`{name}` is not defined, so nothing is forgotten"),
    )
    .at(span)
}

/// The error for a call of a function from inside itself.
pub fn endless_recursion(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::Nesting,
        format!("`{name}` calls itself, and the recursion would never end"),
    )
    .at(span)
    .note("a function cannot be recursive; `*` and `^` repeat")
}

/// A call that no function fits.
pub struct FailedCall<'a> {
    /// What is called.
    pub name: &'a Word,
    /// With what.
    pub arguments: &'a [Expr],
    /// The whole call.
    pub span: Span,
    /// Whether the name is that of a network.
    pub is_network: bool,
}

impl FailedCall<'_> {
    /// The error, given the name and the numbers of arguments of each function that there is.
    pub fn explain(
        &self,
        functions: &[(&str, RangeInclusive<usize>)],
        vocabulary: &'static Vocabulary,
    ) -> Diagnostic {
        let text = &self.name.text;
        let namesakes = functions.iter().filter(|(name, _)| name == text);
        let arities: Vec<String> = namesakes.map(|(_, arity)| describe_arity(arity)).collect();
        if !arities.is_empty() {
            let message = format!(
                "`{text}` takes {}, not {}",
                arities.join(" or "),
                self.arguments.len()
            );
            let error = Diagnostic::error(Code::Argument, message).at(self.span);
            let has_rule_list = self
                .arguments
                .iter()
                .any(|argument| matches!(argument.kind, ExprKind::Replace(_)));
            return if has_rule_list {
                error.note("a comma between two rules makes them one argument; put each in `[ ]`")
            } else {
                error
            };
        }
        let error = Diagnostic::error(Code::Undefined, format!("there is no function `{text}`"))
            .at(self.name.span);
        if let Some(module) = MODULES
            .iter()
            .find(|module| module.defines(text, vocabulary))
        {
            error.note(format!("`use {}` defines it", module.name))
        } else if let Some(meant) =
            closest(text, functions.iter().map(|(name, _)| name)).filter(|_| !self.is_network)
        {
            error.suggest(meant)
        } else {
            error
                .note(format!(
                    "for `{text}` followed by something optional, put a space before the `(`"
                ))
                .fix(self.name.span, format!("{text} "))
        }
    }
}

fn describe_arity(arity: &RangeInclusive<usize>) -> String {
    match (*arity.start(), *arity.end()) {
        (least, usize::MAX) => format!("at least {}", counted(least, "argument")),
        (least, most) if least == most => counted(least, "argument"),
        (least, most) => format!("{least} to {most} arguments"),
    }
}

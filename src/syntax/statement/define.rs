//! `define`, the one statement that may end either with its line or at a later `;`.
//!
//! foma names the top network only if the line ends right after the name; even a blank there makes
//! it read an expression from the next line. xfst does not mind the blank. Scripts for both exist,
//! so the text that follows decides.

use std::sync::Arc;

use super::line::{Line, end_of_line};
use super::{Body, More, Parameter, Vocabulary};
use crate::syntax::script::{self, Expr, Parsed, is_reserved};
use crate::syntax::{Code, Diagnostic, Dialect, Difference, Span, Word};

/// An abbreviation this long, such as `def`, is far more likely a command than a symbol.
const TELLING_ABBREVIATION: usize = 3;

/// What follows `define`.
pub enum Definition {
    /// `define NAME ;` names the top network.
    Top(Word),
    /// `define NAME EXPRESSION ;`
    Network(Word, Expr),
    /// `define NAME(X, Y) EXPRESSION ;`
    Function(Arc<FunctionDefinition>),
}

/// A function that a script defines.
#[derive(Debug)]
pub struct FunctionDefinition {
    /// Its name, without the parenthesis.
    pub name: Word,
    /// Its parameters, each with its sort if one is declared.
    pub parameters: Vec<(Word, Option<Sort>)>,
    /// Its expression, which is evaluated afresh at each call.
    pub body: Expr,
}

/// What the argument for a parameter may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// `X: language` refuses a transducer.
    Language,
    /// `X: relation` takes any network.
    Relation,
}

impl Definition {
    /// The name that it defines.
    pub fn name(&self) -> &Word {
        match self {
            Definition::Top(name) | Definition::Network(name, _) => name,
            Definition::Function(function) => &function.name,
        }
    }
}

/// What stands after the name.
#[derive(PartialEq, Eq)]
pub(super) enum Follows {
    Nothing,
    Expression,
    /// The text that would tell has not arrived.
    Unknown,
}

/// What the reading of a `define` depends on, beside its text.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) vocabulary: &'static Vocabulary,
    pub(super) dialect: Dialect,
    pub(super) more: More,
}

/// The name after `define`.
pub(super) fn name(line: &mut Line) -> Word {
    line.until(|character| ";([{".contains(character))
}

impl Context {
    /// Parses what follows the keyword, or gives `None` if that must wait for another line.
    pub(super) fn parse(self, text: &str, rest: Span) -> Option<Parsed<Body>> {
        let (start, source) = (rest.range().start, rest.source);
        let line_end = end_of_line(text, start);
        let mut line = Line::new(text, Span::new(source, start..line_end));
        let name = name(&mut line);
        let expression = |line: &Line| {
            script::parse_statement(
                text,
                Span::new(source, line.position()..text.len()),
                self.dialect,
            )
        };
        if line.unread().starts_with('(') {
            let parameters = parameters(&mut line);
            let mut parsed = expression(&line);
            let tree = parameters.and_then(|parameters| {
                parameters.iter().try_for_each(|(parameter, _)| {
                    check_name(text, parameter, &mut parsed.warnings)
                })?;
                let function = FunctionDefinition {
                    name,
                    parameters,
                    body: parsed.tree?,
                };
                Ok(Body::Definition(Definition::Function(Arc::new(function))))
            });
            return Some(Parsed {
                tree,
                end: parsed.end,
                warnings: parsed.warnings,
            });
        }
        match self.what_follows(text, &name) {
            Follows::Unknown => None,
            Follows::Nothing => Some(Parsed {
                tree: Ok(Body::Definition(Definition::Top(name))),
                end: if line.accept(";") {
                    line.position()
                } else {
                    line_end
                },
                warnings: Vec::new(),
            }),
            Follows::Expression => {
                let mut parsed = expression(&line);
                parsed.warnings.extend(self.doubt(text, &name));
                if parsed
                    .tree
                    .as_ref()
                    .is_err_and(|error| !error.is_unfinished())
                    && let Err(error) = check_name(text, &name, &mut parsed.warnings)
                {
                    parsed.tree = Err(error);
                }
                Some(parsed.map(|expr| Body::Definition(Definition::Network(name, expr))))
            }
        }
    }

    pub(super) fn what_follows(self, text: &str, name: &Word) -> Follows {
        let after = &text[name.span.range().end..];
        let ends_line = ends_line(after);
        if ends_line && self.dialect.has(Difference::DefineEndsWithLine) {
            return Follows::Nothing;
        }
        let ran_out = if self.more == More::No {
            Follows::Nothing
        } else {
            Follows::Unknown
        };
        let Some((index, line)) = first_content(after) else {
            return if ends_line && self.more == More::Typed {
                Follows::Nothing
            } else {
                ran_out
            };
        };
        if line.starts_with(';') || (index > 0 && self.is_statement(line, name, ends_line)) {
            return Follows::Nothing;
        }
        if index == 0 || (!ends_line && self.vocabulary.find(line).is_none()) {
            return Follows::Expression;
        }
        // The line could be either, so it is an expression if one ends before the next statement.
        let end = script::end_of_statement(after);
        let mut later = after[..end.map_or(after.len(), |end| end_of_line(after, end))]
            .lines()
            .skip(index + 1);
        if later.any(|line| {
            !line.starts_with(char::is_whitespace) && self.is_statement(line, name, false)
        }) {
            return Follows::Nothing;
        }
        end.map_or(ran_out, |_| Follows::Expression)
    }

    /// Whether a line is plainly a statement. Unless `trusts_abbreviations`, a line such as
    /// `re (un) ;` or `up a ;` is not, since its keyword may as well be a symbol.
    fn is_statement(self, line: &str, name: &Word, trusts_abbreviations: bool) -> bool {
        let Some((command, length)) = self.vocabulary.find(line) else {
            return false;
        };
        let (signature, (keywords, rest)) = (&self.vocabulary[command], line.split_at(length));
        let is_banner = matches!(signature.parameters, [Parameter::Verbatim(_)])
            && rest.trim_start().starts_with('*');
        if !is_banner && script::continues_expression(rest) {
            return false;
        }
        if trusts_abbreviations || rest.split(is_reserved).any(|word| word == name.text) {
            return true;
        }
        if signature.form().is_some() {
            return keywords.len() >= TELLING_ABBREVIATION;
        }
        let is_written_out =
            keywords.contains([' ', '\t']) || signature.name().split(' ').next() == Some(keywords);
        let mut arguments = Line::new(rest, Span::new(name.span.source, 0..rest.len()));
        !rest.contains(';') || (is_written_out && arguments.read(signature.parameters).is_ok())
    }

    /// A message if the expression starts on a later line that looks like a command.
    fn doubt(self, text: &str, name: &Word) -> Option<Diagnostic> {
        let after = &text[name.span.range().end..];
        let (_, line) = first_content(after).filter(|&(index, _)| index > 0)?;
        if script::continues_expression(line.trim_start_matches(char::is_alphanumeric)) {
            return None;
        }
        let message = format!("the next line is read as the expression of `{}`", name.text);
        let doubt = if self.vocabulary.find(line).is_some() {
            Diagnostic::hint(Code::AmbiguousDefine, message)
        } else {
            let meant = self.vocabulary.nearest(line).filter(|_| ends_line(after))?;
            Diagnostic::warning(Code::AmbiguousDefine, message)
                .note(format!("did you mean the command `{meant}`?"))
        };
        Some(
            doubt
                .at(name.span)
                .note(format!("`define {} ;` names the top network", name.text)),
        )
    }
}

fn ends_line(after_name: &str) -> bool {
    !after_name.starts_with([' ', '\t', ';', '(', '[', '{'])
}

/// The first line that is neither blank nor a comment, and its index.
fn first_content(text: &str) -> Option<(usize, &str)> {
    text.lines()
        .map(str::trim)
        .enumerate()
        .find(|(_, line)| !line.is_empty() && !line.starts_with(['#', '!']))
}

/// Fails if a word cannot be a name, and warns if expressions do not escape it as they must.
pub fn check_name(
    script: &str,
    name: &Word,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let text = &name.text;
    let error = |message: String| Diagnostic::error(Code::Syntax, message).at(name.span);
    if text.is_empty() {
        return Err(error("expected a name".to_owned()));
    }
    if text.contains('_') {
        return Err(error(format!("`_` is reserved, so `{text}` cannot be a name"))
            .note("`_` marks the place in a rule's context; join the words of a name with capitals instead"));
    }
    if matches!(text.as_str(), "0" | "?") {
        return Err(error(format!(
            "`{text}` is reserved, so it cannot be a name"
        )));
    }
    let rest = Span::new(name.span.source, name.span.range().end..script.len());
    warnings.extend(unescaped_use(text, script, rest));
    Ok(())
}

/// A warning at the first use of a name, under `span` of `script`, that does not escape its reserved
/// characters.
pub fn unescaped_use(name: &str, script: &str, span: Span) -> Option<Diagnostic> {
    /// The words of commands that take a name as it is.
    const BEFORE_PLAIN_NAMES: [&str; 6] = ["define", "def", "defined", "undefine", "push", "net"];
    let reserved = name.chars().find(|&character| is_reserved(character))?;
    let is_use = |&at: &usize| {
        let before = script[..at].rsplit('\n').next().unwrap_or_default();
        let word_before = before.split_whitespace().next_back().unwrap_or_default();
        !before.ends_with(|letter: char| letter.is_alphanumeric() || "%\"{".contains(letter))
            && !script[at + name.len()..].starts_with(char::is_alphanumeric)
            && !before.replace(".#.", "").contains(['#', '!'])
            && !before.trim_start().starts_with("echo")
            && !BEFORE_PLAIN_NAMES.contains(&word_before)
    };
    let occurrences = script[span.range()].match_indices(name);
    let at = occurrences
        .map(|(at, _)| span.range().start + at)
        .find(is_use)?;
    let escape = |letter| [is_reserved(letter).then_some('%'), Some(letter)];
    let escaped: String = name.chars().flat_map(escape).flatten().collect();
    let message =
        format!("`{reserved}` is reserved, so this is not the name `{name}`; write `{escaped}`");
    let span = Span::new(span.source, at..at + name.len());
    Some(
        Diagnostic::warning(Code::ReservedInName, message)
            .at(span)
            .fix(span, escaped),
    )
}

fn parameters(line: &mut Line) -> Result<Vec<(Word, Option<Sort>)>, Diagnostic> {
    let mut parameters: Vec<(Word, Option<Sort>)> = Vec::new();
    line.accept("(");
    loop {
        let parameter = line.until(|character| character != '_' && is_reserved(character));
        let error = |message: String| Diagnostic::error(Code::Syntax, message).at(parameter.span);
        if parameters
            .iter()
            .any(|(earlier, _)| earlier.text == parameter.text)
        {
            return Err(error(format!(
                "there is already a parameter `{}`",
                parameter.text
            )));
        }
        let sort = line
            .accept(":")
            .then(|| match line.until(is_reserved).text.as_str() {
                "language" => Some(Sort::Language),
                "relation" => Some(Sort::Relation),
                _ => None,
            });
        let is_last = line.accept(")");
        if parameter.text.is_empty() || sort == Some(None) || !(is_last || line.accept(",")) {
            return Err(error(
                "expected the parameters of a function, as in `define F(X, Y)`".to_owned(),
            )
            .note("if the expression starts with `(`, put a space before it"));
        }
        parameters.push((parameter, sort.flatten()));
        if is_last {
            return Ok(parameters);
        }
    }
}

//! Cuts a statement into tokens, and settles those whose meaning depends on their neighbours, so
//! that the grammar needs one token of lookahead and has no conflicts.

use std::ops::Range;

use logos::Logos;

use super::nodes::Nodes;
use super::token::Token;
use super::tree::{Binary, Relation};
use super::{Parsed, errors, features, hfst, textbook};
use crate::syntax::{Diagnostic, Dialect, Difference, Span};

/// The kind of text that is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    /// An expression and its `;`.
    Statement,
    /// An expression that needs no `;`.
    Fragment,
    /// The rest of an `assert`, where `==` is a token.
    Claim,
    /// The body of a `rule`, where `/` and `else` are separators and any sign starts a matrix.
    Rule,
}

/// A token, and its bytes in the whole text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme {
    pub token: Token,
    pub start: usize,
    pub end: usize,
}

/// Which part of a replace rule or restriction is being read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Part {
    #[default]
    Outside,
    Mappings,
    Contexts,
}

/// What is known about the text inside one pair of brackets.
#[derive(Default)]
struct Level {
    part: Part,
    /// The last comma, until an arrow or a `_` shows what it separates.
    comma: Option<usize>,
    /// Whether a comma here may separate arguments.
    has_arguments: bool,
    /// Whether these are parentheses that only group, as they do under a quantifier.
    groups: bool,
    /// Where they start, if these are parentheses that mean optional.
    optional: Option<usize>,
    /// The `_` of `_name(`, which is either part of the name or the place in a context.
    doubtful_place: Option<usize>,
    /// How many `_` the context that is being read has had.
    places: usize,
}

impl Level {
    /// Starts a replacement or a context, perhaps after a comma.
    fn begin_item(&mut self, comma: Option<usize>) {
        (self.comma, self.places, self.doubtful_place) = (comma, 0, None);
    }
}

struct Scanner<'a> {
    nodes: &'a Nodes<'a>,
    notation: Notation,
    lexemes: Vec<Lexeme>,
    level: Level,
    outer_levels: Vec<Level>,
    /// The variables in scope, each with the bracket depth of its quantifier.
    variables: Vec<(&'a str, usize)>,
    /// The indices of the `_` tokens that turned out to begin the name of a function.
    prefixes: Vec<usize>,
    warnings: Vec<Diagnostic>,
    error: Option<Diagnostic>,
}

/// Reads the tokens of one statement and gives them to `parse`. The last is always [`Token::End`].
pub(super) fn scan<T>(
    text: &str,
    span: Span,
    notation: Notation,
    dialect: Dialect,
    parse: impl FnOnce(&Nodes, &[Lexeme]) -> Result<T, Diagnostic>,
) -> Parsed<T> {
    let nodes = Nodes {
        text,
        source: span.source,
        dialect,
    };
    let mut scanner = Scanner {
        nodes: &nodes,
        notation,
        lexemes: Vec::new(),
        level: Level::default(),
        outer_levels: Vec::new(),
        variables: Vec::new(),
        prefixes: Vec::new(),
        warnings: Vec::new(),
        error: None,
    };
    let end = scanner.read(span.range());
    scanner.join_prefixes();
    let tree = scanner
        .error
        .map_or_else(|| parse(&nodes, &scanner.lexemes), Err);
    Parsed {
        tree,
        end,
        warnings: scanner.warnings,
    }
}

/// Splits at the first `separator` outside brackets, which stays as the end of the first part.
pub(super) fn split_once(lexemes: &[Lexeme], separator: Token) -> Option<(&[Lexeme], &[Lexeme])> {
    let mut depth = 0usize;
    let at = lexemes[..lexemes.len() - 1].iter().position(|lexeme| {
        depth = (depth + usize::from(lexeme.token.opens()))
            .saturating_sub(usize::from(lexeme.token.closes()));
        depth == 0 && lexeme.token == separator
    })?;
    Some(lexemes.split_at(at + 1))
}

impl<'a> Scanner<'a> {
    /// Reads up to the `;`, and says where it stopped.
    fn read(&mut self, range: Range<usize>) -> usize {
        let mut lexer = Token::lexer(&self.nodes.text[..range.end]);
        lexer.bump(range.start);
        let mut open_lists = 0;
        while let Some(token) = lexer.next() {
            let mut lexeme = Lexeme {
                token: token.unwrap_or(Token::Invalid),
                start: lexer.span().start,
                end: lexer.span().end,
            };
            if self.notation == Notation::Rule {
                lexeme = textbook::retoken(lexer.source(), lexeme, &mut open_lists);
                lexer = Token::lexer(lexer.source());
                lexer.bump(lexeme.end);
            }
            if self.nodes.dialect.has(Difference::AsciiOperators)
                && let Some((token, length)) = hfst::word(&lexer.source()[lexeme.start..])
            {
                (lexeme.token, lexeme.end) = (token, lexeme.start + length);
                lexer = Token::lexer(lexer.source());
                lexer.bump(lexeme.end);
            }
            if lexeme.token == Token::Unclosed {
                self.error = Some(self.ran_out(errors::unclosed(self.nodes, lexeme)));
                return range.end;
            }
            let extra = self.extend(&mut lexeme, lexer.remainder());
            lexer.bump(extra);
            lexeme.end += extra;
            self.take(lexeme);
            if lexeme.token == Token::End {
                return lexeme.end;
            }
        }
        let end = self.lexemes.last().map_or(range.start, |last| last.end);
        if self.notation != Notation::Fragment {
            self.error = Some(errors::no_semicolon(self.nodes, &self.lexemes, end).unfinished());
        }
        self.take(Lexeme {
            token: Token::End,
            start: end,
            end,
        });
        range.end
    }

    fn ran_out(&self, error: Diagnostic) -> Diagnostic {
        if self.notation == Notation::Fragment {
            error
        } else {
            error.unfinished()
        }
    }

    /// Lengthens a token by what follows it without a space, and says by how many bytes.
    fn extend(&self, lexeme: &mut Lexeme, after: &str) -> usize {
        let (token, extra) = match lexeme.token {
            // As in foma, a word with an escape is never a function's name.
            Token::Word
                if after.starts_with('(')
                    && !starts_with_operator(after)
                    && !self.nodes.slice(*lexeme).contains('%') =>
            {
                (Token::Call, 1)
            }
            Token::OpenBracket if after.starts_with('.') && !after.starts_with(".#.") => {
                (Token::OpenDotted, 1)
            }
            Token::OpenBracket => {
                match features::matrix_length(after, self.notation == Notation::Rule) {
                    Some(length) => (Token::Matrix, length),
                    None => return 0,
                }
            }
            _ => return 0,
        };
        lexeme.token = token;
        extra
    }

    fn take(&mut self, mut lexeme: Lexeme) {
        let text = self.nodes.slice(lexeme);
        let is_outermost = self.outer_levels.is_empty();
        let follows_variable = self
            .lexemes
            .last()
            .is_some_and(|last| last.token == Token::Variable);
        lexeme.token = match (lexeme.token, self.notation) {
            (Token::Word, _) if follows_variable && text == "=" => Token::Relation(Relation::Same),
            (Token::Word, _) if self.variables.iter().any(|(name, _)| *name == text) => {
                Token::Variable
            }
            (Token::Word | Token::Call, Notation::Claim)
                if is_outermost && text.contains("==") && !text.contains("%=") =>
            {
                return self.split_at_equals(lexeme);
            }
            (Token::Word, Notation::Rule) if is_outermost && text == "else" => Token::Else,
            (Token::Ignoring(Binary::Ignore), Notation::Rule) if is_outermost => Token::Environment,
            (Token::Ordering(Binary::Precedes), _) if follows_variable => {
                Token::Relation(Relation::Before)
            }
            (Token::Ordering(Binary::Follows), _) if follows_variable => {
                Token::Relation(Relation::After)
            }
            (Token::Stray, _) => return self.skip_stray(lexeme),
            (Token::Relation(Relation::NotAfter | Relation::NotBefore), _) if !follows_variable => {
                return self.skip_stray(lexeme);
            }
            (token, _) => token,
        };
        self.warnings
            .extend(errors::suspect(self.nodes, lexeme, self.lexemes.last()));
        self.follow_rules(&mut lexeme);
        self.follow_brackets(&mut lexeme);
        self.lexemes.push(lexeme);
    }

    fn skip_stray(&mut self, lexeme: Lexeme) {
        match errors::stray(self.nodes, lexeme) {
            Ok(warning) => self.warnings.push(warning),
            Err(error) => _ = self.error.get_or_insert(error),
        }
    }

    /// `=` is a letter to foma, so `A==B` arrives as one word.
    fn split_at_equals(&mut self, lexeme: Lexeme) {
        let at = lexeme.start + self.nodes.slice(lexeme).find("==").unwrap_or(0);
        let piece = |start: usize, end: usize, token: Token| {
            let token = match &self.nodes.text[start..end] {
                "" => return None,
                "(" => Token::OpenParenthesis,
                "0" => Token::Constant(super::Constant::Epsilon),
                "?" => Token::Constant(super::Constant::Any),
                _ => token,
            };
            Some(Lexeme { token, start, end })
        };
        let pieces = [
            piece(lexeme.start, at, Token::Word),
            piece(at, at + 2, Token::Equals),
            piece(at + 2, lexeme.end, lexeme.token),
        ];
        for mut piece in pieces.into_iter().flatten() {
            self.follow_rules(&mut piece);
            self.follow_brackets(&mut piece);
            self.lexemes.push(piece);
        }
    }

    /// Tells apart the commas between rules, between contexts and between arguments, and the `_`
    /// of a context from that of `_eq(`.
    fn follow_rules(&mut self, lexeme: &mut Lexeme) {
        let level = &mut self.level;
        let in_contexts = level.part == Part::Contexts;
        match lexeme.token {
            // A `rule` finds its own lists and contexts.
            Token::Comma | Token::DoubleComma
                if self.notation == Notation::Rule && self.outer_levels.is_empty() =>
            {
                level.begin_item(None)
            }
            Token::Arrow(_) => {
                level.part = Part::Mappings;
                let comma = level.comma.take().map(|index| &mut self.lexemes[index]);
                match comma.filter(|comma| comma.token != Token::DoubleComma) {
                    Some(comma) if in_contexts => {
                        comma.token = Token::LateRuleComma;
                        self.warnings
                            .push(errors::late_rule(self.nodes.span_of(*comma)));
                    }
                    Some(comma) => comma.token = Token::RuleComma,
                    None => {}
                }
            }
            Token::Restrict | Token::Sides(_) | Token::Environment => {
                level.part = Part::Contexts;
                level.begin_item(None);
            }
            Token::Place if in_contexts => {
                if let Some(index) = level.comma.take() {
                    self.lexemes[index].token = Token::ContextComma;
                }
                match level.doubtful_place.take() {
                    Some(prefix) => self.prefixes.push(prefix),
                    None => level.places += 1,
                }
            }
            Token::Comma | Token::DoubleComma if level.part != Part::Outside => {
                if in_contexts && lexeme.token == Token::Comma && !level.has_arguments {
                    lexeme.token = Token::ContextComma;
                }
                level.begin_item(Some(self.lexemes.len()));
            }
            Token::Composing(_) | Token::Equals | Token::Else => {
                level.part = Part::Outside;
                level.begin_item(None);
            }
            Token::Call => self.consider_prefix(*lexeme),
            _ => {}
        }
    }

    fn consider_prefix(&mut self, call: Lexeme) {
        let Some(index) = self.lexemes.len().checked_sub(1) else {
            return;
        };
        if self.lexemes[index].token != Token::Place || self.lexemes[index].end != call.start {
            return;
        }
        if self.level.part == Part::Contexts && self.level.places == 1 {
            self.level.doubtful_place = Some(index);
        } else {
            self.prefixes.push(index);
        }
    }

    /// Makes one token of each `_` and `name(` that belong together.
    fn join_prefixes(&mut self) {
        self.prefixes.sort_unstable();
        for &index in self.prefixes.iter().rev() {
            let prefix = self.lexemes.remove(index);
            self.lexemes[index].start = prefix.start;
        }
    }

    /// Keeps track of depth, and of the scope of variables.
    fn follow_brackets(&mut self, lexeme: &mut Lexeme) {
        if let Token::Quantifier(_) = lexeme.token {
            self.variables.push((
                self.nodes.bound_variable(lexeme.start, lexeme.end),
                self.outer_levels.len(),
            ));
        } else if lexeme.token.opens() {
            let substitutes = self
                .lexemes
                .last()
                .is_some_and(|last| last.token == Token::Backquote);
            let mut inner = Level {
                has_arguments: lexeme.token == Token::Call || substitutes,
                groups: lexeme.token == Token::OpenParenthesis && !self.variables.is_empty(),
                ..Level::default()
            };
            if inner.groups {
                lexeme.token = Token::OpenBracket;
            }
            inner.optional = (lexeme.token == Token::OpenParenthesis).then_some(lexeme.start);
            self.outer_levels
                .push(std::mem::replace(&mut self.level, inner));
        } else if lexeme.token.closes() {
            if self.level.groups && lexeme.token == Token::CloseParenthesis {
                lexeme.token = Token::CloseBracket;
            }
            let after_plus = self.nodes.text[lexeme.end..].strip_prefix('+');
            if let Some(start) = self.level.optional
                && after_plus.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
            {
                let span = self.nodes.span(start, lexeme.end + 1);
                self.warnings.push(errors::optional_repeated(span));
            }
            self.level = self.outer_levels.pop().unwrap_or_default();
            self.variables
                .retain(|(_, depth)| *depth < self.outer_levels.len());
        }
    }
}

/// Whether the parenthesis that starts `text` belongs to `(->)` or to a quantifier.
fn starts_with_operator(text: &str) -> bool {
    Token::lexer(text).next() != Some(Ok(Token::OpenParenthesis))
}

//! The notation of phonology textbooks, which `rule` reads beside that of regular expressions.

use super::features::is_variable;
use super::nodes::Nodes;
use super::phonology::{FeatureValue, Matrix, Subrule};
use super::token::Token;
use super::tokens::Lexeme;
use super::tree::{Binary, Constant, Expr, ExprKind};
use crate::syntax::{Code, Diagnostic, Dialect, closest};

const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
/// The digits of the most in `C₁²`.
pub const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Lists are expanded recursively, so braces around deeper brackets than this are not one.
const MAX_LIST_DEPTH: usize = 32;

/// The token of a rule that starts where `lexeme` does, in `text`. Braces around alternatives
/// become brackets; `open_lists` counts those that are open.
pub(super) fn retoken(text: &str, lexeme: Lexeme, open_lists: &mut usize) -> Lexeme {
    let (slice, rest) = (&text[lexeme.start..lexeme.end], &text[lexeme.start..]);
    let (token, length) = match lexeme.token {
        Token::Constant(Constant::Empty) => (Token::Constant(Constant::Epsilon), slice.len()),
        Token::Place => (
            Token::Place,
            rest.len() - rest.trim_start_matches('_').len(),
        ),
        Token::String | Token::Unclosed if starts_list(rest) => {
            *open_lists += 1;
            (Token::OpenBracket, 1)
        }
        Token::Invalid if slice == "}" && *open_lists > 0 => {
            *open_lists -= 1;
            (Token::CloseBracket, 1)
        }
        _ if slice.starts_with(SUBSCRIPTS) => {
            let after = rest
                .trim_start_matches(SUBSCRIPTS)
                .trim_start_matches(SUPERSCRIPTS);
            (Token::Power, rest.len() - after.len())
        }
        Token::Word => match slice
            .find(SUBSCRIPTS)
            .filter(|&at| !slice[..at].ends_with('%'))
        {
            Some(at) if &slice[..at] == "?" => (Token::Constant(Constant::Any), at),
            Some(at) => (Token::Word, at),
            None => return lexeme,
        },
        _ => return lexeme,
    };
    Lexeme {
        token,
        start: lexeme.start,
        end: lexeme.start + length,
    }
}

/// Whether `text` starts with braces that hold several expressions with commas between them.
fn starts_list(text: &str) -> bool {
    let Some(inside) = text.strip_prefix('{') else {
        return false;
    };
    let (mut depth, mut has_comma, mut is_blank) = (0usize, false, true);
    let mut letters = inside.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '}' | ',' if depth == 0 && is_blank => return false,
            '}' if depth == 0 => return has_comma,
            ',' if depth == 0 => {
                (has_comma, is_blank) = (true, true);
                continue;
            }
            ';' => return false,
            '%' => _ = letters.next(),
            '"' => _ = letters.find(|&other| other == '"'),
            '[' | '(' | '{' if depth < MAX_LIST_DEPTH => depth += 1,
            '[' | '(' | '{' => return false,
            ']' | ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_blank &= letter.is_whitespace();
    }
    false
}

/// The digits of the subscript and of the superscript in `₁²`; `None` if `text` is no subscript.
pub(super) fn counts(text: &str) -> Option<(String, String)> {
    let digits = |kind: [char; 10]| -> String {
        let values = text
            .chars()
            .filter_map(|letter| kind.iter().position(|&digit| digit == letter));
        values.map(|value| char::from(b'0' + value as u8)).collect()
    };
    (text.starts_with(SUBSCRIPTS)).then(|| (digits(SUBSCRIPTS), digits(SUPERSCRIPTS)))
}

/// The stretches between the commas that are outside brackets, without those commas.
pub(super) fn split_at_commas(lexemes: &[Lexeme]) -> Vec<&[Lexeme]> {
    let mut depth = 0usize;
    let separates = |lexeme: &Lexeme| {
        depth = (depth + usize::from(lexeme.token.opens()))
            .saturating_sub(usize::from(lexeme.token.closes()));
        depth == 0 && lexeme.token == Token::Comma
    };
    lexemes.split(separates).collect()
}

/// One part of a rule, cut at its outermost lists.
pub(super) struct Listed<'a> {
    /// What lies before, between and after the lists.
    between: Vec<&'a [Lexeme]>,
    /// The alternatives of each list, and a lexeme that spans it.
    lists: Vec<(Vec<&'a [Lexeme]>, Lexeme)>,
}

impl<'a> Listed<'a> {
    /// A part that is one list may leave out the braces: `p, t, k`.
    pub fn new(nodes: &Nodes, lexemes: &'a [Lexeme]) -> Listed<'a> {
        let spanning = |all: &[Lexeme]| Lexeme {
            end: all[all.len() - 1].end,
            ..all[0]
        };
        let bare = split_at_commas(lexemes);
        if bare.len() > 1 && bare.iter().all(|member| !member.is_empty()) {
            return Listed {
                between: vec![&[], &[]],
                lists: vec![(bare, spanning(lexemes))],
            };
        }
        let (mut between, mut lists) = (Vec::new(), Vec::new());
        let (mut depth, mut start) = (0usize, 0);
        for (index, lexeme) in lexemes.iter().enumerate() {
            match (lexeme.token, nodes.slice(*lexeme)) {
                (Token::OpenBracket, "{") => {
                    depth += 1;
                    if depth == 1 {
                        between.push(&lexemes[start..index]);
                        start = index;
                    }
                }
                (Token::CloseBracket, "}") if depth > 0 => {
                    depth -= 1;
                    if depth == 0 {
                        let alternatives = split_at_commas(&lexemes[start + 1..index]);
                        lists.push((alternatives, spanning(&lexemes[start..=index])));
                        start = index + 1;
                    }
                }
                _ => {}
            }
        }
        if depth > 0 {
            // The list is not closed within this part, which the parser will report.
            return Listed {
                between: vec![lexemes],
                lists: Vec::new(),
            };
        }
        between.push(&lexemes[start..]);
        Listed { between, lists }
    }

    /// How many alternatives each list has.
    pub fn lengths(&self) -> Vec<usize> {
        self.lists.iter().map(|(list, _)| list.len()).collect()
    }

    /// The part as a regular expression, with the alternative that `chosen` gives for each list,
    /// or else the union of them all.
    pub fn expand(&self, nodes: &Nodes, chosen: &[Option<usize>]) -> Vec<Lexeme> {
        let mut expanded = self.between[0].to_vec();
        for (number, (list, whole)) in self.lists.iter().enumerate() {
            let mark = |token, at| Lexeme {
                token,
                start: at,
                end: at,
            };
            let alternatives = match chosen.get(number) {
                Some(&Some(index)) => &list[index..=index],
                _ => list,
            };
            expanded.push(mark(Token::OpenBracket, whole.start));
            for (index, alternative) in alternatives.iter().enumerate() {
                let start = alternative.first().map_or(whole.end, |first| first.start);
                let end = alternative.last().map_or(whole.end, |last| last.end);
                expanded.extend((index > 0).then(|| mark(Token::Boolean(Binary::Union), start)));
                expanded.push(mark(Token::OpenBracket, start));
                expanded.extend(Listed::new(nodes, alternative).expand(nodes, &[]));
                expanded.push(mark(Token::CloseBracket, end));
            }
            expanded.push(mark(Token::CloseBracket, whole.end));
            expanded.extend(self.between[number + 1]);
        }
        expanded
    }

    /// The error for a list of a change that has no partner of its length.
    pub fn unmatched(&self, nodes: &Nodes, number: usize) -> Diagnostic {
        let (list, whole) = &self.lists[number];
        let message = format!(
            "this list has {} members, and the list that it corresponds to has not",
            list.len()
        );
        Diagnostic::error(Code::Syntax, message)
            .at(nodes.span_of(*whole))
            .note("`{p, t} -> {b, d}` pairs its lists member by member; for free variation, write `b | d`")
    }
}

impl Expr {
    /// The number and the expression of a numbered term, such as `1:[+syl]`.
    pub fn as_term(&self) -> Option<(&str, &Expr)> {
        let ExprKind::Chain(label, rest) = &self.kind else {
            return None;
        };
        match (&label.kind, rest.as_slice()) {
            (ExprKind::Name(number), [(Binary::Cross, term)])
                if number.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                Some((number, term))
            }
            _ => None,
        }
    }

    /// Whether one of these bare words stands anywhere in the expression.
    pub fn mentions(&self, names: &[&str]) -> bool {
        matches!(&self.kind, ExprKind::Name(name) if names.contains(&&**name))
            || self.children().iter().any(|child| child.mentions(names))
    }

    /// The expressions that this one is a sequence of.
    pub fn factors(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Concat(factors) => factors,
            _ => std::slice::from_ref(self),
        }
    }

    /// Calls `visit` on the expression and on those that its plain operators join, innermost first.
    fn visit_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        match &mut self.kind {
            ExprKind::Concat(parts) | ExprKind::Call(_, parts) => {
                parts.iter_mut().for_each(|part| part.visit_mut(visit));
            }
            ExprKind::Chain(first, rest) => {
                first.visit_mut(visit);
                rest.iter_mut().for_each(|(_, part)| part.visit_mut(visit));
            }
            ExprKind::Unary(_, operand) | ExprKind::Repeat(operand, ..) => operand.visit_mut(visit),
            _ => {}
        }
        visit(self);
    }

    /// Reads `1:C*` and `(1:C)` as `1:[C*]` and `1:(C)`: a term is the whole stretch that it matches.
    pub(super) fn widen_terms(&mut self) {
        self.visit_mut(&mut |expr| {
            let (ExprKind::Unary(_, operand) | ExprKind::Repeat(operand, ..)) = &mut expr.kind
            else {
                return;
            };
            if let Some((_, term)) = operand.as_term()
                && let ExprKind::Chain(label, _) = &operand.kind
            {
                let label = label.clone();
                **operand = term.clone();
                expr.kind = ExprKind::Chain(label, vec![(Binary::Cross, expr.clone())]);
            }
        });
    }
}

impl Subrule {
    /// LEFT, TARGET and RIGHT, as far as they are written.
    pub fn matched(&self) -> impl Iterator<Item = &Expr> {
        self.left.iter().chain([&self.target]).chain(&self.right)
    }

    /// The subrule with what only looks like textbook notation read as symbols: a declared segment
    /// with a subscript, such as `h₂`, and brackets such as `[θ r]` that name no feature.
    pub fn with_symbols(
        &self,
        text: &str,
        is_segment: impl Fn(&str) -> bool,
        features: impl Iterator<Item = impl AsRef<str>> + Clone,
    ) -> Subrule {
        // Any two short names are close to each other.
        let resembles_feature = |name: &str| {
            features.clone().any(|feature| feature.as_ref() == name)
                || name.chars().count() > 2 && closest(name, features.clone()).is_some()
        };
        let mut subrule = self.clone();
        let contexts = subrule.left.iter_mut().chain(&mut subrule.right);
        for part in contexts.chain([&mut subrule.target, &mut subrule.change]) {
            part.visit_mut(&mut |expr| match &expr.kind {
                ExprKind::Repeat(..) if is_segment(&text[expr.span.range()]) => {
                    expr.kind = ExprKind::Symbol(text[expr.span.range()].into());
                }
                ExprKind::Matrix(matrix) if is_greek_text(matrix, text, resembles_feature) => {
                    if let Ok(sequence) =
                        super::parse_expression(text, matrix.span, Dialect::Sandhi).tree
                    {
                        *expr = sequence;
                    }
                }
                _ => {}
            });
        }
        subrule
    }
}

fn is_greek_text(matrix: &Matrix, text: &str, resembles_feature: impl Fn(&str) -> bool) -> bool {
    matrix.features.iter().all(|feature| {
        let written = &text[feature.name.span.range()];
        // In IPA and in Greek words these are rare before a Latin letter, as in `αback`.
        let is_usual = written.starts_with(['α', 'β', 'γ', 'δ'])
            && written
                .chars()
                .nth(1)
                .is_some_and(|next| next.is_ascii_alphabetic());
        matches!(feature.value, FeatureValue::Variable { .. })
            && written.starts_with(is_variable)
            && !is_usual
            && !resembles_feature(&feature.name.text)
    })
}

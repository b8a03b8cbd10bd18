//! Warnings about a `rule` that is well formed, but probably not read as it was meant.

use indexmap::IndexSet;

use crate::syntax::script::phonology::{FeatureValue, Matrix, Subrule};
use crate::syntax::script::{Binary, Expr, ExprKind, SUPERSCRIPTS, Unary, is_variable};
use crate::syntax::{Code, Diagnostic, Sources};

/// Keyboard characters, and the IPA letters that published tables have in their place.
const LOOKALIKES: [(char, &str); 4] = [('g', "ɡ"), (':', "ː"), ('\'', "ʼ"), ('?', "ʔ")];

const COUNTS: &str =
    "counts are written `₀`, `₁` and `₁²`, the subscript first; any number is also `*`";
const TERMS: &str =
    "to move, copy or compare segments, use numbered terms: `1:[+syl] 2:[-syl] -> 2 1`";

/// What is declared where a rule stands.
pub trait Declarations {
    /// Whether a definition has this name.
    fn is_defined(&self, name: &str) -> bool;
    /// Whether that definition is known to have several strings.
    fn is_class(&self, name: &str) -> bool;
    /// Whether a segment has this name.
    fn is_segment(&self, name: &str) -> bool;
    /// Whether a feature or a group has this name.
    fn is_feature(&self, name: &str) -> bool;
    /// Whether a boundary has this name.
    fn is_boundary(&self, name: &str) -> bool;
    /// Whether any segment is declared.
    fn has_segments(&self) -> bool;
    /// False if the matrix is known to match no segment.
    fn may_match(&self, matrix: &Matrix) -> bool;
}

/// The slips of the subrules of one rule, each once.
pub fn find(
    subrules: &[Subrule],
    declared: &dyn Declarations,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let mut finder = Finder {
        declared,
        sources,
        found: Vec::new(),
        places: IndexSet::new(),
    };
    subrules.iter().for_each(|subrule| finder.subrule(subrule));
    finder.found
}

/// The segment that `name` would be with IPA letters, or with or without a tie bar.
pub fn lookalike(name: &str, is_segment: impl Fn(&str) -> bool) -> Option<String> {
    let in_ipa = |name: String, (typed, letter): (char, &str)| name.replace(typed, letter);
    let plain = LOOKALIKES.into_iter().fold(name.to_owned(), in_ipa);
    let second = plain.char_indices().nth(1).map_or(0, |(at, _)| at);
    let tied = format!("{}\u{361}{}", &plain[..second], &plain[second..]);
    let untied = plain.replace('\u{361}', "");
    [plain, tied, untied]
        .into_iter()
        .find(|spelling| spelling != name && is_segment(spelling))
}

struct Finder<'a> {
    declared: &'a dyn Declarations,
    sources: &'a Sources,
    found: Vec<Diagnostic>,
    /// Where something was found: one written part can be in many subrules.
    places: IndexSet<usize>,
}

/// A message and its note.
type Slip = (String, String);

impl Finder<'_> {
    fn report(&mut self, expr: &Expr, diagnostic: Diagnostic, note: impl Into<String>) {
        if self.places.insert(expr.span.range().start) {
            self.found.push(diagnostic.at(expr.span).note(note.into()));
        }
    }

    fn text(&self, expr: &Expr) -> &str {
        self.sources.slice(expr.span)
    }

    fn subrule(&mut self, subrule: &Subrule) {
        let mut pending: Vec<(&Expr, bool)> = subrule.matched().map(|part| (part, true)).collect();
        pending.push((&subrule.change, false));
        pending.reverse();
        while let Some((expr, is_matched)) = pending.pop() {
            pending.extend(
                expr.children()
                    .into_iter()
                    .rev()
                    .map(|child| (child, is_matched)),
            );
            let slip = match &expr.kind {
                ExprKind::Name(name) if self.text(expr) == &**name => self.name(name),
                ExprKind::String(text) => string(text),
                ExprKind::Matrix(matrix) if is_matched => self.matrix(matrix),
                ExprKind::Concat(factors) => self.false_count(factors),
                ExprKind::Unary(Unary::Plus, _) => self.plus_for_boundary(expr),
                _ => None,
            };
            if let Some((message, note)) = slip {
                self.report(expr, Diagnostic::warning(Code::RuleNotation, message), note);
            }
        }
        self.class_in_change(subrule);
        self.indices(subrule);
        self.parallel_unions(subrule);
    }

    fn name(&self, name: &str) -> Option<Slip> {
        if self.declared.is_defined(name) || self.declared.is_segment(name) {
            return None;
        }
        let is_feature = |name: &str| name.chars().count() > 1 && self.declared.is_feature(name);
        let class = name
            .strip_suffix(['0', '1'])
            .filter(|class| self.declared.is_defined(class));
        let has_segments = self.declared.has_segments();
        let note = if let Some(class) = class {
            format!("for repetition, write `{class}₀`, `{class}₁`, `{class}*` or `{class}+`")
        } else if self
            .declared
            .is_defined(name.trim_end_matches(SUPERSCRIPTS))
        {
            COUNTS.to_owned()
        } else if name == "σ" && has_segments {
            "rules know no syllables: mark their edges with a `boundary`, or spell the context out"
                .to_owned()
        } else if let Some(pieces) = self.pieces(name) {
            format!("for a sequence, write `{}`", pieces.join(" "))
        } else if is_feature(name) || name.strip_prefix(is_variable).is_some_and(is_feature) {
            "in a matrix, every feature has `+`, `-`, `0` or a Greek letter before it".to_owned()
        } else if let Some(meant) = lookalike(name, |name| self.declared.is_segment(name)) {
            format!("the declared segment is `{meant}`, which is spelled with other characters")
        } else if matches!(name, "Ø" | "ø") && has_segments {
            "the empty string is `0` or `∅`".to_owned()
        } else if matches!(name, "C" | "V") && has_segments {
            format!("for a class, define it first: `define {name} [...] ;`")
        } else {
            return None;
        };
        Some((
            format!("`{name}` is not defined or declared, so it is read as one symbol"),
            note,
        ))
    }

    /// `name` as several definitions and segments, of which at least one is a definition.
    fn pieces<'n>(&self, name: &'n str) -> Option<Vec<&'n str>> {
        /// Nobody runs more classes than this together, and trying every split must stay cheap.
        const LONGEST: usize = 40;
        let (mut pieces, mut rest) = (Vec::new(), Some(name).filter(|name| name.len() <= LONGEST)?);
        while !rest.is_empty() {
            let mut prefixes = (1..=rest.len()).rev().filter_map(|end| rest.get(..end));
            let piece = prefixes.find(|prefix| {
                self.declared.is_defined(prefix) || self.declared.is_segment(prefix)
            })?;
            pieces.push(piece);
            rest = &rest[piece.len()..];
        }
        pieces
            .iter()
            .any(|piece| self.declared.is_defined(piece))
            .then_some(pieces)
    }

    /// A matrix that asks for no value is there for the unnamed bundles of other rules.
    fn matrix(&self, matrix: &Matrix) -> Option<Slip> {
        let mut entries = matrix.features.iter();
        let has_member = self.declared.may_match(matrix);
        (!has_member && entries.all(|entry| entry.value != FeatureValue::Unspecified)).then(|| {
            (
                "no declared segment has these values, so the matrix never matches one".to_owned(),
                "`print segment` shows the features of a segment".to_owned(),
            )
        })
    }

    /// `[-syl]0` or `[-syl]²`.
    fn false_count(&self, factors: &[Expr]) -> Option<Slip> {
        let is_slip = |pair: &&[Expr]| {
            pair[0].span.range().end == pair[1].span.range().start
                && matches!(pair[0].kind, ExprKind::Matrix(_))
                && (self.text(&pair[1]) == "0" || self.text(&pair[1]).starts_with(SUPERSCRIPTS))
        };
        let count = self.text(&factors.windows(2).find(is_slip)?[1]);
        Some((
            format!("the `{count}` after a matrix is not a subscript, so it is no count"),
            COUNTS.to_owned(),
        ))
    }

    /// `t + s`.
    fn plus_for_boundary(&self, expr: &Expr) -> Option<Slip> {
        (self.text(expr).ends_with(" +") && self.declared.is_boundary("+")).then(|| {
            (
                "this `+` repeats what comes before it".to_owned(),
                "the boundary is written `\"+\"`".to_owned(),
            )
        })
    }

    /// `V₁ C₂ -> C₂ V₁`, `C₁ -> 0 / _ C₁`, or `V C -> 2 1`.
    fn indices(&mut self, subrule: &Subrule) {
        let (target, change) = (subrule.target.factors(), subrule.change.factors());
        let contexts = subrule
            .left
            .iter()
            .chain(&subrule.right)
            .flat_map(Expr::factors);
        let is_index = |other: &&Expr| {
            self.text(other).ends_with(['₁', '₂', '₃', '₄'])
                && matches!(other.kind, ExprKind::Repeat(..))
                && target
                    .iter()
                    .any(|read| self.text(read) == self.text(other))
        };
        let is_position = |factor: &Expr| {
            self.text(factor)
                .parse()
                .is_ok_and(|number: usize| (1..=target.len()).contains(&number))
        };
        if let Some(repeated) = change.iter().chain(contexts).find(is_index) {
            let message = "a subscript is a least count, not an index, so this need not be what the target matched";
            self.report(
                repeated,
                Diagnostic::warning(Code::RuleNotation, message),
                TERMS,
            );
        } else if change.len() > 1 && change.iter().all(is_position) && subrule.terms().is_empty() {
            let message =
                "the target has no numbered terms, so these digits are written as symbols";
            self.report(
                &subrule.change,
                Diagnostic::hint(Code::RuleNotation, message),
                TERMS,
            );
        }
    }

    /// `[+syl] [-syl] -> [-syl] [+syl]`, or `C -> C C`.
    fn class_in_change(&mut self, subrule: &Subrule) {
        let (target, change) = (subrule.target.factors(), subrule.change.factors());
        let is_zero = |factor: &Expr| matches!(factor.kind, ExprKind::Epsilon);
        let deletes = change.len() < target.len() || change.iter().any(is_zero);
        let is_repeated = |(place, written): &(usize, &Expr)| {
            let same = |read: &Expr| self.text(read) == self.text(written);
            match &written.kind {
                ExprKind::Matrix(_) if deletes => false,
                ExprKind::Matrix(_) => {
                    target.iter().any(same) && !target.get(*place).is_some_and(same)
                }
                ExprKind::Name(name) => target.iter().any(same) && self.declared.is_class(name),
                _ => false,
            }
        };
        if let Some((_, written)) = change.iter().enumerate().find(is_repeated) {
            let effect = match written.kind {
                ExprKind::Matrix(_) => "sets features at its own position",
                _ => "writes any member of the class",
            };
            let message = format!(
                "in a change, `{}` {effect}; it does not stand for what the target matched",
                self.text(written)
            );
            self.report(
                written,
                Diagnostic::hint(Code::RuleNotation, message),
                TERMS,
            );
        }
    }

    /// `p | t | k -> b | d | g`.
    fn parallel_unions(&mut self, subrule: &Subrule) {
        let length = |expr: &Expr| match &expr.kind {
            ExprKind::Chain(_, rest)
                if rest.iter().all(|(operator, _)| *operator == Binary::Union) =>
            {
                Some(rest.len())
            }
            _ => None,
        };
        let is_written_as_union = self.text(&subrule.change).contains('|');
        if is_written_as_union
            && length(&subrule.target).is_some_and(|own| length(&subrule.change) == Some(own))
        {
            let hint = Diagnostic::hint(Code::RuleNotation, "every target becomes each of these");
            self.report(
                &subrule.change,
                hint,
                "to pair them in order, write lists: `{p, t} -> {b, d}`",
            );
        }
    }
}

fn string(text: &str) -> Option<Slip> {
    (text.trim().contains([' ', '[', '|']) || text.contains(".#.")).then(|| {
        (
            "braces without a comma hold a string, so these characters are matched as they are"
                .to_owned(),
            "alternatives are written `{i, e}`".to_owned(),
        )
    })
}

//! The `search` statement.

use super::Parsed;
use super::features::{Piece, Pieces};
use super::phonology::{Class, Member, Output, Search, SearchDirection};
use crate::syntax::{Code, Diagnostic, Span, counted};

/// How many operations an `out` clause may have, which bounds the depth of its tree.
const MAX_OPERATIONS: usize = 200;
const CLAUSES: [&str; 5] = ["inr", "trm", "dir", "out", "cnd"];
const FORM: &str =
    "it is written `search NAME inr CLASS trm CLASS dir left|right out OUT [cnd CLASS] ;`";

/// What follows `search`.
pub fn parse_search(text: &str, span: Span) -> Parsed<Search> {
    Pieces::scan(text, span, search)
}

fn error(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::error(Code::Syntax, message.into()).at(span)
}

fn ends_clause(pieces: &Pieces) -> bool {
    let (piece, text, _) = pieces.peek();
    piece == Piece::End || CLAUSES.contains(&text)
}

fn search(pieces: &mut Pieces) -> Result<Search, Diagnostic> {
    let name = pieces.word().ok_or_else(|| pieces.expected("a name"))?;
    let (mut initiator, mut terminator, mut condition, mut direction, mut output) =
        (None, None, None, None, None);
    while let (piece, keyword, span) = pieces.peek()
        && piece != Piece::End
    {
        let is_repeated = if pieces.accept("inr") {
            initiator.replace((window(pieces)?, span)).is_some()
        } else if pieces.accept("trm") {
            terminator.replace(window(pieces)?).is_some()
        } else if pieces.accept("cnd") {
            condition.replace((window(pieces)?, span)).is_some()
        } else if pieces.accept("dir") {
            direction.replace(search_direction(pieces)?).is_some()
        } else if pieces.accept("out") {
            // OUT refers to the windows, which may come after it.
            let is_repeated = output.replace(pieces.clone()).is_some();
            skip_clause(pieces);
            is_repeated
        } else {
            return Err(pieces.expected("`inr`, `trm`, `dir`, `out`, `cnd` or `;`"));
        };
        if is_repeated {
            return Err(error(
                format!("this search already has a `{keyword}` clause"),
                span,
            ));
        }
    }
    let missing = |keyword: &str| {
        error(format!("this search has no `{keyword}` clause"), name.span).note(FORM)
    };
    let (initiator, initiator_span) = initiator.ok_or_else(|| missing("inr"))?;
    let terminator = terminator.unwrap_or_default();
    let direction = (direction.or(terminator.is_empty().then_some(SearchDirection::Left)))
        .ok_or_else(|| missing("dir"))?;
    let (initiator, at_edges) = without_edges(initiator, initiator_span)?;
    if !terminator.is_empty() && at_edges[usize::from(direction == SearchDirection::Right)] {
        let message =
            "this initiator is at the edge of the word, so the search can find nothing beyond it";
        return Err(error(message, initiator_span));
    }
    if let Some((condition, span)) = &condition
        && condition.len() != terminator.len()
    {
        return Err(match terminator.is_empty() {
            true => missing("trm"),
            false => error("`cnd` must have as many positions as `trm`", *span),
        });
    }
    let mut reader = OutputReader {
        pieces: output.ok_or_else(|| missing("out"))?,
        initiator_length: initiator.len(),
        at_edges,
        terminator_length: terminator.len(),
        operations: 0,
    };
    Ok(Search {
        output: reader.clause()?,
        name,
        initiator,
        at_edges,
        terminator,
        direction,
        condition: condition.map(|(window, _)| window).unwrap_or_default(),
    })
}

fn skip_clause(pieces: &mut Pieces) {
    let mut depth = 0usize;
    while let (piece, text, _) = pieces.peek()
        && piece != Piece::End
        && (depth > 0 || !ends_clause(pieces))
    {
        depth = (depth + usize::from(text == "(")).saturating_sub(usize::from(text == ")"));
        pieces.accept(text);
    }
}

/// One or more classes.
fn window(pieces: &mut Pieces) -> Result<Vec<Class>, Diagnostic> {
    let mut classes = Vec::new();
    while classes.is_empty() || !ends_clause(pieces) {
        let mut class = vec![member(pieces)?];
        while pieces.accept("|") {
            class.push(member(pieces)?);
        }
        classes.push(class);
    }
    Ok(classes)
}

fn member(pieces: &mut Pieces) -> Result<Member, Diagnostic> {
    let piece = pieces.peek().0;
    if pieces.accept(".#.") {
        return Ok(Member::Edge);
    }
    match (!ends_clause(pieces)).then(|| pieces.word()).flatten() {
        Some(word) if piece == Piece::Quoted => Ok(Member::Symbol(word)),
        Some(word) => Ok(Member::Name(word)),
        None => pieces.matrix(Piece::Matrix).map(Member::Matrix),
    }
}

/// An initiator without `.#.`, and whether it had one at its start and at its end.
fn without_edges(
    mut window: Vec<Class>,
    span: Span,
) -> Result<(Vec<Class>, [bool; 2]), Diagnostic> {
    let is_edge = |class: &mut Class| matches!(class.as_slice(), [Member::Edge]);
    let at_end = window.pop_if(is_edge).is_some();
    let at_start = window.first_mut().is_some_and(is_edge);
    window.drain(..usize::from(at_start));
    if window.is_empty()
        || window
            .iter()
            .flatten()
            .any(|member| matches!(member, Member::Edge))
    {
        let message = "in `inr`, `.#.` must stand by itself before or after at least one segment";
        return Err(error(message, span));
    }
    Ok((window, [at_start, at_end]))
}

fn search_direction(pieces: &mut Pieces) -> Result<SearchDirection, Diagnostic> {
    if pieces.accept("left") {
        Ok(SearchDirection::Left)
    } else if pieces.accept("right") {
        Ok(SearchDirection::Right)
    } else {
        Err(pieces.expected("`left` or `right`"))
    }
}

struct OutputReader<'a> {
    pieces: Pieces<'a>,
    initiator_length: usize,
    at_edges: [bool; 2],
    terminator_length: usize,
    operations: usize,
}

impl OutputReader<'_> {
    fn clause(&mut self) -> Result<Vec<Output>, Diagnostic> {
        let mut outputs = self.combination()?;
        while !ends_clause(&self.pieces) {
            outputs.extend(self.combination()?);
        }
        Ok(outputs)
    }

    /// Operands joined from the left by `⊔` and `\`.
    fn combination(&mut self) -> Result<Vec<Output>, Diagnostic> {
        let span = self.pieces.peek().2;
        let mut outputs = self.operand()?;
        loop {
            let combine = if self.pieces.accept("⊔") {
                Output::Unify
            } else if self.pieces.accept("\\") {
                Output::Subtract
            } else {
                return Ok(outputs);
            };
            let next = self.pieces.peek().2;
            outputs = vec![combine(only(outputs, span)?, only(self.operand()?, next)?)];
        }
    }

    fn argument(&mut self) -> Result<Box<Output>, Diagnostic> {
        let span = self.pieces.peek().2;
        only(self.combination()?, span)
    }

    fn operand(&mut self) -> Result<Vec<Output>, Diagnostic> {
        let (piece, word, span) = self.pieces.peek();
        self.operations += 1;
        if self.operations > MAX_OPERATIONS {
            let message =
                format!("this output has more than the limit of {MAX_OPERATIONS} operations");
            return Err(Diagnostic::error(Code::Nesting, message).at(span));
        }
        if piece == Piece::Bundle {
            return Ok(vec![Output::Bundle(self.pieces.matrix(piece)?)]);
        }
        if !matches!(
            word,
            "INR" | "TRM" | "0" | "∅" | "(" | "unify" | "subtract" | "project"
        ) {
            let name = (!ends_clause(&self.pieces))
                .then(|| self.pieces.word())
                .flatten();
            return name.map(|name| vec![Output::Segment(name)]).ok_or_else(|| {
                self.pieces.expected(
                    "`INR`, `TRM`, a bundle such as `{+back}`, a segment, `0`, `unify`, `subtract` or `project`",
                )
            });
        }
        self.pieces.accept(word);
        let outputs = match word {
            "INR" | "TRM" => return self.slice(word, span),
            "0" | "∅" => return Ok(Vec::new()),
            "(" => {
                let mut outputs = self.combination()?;
                while self.pieces.peek().1 != ")" && !ends_clause(&self.pieces) {
                    outputs.extend(self.combination()?);
                }
                outputs
            }
            _ => {
                self.expect("(")?;
                let first = self.argument()?;
                self.expect(",")?;
                vec![match word {
                    "unify" => Output::Unify(first, self.argument()?),
                    "subtract" => Output::Subtract(first, self.argument()?),
                    _ => Output::Project(first, self.pieces.words("a feature")?),
                }]
            }
        };
        self.expect(")").map(|()| outputs)
    }

    /// The segments of `INR` or `TRM`, or of the `[N]` or `[N:M]` that follows. An edge of the word
    /// has a number as a segment does.
    fn slice(&mut self, window: &str, span: Span) -> Result<Vec<Output>, Diagnostic> {
        let (length, [before, after], make): (_, _, fn(usize) -> Output) = match window {
            "INR" => (
                self.initiator_length,
                self.at_edges.map(usize::from),
                Output::Initiator,
            ),
            _ => (self.terminator_length, [0, 0], Output::Terminator),
        };
        if length == 0 {
            return Err(error("this search has no `trm` clause", span).note(FORM));
        }
        let count = before + length + after;
        let mut numbers = 1..=count;
        if let (Piece::Matrix, text, span) = self.pieces.peek() {
            self.pieces.accept(text);
            let inner = &text[1..text.len() - 1];
            let (first, last) = inner.split_once(':').unwrap_or((inner, inner));
            let [first, last] = [first, last].map(|number| number.trim().parse().unwrap_or(0));
            if !(1 <= first && first <= last && last <= count) {
                let note = format!(
                    "`{window}` has {}, numbered from 1",
                    counted(count, "position")
                );
                let message =
                    format!("expected a position such as `[1]`, or a range such as `[1:{count}]`");
                return Err(error(message, span).note(note));
            }
            numbers = first..=last;
        }
        let indices = numbers.filter_map(|number| (number - 1).checked_sub(before));
        Ok(indices.filter(|&index| index < length).map(make).collect())
    }

    fn expect(&mut self, mark: &str) -> Result<(), Diagnostic> {
        match self.pieces.accept(mark) {
            true => Ok(()),
            false => Err(self.pieces.expected(&format!("`{mark}`"))),
        }
    }
}

fn only(outputs: Vec<Output>, span: Span) -> Result<Box<Output>, Diagnostic> {
    let found = counted(outputs.len(), "segment");
    let [only] = <[Output; 1]>::try_from(outputs).map_err(|_| {
        error(
            format!("an operation on features takes one segment, but this is {found}"),
            span,
        )
        .note("`INR[1]` is the first position of a window")
    })?;
    Ok(Box::new(only))
}

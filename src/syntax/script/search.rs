//! The `search` statement.

use super::Parsed;
use super::features::{Piece, Pieces};
use super::phonology::{Output, Search, SearchDirection};
use crate::syntax::{Code, Diagnostic, Span};

/// How many operations an `out` clause may have, which bounds the depth of its tree.
const MAX_OPERATIONS: usize = 200;

/// What follows `search`.
pub fn parse_search(text: &str, span: Span) -> Parsed<Search> {
    Pieces::scan(text, span, search)
}

fn search(pieces: &mut Pieces) -> Result<Search, Diagnostic> {
    let name = pieces.word().ok_or_else(|| pieces.expected("a name"))?;
    let (mut initiator, mut terminator, mut condition, mut direction, mut output) =
        (None, None, None, None, None);
    while let (piece, keyword, span) = pieces.peek()
        && piece != Piece::End
    {
        let is_repeated = if pieces.accept("inr") {
            initiator.replace(pieces.matrix(Piece::Matrix)?).is_some()
        } else if pieces.accept("trm") {
            terminator.replace(pieces.matrix(Piece::Matrix)?).is_some()
        } else if pieces.accept("cnd") {
            condition.replace(pieces.matrix(Piece::Matrix)?).is_some()
        } else if pieces.accept("dir") {
            direction.replace(search_direction(pieces)?).is_some()
        } else if pieces.accept("out") {
            output.replace(combination(pieces, &mut 0)?).is_some()
        } else {
            return Err(pieces.expected("`inr`, `trm`, `dir`, `out`, `cnd` or `;`"));
        };
        if is_repeated {
            return Err(Diagnostic::error(
                Code::Syntax,
                format!("this search already has a `{keyword}` clause"),
            )
            .at(span));
        }
    }
    let place = name.span;
    let missing = |keyword: &str| {
        Diagnostic::error(
            Code::Syntax,
            format!("this search has no `{keyword}` clause"),
        )
        .at(place)
        .note(
            "it is written `search NAME inr CLASS trm CLASS dir left|right out OUT [cnd CLASS] ;`",
        )
    };
    Ok(Search {
        name,
        initiator: initiator.ok_or_else(|| missing("inr"))?,
        terminator: terminator.ok_or_else(|| missing("trm"))?,
        direction: direction.ok_or_else(|| missing("dir"))?,
        output: output.ok_or_else(|| missing("out"))?,
        condition,
    })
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

/// Operands joined from the left by `⊔` and `\`.
fn combination(pieces: &mut Pieces, operations: &mut usize) -> Result<Output, Diagnostic> {
    let mut output = operand(pieces, operations)?;
    loop {
        let combine = if pieces.accept("⊔") {
            Output::Unify
        } else if pieces.accept("\\") {
            Output::Subtract
        } else {
            return Ok(output);
        };
        output = combine(Box::new(output), Box::new(operand(pieces, operations)?));
    }
}

fn operand(pieces: &mut Pieces, operations: &mut usize) -> Result<Output, Diagnostic> {
    let (piece, word, span) = pieces.peek();
    *operations += 1;
    if *operations > MAX_OPERATIONS {
        return Err(Diagnostic::error(
            Code::Nesting,
            format!("this output has more than the limit of {MAX_OPERATIONS} operations"),
        )
        .at(span));
    }
    if piece == Piece::Bundle {
        return pieces.matrix(piece).map(Output::Bundle);
    }
    if !matches!(word, "INR" | "TRM" | "(" | "unify" | "subtract" | "project") {
        return Err(pieces.expected(
            "`INR`, `TRM`, a bundle such as `{+back}`, `unify`, `subtract` or `project`",
        ));
    }
    pieces.accept(word);
    let output = match word {
        "INR" => return Ok(Output::Initiator),
        "TRM" => return Ok(Output::Terminator),
        "(" => combination(pieces, operations)?,
        _ => {
            expect(pieces, "(")?;
            let first = Box::new(combination(pieces, operations)?);
            expect(pieces, ",")?;
            match word {
                "unify" => Output::Unify(first, Box::new(combination(pieces, operations)?)),
                "subtract" => Output::Subtract(first, Box::new(combination(pieces, operations)?)),
                _ => Output::Project(first, pieces.words("a feature")?),
            }
        }
    };
    expect(pieces, ")").map(|()| output)
}

fn expect(pieces: &mut Pieces, mark: &str) -> Result<(), Diagnostic> {
    if pieces.accept(mark) {
        Ok(())
    } else {
        Err(pieces.expected(&format!("`{mark}`")))
    }
}

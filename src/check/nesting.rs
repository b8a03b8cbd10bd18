//! How deeply files and calls may nest. The interpreter and the checker have the same limits.

use crate::syntax::{Code, Diagnostic, Span};

/// How deeply `source` and `@re` may nest.
const MAX_OPEN_FILES: usize = 100;
/// How many calls may be under way at once.
const MAX_CALL_DEPTH: usize = 1000;

/// The error for opening a file at `span` while so many are open, if that is one too many.
pub fn admit_file(open: usize, span: Span) -> Result<(), Diagnostic> {
    admit("files include one another", open, MAX_OPEN_FILES, span)
}

/// The error for a call at `span` while so many are under way, if that is one too many.
pub fn admit_call(open: usize, span: Span) -> Result<(), Diagnostic> {
    admit("calls nest", open, MAX_CALL_DEPTH, span)
}

fn admit(what: &str, open: usize, limit: usize, span: Span) -> Result<(), Diagnostic> {
    if open < limit {
        return Ok(());
    }
    let message = format!("{what} deeper than the limit of {limit}");
    Err(Diagnostic::error(Code::Nesting, message).at(span))
}

/// Does one step of a deep recursion, on a new piece of stack if little is left.
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    const MARGIN: usize = 256 << 10;
    const PIECE: usize = 4 << 20;
    stacker::maybe_grow(MARGIN, PIECE, step)
}

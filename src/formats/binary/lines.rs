//! The text of a saved file, inflated a piece at a time so that it is never in memory whole.

use std::io::{self, BufRead, Read};

use flate2::bufread::MultiGzDecoder;

use crate::automaton::{limits, threads};

/// How much is inflated at a time: it stays in the processor's cache until it is parsed.
const PIECE: usize = 256 << 10;

/// Gives the text in pieces that end where a line does.
pub(super) struct Lines<'a> {
    source: Source<'a>,
    piece: Vec<u8>,
    /// How much of `piece` has been taken.
    at: usize,
    /// The piece after this one, if it has been read ahead.
    next: Vec<u8>,
    bytes_before: usize,
}

struct Source<'a> {
    reader: Box<dyn Read + Send + 'a>,
    /// The start of a line that the last piece left out.
    unfinished: Vec<u8>,
    is_spent: bool,
    error: Option<io::Error>,
}

impl Source<'_> {
    /// Replaces `piece` by the next one, which is empty at the end of the text or after an error.
    fn fill(&mut self, piece: &mut Vec<u8>) {
        piece.clear();
        piece.append(&mut self.unfinished);
        while !self.is_spent {
            let start = piece.len();
            limits::spend(PIECE);
            piece.reserve(PIECE);
            match self.reader.by_ref().take(PIECE as u64).read_to_end(piece) {
                Ok(count) => self.is_spent = count < PIECE,
                Err(error) => (self.error, self.is_spent) = (Some(error), true),
            }
            if let Some(last) = memchr::memrchr(b'\n', &piece[start..]).filter(|_| !self.is_spent) {
                return self.unfinished.extend(piece.drain(start + last + 1..));
            }
        }
    }
}

impl<'a> Lines<'a> {
    /// The lines of a file, compressed or not.
    pub(super) fn new(file: impl BufRead + Send + 'a, is_compressed: bool) -> Lines<'a> {
        let reader: Box<dyn Read + Send> = if is_compressed {
            Box::new(MultiGzDecoder::new(file))
        } else {
            Box::new(file)
        };
        Lines {
            source: Source {
                reader,
                unfinished: Vec::new(),
                is_spent: false,
                error: None,
            },
            piece: Vec::new(),
            at: 0,
            next: Vec::new(),
            bytes_before: 0,
        }
    }

    /// The next whole lines, at least one unless the text ends.
    pub(super) fn rest(&mut self) -> &[u8] {
        if self.at == self.piece.len() {
            if self.next.is_empty() {
                self.source.fill(&mut self.next);
            }
            self.bytes_before += std::mem::take(&mut self.at);
            self.piece.clear();
            std::mem::swap(&mut self.piece, &mut self.next);
        }
        &self.piece[self.at..]
    }

    /// Takes the first `count` bytes of [`Lines::rest`].
    pub(super) fn take(&mut self, count: usize) -> &[u8] {
        self.at += count;
        &self.piece[self.at - count..self.at]
    }

    /// Lets `parse` take lines off [`Lines::rest`], while another thread inflates the next piece.
    pub(super) fn parse_with<R: Send>(&mut self, parse: impl FnOnce(&mut &[u8]) -> R + Send) -> R {
        self.rest();
        let mut rest = &self.piece[self.at..];
        let outcome = if self.source.is_spent || !self.next.is_empty() {
            parse(&mut rest)
        } else {
            threads::join(|| self.source.fill(&mut self.next), || parse(&mut rest)).1
        };
        self.at = self.piece.len() - rest.len();
        outcome
    }

    /// Whether more than the present piece is to come.
    pub(super) fn is_long(&self) -> bool {
        !self.source.is_spent
    }

    /// The number of bytes that have been inflated, but for those read ahead.
    pub(super) fn bytes_seen(&self) -> usize {
        self.bytes_before + self.piece.len()
    }

    /// Why the text ended early, if it did.
    pub(super) fn into_error(self) -> Option<io::Error> {
        self.source.error
    }
}

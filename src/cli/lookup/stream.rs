//! Answers standard input on several threads, in order and in constant memory.
//!
//! Each worker takes the next block of lines with a ticket, answers it into its own buffer, and
//! writes when its ticket's turn comes. A block is whatever has arrived, so one line from a
//! program that then waits is answered at once.

use std::io::{self, Stdin, Write};
use std::sync::{Arc, Condvar, Mutex, PoisonError, mpsc};

use super::{Responder, notice, within_limits};
use crate::automaton::{limits::Budget, threads};
use crate::formats::text::Blocks;
use crate::lookup::Workspace;

/// Small enough that the answers to a block stay in the processor's cache.
const BLOCK: usize = 4 << 10;

/// A worker that holds this much output waits for its turn before it goes on.
const HELD_OUTPUT: usize = 2 << 20;

struct Shared {
    responder: Responder,
    /// The lines still to be answered, and the next ticket.
    input: Mutex<(Blocks<Stdin>, u64)>,
    /// The ticket that may write.
    turn: Mutex<u64>,
    turn_changed: Condvar,
}

/// Returns at the end of the input, or at the first failure without waiting for the workers.
pub(super) fn answer(responder: Responder) -> io::Result<()> {
    let input = Mutex::new((Blocks::new(io::stdin(), BLOCK), 0));
    let shared = Arc::new(Shared {
        responder,
        input,
        turn: Mutex::new(0),
        turn_changed: Condvar::new(),
    });
    let threads = threads::count();
    if threads == 1 {
        return shared.work();
    }
    let (done, outcomes) = mpsc::channel();
    // The extra worker keeps the processors busy while another waits for its turn.
    let start = |_: &usize| {
        let (shared, done, budget) = (Arc::clone(&shared), done.clone(), Budget::current());
        let work = move || done.send(budget.enter(|| within_limits(|| shared.work())));
        std::thread::Builder::new().spawn(work).is_ok()
    };
    if (0..=threads).take_while(start).count() == 0 {
        return shared.work();
    }
    drop(done);
    outcomes.into_iter().collect()
}

impl Shared {
    fn work(&self) -> io::Result<()> {
        let mut workspace = Workspace::default();
        let mut out = Vec::new();
        while let Some((lines, ticket)) = self.take_block()? {
            for word in lines.lines() {
                self.responder.respond(word, &mut workspace, &mut out);
                if out.len() >= HELD_OUTPUT {
                    self.write(ticket, &mut out)?;
                }
            }
            self.write(ticket, &mut out)?;
            *self.turn.lock().unwrap_or_else(PoisonError::into_inner) += 1;
            self.turn_changed.notify_all();
        }
        Ok(())
    }

    fn take_block(&self) -> io::Result<Option<(String, u64)>> {
        let (blocks, tickets) = &mut *self.input.lock().unwrap_or_else(PoisonError::into_inner);
        let unreadable = |error| io::Error::other(format!("cannot read the words: {error}"));
        let Some(block) = blocks.next_block().map_err(unreadable)? else {
            return Ok(None);
        };
        if let Some(guess) = block.notice {
            notice(format!("standard input: {guess}"));
        }
        *tickets += 1;
        Ok(Some((block.text, *tickets - 1)))
    }

    fn write(&self, ticket: u64, out: &mut Vec<u8>) -> io::Result<()> {
        let turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        drop(self.turn_changed.wait_while(turn, |turn| *turn != ticket));
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(out).and_then(|()| stdout.flush());
        out.clear();
        written.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write the output: {error}"))
        })
    }
}

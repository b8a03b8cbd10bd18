//! Answers standard input on several threads, in order and in constant memory.
//!
//! Each worker takes the next block of lines with a ticket, answers it into its own buffer, and
//! writes when its ticket's turn comes. A block is whatever has arrived, so one line from a
//! program that then waits is answered at once.

use std::io::{self, IsTerminal, Stdin, Write};
use std::sync::{Arc, Condvar, Mutex, PoisonError, mpsc};

use super::{Responder, notice, within_limits};
use crate::automaton::limits::{self, Budget, Halt};
use crate::automaton::threads;
use crate::cli::console::print;
use crate::formats::text::Blocks;
use crate::lookup::Workspace;

/// Small enough that the answers to a block stay in the processor's cache.
const BLOCK: usize = 4 << 10;

/// A worker that holds this much output waits for its turn before it goes on.
const HELD_OUTPUT: usize = 2 << 20;

struct Shared {
    responder: Responder,
    is_terminal: bool,
    /// The lines still to be answered, and the next ticket.
    input: Mutex<(Blocks<Stdin>, u64)>,
    turns: Mutex<Turns>,
    turns_changed: Condvar,
}

#[derive(Default)]
struct Turns {
    /// The ticket that may write.
    current: u64,
    /// The workers that have a block and are not waiting.
    busy: usize,
}

/// Returns at the end of the input, or at the first failure without waiting for the workers.
pub(super) fn answer(responder: Responder) -> io::Result<()> {
    let input = Mutex::new((Blocks::new(io::stdin(), BLOCK), 0));
    let shared = Arc::new(Shared {
        responder,
        is_terminal: io::stdout().is_terminal(),
        input,
        turns: Mutex::default(),
        turns_changed: Condvar::new(),
    });
    let threads = threads::count();
    if threads == 1 {
        return shared.work();
    }
    let (done, outcomes) = mpsc::channel();
    // The extra worker keeps the processors busy while another waits for its turn.
    let start = |_: &usize| {
        let (shared, done, budget) = (
            Arc::clone(&shared),
            done.clone(),
            Budget::current().with_own_deadline(),
        );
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
        let mut out = Output {
            shared: self,
            ticket: 0,
            held: Vec::new(),
        };
        while let Some((lines, ticket)) = self.take_block()? {
            out.ticket = ticket;
            self.turns
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .busy += 1;
            let (mut words, mut word) = (lines.lines(), "");
            while let Err(halt) = transpose(limits::guard(|| {
                words.try_for_each(|next| {
                    word = next;
                    self.responder.respond(word, &mut workspace, &mut out)
                })
            }))? {
                workspace = Workspace::default();
                self.recover(word, halt, &mut out)?;
            }
            out.flush()?;
            self.update(|turns| {
                turns.current += 1;
                turns.busy -= 1;
            });
        }
        Ok(())
    }

    /// Memory is shared, so another worker's word may have taken it: this one is tried again alone.
    fn recover(&self, word: &str, mut halt: Halt, out: &mut Output) -> io::Result<()> {
        if matches!(halt, Halt::Memory { .. }) {
            out.flush()?;
            self.wait_until(|turns| turns.busy == 0);
            match limits::guard(|| self.responder.respond(word, &mut Workspace::default(), out)) {
                Ok(written) => return written,
                Err(again) => halt = again,
            }
        }
        self.responder.give_up(word, halt, out)
    }

    fn update(&self, change: impl FnOnce(&mut Turns)) {
        change(&mut self.turns.lock().unwrap_or_else(PoisonError::into_inner));
        self.turns_changed.notify_all();
    }

    fn wait_until(&self, is_ready: impl Fn(&Turns) -> bool) {
        let mut turns = self.turns.lock().unwrap_or_else(PoisonError::into_inner);
        turns.busy -= 1;
        if turns.busy == 0 {
            self.turns_changed.notify_all();
        }
        let turns = self
            .turns_changed
            .wait_while(turns, |turns| !is_ready(turns));
        turns.unwrap_or_else(PoisonError::into_inner).busy += 1;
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
}

/// A failure to write ends the run, and a limit only one word.
fn transpose(outcome: Result<io::Result<()>, Halt>) -> io::Result<Result<(), Halt>> {
    outcome.map_or_else(|halt| Ok(Err(halt)), |written| written.map(Ok))
}

/// Standard output for one block, held until the block's turn.
struct Output<'a> {
    shared: &'a Shared,
    ticket: u64,
    held: Vec<u8>,
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.held.extend_from_slice(bytes);
        if self.held.len() >= HELD_OUTPUT {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.shared.wait_until(|turns| turns.current == self.ticket);
        let written =
            print(&self.held, self.shared.is_terminal).and_then(|()| io::stdout().flush());
        self.held.clear();
        written.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write the output: {error}"))
        })
    }
}

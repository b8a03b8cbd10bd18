//! Answers a stream of words on several threads, in order and in constant memory.
//!
//! Each worker takes the next block of lines with a ticket and answers it into a buffer. If its
//! ticket's turn has not come, it leaves the buffer to be written by the worker before it. A block
//! is whatever has arrived, so one line from a program that then waits is answered at once.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Read, Write};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc};

use super::{notice, within_limits};
use crate::automaton::limits::{self, Budget, Halt};
use crate::automaton::threads;
use crate::cli::console::print;
use crate::formats::text::Blocks;

/// Blocks are cut so that their answers take about this much, which stays in the processor's cache.
const BLOCK_OUTPUT: usize = 96 << 10;

/// The first block is large enough to show how the words are encoded.
const FIRST_BLOCK: usize = 4 << 10;

/// The bounds on the size of a block.
const SMALLEST_BLOCK: usize = 256;
const LARGEST_BLOCK: usize = 16 << 10;

/// A worker that holds this much output waits for its turn before it goes on.
const HELD_OUTPUT: usize = 4 * BLOCK_OUTPUT;

/// Turns a word into its lines of output.
pub trait Respond: Send + Sync + 'static {
    /// The working memory of one thread.
    type Workspace: Default;

    /// Answers a word. If a limit stops it, nothing has been written.
    fn respond(
        &self,
        word: &str,
        workspace: &mut Self::Workspace,
        out: &mut impl Write,
    ) -> io::Result<()>;

    /// Answers a word that a limit stopped as an unknown one, so that the output keeps in step.
    fn give_up(&self, word: &str, halt: Halt, out: &mut impl Write) -> io::Result<()>;
}

/// The words to be answered, one on each line.
pub struct Words {
    /// What a notice calls them.
    name: String,
    blocks: Blocks<Box<dyn Read + Send>>,
    next_ticket: u64,
}

impl Words {
    pub fn new(name: impl Into<String>, source: Box<dyn Read + Send>) -> Words {
        Words {
            name: name.into(),
            blocks: Blocks::new(source, FIRST_BLOCK),
            next_ticket: 0,
        }
    }

    fn take_block(&mut self, size: usize) -> io::Result<Option<(String, u64)>> {
        self.blocks.resize(size);
        let unreadable = |error| io::Error::other(format!("cannot read the words: {error}"));
        let Some(block) = self.blocks.next_block().map_err(unreadable)? else {
            return Ok(None);
        };
        if let Some(guess) = block.notice {
            notice(format!("{}: {guess}", self.name));
        }
        self.next_ticket += 1;
        Ok(Some((block.text, self.next_ticket - 1)))
    }
}

/// `W` writes some output without holding any back.
struct Shared<R, W> {
    responder: R,
    words: Mutex<Words>,
    write: Mutex<W>,
    workers: usize,
    turns: Mutex<Turns>,
    turns_changed: Condvar,
}

#[derive(Default)]
struct Turns {
    /// The ticket that may write.
    current: u64,
    /// The workers that have a block and are not waiting.
    busy: usize,
    /// Answers that were ready before their turn, by ticket: at most one for each worker.
    early: BTreeMap<u64, Vec<u8>>,
    /// Buffers that have been written.
    spare: Vec<Vec<u8>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Answers on standard output. Returns at the end of the input, or at the first failure without
/// waiting for the workers.
pub fn answer(responder: impl Respond, words: Words) -> io::Result<()> {
    let (is_terminal, workers) = (io::stdout().is_terminal(), threads::count());
    let write = move |bytes: &[u8]| {
        let written = print(bytes, is_terminal).and_then(|()| io::stdout().flush());
        written.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write the output: {error}"))
        })
    };
    let shared = Arc::new(Shared::new(responder, words, write, workers));
    let (done, outcomes) = mpsc::channel();
    let start = |_: &usize| {
        let (shared, done, budget) = (
            Arc::clone(&shared),
            done.clone(),
            Budget::current().with_own_deadline(),
        );
        let work = move || done.send(budget.enter(|| within_limits(|| shared.work())));
        std::thread::Builder::new().spawn(work).is_ok()
    };
    if workers == 1 || (0..workers).take_while(start).count() == 0 {
        return shared.work();
    }
    drop(done);
    outcomes.into_iter().collect()
}

/// Answers into `out`, on the calling thread.
pub fn answer_into(responder: impl Respond, words: Words, out: &mut dyn Write) -> io::Result<()> {
    let write = |bytes: &[u8]| out.write_all(bytes).and_then(|()| out.flush());
    Shared::new(responder, words, write, 1).work()
}

impl<R: Respond, W: FnMut(&[u8]) -> io::Result<()>> Shared<R, W> {
    fn new(responder: R, words: Words, write: W, workers: usize) -> Self {
        Shared {
            responder,
            words: Mutex::new(words),
            write: Mutex::new(write),
            workers,
            turns: Mutex::default(),
            turns_changed: Condvar::new(),
        }
    }

    fn work(&self) -> io::Result<()> {
        let mut workspace = R::Workspace::default();
        let mut out = Output {
            shared: self,
            ticket: 0,
            held: Vec::new(),
            flushed: 0,
        };
        let take_block = |size| lock(&self.words).take_block(size);
        let mut size = FIRST_BLOCK;
        while let Some((lines, ticket)) = take_block(size)? {
            (out.ticket, out.flushed) = (ticket, 0);
            lock(&self.turns).busy += 1;
            let (mut words, mut word) = (lines.lines(), "");
            while let Err(halt) = transpose(limits::guard(|| {
                words.try_for_each(|next| {
                    word = next;
                    self.responder.respond(word, &mut workspace, &mut out)
                })
            }))? {
                workspace = R::Workspace::default();
                self.recover(word, halt, &mut out)?;
            }
            let fitting =
                lines.len().saturating_mul(BLOCK_OUTPUT) / (out.flushed + out.held.len() + 1);
            size = fitting.clamp(SMALLEST_BLOCK, LARGEST_BLOCK.min(2 * size));
            self.hand_over(&mut out)?.busy -= 1;
            self.turns_changed.notify_all();
        }
        Ok(())
    }

    /// Leaves the answers to a block for their turn, or writes them and those that were left next.
    fn hand_over(&self, out: &mut Output<R, W>) -> io::Result<MutexGuard<'_, Turns>> {
        let mut turns = lock(&self.turns);
        if turns.current != out.ticket && turns.early.len() < self.workers {
            let answers = std::mem::replace(&mut out.held, turns.spare.pop().unwrap_or_default());
            turns.early.insert(out.ticket, answers);
            return Ok(turns);
        }
        loop {
            drop(turns);
            out.flush()?;
            out.ticket += 1;
            turns = lock(&self.turns);
            turns.current = out.ticket;
            let Some(next) = turns.early.remove(&out.ticket) else {
                return Ok(turns);
            };
            turns.spare.push(std::mem::replace(&mut out.held, next));
        }
    }

    /// Memory is shared, so another worker's word may have taken it: this one is tried again alone.
    fn recover(&self, word: &str, mut halt: Halt, out: &mut Output<R, W>) -> io::Result<()> {
        if matches!(halt, Halt::Memory { .. }) {
            out.flush()?;
            self.wait_until(|turns| turns.busy == 0);
            match limits::guard(|| {
                self.responder
                    .respond(word, &mut R::Workspace::default(), out)
            }) {
                Ok(written) => return written,
                Err(again) => halt = again,
            }
        }
        self.responder.give_up(word, halt, out)
    }

    fn wait_until(&self, is_ready: impl Fn(&Turns) -> bool) {
        let mut turns = lock(&self.turns);
        turns.busy -= 1;
        if turns.busy == 0 {
            self.turns_changed.notify_all();
        }
        let turns = self
            .turns_changed
            .wait_while(turns, |turns| !is_ready(turns));
        turns.unwrap_or_else(PoisonError::into_inner).busy += 1;
    }
}

/// A failure to write ends the run, and a limit only one word.
fn transpose(outcome: Result<io::Result<()>, Halt>) -> io::Result<Result<(), Halt>> {
    outcome.map_or_else(|halt| Ok(Err(halt)), |written| written.map(Ok))
}

/// The output for one block, held until the block's turn.
struct Output<'a, R, W> {
    shared: &'a Shared<R, W>,
    ticket: u64,
    held: Vec<u8>,
    /// How much of it has been written already.
    flushed: usize,
}

impl<R: Respond, W: FnMut(&[u8]) -> io::Result<()>> Write for Output<'_, R, W> {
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
        let written = lock(&self.shared.write)(&self.held);
        self.flushed += self.held.len();
        self.held.clear();
        written
    }
}

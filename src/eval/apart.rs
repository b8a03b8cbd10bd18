//! Runs a script that the program itself has written, for its value alone.

use std::io::{self, Write};
use std::sync::mpsc::{Sender, channel};

use super::{Assertion, Entry, Flow, Result, Session, Sink};
use crate::syntax::{Code, Diagnostic, Sources};

/// Passes on diagnostics, and drops the rest.
struct Quiet {
    results: io::Sink,
    diagnostics: Sender<Diagnostic>,
}

impl Sink for Quiet {
    fn results(&mut self) -> &mut dyn Write {
        &mut self.results
    }

    fn status(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic, _: &Sources) {
        self.diagnostics.send(diagnostic.clone()).ok();
    }

    fn assertion(&mut self, _: &Assertion, _: &Sources) {}
}

impl Session {
    /// What a script leaves on top of the stack, given this session's segments and variables. It
    /// sees no definitions and leaves none. Messages call it `name`.
    pub fn value_of_script(&mut self, name: &str, text: &str) -> Result<Entry> {
        let (diagnostics, received) = channel();
        let sink = Quiet {
            results: io::sink(),
            diagnostics,
        };
        let mut apart = Session::new(self.language, Box::new(sink));
        (apart.symbols, apart.budget) = (self.symbols.clone(), self.budget.clone());
        apart.variables = self.variables.clone();
        (apart.variables.verbose, apart.variables.quit_on_fail) = (false, true);
        let source = self.sources.add(name, text);
        // A statement catches its own halt, so these always come back.
        let exchange = |one: &mut Session, other: &mut Session| {
            std::mem::swap(&mut one.sources, &mut other.sources);
            std::mem::swap(&mut one.phonology, &mut other.phonology);
        };
        exchange(self, &mut apart);
        let flow = apart.run_source(source);
        exchange(self, &mut apart);
        match received.try_iter().last().filter(|_| flow == Flow::Stopped) {
            Some(error) => {
                self.input.ending = (error.code() == Code::Interrupted).then_some(Flow::Stopped);
                Err(error)
            }
            None => apart.stack.top().cloned(),
        }
    }
}

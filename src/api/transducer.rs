//! The library's view of a compiled grammar.

use std::io::{self, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::mpsc::{self, Sender};

use crate::automaton::{Network, Symbols, limits};
use crate::commands::LANGUAGE;
use crate::eval::{Assertion, Session, Sink, cannot_read};
use crate::formats::{self, binary};
use crate::lookup::{Direction, Machine, Style};
use crate::plan;
use crate::syntax::{Code, Diagnostic, Severity, Sources};

/// A compiled network that looks words up. It is immutable, so threads can share it.
///
/// ```
/// let grammar = sandhi::Transducer::compile("regex {cat} [%+Pl:s | %+Sg:0] ;")?;
/// let grammar = &grammar;
/// std::thread::scope(|scope| {
///     for (word, analysis) in [("cat", "cat+Sg"), ("cats", "cat+Pl")] {
///         scope.spawn(move || assert_eq!(grammar.up(word).unwrap().results, [analysis]));
///     }
/// });
/// # Ok::<(), sandhi::Error>(())
/// ```
#[derive(Debug)]
pub struct Transducer {
    network: Network,
    symbols: Symbols,
    warnings: Vec<String>,
    /// Each direction is prepared by the first word that needs it.
    up: OnceLock<Machine>,
    down: OnceLock<Machine>,
}

/// What one word gave.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answers {
    /// Each distinct result once, in an order that depends only on the network and the word.
    pub results: Vec<String>,
    /// Whether there were too many results, perhaps infinitely many, to give them all.
    pub is_cut: bool,
}

/// Why a script, a file or a word could not be handled. It displays as the program would print
/// it, with the place and the source line where there is one.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.trim_end())]
pub struct Error(String);

impl Error {
    fn plain(diagnostic: Diagnostic) -> Error {
        Error(diagnostic.render(&Sources::default(), false))
    }

    fn halted(subject: &str, halt: limits::Halt) -> Error {
        Error::plain(Diagnostic::error(Code::Limit, format!("{subject} {halt}")))
    }
}

impl Transducer {
    /// Runs a script and takes the network that it leaves on top of the stack. What the script
    /// prints is dropped. It can write files and run programs, so it must be trusted.
    ///
    /// # Errors
    ///
    /// If the script has an error, fails an assertion, or leaves the stack empty.
    ///
    /// ```
    /// use sandhi::Transducer;
    ///
    /// let rule = Transducer::compile("regex n -> m || _ p ;")?;
    /// assert_eq!(rule.down("inpolite")?.results, ["impolite"]);
    ///
    /// let error = Transducer::compile("regex [a | b ;").unwrap_err();
    /// assert!(error.to_string().contains("<script>:1:"));
    /// # Ok::<(), sandhi::Error>(())
    /// ```
    pub fn compile(script: &str) -> Result<Transducer, Error> {
        Transducer::left_by(|session| session.run("<script>", script))
    }

    /// As [`Transducer::compile`], for a script in a file. The files that it names are also
    /// looked for beside it.
    ///
    /// ```
    /// let english = sandhi::Transducer::compile_file("examples/english.fom")?;
    /// assert_eq!(english.up("hopped")?.results, ["hop+Verb+Past"]);
    /// # Ok::<(), sandhi::Error>(())
    /// ```
    pub fn compile_file(path: impl AsRef<Path>) -> Result<Transducer, Error> {
        Transducer::left_by(|session| session.run_file(path.as_ref()))
    }

    /// Reads a file written by `save stack`, in sandhi or in foma.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, or does not hold exactly one network.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let file = folder.path().join("plural.bin");
    /// sandhi::Transducer::compile(&format!("regex ?+ 0:s ;\nsave stack {}", file.display()))?;
    /// let plural = sandhi::Transducer::load(&file)?;
    /// assert_eq!(plural.down("cat")?.results, ["cats"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Transducer, Error> {
        let (path, symbols) = (path.as_ref(), Symbols::new());
        let read = || match &binary::read(&std::fs::read(path)?, &symbols)?[..] {
            [only] => Ok(only.network.clone()),
            all => Err(formats::Error::File(format!(
                "it holds {} networks, not one",
                all.len()
            ))),
        };
        let network = limits::guard(read).map_err(|halt| Error::halted("the file", halt))?;
        let network = network.map_err(|error| Error::plain(cannot_read(path.display(), error)))?;
        Ok(Transducer::new(network, symbols, Vec::new()))
    }

    /// Analyzes a word: from the lower side to the upper.
    ///
    /// # Errors
    ///
    /// Only if the search outgrows the machine's memory. An unknown word has no results.
    pub fn up(&self, word: &str) -> Result<Answers, Error> {
        self.apply(&self.up, Direction::Up, word)
    }

    /// Generates from a word: from the upper side to the lower. It fails as [`Transducer::up`] does.
    pub fn down(&self, word: &str) -> Result<Answers, Error> {
        self.apply(&self.down, Direction::Down, word)
    }

    /// The warnings of the script, as the program would print them.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn new(network: Network, symbols: Symbols, warnings: Vec<String>) -> Transducer {
        Transducer {
            network,
            symbols,
            warnings,
            up: OnceLock::new(),
            down: OnceLock::new(),
        }
    }

    fn left_by<T>(run: impl FnOnce(&mut Session) -> T) -> Result<Transducer, Error> {
        let (messages, received) = mpsc::channel();
        let mut session = Session::new(
            &LANGUAGE,
            Box::new(Collector {
                messages,
                results: io::sink(),
            }),
        );
        session.variables.verbose = false;
        run(&mut session);
        let (mut warnings, mut errors) = (Vec::new(), String::new());
        for (severity, text) in received.try_iter() {
            match severity {
                Severity::Error => errors.push_str(&text),
                Severity::Warning => warnings.push(text),
                Severity::Notice => {}
            }
        }
        if session.has_failed() {
            return Err(Error(errors));
        }
        let network = plan::guard(|| session.stack.network())
            .map_err(|stop| Error::halted("the script", stop.halt))?;
        Ok(Transducer::new(
            network.map_err(Error::plain)?,
            session.symbols,
            warnings,
        ))
    }

    fn apply(
        &self,
        machine: &OnceLock<Machine>,
        direction: Direction,
        word: &str,
    ) -> Result<Answers, Error> {
        let prepare = || Machine::new(&self.network, &self.symbols, direction, Style::default());
        let answers = limits::guard(|| machine.get_or_init(prepare).apply(word));
        let answers = answers.map_err(|halt| Error::halted("lookup", halt))?;
        Ok(Answers {
            results: answers.results,
            is_cut: answers.cut.is_some(),
        })
    }
}

/// Keeps a session's messages and drops its results.
struct Collector {
    messages: Sender<(Severity, String)>,
    results: io::Sink,
}

impl Sink for Collector {
    fn results(&mut self) -> &mut dyn Write {
        &mut self.results
    }

    fn status(&mut self, _line: &str) -> io::Result<()> {
        Ok(())
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        let message = (diagnostic.severity(), diagnostic.render(sources, false));
        self.messages
            .send(message)
            .expect("the receiver outlives the run");
    }

    fn assertion(&mut self, assertion: &Assertion, sources: &Sources) {
        if let Some(failure) = &assertion.failure {
            self.diagnostic(failure, sources);
        }
    }
}

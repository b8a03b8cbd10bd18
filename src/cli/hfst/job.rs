//! One run of a program: what it reads and writes.

use std::io::{self, BufWriter, Read, Write};

use super::options::{File, Given};
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Symbol, Symbols};
use crate::cli::arguments::Settings;
use crate::cli::console::Console;
use crate::eval::{Result, Session};
use crate::formats::hfst::{self, Entry, Purpose};
use crate::formats::{self, atomic, text};
use crate::syntax::{Code, Diagnostic, Dialect, SourceId, Span, cannot_read};

/// The size of a pipe's buffer on Linux.
const OUTPUT_BUFFER: usize = 1 << 16;

/// A command line, and a session in HFST's dialect to carry it out.
pub struct Job {
    pub given: Given,
    pub session: Session,
    /// Cleared by a test that fails.
    pub succeeded: bool,
}

impl Job {
    pub fn new(given: Given) -> Job {
        let settings = Settings {
            strict: false,
            dialect: Dialect::Hfst,
        };
        let mut console = Console::new();
        console.only_errors = given.is_quiet();
        let mut session = settings.session(Box::new(console));
        session.variables.verbose = given.has("verbose");
        Job {
            given,
            session,
            succeeded: true,
        }
    }

    pub fn symbols(&self) -> &Symbols {
        &self.session.symbols
    }

    /// The symbol that an option or a table names. `@0@` is epsilon.
    pub fn symbol(&self, name: &str) -> Symbol {
        match name {
            "@0@" => Symbol::EPSILON,
            _ => self.symbols().intern(name),
        }
    }

    /// The file of a program that has one input.
    pub fn input(&self) -> Result<File> {
        let [file] = self.given.inputs(["input"])?;
        Ok(file)
    }

    /// The networks of a file, of which there is at least one.
    pub fn read(&self, file: &File) -> Result<Vec<Entry>> {
        self.read_for(Purpose::Any, file)
    }

    pub fn read_for(&self, purpose: Purpose, file: &File) -> Result<Vec<Entry>> {
        let bytes = bytes(file)?;
        if bytes.is_empty() {
            return Err(cannot_read(file, "it is empty, so it holds no network"));
        }
        hfst::read(&bytes, self.symbols(), purpose).map_err(|error| cannot_read(file, error))
    }

    /// The networks of a program that has one input.
    pub fn read_input(&self) -> Result<Vec<Entry>> {
        self.read(&self.input()?)
    }

    /// Reads and decodes a text file.
    pub fn read_text(&mut self, file: &File) -> Result<String> {
        let decoded = text::decode(bytes(file)?).map_err(|error| cannot_read(file, error))?;
        if let Some(notice) = decoded.notice {
            self.session.notice(format!("{file}: {notice}"));
        }
        Ok(decoded.text)
    }

    /// Reads a text file, and keeps it so that diagnostics can point into it.
    pub fn read_source(&mut self, file: &File) -> Result<SourceId> {
        let text = self.read_text(file)?;
        if text.len() > Span::MAX_OFFSET {
            return Err(cannot_read(file, "it is larger than the limit of 4 GB"));
        }
        Ok(match file.path() {
            Some(path) => self.session.sources.add_file(path, text),
            None => self.session.sources.add(file.to_string(), &text),
        })
    }

    /// Writes the output.
    pub fn print(&self, work: impl FnOnce(&mut dyn Write) -> Written) -> Result<()> {
        print(&self.given.file("output").unwrap_or_default(), work)
    }

    /// Writes networks as the output.
    pub fn write(&self, entries: impl IntoIterator<Item = Entry>) -> Result<()> {
        self.print(|out| {
            let mut entries = entries.into_iter();
            entries.try_for_each(|entry| self.write_entry(out, entry))
        })
    }

    /// Writes a network. As in HFST, a format without weights drops them.
    pub fn write_entry(&self, out: &mut dyn Write, entry: Entry) -> Written {
        hfst::write(out, &entry.fitted(), self.symbols())
    }

    /// Writes what `change` makes of each network of the input.
    pub fn map(&self, mut change: impl FnMut(AnyNetwork) -> AnyNetwork) -> Result<()> {
        let changed = self.read_input()?.into_iter().map(|mut entry| {
            entry.saved.network = change(entry.saved.network);
            entry
        });
        self.write(changed.collect::<Vec<_>>())
    }
}

/// The outcome of writing.
pub type Written = std::result::Result<(), formats::Error>;

fn bytes(file: &File) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = match file.path() {
        Some(path) => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
        None => io::stdin().read_to_end(&mut bytes),
    };
    read.map(|_| bytes)
        .map_err(|error| cannot_read(file, error))
}

/// Writes standard output, or a file, which stays as it was if `work` fails.
pub fn print(file: &File, work: impl FnOnce(&mut dyn Write) -> Written) -> Result<()> {
    let Some(path) = file.path() else {
        let mut out = BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout());
        return match work(&mut out).and_then(|()| Ok(out.flush()?)) {
            Err(formats::Error::Io(error)) => Err(error.into()),
            written => written.map_err(|error| Diagnostic::error(Code::Write, error.to_string())),
        };
    };
    atomic::save(path, work)
        .map_err(|error| Diagnostic::error(Code::Write, format!("cannot write `{file}`: {error}")))
}

/// The error for one line of a table or list. Lines count from 1.
pub fn bad_line(file: &File, line: usize, message: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(Code::Format, format!("{file}:{line}: {message}"))
}

/// The number and the two cells of each line of a table that is neither blank nor a `#` comment.
pub fn rows<'a>(
    file: &'a File,
    text: &'a str,
) -> impl Iterator<Item = Result<(usize, &'a str, &'a str)>> {
    let is_comment = |line: &str| line.starts_with('#') && !line.starts_with("#\t");
    let lines = (1..).zip(text.lines().map(|line| line.trim_end_matches('\t')));
    lines
        .filter(move |(_, line)| !line.trim_ascii().is_empty() && !is_comment(line))
        .map(
            |(number, line)| match line.split('\t').collect::<Vec<_>>()[..] {
                [first, second] if !first.is_empty() => Ok((number, first, second)),
                _ => Err(bad_line(
                    file,
                    number,
                    "expected two columns with a tab between them",
                )),
            },
        )
}

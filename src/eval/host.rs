//! The files and programs that a session may reach.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::automaton::limits;
use crate::formats::{self, atomic};

/// What fills a file that is being saved.
pub type Writer<'a> = Box<dyn FnOnce(&mut dyn Write) -> Result<(), formats::Error> + 'a>;

/// A session's only way to files and processes. Each method has the operating system's behaviour,
/// so a host overrides what it restricts or redirects.
pub trait Host: Send + Sync {
    /// Where a file that a script names really is.
    fn path(&self, name: &Path) -> PathBuf {
        name.to_owned()
    }

    /// Whether a file exists.
    fn exists(&self, name: &Path) -> bool {
        self.path(name).exists()
    }

    /// A name that is the same for every way of naming one file.
    fn identity(&self, name: &Path) -> PathBuf {
        let path = self.path(name);
        path.canonicalize().unwrap_or(path)
    }

    /// The whole of a file.
    fn read(&self, name: &Path) -> io::Result<Vec<u8>> {
        let path = self.path(name);
        limits::reserve(usize::try_from(fs::metadata(&path)?.len()).unwrap_or(usize::MAX));
        fs::read(path)
    }

    /// A file, to read in pieces.
    fn open(&self, name: &Path) -> io::Result<Box<dyn Read + Send>> {
        Ok(Box::new(File::open(self.path(name))?))
    }

    /// Writes a file. An earlier one is replaced only by a complete one.
    fn save(&self, name: &Path, write: Writer) -> Result<(), formats::Error> {
        atomic::save(&self.path(name), write)
    }

    /// A program, ready for its arguments.
    fn command(&self, program: &str) -> io::Result<Command> {
        Ok(Command::new(program))
    }
}

/// The operating system, without restrictions.
pub struct System;

impl Host for System {}

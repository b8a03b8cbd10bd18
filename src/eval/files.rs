//! Finding and reading the files that a script names.

use std::path::{Path, PathBuf};

use super::{Result, Session};
use crate::check::nesting;
use crate::formats::text;
use crate::syntax::{SourceId, Span, Word, already_being_read, cannot_read};

impl Session {
    /// The file to read for a name: relative to the working directory if it is there, or else to
    /// the script that names it.
    pub fn resolve(&self, file: &Word) -> PathBuf {
        let path = Path::new(&file.text);
        let beside_script = || {
            self.sources
                .path(file.span.source)?
                .parent()
                .map(|folder| folder.join(path))
        };
        if self.host.exists(path) {
            return path.to_owned();
        }
        beside_script()
            .filter(|path| self.host.exists(path))
            .unwrap_or_else(|| path.to_owned())
    }

    /// Reads and decodes a text file.
    pub fn read_text(&mut self, file: &Word) -> Result<String> {
        self.decode(&self.resolve(file))
            .map_err(|error| error.at(file.span))
    }

    /// Reads and decodes a text file, and keeps it so that spans can point into it, unless the
    /// statement fails.
    pub fn read_source(&mut self, file: &Word) -> Result<SourceId> {
        let source = self
            .load(&self.resolve(file))
            .map_err(|error| error.at(file.span))?;
        self.data_sources.push(source);
        Ok(source)
    }

    /// Reads a script or an expression, and runs `work` on it, unless it is already being read.
    pub fn within_file<T>(
        &mut self,
        file: &Word,
        work: impl FnOnce(&mut Session, SourceId) -> Result<T>,
    ) -> Result<T> {
        let path = self.host.identity(&self.resolve(file));
        if self.open_files.contains(&path) {
            return Err(already_being_read(file));
        }
        nesting::admit_file(self.open_files.len(), file.span)?;
        let source = self
            .load(&self.resolve(file))
            .map_err(|error| error.at(file.span))?;
        self.open_files.push(path);
        self.calls
            .push((format!("in `{}`, read", file.text), file.span));
        let outcome = work(self, source)?;
        self.calls.pop();
        self.open_files.pop();
        Ok(outcome)
    }

    pub(super) fn load(&mut self, path: &Path) -> Result<SourceId> {
        let text = self.decode(path)?;
        if text.len() > Span::MAX_OFFSET {
            return Err(cannot_read(
                path.display(),
                "it is larger than the limit of 4 GB",
            ));
        }
        Ok(self.sources.add_file(path, text))
    }

    fn decode(&mut self, path: &Path) -> Result<String> {
        let decoded = self
            .host
            .read(path)
            .and_then(text::decode)
            .map_err(|error| cannot_read(path.display(), error))?;
        if let Some(notice) = decoded.notice {
            self.notice(format!("{}: {notice}", path.display()));
        }
        Ok(decoded.text)
    }
}

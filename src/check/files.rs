//! Finds and reads the files of a project.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, io};

use rustc_hash::FxHashMap;

use super::Checker;
use crate::formats::text::{self, Decoded};
use crate::syntax::{Code, Diagnostic, SourceId, Sources, Span, Word, cannot_read};

/// The files in which a project says what its build makes.
const BUILD_FILES: [&str; 4] = ["Makefile", "makefile", "GNUmakefile", "Makefile.am"];

/// The file system, with an editor's unsaved texts laid over it.
#[derive(Default)]
pub struct Files {
    /// The folder in which scripts are taken to run.
    pub working_folder: PathBuf,
    /// The texts that replace files, by [`Files::identity`].
    pub unsaved: FxHashMap<PathBuf, String>,
}

impl Files {
    /// A name that is the same for every way of naming one file.
    pub fn identity(path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    fn exists(&self, path: &Path) -> bool {
        path.exists() || self.unsaved.contains_key(path)
    }

    /// The text of a file. A device or a pipe is refused, since reading it might never end.
    pub fn read(&self, path: &Path) -> io::Result<Decoded> {
        let bytes = match self.unsaved.get(&Files::identity(path)) {
            Some(text) => text.clone().into_bytes(),
            None => match fs::metadata(path)? {
                file if !file.is_file() => {
                    return Err(io::Error::other("it is not an ordinary file"));
                }
                file if file.len() > Span::MAX_OFFSET as u64 / 4 => {
                    return Err(io::Error::other("it is larger than the limit of 1 GB"));
                }
                _ => fs::read(path)?,
            },
        };
        text::decode(bytes)
    }

    /// The file that `script` means by a name: in the working folder, as in a run; or else beside
    /// the script, or in `first_folder`, where the script that started the job is.
    pub(super) fn resolve(
        &self,
        name: &str,
        script: &Path,
        first_folder: &Path,
    ) -> Option<PathBuf> {
        let folders = [&self.working_folder, script.parent()?, first_folder];
        folders
            .into_iter()
            .map(|folder| folder.join(name))
            .find(|path| self.exists(path))
    }
}

/// The files of `read lexc`: several, unless together they are the name of one that has spaces in it.
pub fn lexicon_files(
    files: &[&Word],
    sources: &Sources,
    exists: impl Fn(&Word) -> bool,
) -> Vec<Word> {
    let span = files[0].span.to(files[files.len() - 1].span);
    let whole = Word {
        text: sources.slice(span).to_owned(),
        span,
    };
    match exists(&whole) {
        true => vec![whole],
        false => files.iter().copied().cloned().collect(),
    }
}

impl Checker<'_> {
    /// The text of a file, which is read only once.
    pub(super) fn load(&mut self, path: &Path) -> Result<SourceId, Diagnostic> {
        let identity = Files::identity(path);
        if let Some(&source) = self.report.files.get(&identity) {
            if self.unprocessed.contains(&source) {
                self.run.lack_other_parts();
            }
            return Ok(source);
        }
        let decoded = self
            .project
            .files
            .read(path)
            .map_err(|error| cannot_read(path.display(), error))?;
        let directive = preprocessor_directive(&decoded.text);
        let source = self.report.sources.add_file(path, decoded.text);
        if let Some(range) = directive {
            let message =
                "this file is meant for the C preprocessor, so check what that makes of it";
            self.add(Diagnostic::hint(Code::UnbuiltFile, message).at(Span::new(source, range)));
            self.unprocessed.insert(source);
            self.run.lack_other_parts();
        }
        if let Some(notice) = decoded.notice {
            self.add(Diagnostic::notice(notice.to_string()).at(Span::new(source, 0..0)));
        }
        self.report.files.insert(identity, source);
        Ok(source)
    }

    /// Where the file that a script names is, if it exists.
    pub(super) fn resolve(&self, file: &Word) -> Option<PathBuf> {
        let script = self.report.sources.path(file.span.source)?;
        self.project
            .files
            .resolve(&file.text, script, &self.run.first_folder)
    }

    /// The text of a file that a script names. Without it, what it would declare is unknown.
    pub(super) fn include(&mut self, file: &Word) -> Option<SourceId> {
        let Some(path) = self.resolve(file) else {
            self.report_missing(file, false);
            return None;
        };
        self.load(&path)
            .map_err(|error| self.add(error.at(file.span)))
            .ok()
    }

    /// Checks only that a file exists. Its symbols stay unknown.
    pub(super) fn expect_file(&mut self, file: &Word, is_compiled: bool) {
        self.run.knows_symbols = false;
        if self.resolve(file).is_none() {
            self.report_missing(file, is_compiled);
        }
    }

    /// A missing file is an error, unless the script or the build may yet make it.
    fn report_missing(&mut self, file: &Word, is_compiled: bool) {
        if self.run.has_run_programs || self.run.written.contains(&file.text) {
            return;
        }
        let diagnostic = if is_compiled || self.is_built(file) {
            Diagnostic::hint(
                Code::UnbuiltFile,
                format!("`{}` has not been built, so it is not checked", file.text),
            )
        } else {
            cannot_read(&file.text, "there is no such file")
        };
        self.add(diagnostic.at(file.span));
    }

    /// Whether a Makefile beside the script names the file as a target.
    fn is_built(&self, file: &Word) -> bool {
        let files = self.project.files;
        let is_target = |target: &str| match target.split_once('%') {
            Some((start, end)) => {
                file.text.starts_with(start) && file.text.ends_with(end) && target != "%"
            }
            None => Path::new(target).file_name() == Path::new(&file.text).file_name(),
        };
        let folders = [&files.working_folder, &self.run.first_folder];
        let makefiles = folders
            .into_iter()
            .flat_map(|folder| BUILD_FILES.map(|name| folder.join(name)));
        makefiles
            .filter_map(|path| files.read(&path).ok())
            .any(|makefile| {
                let rules = makefile
                    .text
                    .lines()
                    .filter(|line| !line.starts_with(['\t', '#']));
                rules
                    .filter_map(|line| line.split_once(':'))
                    .any(|(targets, _)| targets.split_whitespace().any(is_target))
            })
    }
}

/// The first line that only the C preprocessor would be given. `#define` may be a comment.
fn preprocessor_directive(text: &str) -> Option<Range<usize>> {
    let starts = ["#include \"", "#endif"]
        .into_iter()
        .filter_map(|directive| {
            let mut found = memchr::memmem::find_iter(text.as_bytes(), directive);
            found
                .find(|&at| at == 0 || text.as_bytes()[at - 1] == b'\n')
                .map(|at| at..at + directive.trim_end_matches([' ', '"']).len())
        });
    starts.min_by_key(|range| range.start)
}

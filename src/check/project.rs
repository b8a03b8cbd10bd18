//! Which files are checked together: a script with what it reads, and the parts of one lexicon.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Files, Knowledge};
use crate::syntax::statement::{Content, Kind, Script};
use crate::syntax::{Dialect, SourceId};

/// The language of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Statements.
    Script,
    /// Regular expressions, as `@re` and `hfst-regexp2fst` read them.
    Expressions,
    /// A lexicon.
    Lexc,
    /// Two-level rules.
    Twolc,
}

impl Notation {
    /// The notation that the extension of a file stands for.
    pub fn of_extension(path: &Path) -> Option<Notation> {
        match path.extension()?.to_str()? {
            "fom" | "foma" | "xfst" | "xfscript" | "script" => Some(Notation::Script),
            "regex" | "re" => Some(Notation::Expressions),
            "lexc" => Some(Notation::Lexc),
            "twol" | "twolc" => Some(Notation::Twolc),
            _ => None,
        }
    }

    /// The notation that the first word of a text is a heading of.
    fn of_heading(text: &str) -> Option<Notation> {
        match first_line(text).split_whitespace().next()? {
            "LEXICON" | "Multichar_Symbols" => Some(Notation::Lexc),
            "Alphabet" | "Diacritics" | "Rule-variables" | "Sets" | "Rules" => {
                Some(Notation::Twolc)
            }
            _ => None,
        }
    }
}

/// The first line that is neither blank nor a comment.
fn first_line(text: &str) -> &str {
    let mut lines = text.lines().map(str::trim);
    lines
        .find(|line| !line.is_empty() && !line.starts_with(['!', '#']))
        .unwrap_or_default()
}

/// One file, or the files of one lexicon in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    /// Their language.
    pub notation: Notation,
    /// At least one.
    pub paths: Vec<PathBuf>,
    /// Whether the rest of its lexicon is unknown, so that only its syntax can be judged.
    pub is_fragment: bool,
}

impl Job {
    pub(super) fn of(notation: Notation, path: PathBuf) -> Job {
        Job {
            notation,
            paths: vec![path],
            is_fragment: false,
        }
    }
}

/// Where a check finds its files, and how it reads them.
pub struct Project<'a> {
    /// The files.
    pub files: &'a Files,
    /// The commands.
    pub knowledge: &'a Knowledge,
    /// The dialect that each job starts in.
    pub dialect: Dialect,
}

impl Project<'_> {
    /// The notation of a file, by its extension or else by its first word. `None` if neither tells.
    pub fn notation(&self, path: &Path) -> Option<Notation> {
        Notation::of_extension(path).or_else(|| {
            let text = self.files.read(path).ok()?.text;
            let is_script = self.knowledge.vocabulary.find(first_line(&text)).is_some();
            Notation::of_heading(&text).or(is_script.then_some(Notation::Script))
        })
    }

    /// The jobs that cover the files that a user `listed`, and those `found` in folders. A file that
    /// another of them reads is checked as part of that one, and lexc files are joined.
    pub fn jobs(&self, listed: &[PathBuf], found: &[PathBuf]) -> Vec<Job> {
        let paths = [listed, found].concat();
        let notations: Vec<Option<Notation>> =
            paths.iter().map(|path| self.notation(path)).collect();
        // A file of bare entries has no heading to tell it by.
        let otherwise = if notations.contains(&Some(Notation::Lexc)) {
            Notation::Lexc
        } else {
            Notation::Script
        };
        let is_alone = paths.len() == 1;
        let mut reach = Reach::default();
        let reached: Vec<FxHashSet<PathBuf>> = paths
            .iter()
            .zip(&notations)
            .map(|(path, notation)| match notation.unwrap_or(otherwise) {
                Notation::Script if !is_alone => reach.files_of(self, path),
                _ => FxHashSet::default(),
            })
            .collect();
        let identities: Vec<PathBuf> = paths.iter().map(|path| Files::identity(path)).collect();
        let reads = |reader: usize, read: usize| reached[reader].contains(&identities[read]);
        // Of scripts that read each other, the first is checked.
        let is_covered = |index| {
            (0..paths.len()).any(|other| {
                other != index && reads(other, index) && (other < index || !reads(index, other))
            })
        };
        let (mut jobs, mut listed_parts, mut found_parts) = (Vec::new(), Vec::new(), Vec::new());
        for (index, path) in paths
            .iter()
            .enumerate()
            .filter(|&(index, _)| !is_covered(index))
        {
            match notations[index].unwrap_or(otherwise) {
                Notation::Lexc if index < listed.len() => listed_parts.push(path.clone()),
                Notation::Lexc => found_parts.push(path.clone()),
                notation => jobs.push(Job::of(notation, path.clone())),
            }
        }
        jobs.extend(self.join_listed(listed_parts));
        jobs.extend(self.join_found(&found_parts));
        jobs
    }

    /// The jobs in which `file` is checked, among the `neighbours` that might read or complete it.
    pub fn jobs_around(&self, file: &Path, neighbours: &[PathBuf]) -> Vec<Job> {
        let identity = Files::identity(file);
        let others = |notation| {
            let alike = neighbours
                .iter()
                .filter(move |path| Notation::of_extension(path) == Some(notation));
            alike
                .filter(|path| Files::identity(path) != identity)
                .cloned()
        };
        let mut reach = Reach::default();
        let readers = others(Notation::Script)
            .filter(|script| reach.files_of(self, script).contains(&identity));
        let mut paths: Vec<PathBuf> = readers.collect();
        if paths.is_empty() && self.notation(file) == Some(Notation::Lexc) {
            return vec![self.join_around(file, others(Notation::Lexc))];
        }
        paths.push(file.to_owned());
        self.jobs(&paths, &[])
    }
}

/// The names of the files that each script reads, so that a script is parsed once.
#[derive(Default)]
struct Reach(FxHashMap<PathBuf, Vec<(String, Content)>>);

impl Reach {
    /// Every file that a run of `first` reads.
    fn files_of(&mut self, project: &Project, first: &Path) -> FxHashSet<PathBuf> {
        let first_folder = first.parent().unwrap_or(first);
        let mut reached = FxHashSet::default();
        let mut pending = vec![first.to_owned()];
        while let Some(script) = pending.pop() {
            let inputs = self
                .0
                .entry(Files::identity(&script))
                .or_insert_with(|| inputs(project, &script));
            for (name, content) in &*inputs {
                if let Some(path) = project.files.resolve(name, &script, first_folder)
                    && reached.insert(Files::identity(&path))
                    && *content == Content::Script
                {
                    pending.push(path);
                }
            }
        }
        reached
    }
}

fn inputs(project: &Project, path: &Path) -> Vec<(String, Content)> {
    let text = project
        .files
        .read(path)
        .map(|file| file.text)
        .unwrap_or_default();
    let script = Script::parse(
        &text,
        SourceId::default(),
        project.knowledge.vocabulary,
        project.dialect,
    );
    let arguments = script
        .statements
        .into_iter()
        .flat_map(|statement| statement.arguments.list);
    arguments
        .filter_map(|argument| match argument.kind {
            Kind::Input(content) => Some((argument.word.text, content)),
            _ => None,
        })
        .collect()
}

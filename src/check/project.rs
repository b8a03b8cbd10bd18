//! Which files are checked together: a script with what it reads, and the parts of one lexicon.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Files, Knowledge};
use crate::syntax::statement::{Content, Kind, Script};
use crate::syntax::{Code, Dialect, SourceId};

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

    /// The jobs that cover `paths`. A file that another of them reads is checked as part of that
    /// one, and lexc files are joined.
    pub fn jobs(&self, paths: &[PathBuf]) -> Vec<Job> {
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
        let (mut jobs, mut parts) = (Vec::new(), Vec::new());
        for (index, path) in paths
            .iter()
            .enumerate()
            .filter(|&(index, _)| !is_covered(index))
        {
            match notations[index].unwrap_or(otherwise) {
                Notation::Lexc => parts.push(path.clone()),
                notation => jobs.push(Job {
                    notation,
                    paths: vec![path.clone()],
                }),
            }
        }
        jobs.extend(self.lexicons(parts));
        jobs
    }

    /// The jobs in which `file` is checked, among the `neighbours` that might read or complete it.
    pub fn jobs_around(&self, file: &Path, neighbours: &[PathBuf]) -> Vec<Job> {
        let identity = Files::identity(file);
        let others = || {
            neighbours
                .iter()
                .filter(|path| Files::identity(path) != identity)
        };
        let has = |notation| move |path: &&PathBuf| Notation::of_extension(path) == Some(notation);
        let mut reach = Reach::default();
        let readers = others()
            .filter(has(Notation::Script))
            .filter(|script| reach.files_of(self, script).contains(&identity));
        let mut paths: Vec<PathBuf> = readers.cloned().collect();
        if paths.is_empty()
            && self.notation(file) == Some(Notation::Lexc)
            && !self.is_whole_lexicon(file)
        {
            let lexc = others()
                .filter(has(Notation::Lexc))
                .cloned()
                .chain([identity.clone()]);
            let (roots, mut parts): (Vec<_>, Vec<_>) =
                lexc.partition(|path| self.has_heading(path, &["LEXICON", "Root"]));
            let folder = |root: &Path| root.parent().map(Files::identity).unwrap_or_default();
            let above = roots
                .into_iter()
                .filter(|root| identity.starts_with(folder(root)));
            if let Some(root) =
                above.max_by_key(|root| (*root == identity, folder(root).components().count()))
            {
                parts.retain(|part| Files::identity(part).starts_with(folder(&root)));
                parts.insert(0, root);
                self.put_declarations_first(&mut parts);
                return vec![Job {
                    notation: Notation::Lexc,
                    paths: parts,
                }];
            }
        }
        paths.push(file.to_owned());
        self.jobs(&paths)
    }

    fn is_whole_lexicon(&self, file: &Path) -> bool {
        let report = self.check(&[Job {
            notation: Notation::Lexc,
            paths: vec![file.to_owned()],
        }]);
        let lacks_lexicons = |code| matches!(code, Code::NoRoot | Code::UndefinedLexicon);
        self.has_heading(file, &["LEXICON", "Root"])
            && !report
                .diagnostics
                .iter()
                .any(|diagnostic| lacks_lexicons(diagnostic.code()))
    }

    /// Orders lexc files that were found, and not listed by the user.
    pub fn put_declarations_first(&self, paths: &mut [PathBuf]) {
        paths.sort_by_cached_key(|path| {
            let is_part = Notation::of_extension(path) == Some(Notation::Lexc);
            is_part && !self.has_heading(path, &["Multichar_Symbols"])
        });
    }

    /// One lexicon of all the parts. If several have a `LEXICON Root`, each of those starts one.
    fn lexicons(&self, parts: Vec<PathBuf>) -> Vec<Job> {
        let is_alone = parts.len() == 1;
        let mut jobs: Vec<Job> = Vec::new();
        let mut has_root = false;
        for part in parts {
            let is_root = !is_alone && self.has_heading(&part, &["LEXICON", "Root"]);
            match jobs.last_mut().filter(|_| !(is_root && has_root)) {
                Some(job) => job.paths.push(part),
                None => jobs.push(Job {
                    notation: Notation::Lexc,
                    paths: vec![part],
                }),
            }
            has_root |= is_root;
        }
        jobs
    }

    /// Whether a line of a file starts with these words.
    fn has_heading(&self, path: &Path, words: &[&str]) -> bool {
        self.files.read(path).is_ok_and(|file| {
            let lines = file
                .text
                .lines()
                .filter(|line| line.trim_ascii_start().starts_with(words[0]));
            lines.filter_map(|line| line.split('!').next()).any(|line| {
                line.split_whitespace()
                    .take(words.len())
                    .eq(words.iter().copied())
            })
        })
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

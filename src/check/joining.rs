//! Which lexc files make one lexicon, in a project that joins them before compiling.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::{Files, Job, Notation, Project};
use crate::syntax::lexc::{Item, Reader, Section};

const ROOT: &str = "Root";

/// What one lexc file gives to a lexicon, and what it needs from it.
#[derive(Default)]
struct Part {
    path: PathBuf,
    identity: PathBuf,
    declares_symbols: bool,
    /// Whether it starts in a section that an earlier file opened, or is empty.
    lacks_heading: bool,
    lexicons: FxHashSet<String>,
    continuations: FxHashSet<String>,
}

impl Part {
    fn is_root(&self) -> bool {
        self.lexicons.contains(ROOT)
    }

    fn is_below(&self, root: &Part) -> bool {
        root.identity
            .parent()
            .is_some_and(|folder| self.identity.starts_with(folder))
    }
}

fn job<'a>(parts: impl IntoIterator<Item = &'a Part>) -> Job {
    Job {
        notation: Notation::Lexc,
        paths: parts.into_iter().map(|part| part.path.clone()).collect(),
        is_fragment: false,
    }
}

impl Project<'_> {
    fn part(&self, path: &Path) -> Part {
        let mut part = Part {
            path: path.to_owned(),
            identity: Files::identity(path),
            ..Part::default()
        };
        let text = self
            .files
            .read(path)
            .map(|file| file.text)
            .unwrap_or_default();
        part.lacks_heading = !matches!(
            Reader::new(&text, Section::Start, self.dialect).next_item(),
            Ok(Some(_))
        );
        let mut reader = Reader::new(&text, Section::Lexicon, self.dialect);
        while let Some(item) = reader.next_item().transpose() {
            match item {
                Ok(Item::Multichar(_)) => part.declares_symbols = true,
                Ok(Item::Lexicon(name)) => _ = part.lexicons.insert(name.text.to_owned()),
                Ok(Item::Entry(entry)) if !part.continuations.contains(entry.continuation.text) => {
                    part.continuations
                        .insert(entry.continuation.text.to_owned());
                }
                Ok(_) => {}
                Err(_) => reader.recover(),
            }
        }
        part
    }

    /// One lexicon of the files that a user listed. If several have a `LEXICON Root`, each of
    /// those starts one.
    pub(super) fn join_listed(&self, paths: Vec<PathBuf>) -> Vec<Job> {
        let is_alone = paths.len() == 1;
        let mut jobs: Vec<Job> = Vec::new();
        let mut has_root = false;
        for path in paths {
            let is_root = !is_alone && self.part(&path).is_root();
            match jobs.last_mut().filter(|_| !(is_root && has_root)) {
                Some(job) => job.paths.push(path),
                None => jobs.push(Job::of(Notation::Lexc, path)),
            }
            has_root |= is_root;
        }
        jobs
    }

    /// The lexicons among the files of a folder. A file that none of them needs is a fragment,
    /// or is left out if it cannot be read by itself.
    pub(super) fn join_found(&self, paths: &[PathBuf]) -> Vec<Job> {
        let parts: Vec<Part> = paths.iter().map(|path| self.part(path)).collect();
        let roots = parts.iter().filter(|part| part.is_root());
        let mut jobs: Vec<Job> = roots
            .map(|root| job(completed(vec![root], &parts)))
            .collect();
        let unneeded: Vec<&Part> = parts
            .iter()
            .filter(|part| {
                !part.lacks_heading
                    && !part.lexicons.is_empty()
                    && jobs.iter().all(|job| !job.paths.contains(&part.path))
            })
            .collect();
        jobs.extend(unneeded.into_iter().map(|part| Job {
            is_fragment: true,
            ..job([part])
        }));
        jobs
    }

    /// The lexicon that `file` belongs to: that of the nearest root which needs it, or else is above it.
    pub(super) fn join_around(
        &self,
        file: &Path,
        neighbours: impl Iterator<Item = PathBuf>,
    ) -> Job {
        let own = self.part(file);
        if own.is_root()
            && own
                .continuations
                .iter()
                .all(|next| next == "#" || own.lexicons.contains(next))
        {
            return job([&own]);
        }
        let parts: Vec<Part> = neighbours.map(|path| self.part(&path)).collect();
        if own.is_root() {
            return job(completed(vec![&own], &parts));
        }
        let roots = parts
            .iter()
            .filter(|root| root.is_root() && own.is_below(root));
        let nearest = roots.max_by_key(|root| {
            (
                root.identity.components().count(),
                !root.continuations.is_disjoint(&own.lexicons),
            )
        });
        nearest.map_or_else(
            || job([&own]),
            |root| job(completed(vec![root, &own], &parts)),
        )
    }
}

/// `chosen`, which starts with a root, and the files below that root which define the lexicons that
/// are missing. Nearer files are preferred, since old copies tend to lie deeper.
fn completed<'a>(mut chosen: Vec<&'a Part>, parts: &'a [Part]) -> Vec<&'a Part> {
    let root = chosen[0];
    let mut spare: Vec<&Part> = parts
        .iter()
        .filter(|part| !part.is_root() && part.is_below(root))
        .collect();
    spare.sort_by_key(|part| part.identity.components().count());
    chosen.extend(spare.extract_if(.., |part| {
        !root.declares_symbols && part.declares_symbols && part.lexicons.is_empty()
    }));
    loop {
        let is_missing = |name: &String| {
            chosen.iter().all(|part| !part.lexicons.contains(name))
                && chosen.iter().any(|part| part.continuations.contains(name))
        };
        let Some(needed) = spare
            .iter()
            .position(|part| part.lexicons.iter().any(is_missing))
        else {
            chosen.sort_by_key(|part| !part.declares_symbols);
            return chosen;
        };
        chosen.push(spare.remove(needed));
    }
}

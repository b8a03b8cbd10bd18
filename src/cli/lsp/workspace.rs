//! The open documents, and the check of the projects that they belong to.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::protocol;
use crate::check::{Files, Job, Knowledge, Notation, Project, Report};
use crate::cli::check::grammar_files;
use crate::commands;
use crate::syntax::{Diagnostic, Dialect, Severity, SourceId, Span};

/// How many entries of the workspace's folders are searched for the files that read a document.
const ENTRIES_SEARCHED: usize = 20_000;

/// How many notes of one file an editor is sent. Thousands would delay the errors, and help nobody.
const NOTES_OF_A_FILE: usize = 200;

struct Document {
    /// As the editor spells it.
    uri: String,
    version: Value,
    /// Found again when files are opened or saved, and not at each edit.
    jobs: Vec<Job>,
}

/// The last check of some jobs.
struct Checked {
    jobs: Vec<Job>,
    report: Report,
}

/// What the server knows.
pub struct Workspace {
    root: Option<PathBuf>,
    dialect: Dialect,
    knowledge: Knowledge,
    files: Files,
    /// By [`Files::identity`].
    documents: IndexMap<PathBuf, Document>,
    /// The checks that no edit has outdated. Documents of one project share theirs.
    checks: Vec<Checked>,
    /// The diagnostics that the editor has, by URI.
    published: FxHashMap<String, Value>,
    /// The documents that were opened or edited since then.
    edited: Vec<PathBuf>,
    has_news: bool,
}

/// One document, with the check of its project.
pub struct View<'a> {
    workspace: &'a Workspace,
    /// The check.
    pub report: &'a Report,
    /// The document's text in it.
    pub source: SourceId,
    /// Its file.
    pub path: PathBuf,
    /// Its language.
    pub notation: Notation,
}

impl Workspace {
    pub fn new(root: Option<PathBuf>, dialect: Dialect) -> Workspace {
        let root = root.map(|root| Files::identity(&root));
        Workspace {
            files: Files {
                working_folder: root.clone().unwrap_or_default(),
                ..Files::default()
            },
            root,
            dialect,
            knowledge: commands::knowledge(),
            documents: IndexMap::new(),
            checks: Vec::new(),
            published: FxHashMap::default(),
            edited: Vec::new(),
            has_news: false,
        }
    }

    fn project(&self) -> Project<'_> {
        Project {
            files: &self.files,
            knowledge: &self.knowledge,
            dialect: self.dialect,
        }
    }

    fn jobs_around(&self, file: &Path) -> Vec<Job> {
        let folder = self
            .root
            .as_deref()
            .filter(|root| file.starts_with(root))
            .or(file.parent());
        let mut neighbours =
            folder.map_or_else(Vec::new, |folder| grammar_files(folder, ENTRIES_SEARCHED));
        neighbours.extend(self.documents.keys().filter(|open| !open.exists()).cloned());
        self.project().jobs_around(file, &neighbours)
    }

    /// Takes in a notification from the editor.
    pub fn notice(&mut self, method: &str, parameters: &Value) {
        let document = &parameters["textDocument"];
        let Some(path) = protocol::path_of(&document["uri"]).map(|path| Files::identity(&path))
        else {
            return;
        };
        let text_of = |value: &Value| value["text"].as_str().unwrap_or_default().to_owned();
        match method {
            "textDocument/didOpen" => {
                let uri = document["uri"].as_str().unwrap_or_default().to_owned();
                self.files.unsaved.insert(path.clone(), text_of(document));
                self.documents.insert(
                    path.clone(),
                    Document {
                        uri,
                        version: document["version"].clone(),
                        jobs: Vec::new(),
                    },
                );
            }
            "textDocument/didChange" => {
                let (Some(text), Some(open)) = (
                    self.files.unsaved.get_mut(&path),
                    self.documents.get_mut(&path),
                ) else {
                    return;
                };
                open.version = document["version"].clone();
                for change in parameters["contentChanges"]
                    .as_array()
                    .into_iter()
                    .flatten()
                {
                    let [start, end] =
                        ["start", "end"].map(|end| protocol::offset(text, &change["range"][end]));
                    let range = if change["range"].is_object() {
                        start..end.max(start)
                    } else {
                        0..text.len()
                    };
                    text.replace_range(range, &text_of(change));
                }
            }
            "textDocument/didSave" => self
                .documents
                .values_mut()
                .for_each(|open| open.jobs.clear()),
            "textDocument/didClose" => {
                self.documents.shift_remove(&path);
                self.files.unsaved.remove(&path);
            }
            _ => return,
        }
        let is_edit = method == "textDocument/didChange";
        self.checks.retain(|checked| {
            is_edit
                && !checked.report.files.contains_key(&path)
                && checked.jobs.iter().all(|job| !job.paths.contains(&path))
        });
        self.edited.push(path);
        self.has_news = true;
    }

    /// The position in `checks` of an open document's check, which is made now if need be.
    fn check(&mut self, path: &Path) -> Option<usize> {
        let mut jobs = self.documents.get(path)?.jobs.clone();
        // An edit to another file may have taken this one out of its project.
        for is_fresh in [jobs.is_empty(), true] {
            if is_fresh {
                jobs = self.jobs_around(path);
                self.documents[path].jobs.clone_from(&jobs);
            }
            let position = self
                .checks
                .iter()
                .position(|checked| checked.jobs == jobs)
                .unwrap_or_else(|| {
                    let report = self.project().check(&jobs);
                    self.checks.push(Checked {
                        jobs: jobs.clone(),
                        report,
                    });
                    self.checks.len() - 1
                });
            if is_fresh || self.checks[position].report.files.contains_key(path) {
                return Some(position);
            }
        }
        None
    }

    /// The document with this URI, if it is open and is text.
    pub fn view(&mut self, uri: &Value) -> Option<View<'_>> {
        let path = Files::identity(&protocol::path_of(uri)?);
        let position = self.check(&path)?;
        let report = &self.checks[position].report;
        let source = *report.files.get(&path)?;
        let notation = report
            .notations
            .get(&source)
            .copied()
            .unwrap_or(Notation::Script);
        Some(View {
            workspace: self,
            report,
            source,
            path,
            notation,
        })
    }

    fn uri(&self, path: &Path) -> String {
        let path = Files::identity(path);
        self.documents
            .get(&path)
            .map_or_else(|| protocol::uri_of(&path), |open| open.uri.clone())
    }

    /// The parameters of `publishDiagnostics` for each file that was edited, or whose list changed.
    pub fn changed_diagnostics(&mut self) -> Vec<Value> {
        if !std::mem::take(&mut self.has_news) {
            return Vec::new();
        }
        let open: Vec<PathBuf> = self.documents.keys().cloned().collect();
        let own: Vec<Option<usize>> = open.iter().map(|path| self.check(path)).collect();
        let mut current: IndexMap<String, Value> = IndexMap::new();
        // An open file is judged by its own check, and any other by the first that reads it.
        let checks = || {
            open.iter()
                .zip(&own)
                .filter_map(|(path, check)| Some((path, &self.checks[(*check)?].report)))
        };
        let others =
            checks().flat_map(|(_, report)| report.files.keys().map(move |path| (path, report)));
        for (path, report) in checks().chain(others) {
            current
                .entry(self.uri(path))
                .or_insert_with(|| diagnostics_of(report, path));
        }
        for uri in self.published.keys() {
            current.entry(uri.clone()).or_insert(json!([]));
        }
        let edited: Vec<String> = std::mem::take(&mut self.edited)
            .iter()
            .map(|path| self.uri(path))
            .collect();
        let mut changed = Vec::new();
        for (uri, list) in current {
            let earlier = self
                .published
                .insert(uri.clone(), list.clone())
                .unwrap_or(json!([]));
            if edited.contains(&uri) || earlier != list {
                let mut parameters = json!({ "uri": uri, "diagnostics": list });
                if let Some(open) = self.documents.values().find(|open| open.uri == uri) {
                    parameters["version"] = open.version.clone();
                }
                changed.push(parameters);
            }
        }
        changed
    }
}

fn diagnostics_of(report: &Report, path: &Path) -> Value {
    let Some(&source) = report.files.get(path) else {
        // The file could not be read, and the only diagnostic says why.
        let start = json!({ "line": 0, "character": 0 });
        let reason = |diagnostic: &Diagnostic| json!({ "range": { "start": start, "end": start }, "severity": 1, "message": diagnostic.message() });
        return report
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.span().is_none())
            .map(reason)
            .collect();
    };
    let placed = report.diagnostics.iter().map(|diagnostic| {
        (
            diagnostic,
            diagnostic.span().unwrap_or(Span::new(source, 0..0)),
        )
    });
    let mut notes = 0;
    let here = placed
        .filter(|(_, span)| span.source == source)
        .filter(|(diagnostic, _)| {
            notes += usize::from(diagnostic.severity() == Severity::Notice);
            diagnostic.severity() != Severity::Notice || notes <= NOTES_OF_A_FILE
        });
    here.map(|(diagnostic, span)| protocol::diagnostic(diagnostic, span, &report.sources))
        .collect()
}

impl View<'_> {
    /// The dialect in which files are read.
    pub fn dialect(&self) -> Dialect {
        self.workspace.dialect
    }

    /// The document's text.
    pub fn text(&self) -> &str {
        self.report
            .sources
            .slice(self.report.sources.whole(self.source))
    }

    /// The URI of the file that a span of `report` is in. The library's modules have none.
    pub fn uri(&self, report: &Report, span: Span) -> Option<String> {
        Some(self.workspace.uri(report.sources.path(span.source)?))
    }

    /// A check of this document's project together with every other that reads `file`.
    pub fn widened(&self, file: &Path) -> Report {
        let mut jobs = self.workspace.documents[&self.path].jobs.clone();
        for job in self.workspace.jobs_around(&Files::identity(file)) {
            if !jobs.contains(&job) {
                jobs.push(job);
            }
        }
        self.workspace.project().check(&jobs)
    }
}

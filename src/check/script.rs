//! Follows a script from statement to statement, as a run would, keeping only the names.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Checker, ItemId, Meaning, Notation, lexicon_files, nesting, slips};
use crate::automaton::{Symbols, limits};
use crate::stdlib;
use crate::syntax::script::Claim;
use crate::syntax::statement::{
    Action, Argument, Body, Content, Definition, FunctionDefinition, Kind, Parameter, Script,
    Statement, statements,
};
use crate::syntax::{
    Code, Diagnostic, Dialect, Role, Severity, SourceId, Span, Word, already_being_read,
};

/// A function in scope.
pub(super) struct Function {
    pub(super) item: ItemId,
    pub(super) definition: Arc<FunctionDefinition>,
    /// The [`Run::generation`] in which its body was last read; the library's are never read.
    pub(super) read_in: Option<usize>,
    pub(super) is_imported: bool,
}

/// What a run has defined so far.
#[derive(Default)]
pub(super) struct Run {
    pub(super) dialect: Dialect,
    /// The folder of the file that started the job.
    pub(super) first_folder: PathBuf,
    pub(super) symbols: Symbols,
    pub(super) networks: IndexMap<String, ItemId, FxBuildHasher>,
    /// The networks of library modules, which yield to the script's own.
    pub(super) imports: FxHashMap<String, ItemId>,
    /// By name and number of parameters.
    pub(super) functions: IndexMap<(String, usize), Function, FxBuildHasher>,
    pub(super) features: IndexMap<String, ItemId, FxBuildHasher>,
    pub(super) segments: FxHashMap<String, ItemId>,
    /// Counts the changes to the definitions, after which a function's body may mean something else.
    pub(super) generation: usize,
    /// The functions whose bodies are being read, innermost last.
    pub(super) calls: Vec<Arc<FunctionDefinition>>,
    /// The first use of each bare word of several letters.
    pub(super) bare_words: FxHashMap<String, Span>,
    /// False once a file that was not read may have defined names, symbols or features.
    pub(super) knows_names: bool,
    pub(super) knows_symbols: bool,
    pub(super) knows_features: bool,
    /// What may have made a file that does not exist yet.
    pub(super) has_run_programs: bool,
    pub(super) written: FxHashSet<String>,
    /// `lexc-weights`.
    pub(super) weighs_entries: bool,
    pub(super) silenced: FxHashSet<Code>,
    open_files: Vec<SourceId>,
    defined: Vec<ItemId>,
    has_quit: bool,
}

impl Run {
    pub(super) fn new(dialect: Dialect, first_folder: PathBuf) -> Run {
        Run {
            dialect,
            first_folder,
            knows_names: true,
            knows_symbols: true,
            knows_features: true,
            ..Run::default()
        }
    }

    /// Keeps quiet about whatever a text that was not read might explain.
    pub(super) fn lack_other_parts(&mut self) {
        (self.knows_names, self.knows_symbols, self.knows_features) = (false, false, false);
        self.silenced.extend([
            Code::NoRoot,
            Code::UndefinedLexicon,
            Code::UnreachableLexicon,
            Code::UndeclaredTag,
            Code::UndeclaredFlag,
            Code::UnusedDefinition,
        ]);
    }

    pub(super) fn network(&self, name: &str) -> Option<ItemId> {
        self.networks
            .get(name)
            .or_else(|| self.imports.get(name))
            .copied()
    }
}

impl Checker<'_> {
    /// Checks the script that starts a job.
    pub(super) fn script(&mut self, source: SourceId) {
        self.run.open_files.push(source);
        self.statements(source);
        self.run.open_files.pop();
    }

    fn statements(&mut self, source: SourceId) {
        self.report.notations.insert(source, Notation::Script);
        let text = self.report.sources.text(source);
        let (whole, vocabulary) = (
            self.report.sources.whole(source),
            self.project.knowledge.vocabulary,
        );
        for statement in statements(&text, whole, vocabulary, self.run.dialect) {
            self.add_all(statement.error.clone());
            if self.run.has_quit {
                break;
            }
            self.statement(statement);
        }
    }

    fn statement(&mut self, mut statement: Statement) {
        limits::checkpoint();
        let Action::Command(command) = statement.action else {
            return;
        };
        let signature = &self.project.knowledge.vocabulary[command];
        if !statement
            .error
            .as_ref()
            .is_some_and(Diagnostic::is_unfinished)
        {
            self.add_all(std::mem::take(&mut statement.warnings));
        }
        if statement.error.is_some() {
            return self.salvage(&statement);
        }
        let arguments = &statement.arguments;
        if arguments.get(Kind::Warning).is_some() && arguments.get(Kind::Value).is_some() {
            match arguments.warning_switch() {
                Ok((code, true)) => _ = self.run.silenced.remove(&code),
                Ok((code, false)) => _ = self.run.silenced.insert(code),
                Err(error) => self.add(error),
            }
        }
        if arguments.get(Kind::Variable).is_some() {
            self.add_all((self.project.knowledge.review_setting)(arguments));
            self.run.weighs_entries =
                (self.project.knowledge.weighs_entries_after)(arguments, self.run.weighs_entries);
            self.run.dialect = statement.dialect_set().unwrap_or(self.run.dialect);
        }
        let lexicon: Vec<&Word> = arguments
            .all(Kind::Input(Content::Lexc))
            .map(|file| &file.word)
            .collect();
        if !lexicon.is_empty() {
            self.read_lexicon(&lexicon);
        }
        arguments
            .list
            .iter()
            .for_each(|argument| self.argument(argument));
        if let Some(body) = &arguments.body {
            self.body(body, statement.span);
        }
        self.run.has_quit |= signature.has(Parameter::EndOfScript);
        self.run.has_run_programs |= signature.has(Parameter::Verbatim(Kind::ShellCommand));
        if signature.has(Parameter::AllDefinitions) {
            for &item in self.run.networks.values() {
                self.report.index.get_mut(item).is_needed = true;
            }
        }
    }

    fn argument(&mut self, Argument { kind, word, .. }: &Argument) {
        match kind {
            Kind::Name | Kind::LenientName => match self.run.network(&word.text) {
                Some(item) => self.report.index.add_use(word.span, item),
                None if self.run.knows_names => {
                    let error =
                        slips::undefined(word, self.run.networks.keys().map(String::as_str));
                    self.add(if *kind == Kind::Name {
                        error
                    } else {
                        error.demoted(Severity::Warning, Code::NoEffect)
                    });
                }
                None => {}
            },
            Kind::ForgottenName => self.forget(word),
            Kind::Module => match stdlib::module(word) {
                Ok(module) => self.import(module),
                Err(error) => self.add(error),
            },
            Kind::Symbol => _ = self.run.symbols.intern(&word.text),
            Kind::Output => _ = self.run.written.insert(word.text.clone()),
            Kind::Input(Content::Script) => self.within(word, Checker::statements),
            Kind::Input(Content::Expression) => self.within(word, Checker::expression_file),
            Kind::Input(Content::Twolc) => self.within(word, Checker::twolc),
            Kind::Input(Content::Features) => self.read_features(word),
            Kind::Input(Content::Definitions) => {
                self.run.knows_names = false;
                self.expect_file(word, true);
            }
            Kind::Input(Content::Networks) => self.expect_file(word, true),
            Kind::Input(Content::Data) => self.expect_file(word, false),
            _ => {}
        }
    }

    /// Checks a file that a script names, unless it is already being read.
    pub(super) fn within(&mut self, file: &Word, check: fn(&mut Self, SourceId)) {
        match self.include(file) {
            Some(source) if self.run.open_files.contains(&source) => {
                self.add(already_being_read(file));
            }
            Some(source) => {
                if let Err(error) = nesting::admit_file(self.run.open_files.len(), file.span) {
                    return self.add(error);
                }
                self.run.open_files.push(source);
                nesting::with_stack(|| check(self, source));
                self.run.open_files.pop();
            }
            None => {
                (
                    self.run.knows_names,
                    self.run.knows_symbols,
                    self.run.knows_features,
                ) = (false, false, false)
            }
        }
    }

    fn read_lexicon(&mut self, files: &[&Word]) {
        let exists = |file: &Word| self.resolve(file).is_some();
        let files = lexicon_files(files, &self.report.sources, exists);
        let sources: Vec<Option<SourceId>> = files.iter().map(|file| self.include(file)).collect();
        match sources.into_iter().collect::<Option<Vec<_>>>() {
            Some(sources) => self.lexc(&sources),
            None => self.run.knows_symbols = false,
        }
    }

    fn body(&mut self, body: &Body, extent: Span) {
        match body {
            Body::Definition(Definition::Function(function)) => {
                return self.define_function(function, extent, false);
            }
            Body::Definition(Definition::Top(_)) => {}
            Body::Definition(Definition::Network(_, expr))
            | Body::Expression(expr)
            | Body::Claim(Claim::True(expr)) => self.expression(expr),
            Body::Claim(Claim::Equal(left, right)) => [left, right]
                .into_iter()
                .for_each(|expr| self.expression(expr)),
            _ => self.phonology(body, extent),
        }
        if let Some(name) = body.name() {
            self.define_network(name, extent);
        }
    }

    /// Takes the names from a statement that does not parse, so that one slip gives one error, and
    /// an editor can still follow them.
    fn salvage(&mut self, statement: &Statement) {
        let text = self.report.sources.text(statement.span.source);
        let defined = statement.defined.as_ref();
        for (role, span) in statement.pieces(&text, self.project.knowledge.vocabulary) {
            let name = &text[span.range()];
            let function = || {
                self.run
                    .functions
                    .iter()
                    .find(|((other, _), _)| other == name)
                    .map(|(_, function)| function.item)
            };
            if role == Role::Word
                && defined.is_none_or(|defined| defined.span != span)
                && let Some(item) = self.run.network(name).or_else(function)
            {
                self.report.index.add_use(span, item);
            }
        }
        match defined {
            Some(name) if text[name.span.range().end..].starts_with('(') => {
                self.run.knows_names = false
            }
            Some(name) => self.define_network(name, statement.span),
            // It may have been a `segment`.
            None => self.run.knows_features = false,
        }
    }

    pub(super) fn define_network(&mut self, name: &Word, extent: Span) {
        let item = self
            .report
            .index
            .define(Meaning::Network, &name.text, name.span, extent);
        self.run.networks.insert(name.text.clone(), item);
        self.run.defined.push(item);
        self.run.generation += 1;
    }

    fn define_function(
        &mut self,
        definition: &Arc<FunctionDefinition>,
        extent: Span,
        is_imported: bool,
    ) {
        let name = &definition.name;
        let item = self
            .report
            .index
            .define(Meaning::Function, &name.text, name.span, extent);
        let key = (name.text.clone(), definition.parameters.len());
        if is_imported
            && self
                .run
                .functions
                .get(&key)
                .is_some_and(|own| !own.is_imported)
        {
            return;
        }
        let function = Function {
            item,
            definition: Arc::clone(definition),
            read_in: None,
            is_imported,
        };
        self.run.functions.insert(key, function);
        self.run.defined.extend((!is_imported).then_some(item));
        self.run.generation += 1;
    }

    fn forget(&mut self, name: &Word) {
        let text = name.text.trim_end_matches(['(', ')']);
        let mut forgotten: Vec<ItemId> = self.run.networks.shift_remove(text).into_iter().collect();
        if forgotten.is_empty() {
            let namesakes = self.run.functions.extract_if(.., |(other, _), function| {
                other == text && !function.is_imported
            });
            forgotten.extend(namesakes.map(|(_, function)| function.item));
        }
        if forgotten.is_empty() && self.run.knows_names {
            self.add(slips::nothing_forgotten(text, name.span));
        }
        let start = name.span.range().start;
        let place = Span::new(
            name.span.source,
            start..name.span.range().end - (name.text.len() - text.len()),
        );
        forgotten
            .into_iter()
            .for_each(|item| self.report.index.mention(place, item));
        self.run.generation += 1;
    }

    /// Takes the names of a library module, whose text is known to be right.
    fn import(&mut self, module: &stdlib::Module) {
        let source = self.report.sources.add(module.file_name(), module.source);
        let script = Script::parse(
            module.source,
            source,
            self.project.knowledge.vocabulary,
            Dialect::Sandhi,
        );
        for statement in script.statements {
            let Some(body) = &statement.arguments.body else {
                continue;
            };
            match (
                body,
                body.name().filter(|name| stdlib::is_exported(&name.text)),
            ) {
                (_, None) => {}
                (Body::Definition(Definition::Function(function)), _) => {
                    self.define_function(function, statement.span, true)
                }
                (_, Some(name)) => {
                    let item = self.report.index.define(
                        Meaning::Network,
                        &name.text,
                        name.span,
                        statement.span,
                    );
                    self.run.imports.insert(name.text.clone(), item);
                }
            }
        }
    }

    /// Reads the functions that nothing called, and notes the definitions that nothing used.
    pub(super) fn end_run(&mut self) {
        for position in 0..self.run.functions.len() {
            if self.run.functions[position].read_in.is_none() {
                self.read_function(position);
            }
        }
        for id in std::mem::take(&mut self.run.defined) {
            let item = &self.report.index[id];
            let note = Diagnostic::hint(
                Code::UnusedDefinition,
                format!("`{}` is never used", item.name),
            );
            self.note_if_needless(id, note.at(item.place));
        }
    }
}

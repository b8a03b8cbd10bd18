//! The lexc compiler (Karttunen 1993).

mod align;
mod lexicons;
mod sloppiness;
mod spelling;
mod undeclared;

use lexicons::{LexiconId, Lexicons};
use sloppiness::Sloppiness;
use spelling::Speller;
use undeclared::Undeclared;

use crate::automaton::{Network, Symbol};
use crate::syntax::lexc::{Entry, Form, Item, Reader, Section, Text, sides, unescape};
use crate::syntax::{Code, Diagnostic, Findings, SourceId, Span};
use crate::xerox::{Environment, Result};

/// The settings of a compilation.
#[derive(Clone, Copy)]
pub struct Options {
    /// Whether the two sides of an entry are aligned by edit distance.
    pub aligns: bool,
}

/// Compiles the texts as one lexicon.
pub fn compile(
    environment: &mut dyn Environment,
    texts: &[SourceId],
    options: Options,
) -> Result<Network> {
    let mut compiler = Compiler::new(environment, options);
    let mut section = Section::Start;
    for &source in texts {
        section = compiler.read(environment, source, section)?;
    }
    let Compiler {
        lexicons,
        speller,
        sloppiness,
        undeclared,
        mut findings,
        ..
    } = compiler;
    if lexicons.root().is_none() {
        return Err(
            Diagnostic::error(Code::Syntax, "there is no lexicon to read")
                .note("a lexicon starts with a line such as `LEXICON Root`"),
        );
    }
    sloppiness.finish(&lexicons, environment.sources(), &mut findings);
    undeclared.finish(&mut findings);
    environment.report_findings(findings)?;
    Ok(lexicons.link(speller.declared()))
}

/// What the files read so far have declared.
struct Compiler {
    lexicons: Lexicons,
    current: Option<LexiconId>,
    speller: Speller,
    aligns: bool,
    /// The sides of the latest entry; kept for their memory.
    upper: Vec<Symbol>,
    lower: Vec<Symbol>,
    sloppiness: Sloppiness,
    undeclared: Undeclared,
    findings: Findings,
}

impl Compiler {
    fn new(environment: &dyn Environment, options: Options) -> Compiler {
        Compiler {
            lexicons: Lexicons::default(),
            current: None,
            speller: Speller::new(environment.symbols().clone()),
            aligns: options.aligns,
            upper: Vec::new(),
            lower: Vec::new(),
            sloppiness: Sloppiness::default(),
            undeclared: Undeclared::default(),
            findings: Findings::default(),
        }
    }

    /// Reads a file that starts in `section`, and gives the section in which it ends.
    fn read(
        &mut self,
        environment: &mut dyn Environment,
        source: SourceId,
        section: Section,
    ) -> Result<Section> {
        let text = environment.sources().text(source);
        let mut reader = Reader::new(&text, section);
        let span = |text: Text| Span::new(source, text.range());
        while let Some(item) = reader
            .next_item()
            .map_err(|error| error.in_source(source))?
        {
            self.sloppiness
                .inspect(&item, source, &text, &mut self.findings);
            match item {
                Item::Multichar(symbol) => {
                    let name = unescape(symbol.text);
                    self.undeclared.note_declaration(&name, span(symbol));
                    self.speller.declare(&name);
                }
                Item::Definition(name, body) => {
                    let name = unescape(name.text);
                    let plan = environment.expression(span(body))?.named(name.as_str());
                    environment.bind(name, plan);
                }
                Item::Lexicon(name) => self.start_lexicon(name.text, span(name)),
                Item::Entry(entry) => self.add_entry(environment, source, &entry)?,
                Item::Dropped(_) => {}
            }
        }
        self.sloppiness.end_file(&text, &mut self.findings);
        Ok(reader.section())
    }

    fn start_lexicon(&mut self, name: &str, heading: Span) {
        let id = self.lexicons.id(name);
        self.current = Some(id);
        if *self.lexicons.get_mut(id).defined.get_or_insert(heading) != heading {
            let message = format!(
                "`LEXICON {name}` is defined again; these entries were added to the earlier ones"
            );
            self.findings.add(Code::RepeatedLexicon, heading, message);
        }
    }

    fn add_entry(
        &mut self,
        environment: &mut dyn Environment,
        source: SourceId,
        entry: &Entry,
    ) -> Result<()> {
        let Some(current) = self.current else {
            return Ok(());
        };
        let next = self.lexicons.id(entry.continuation.text);
        let continuation = self.lexicons.get_mut(next);
        continuation
            .first_use
            .get_or_insert(Span::new(source, entry.continuation.range()));
        continuation.uses += 1;
        match entry.form {
            None => self.lexicons.add_path(current, std::iter::empty(), next),
            Some(Form::Strings(form)) => self.add_strings(current, source, form, next),
            Some(Form::Regex(body)) => {
                let network = environment
                    .expression(Span::new(source, body.range()))?
                    .build();
                self.lexicons.add_regex(current, network, next);
            }
        }
        Ok(())
    }

    fn add_strings(&mut self, to: LexiconId, source: SourceId, form: Text, next: LexiconId) {
        let (upper, lower) = sides(form.text);
        self.speller.spell(
            upper,
            &mut self.upper,
            &mut self
                .undeclared
                .watch(source, form.start + upper.len(), lower.is_some()),
        );
        let Some(lower) = lower else {
            return self.lexicons.add_path(
                to,
                self.upper.iter().map(|&symbol| (symbol, symbol)),
                next,
            );
        };
        self.speller.spell(
            lower,
            &mut self.lower,
            &mut self.undeclared.watch(source, form.range().end, false),
        );
        if self.aligns {
            self.lexicons.add_path(
                to,
                align::by_common_symbols(&self.upper, &self.lower).into_iter(),
                next,
            );
        } else {
            self.lexicons
                .add_path(to, align::from_left(&self.upper, &self.lower), next);
        }
    }
}

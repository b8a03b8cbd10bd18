//! The lexc compiler (Karttunen 1993).

mod align;
mod checks;
mod lexicons;
mod sloppiness;
mod spelling;
mod undeclared;

use checks::Checks;
use lexicons::{LexiconId, Lexicons};
use sloppiness::Sloppiness;
use spelling::Speller;
use undeclared::Undeclared;

use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{Network, Symbol};
use crate::syntax::lexc::{Entry, Form, Item, Reader, Section, Text, unescape};
use crate::syntax::{Code, Diagnostic, Dialect, Difference, Findings, SourceId, Span, Word};
use crate::xerox::{Environment, Result};

/// How many syntax errors are kept. A file with more is not lexc.
const MOST_ERRORS: usize = 1000;

/// The settings of a compilation.
#[derive(Clone, Default)]
pub struct Options {
    /// Whether the two sides of an entry are aligned by edit distance.
    pub aligns: bool,
    /// Whether a flag `@P.LEXNAME.name@` marks each way into a lexicon, as `hfst-lexc -F` has it.
    pub marks_lexicons: bool,
    /// Whether a gloss such as `"weight: 2"` gives its entry a weight.
    pub weights: bool,
    /// Texts that stand for one symbol beside those of `Multichar_Symbols`: the declared segments.
    pub spellings: Vec<(String, Symbol)>,
    /// The faults that are looked for only on request.
    pub checked: Vec<Code>,
    /// The warnings that are errors.
    pub fatal: Vec<Code>,
}

/// Compiles the texts as one lexicon.
pub fn compile(
    environment: &mut dyn Environment,
    texts: &[SourceId],
    options: Options,
) -> Result<AnyNetwork> {
    let (lexicons, speller, findings) =
        Compiler::new(environment, &options, true).read_all(environment, texts)?;
    for warning in findings.into_warnings(environment.sources()) {
        if options.fatal.contains(&warning.code()) {
            return Err(warning.into_error());
        }
        environment.diagnose(warning)?;
    }
    let start = lexicons.root().filter(|_| options.marks_lexicons);
    let start =
        start.map(|root| AnyNetwork::from(Network::symbol(lexicon_flag(environment, root))));
    let words = lexicons.link(speller.declared());
    Ok(start
        .into_iter()
        .fold(words, |words, start| start.concat(&words)))
}

/// Reports what [`compile`] would, without building the network.
pub fn check(
    environment: &mut dyn Environment,
    texts: &[SourceId],
    options: Options,
) -> Result<()> {
    let (_, _, findings) =
        Compiler::new(environment, &options, false).read_all(environment, texts)?;
    environment.report_findings(findings)
}

/// The line in which foma counts the entries, as it reads them.
pub fn spell_counts(counts: &[(String, usize)]) -> String {
    /// foma shows its progress after each so many entries.
    const STEP: usize = 10_000;
    let spell = |(name, count): &(String, usize)| {
        let progress: String = (STEP..=*count)
            .step_by(STEP)
            .map(|done| format!("{done}..."))
            .collect();
        format!("{name}...{progress}{count}")
    };
    counts.iter().map(spell).collect::<Vec<_>>().join(", ")
}

fn lexicon_flag(environment: &dyn Environment, name: &str) -> Symbol {
    let flag = format!("@P.LEXNAME.{}@", unescape(name));
    environment.symbols().intern(&flag)
}

/// The word after `weight:` in a gloss.
fn weight_in(gloss: &str) -> Option<&str> {
    let rest = gloss.split_once("weight:")?.1.trim_start();
    rest.split([' ', '\t', '"', ';'])
        .next()
        .map(|word| word.trim_end_matches(','))
}

/// What the files read so far have declared.
struct Compiler {
    lexicons: Lexicons,
    current: Option<LexiconId>,
    /// Each heading, and the number of entries under it.
    counts: Vec<(String, usize)>,
    /// Whether entries are kept, and not only examined.
    builds: bool,
    /// The syntax errors so far.
    errors: Vec<Diagnostic>,
    speller: Speller,
    dialect: Dialect,
    aligns: bool,
    marks_lexicons: bool,
    weights: bool,
    /// The sides and the labels of the latest entry; kept for their memory.
    upper: Vec<Symbol>,
    lower: Vec<Symbol>,
    labels: Vec<(Symbol, Symbol)>,
    checks: Checks,
    sloppiness: Sloppiness,
    undeclared: Undeclared,
    findings: Findings,
}

impl Compiler {
    fn new(environment: &dyn Environment, options: &Options, builds: bool) -> Compiler {
        let (dialect, symbols) = (environment.dialect(), environment.symbols());
        let mut speller = Speller::new(symbols.clone());
        for (spelling, symbol) in &options.spellings {
            speller.add_segment(spelling, *symbol);
        }
        if dialect.has(Difference::LexcZeroNames) {
            speller.add_spelling("@0@", Symbol::EPSILON);
            speller.add_spelling("@_EPSILON_SYMBOL_@", Symbol::EPSILON);
            speller.add_spelling("@ZERO@", symbols.intern("0"));
        }
        Compiler {
            lexicons: Lexicons::new(dialect),
            current: None,
            counts: Vec::new(),
            builds,
            errors: Vec::new(),
            speller,
            dialect,
            aligns: options.aligns,
            marks_lexicons: options.marks_lexicons,
            weights: options.weights,
            labels: Vec::new(),
            checks: Checks::new(&options.checked, symbols),
            upper: Vec::new(),
            lower: Vec::new(),
            sloppiness: Sloppiness::default(),
            undeclared: Undeclared::default(),
            findings: Findings::default(),
        }
    }

    fn read_all(
        mut self,
        environment: &mut dyn Environment,
        texts: &[SourceId],
    ) -> Result<(Lexicons, Speller, Findings)> {
        let mut section = Section::Start;
        for &source in texts {
            section = self.read(environment, source, section)?;
        }
        let (mut findings, is_well_formed) = (self.findings, self.errors.is_empty());
        environment.report_errors(self.errors)?;
        environment.count_entries(&self.counts)?;
        if self.lexicons.root().is_none() && is_well_formed {
            return Err(
                Diagnostic::error(Code::Syntax, "there is no lexicon to read")
                    .note("a lexicon starts with a line such as `LEXICON Root`"),
            );
        }
        self.sloppiness
            .finish(&self.lexicons, environment.sources(), &mut findings);
        self.undeclared.finish(&mut findings);
        self.checks.lexicons(&self.lexicons, &mut findings);
        Ok((self.lexicons, self.speller, findings))
    }

    /// Reads a file that starts in `section`, and gives the section in which it ends.
    fn read(
        &mut self,
        environment: &mut dyn Environment,
        source: SourceId,
        section: Section,
    ) -> Result<Section> {
        let text = environment.sources().text(source);
        let mut reader = Reader::new(&text, section, self.dialect);
        let span = |text: Text| Span::new(source, text.range());
        while let Some(item) = reader.next_item().transpose() {
            let item = match item {
                Ok(item) => item,
                Err(error) => {
                    self.errors
                        .extend((self.errors.len() < MOST_ERRORS).then(|| error.in_source(source)));
                    reader.recover();
                    continue;
                }
            };
            self.sloppiness
                .inspect(&item, source, &text, &mut self.findings);
            match item {
                Item::Multichar(symbol) => {
                    let name = unescape(symbol.text);
                    self.undeclared.note_declaration(&name, span(symbol));
                    self.checks.note_declaration(&name);
                    self.speller.declare(&name);
                }
                Item::Definition(name, body) => {
                    let name = Word {
                        text: unescape(name.text),
                        span: span(name),
                    };
                    let plan = environment
                        .expression(span(body))?
                        .named(name.text.as_str());
                    environment.bind(name, plan);
                }
                Item::Lexicon(name) => {
                    self.checks.heading(&text, span(name), &mut self.findings);
                    self.start_lexicon(name.text, span(name));
                }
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
        self.counts.push((name.to_owned(), 0));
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
        let (Some(current), Some((_, count))) = (self.current, self.counts.last_mut()) else {
            return Ok(());
        };
        *count += 1;
        let next = self.lexicons.id(entry.continuation.text);
        let continuation = self.lexicons.get_mut(next);
        continuation
            .first_use
            .get_or_insert(Span::new(source, entry.continuation.range()));
        continuation.uses += 1;
        let exit = (next, self.weight(source, entry)?);
        let Some(form) = entry.form else {
            self.lexicons.add_path(current, std::iter::empty(), exit);
            return Ok(());
        };
        let flag = self
            .marks_lexicons
            .then(|| lexicon_flag(environment, entry.continuation.text));
        if let Form::Regex(body) = form {
            let plan = environment.expression(Span::new(source, body.range()))?;
            let marked = |network: AnyNetwork, flag| network.concat(&Network::symbol(flag).into());
            let network = flag.into_iter().fold(plan.build_any(), marked);
            let span = Span::new(source, body.range());
            self.checks
                .regex(network.shape().sigma(), span, &mut self.findings);
            self.lexicons.add_regex(current, network, exit);
        } else if let Some((upper, lower)) = form.sides() {
            self.spell(source, upper, lower);
            let span = Span::new(source, form.range());
            self.checks.entry(&self.labels, span, &mut self.findings);
            self.labels.extend(flag.map(|flag| (flag, flag)));
            if self.builds {
                self.lexicons
                    .add_path(current, self.labels.iter().copied(), exit);
            }
            self.labels.clear();
        }
        Ok(())
    }

    /// What the gloss of an entry says that it weighs, if weights count.
    fn weight(&mut self, source: SourceId, entry: &Entry) -> Result<Weight> {
        let Some((gloss, number)) = entry
            .gloss
            .and_then(|gloss| Some((gloss, weight_in(gloss.text)?)))
        else {
            return Ok(Weight::ZERO);
        };
        let (weight, span) = (number.parse::<Weight>(), Span::new(source, gloss.range()));
        if self.weights {
            return weight
                .map_err(|fault| Diagnostic::error(Code::Syntax, fault.to_string()).at(span));
        }
        if weight.is_ok_and(|weight| weight != Weight::ZERO) {
            let message = format!(
                "{} was ignored; weights count after `set lexc-weights ON`",
                gloss.text
            );
            self.findings.add(Code::IgnoredWeight, span, message);
        }
        Ok(Weight::ZERO)
    }

    /// Puts the pairs of symbols of an entry in `labels`.
    fn spell(&mut self, source: SourceId, upper: Text, lower: Option<Text>) {
        let mut watch = self
            .undeclared
            .watch(source, upper.range().end, lower.is_some());
        self.speller.spell(upper.text, &mut self.upper, &mut watch);
        let Some(lower) = lower else {
            return self
                .labels
                .extend(self.upper.iter().map(|&symbol| (symbol, symbol)));
        };
        let mut watch = self.undeclared.watch(source, lower.range().end, false);
        self.speller.spell(lower.text, &mut self.lower, &mut watch);
        if !self.aligns {
            return self
                .labels
                .extend(align::from_left(&self.upper, &self.lower));
        }
        if !self.dialect.has(Difference::LexcAlignsZeros) {
            self.upper.retain(|&symbol| symbol != Symbol::EPSILON);
            self.lower.retain(|&symbol| symbol != Symbol::EPSILON);
        }
        self.labels
            .extend(align::by_common_symbols(&self.upper, &self.lower));
    }
}

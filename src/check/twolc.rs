//! The sets, definitions, variables and rules of a two-level grammar.

use rustc_hash::FxHashMap;

use super::{Checker, ItemId, Meaning, Notation};
use crate::syntax::lexc::{Text, unescape};
use crate::syntax::twolc::{self, Pair, Term};
use crate::syntax::{Code, Diagnostic, SourceId, Span};
use crate::xerox;

type Names<'a> = FxHashMap<&'a str, ItemId>;

impl Checker<'_> {
    pub(super) fn twolc(&mut self, source: SourceId) {
        self.report.notations.insert(source, Notation::Twolc);
        if let Err(error) = xerox::twolc::check(self, source) {
            self.add(error);
        }
        let text = self.report.sources.text(source);
        let (grammar, errors) = twolc::parse(&text);
        let span = |text: &Text| Span::new(source, text.range());
        let mut names = Names::default();
        let sets = grammar
            .sets
            .iter()
            .map(|(name, members)| (name, members.clone()));
        let definitions = grammar
            .definitions
            .iter()
            .map(|(name, terms)| (name, words(terms).collect()));
        for (name, parts) in sets.chain(definitions) {
            self.resolve_words(source, parts.iter().copied(), &[&names]);
            let extent = span(name).to(span(parts.last().unwrap_or(name)));
            let item = self
                .report
                .index
                .define(Meaning::Set, name.text, span(name), extent);
            names.insert(name.text, item);
            if errors.is_empty() {
                let note = Diagnostic::hint(
                    Code::UnusedDefinition,
                    format!("`{}` is never used", name.text),
                );
                self.note_if_needless(item, note.at(span(name)));
            }
        }
        for rule in &grammar.rules {
            let mut variables = Names::default();
            for (variable, values) in rule.blocks.iter().flat_map(|block| &block.variables) {
                let place = span(variable);
                variables.insert(
                    variable.text,
                    self.report
                        .index
                        .define(Meaning::Parameter, variable.text, place, place),
                );
                self.resolve_words(source, values.iter().copied(), &[&names]);
            }
            let contexts = rule.contexts.iter().chain(&rule.exceptions).flatten();
            let parts: Vec<Text> = std::iter::once(&rule.centre)
                .chain(contexts)
                .flat_map(|terms| words(terms))
                .collect();
            let extent = span(&rule.title).to(span(parts.last().unwrap_or(&rule.title)));
            self.report
                .index
                .define(Meaning::Rule, rule.title.text, span(&rule.title), extent);
            self.resolve_words(source, parts.into_iter(), &[&variables, &names]);
        }
        let declared = grammar
            .alphabet
            .iter()
            .flat_map(|pair| [pair.upper, pair.lower])
            .flatten();
        for symbol in declared {
            self.report.index.add_bare_symbol(symbol.text);
            if unescape(symbol.text).chars().nth(1).is_some() {
                self.report.index.define(
                    Meaning::Tag,
                    &unescape(symbol.text),
                    span(&symbol),
                    span(&symbol),
                );
            }
        }
    }

    /// Records each word as a use in the first scope that has it, or else as a symbol.
    fn resolve_words<'a>(
        &mut self,
        source: SourceId,
        words: impl Iterator<Item = Text<'a>>,
        scopes: &[&Names],
    ) {
        for word in words {
            match scopes.iter().find_map(|scope| scope.get(word.text)) {
                Some(&item) => self
                    .report
                    .index
                    .add_use(Span::new(source, word.range()), item),
                None => self.report.index.add_bare_symbol(word.text),
            }
        }
    }
}

/// The words of an expression, in the order in which they are written.
fn words<'a>(terms: &[Term<Pair<'a>>]) -> impl Iterator<Item = Text<'a>> {
    let sides = terms.iter().flat_map(|term| match term {
        Term::Leaf(pair) => [pair.upper, pair.lower.filter(|_| !pair.is_bare)],
        _ => [None, None],
    });
    sides.flatten()
}

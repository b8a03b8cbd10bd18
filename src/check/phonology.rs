//! The features and segments that a script declares, and their uses in rules and searches.

use super::{Checker, ItemId, Meaning, slips};
use crate::syntax::script::phonology::{Matrix, Segment};
use crate::syntax::statement::Body;
use crate::syntax::{Role, Span, Word, script};

impl Checker<'_> {
    pub(super) fn phonology(&mut self, body: &Body, extent: Span) {
        match body {
            Body::Segment(segment) => self.declare_segment(segment, extent),
            Body::Rule(rule) => {
                for subrule in rule.ranks.iter().flatten() {
                    let parts = [&subrule.target, &subrule.change]
                        .into_iter()
                        .chain(&subrule.left)
                        .chain(&subrule.right);
                    parts.for_each(|part| self.expression(part));
                }
            }
            _ => self.mention_words(extent),
        }
    }

    /// Records each word that is the name of a definition or a segment.
    fn mention_words(&mut self, extent: Span) {
        let text = self.report.sources.text(extent.source);
        for (_, span) in script::roles(&text, extent)
            .into_iter()
            .filter(|(role, _)| *role == Role::Word)
        {
            if let Some(item) = self.run.network(&text[span.range()]) {
                self.report.index.add_use(span, item);
            }
        }
    }

    fn declare_segment(&mut self, segment: &Segment, extent: Span) {
        for feature in &segment.bundle.features {
            let name = &feature.name;
            let item = self.declare_feature(name, extent);
            self.report.index.mention(name.span, item);
        }
        let features = self.report.sources.slice(segment.bundle.span).to_owned();
        for name in &segment.names {
            self.declare(name, extent, features.clone());
        }
    }

    fn declare_feature(&mut self, name: &Word, extent: Span) -> ItemId {
        let define = || {
            self.report
                .index
                .define(Meaning::Feature, &name.text, name.span, extent)
        };
        *self
            .run
            .features
            .entry(name.text.clone())
            .or_insert_with(define)
    }

    fn declare(&mut self, name: &Word, extent: Span, features: String) -> ItemId {
        let item = self
            .report
            .index
            .define(Meaning::Segment, &name.text, name.span, extent);
        self.report.index.get_mut(item).detail = features;
        self.run.symbols.intern(&name.text);
        self.run.segments.insert(name.text.clone(), item);
        item
    }

    pub(super) fn mention_segment(&mut self, name: &str, span: Span) {
        if let Some(&item) = self.run.segments.get(name) {
            self.report.index.add_use(span, item);
        }
    }

    pub(super) fn read_features(&mut self, file: &Word) {
        self.expect_file(file, false);
        self.run.knows_features = false;
    }

    pub(super) fn matrix(&mut self, matrix: &Matrix) {
        for name in matrix.features.iter().map(|feature| &feature.name) {
            match self.run.features.get(&name.text) {
                Some(&item) => self.report.index.add_use(name.span, item),
                None if self.run.knows_features => {
                    self.add(slips::undeclared_feature(name, self.run.features.keys()))
                }
                None => {}
            }
        }
    }
}

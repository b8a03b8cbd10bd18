//! The features and segments that a script declares, and their uses in rules and searches.

use super::rule_slips::{self, Declarations};
use super::{Checker, ItemId, Meaning, slips};
use crate::phonology::Bundle;
use crate::phonology::Inventory;
use crate::phonology::table::FeatureTable;
use crate::syntax::script::phonology::{Matrix, Rule, Segment, Subrule};
use crate::syntax::statement::Body;
use crate::syntax::{Code, Diagnostic};
use crate::syntax::{Role, Span, Word, script};

impl Checker<'_> {
    pub(super) fn phonology(&mut self, body: &Body, extent: Span) {
        match body {
            Body::Segment(segment) => self.declare_segment(segment, extent),
            Body::Rule(rule) => self.rule(rule),
            Body::Boundaries(names) => names
                .iter()
                .for_each(|name| _ = self.run.symbols.intern(&name.text)),
            // `inventory` has the same tree, and starts with a segment.
            Body::Names(names) if self.report.sources.slice(extent).starts_with("group") => {
                let item = self.declare_feature(&names[0], extent);
                self.report.index.mention(names[0].span, item);
                names[1..].iter().for_each(|name| self.use_feature(name));
            }
            Body::Names(names) => names
                .iter()
                .for_each(|name| self.mention_segment(&name.text, name.span)),
            _ => self.mention_words(extent),
        }
    }

    fn rule(&mut self, rule: &Rule) {
        let text = self.report.sources.text(rule.name.span.source);
        let as_meant = |subrule: &Subrule| {
            subrule.with_symbols(
                &text,
                |name| self.is_segment(name),
                self.run.features.keys(),
            )
        };
        let subrules: Vec<Subrule> = rule.ranks.iter().flatten().map(as_meant).collect();
        if self.run.knows_names && self.run.knows_features {
            self.add_all(rule_slips::find(&subrules, self, &self.report.sources));
        }
        for subrule in &subrules {
            subrule
                .matched()
                .chain([&subrule.change])
                .for_each(|part| self.expression(part));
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
        segment
            .base
            .iter()
            .for_each(|base| self.mention_segment(&base.text, base.span));
        for name in &segment.names {
            self.declare(name, extent, features.clone());
        }
    }

    fn declare_feature(&mut self, name: &Word, extent: Span) -> ItemId {
        if let Some((feature, _)) = name.text.split_once('=') {
            let text = feature.to_owned();
            let feature = self.declare_feature(
                &Word {
                    text,
                    span: name.span,
                },
                extent,
            );
            self.report.index.add_use(name.span, feature);
        }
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
        let mut inventory = Inventory::new(&self.run.symbols);
        self.run
            .features
            .keys()
            .for_each(|name| _ = inventory.declare_feature(name));
        let text = self
            .resolve(file)
            .map(|path| self.project.files.read(&path));
        let table = match text
            .and_then(Result::ok)
            .map(|decoded| FeatureTable::parse(&decoded.text, &inventory))
        {
            Some(Ok(table)) => table,
            failure => {
                let error = failure
                    .and_then(Result::err)
                    .map(|error| format!("{}: {error}", file.text));
                self.add_all(
                    error.map(|message| Diagnostic::error(Code::Format, message).at(file.span)),
                );
                self.run.knows_features = false;
                return self.expect_file(file, false);
            }
        };
        let at_file = |name: &str| Word {
            text: name.to_owned(),
            span: file.span,
        };
        let mut inventory = Inventory::new(&self.run.symbols);
        for name in &table.positions {
            inventory.declare_feature(name);
            let item = self.declare_feature(&at_file(name), file.span);
            self.report.index.get_mut(item).is_from_table = true;
        }
        for (name, values) in &table.segments {
            let bundle: Bundle = values.iter().copied().collect();
            let features = format!("[{}]", inventory.spell_values(&bundle));
            let item = self.declare(&at_file(name), file.span, features);
            self.report.index.get_mut(item).is_from_table = true;
        }
    }

    pub(super) fn matrix(&mut self, matrix: &Matrix) {
        (matrix.features.iter()).for_each(|feature| self.use_feature(&feature.name));
    }

    fn use_feature(&mut self, name: &Word) {
        match self.run.features.get(&name.text) {
            Some(&item) => self.report.index.add_use(name.span, item),
            None if self.run.knows_features => {
                self.add(slips::undeclared_feature(name, self.run.features.keys()))
            }
            None => {}
        }
    }
}

impl Declarations for Checker<'_> {
    fn is_defined(&self, name: &str) -> bool {
        self.run.network(name).is_some()
    }

    fn is_class(&self, _: &str) -> bool {
        false
    }

    fn is_segment(&self, name: &str) -> bool {
        self.run.segments.contains_key(name)
    }

    fn is_feature(&self, name: &str) -> bool {
        self.run.features.contains_key(name)
    }

    fn is_boundary(&self, name: &str) -> bool {
        // Any symbol that the script has spelled out may be one.
        self.run.symbols.get(name).is_some()
    }

    fn has_segments(&self) -> bool {
        !self.run.segments.is_empty()
    }

    fn may_match(&self, _: &Matrix) -> bool {
        true
    }
}

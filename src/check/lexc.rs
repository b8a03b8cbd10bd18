//! The lexicons of a lexc grammar: where each is defined and continued in, and which no word reaches.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, ItemId, Meaning, Notation};
use crate::syntax::lexc::{Item, Reader, Section, Text, unescape};
use crate::syntax::{Code, Diagnostic, Difference, SourceId, Span};
use crate::xerox::{self, lexc::Options};

/// What is known about one name of a lexicon.
#[derive(Default)]
struct Lexicon<'a> {
    headings: Vec<ItemId>,
    uses: Vec<Span>,
    continuations: FxHashSet<&'a str>,
}

impl Checker<'_> {
    /// Checks texts that are read as one lexicon.
    pub(super) fn lexc(&mut self, sources: &[SourceId]) {
        self.report
            .notations
            .extend(sources.iter().map(|&source| (source, Notation::Lexc)));
        let weights = self.run.weighs_entries || self.run.dialect.has(Difference::LexcHasWeights);
        if let Err(error) = xerox::lexc::check(
            self,
            sources,
            Options {
                weights,
                ..Options::default()
            },
        ) {
            self.add(error.or_at(Span::new(sources[0], 0..0)));
        }
        let texts: Vec<_> = sources
            .iter()
            .map(|&source| self.report.sources.text(source))
            .collect();
        let mut lexicons: FxHashMap<&str, Lexicon> = FxHashMap::default();
        let (mut section, mut first, mut current) = (Section::Start, None, None);
        let mut is_well_formed = true;
        for (&source, text) in sources.iter().zip(&texts) {
            let span = |text: Text| Span::new(source, text.range());
            let mut reader = Reader::new(text, section, self.run.dialect);
            let (mut heading, mut previous): (Option<ItemId>, _) = (None, "");
            while let Some(item) = reader.next_item().transpose() {
                let index = &mut self.report.index;
                match item {
                    Ok(Item::Multichar(tag)) => {
                        _ = index.define(Meaning::Tag, &unescape(tag.text), span(tag), span(tag))
                    }
                    Ok(Item::Lexicon(name)) => {
                        heading =
                            Some(index.define(Meaning::Lexicon, name.text, span(name), span(name)));
                        lexicons
                            .entry(name.text)
                            .or_default()
                            .headings
                            .extend(heading);
                        (first, current, previous) =
                            (first.or(Some(name.text)), Some(name.text), "");
                    }
                    Ok(Item::Entry(entry)) => {
                        let next = entry.continuation;
                        lexicons.entry(next.text).or_default().uses.push(span(next));
                        if let Some(current) = current
                            .filter(|_| std::mem::replace(&mut previous, next.text) != next.text)
                        {
                            lexicons
                                .entry(current)
                                .or_default()
                                .continuations
                                .insert(next.text);
                        }
                        if let Some(heading) = heading.map(|heading| index.get_mut(heading)) {
                            heading.extent = heading.place.to(span(next));
                        }
                    }
                    Ok(Item::Definition(..)) => {}
                    Ok(Item::Dropped(_)) => is_well_formed = false,
                    Err(_) => {
                        is_well_formed = false;
                        reader.recover();
                    }
                }
            }
            section = reader.section();
        }
        let has_root = lexicons
            .get("Root")
            .is_some_and(|root| !root.headings.is_empty());
        self.mark_reachable(&lexicons, if has_root { Some("Root") } else { first });
        for (name, lexicon) in &lexicons {
            let Some(&main) = lexicon.headings.first() else {
                continue;
            };
            let later = lexicon.headings[1..]
                .iter()
                .map(|&heading| self.report.index[heading].place)
                .collect::<Vec<_>>();
            for &place in lexicon.uses.iter().chain(&later) {
                self.report.index.mention(place, main);
            }
            // An entry that was lost may be the one that leads here.
            if is_well_formed && has_root {
                let note = Diagnostic::hint(
                    Code::UnreachableLexicon,
                    format!("no word reaches `LEXICON {name}`"),
                );
                self.note_if_needless(main, note.at(self.report.index[main].place));
            }
        }
    }

    fn mark_reachable(&mut self, lexicons: &FxHashMap<&str, Lexicon>, root: Option<&str>) {
        let mut pending = Vec::from_iter(root);
        let mut reached: FxHashSet<&str> = pending.iter().copied().collect();
        while let Some(name) = pending.pop() {
            for &heading in &lexicons[name].headings {
                self.report.index.get_mut(heading).is_needed = true;
            }
            pending.extend(
                lexicons[name]
                    .continuations
                    .iter()
                    .filter(|next| reached.insert(next)),
            );
        }
    }
}

//! Checks of flags and tags, and those that only `hfst-lexc --Werror` asks for.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::lexicons::Lexicons;
use crate::automaton::flags::is_flag;
use crate::automaton::{Symbol, Symbols};
use crate::syntax::{Code, Diagnostic, Findings, Span, closest};

pub(super) struct Checks {
    wanted: Vec<Code>,
    symbols: Symbols,
    /// The declared flags, sorted.
    flags: Vec<Symbol>,
    /// The declared symbols that start with `+`.
    tags: FxHashSet<String>,
}

impl Checks {
    pub(super) fn new(wanted: &[Code], symbols: &Symbols) -> Checks {
        Checks {
            wanted: wanted.to_vec(),
            symbols: symbols.clone(),
            flags: Vec::new(),
            tags: FxHashSet::default(),
        }
    }

    pub(super) fn note_declaration(&mut self, name: &str) {
        if name.starts_with('+') {
            self.tags.insert(name.to_owned());
        } else if is_flag(name) {
            let flag = self.symbols.intern(name);
            let place = self.flags.partition_point(|&other| other < flag);
            self.flags.insert(place, flag);
        }
    }

    /// Looks at the keyword before the `name` of a lexicon.
    pub(super) fn heading(&self, text: &str, name: Span, findings: &mut Findings) {
        let keyword = text[..name.range().start].trim_end();
        if self.wanted.contains(&Code::KeywordCase) && keyword.ends_with("Lexicon") {
            let message = "`Lexicon` should be written `LEXICON`".to_owned();
            findings.add(Code::KeywordCase, name, message);
        }
    }

    pub(super) fn entry(&self, labels: &[(Symbol, Symbol)], form: Span, findings: &mut Findings) {
        if self.flags.is_empty() {
            return;
        }
        let changes = labels.iter().filter(|(upper, lower)| upper != lower);
        let mut changed = changes.flat_map(|&(upper, lower)| [upper, lower]);
        let is_on_both_sides = |flag| {
            labels.iter().any(|label| label.0 == flag) && labels.iter().any(|label| label.1 == flag)
        };
        let wants_same_place = self.wanted.contains(&Code::UnpairedFlag);
        let is_faulty = |&symbol: &Symbol| {
            self.flags.binary_search(&symbol).is_ok()
                && (wants_same_place || !is_on_both_sides(symbol))
        };
        if let Some(flag) = changed.find(is_faulty) {
            let fault = match wants_same_place {
                true => "is not at the same place on both sides",
                false => "is on one side only, so lookup from the other side ignores it",
            };
            findings.add(
                Code::UnpairedFlag,
                form,
                format!("the flag `{}` {fault}", self.symbols.name(flag)),
            );
        }
    }

    /// Looks at the symbols of an entry in angle brackets, if the file declares its tags.
    pub(super) fn regex(&self, sigma: &[Symbol], body: Span, findings: &mut Findings) {
        for name in sigma.iter().map(|&symbol| self.symbols.name(symbol)) {
            let is_tag = name
                .strip_prefix('+')
                .is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
            if is_tag && !self.tags.is_empty() && !self.tags.contains(&*name) {
                let message = format!("the tag `{name}` is not in Multichar_Symbols");
                let warning = Diagnostic::warning(Code::UndeclaredTag, message).at(body);
                findings.push(
                    closest(&name, self.tags.iter().collect::<BTreeSet<_>>())
                        .into_iter()
                        .fold(warning, |warning, meant| {
                            warning.note(format!("did you mean `{meant}`?"))
                        }),
                );
            }
        }
    }

    pub(super) fn lexicons(&self, lexicons: &Lexicons, findings: &mut Findings) {
        if !self.wanted.contains(&Code::UnusedLexicon) {
            return;
        }
        let root = lexicons.root();
        for (name, lexicon) in lexicons.iter().filter(|&(name, _)| Some(name) != root) {
            if let (Some(heading), 0) = (lexicon.defined, lexicon.uses) {
                let message = format!("no entry continues in `LEXICON {name}`");
                findings.add(Code::UnusedLexicon, heading, message);
            }
        }
    }
}

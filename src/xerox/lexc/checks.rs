//! The faults that `hfst-lexc --Werror` refuses, and that are otherwise not worth a warning.

use super::lexicons::Lexicons;
use crate::automaton::flags::is_flag;
use crate::automaton::{Symbol, Symbols};
use crate::syntax::{Code, Findings, Span};

pub(super) struct Checks {
    wanted: Vec<Code>,
    symbols: Symbols,
    /// The declared flags, sorted; none if they are not checked.
    flags: Vec<Symbol>,
}

impl Checks {
    pub(super) fn new(wanted: &[Code], symbols: &Symbols) -> Checks {
        Checks {
            wanted: wanted.to_vec(),
            symbols: symbols.clone(),
            flags: Vec::new(),
        }
    }

    pub(super) fn note_declaration(&mut self, name: &str) {
        if self.wanted.contains(&Code::UnpairedFlag) && is_flag(name) {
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
        if let Some(flag) = changed.find(|symbol| self.flags.binary_search(symbol).is_ok()) {
            let flag = self.symbols.name(flag);
            let message = format!("the flag `{flag}` is not at the same place on both sides");
            findings.add(Code::UnpairedFlag, form, message);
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

//! The standard library, embedded in the program.

use crate::syntax::statement::{Script, Vocabulary};
use crate::syntax::{Code, Diagnostic, Dialect, SourceId, Word, closest};

/// A script that `use` loads. Names that end in an apostrophe are private to it.
pub struct Module {
    /// What follows `use`.
    pub name: &'static str,
    /// Its text.
    pub source: &'static str,
}

macro_rules! embedded {
    ($($name:literal),*) => {
        &[$(Module {
            name: $name,
            source: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/stdlib/", $name, ".fom")),
        }),*]
    };
}

/// Every module.
pub const MODULES: &[Module] = embedded!("boolean", "kaplan-kay", "mixmatch", "ot");

impl Module {
    /// Whether the module itself defines this name.
    pub fn defines(&self, name: &str, vocabulary: &'static Vocabulary) -> bool {
        let script = Script::parse(
            self.source,
            SourceId::default(),
            vocabulary,
            Dialect::Sandhi,
        );
        let mut bodies = script
            .statements
            .iter()
            .filter_map(|statement| statement.arguments.body.as_ref());
        bodies.any(|body| body.name().is_some_and(|defined| defined.text == name))
    }
}

/// The module that `use` names.
pub fn module(name: &Word) -> Result<&'static Module, Diagnostic> {
    MODULES
        .iter()
        .find(|module| module.name == name.text)
        .ok_or_else(|| {
            let names: Vec<&str> = MODULES.iter().map(|module| module.name).collect();
            let advice = match closest(&name.text, &names) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("the modules are {}; `source` runs a file", names.join(", ")),
            };
            Diagnostic::error(
                Code::Undefined,
                format!("there is no module `{}`", name.text),
            )
            .at(name.span)
            .note(advice)
        })
}

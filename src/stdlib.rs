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
    /// What messages call its text.
    pub fn file_name(&self) -> String {
        format!("stdlib/{}.fom", self.name)
    }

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
            let error = Diagnostic::error(
                Code::Undefined,
                format!("there is no module `{}`", name.text),
            )
            .at(name.span);
            match closest(&name.text, &names) {
                Some(meant) => error.suggest(meant),
                None => error.note(format!(
                    "the modules are {}; `source` runs a file",
                    names.join(", ")
                )),
            }
        })
}

/// A module keeps to itself the names that end in an apostrophe.
pub fn is_exported(name: &str) -> bool {
    !name.ends_with('\'')
}

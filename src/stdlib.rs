//! The standard library, embedded in the program.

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

/// Whether a parameter of a module's function may be a transducer, which its name tells by
/// starting with `Net`. Every other one must be a language.
pub fn takes_transducer(parameter: &str) -> bool {
    parameter.starts_with("Net")
}

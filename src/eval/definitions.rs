//! What names stand for: the definitions of a script, and those that it imports with `use`.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Result, Session};
use crate::check::slips;
use crate::plan::Plan;
use crate::stdlib::is_exported;
use crate::syntax::Word;
use crate::syntax::statement::FunctionDefinition;

/// The definitions of a script or of a library module, in the order in which they were made.
#[derive(Default)]
pub struct Definitions {
    /// Networks, by name.
    pub networks: IndexMap<String, Plan, FxBuildHasher>,
    /// Functions, by name. Those of one name differ in their number of parameters.
    pub functions: IndexMap<String, Vec<Arc<FunctionDefinition>>, FxBuildHasher>,
    /// The modules in use, by name. Their names yield to those above, and to later modules.
    pub(super) imports: IndexMap<&'static str, Arc<Definitions>, FxBuildHasher>,
}

/// A function, and the module whose names its body sees, if it came from one.
pub type Closure<'a> = (&'a Arc<FunctionDefinition>, Option<&'a Arc<Definitions>>);

impl Definitions {
    fn modules_exporting(&self, name: &str) -> impl Iterator<Item = &Arc<Definitions>> + use<'_> {
        let is_exported = is_exported(name);
        self.imports.values().rev().filter(move |_| is_exported)
    }

    /// The network that a name stands for here.
    pub fn network(&self, name: &str) -> Option<&Plan> {
        self.networks.get(name).or_else(|| {
            self.modules_exporting(name)
                .find_map(|module| module.networks.get(name))
        })
    }

    /// The functions that a name stands for here, the preferred ones first.
    pub fn overloads<'a>(&'a self, name: &'a str) -> impl Iterator<Item = Closure<'a>> {
        let own = self
            .functions
            .get(name)
            .into_iter()
            .flatten()
            .map(|function| (function, None));
        own.chain(self.modules_exporting(name).flat_map(move |module| {
            module
                .functions
                .get(name)
                .into_iter()
                .flatten()
                .map(move |function| (function, Some(module)))
        }))
    }

    /// The names of the functions that can be called here.
    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        let imported = self
            .imports
            .values()
            .flat_map(|module| module.functions.keys())
            .filter(|name| is_exported(name));
        self.functions.keys().chain(imported).map(String::as_str)
    }

    /// Adds a function, and says whether it replaces one.
    pub fn add_function(&mut self, function: Arc<FunctionDefinition>) -> bool {
        let overloads = self
            .functions
            .entry(function.name.text.clone())
            .or_default();
        let before = overloads.len();
        overloads.retain(|other| other.parameters.len() != function.parameters.len());
        overloads.push(function);
        overloads.len() == before
    }
}

impl Session {
    /// The value of a definition, which must exist.
    pub fn definition(&self, name: &Word) -> Result<Plan> {
        self.definitions
            .network(&name.text)
            .cloned()
            .ok_or_else(|| {
                slips::undefined(name, self.definitions.networks.keys().map(String::as_str))
            })
    }
}

//! Running one script from another: `source` and `use`.

use std::mem::{replace, take};
use std::sync::Arc;

use super::{Flow, Result, Session, Variables};
use crate::stdlib;
use crate::syntax::{SourceId, Word};

impl Session {
    /// Runs a script file, which shares the stack and the definitions.
    pub fn source(&mut self, file: &Word) -> Result<()> {
        self.within_file(file, |session, source| {
            session.status(&format!("Opening file '{}'.", file.text))?;
            session.run_nested(source);
            Ok(())
        })
    }

    /// Runs a script, and says whether it reached its end. If not, the script around it stops too.
    fn run_nested(&mut self, source: SourceId) -> bool {
        let flow = self.run_source(source);
        self.input.ending = (flow != Flow::Continue).then_some(flow);
        flow == Flow::Continue
    }

    /// Makes the definitions of a library module available.
    pub fn use_module(&mut self, name: &Word) -> Result<()> {
        let module = stdlib::module(name)?;
        if self.definitions.imports.contains_key(module.name) {
            return Ok(());
        }
        let source = self.sources.add(module.file_name(), module.source);

        // The module sees none of the user's names or settings, and reports nothing.
        let definitions = take(&mut self.definitions);
        let variables = replace(
            &mut self.variables,
            Variables {
                verbose: false,
                ..Variables::default()
            },
        );
        let lints = take(&mut self.lints);
        self.calls
            .push((format!("in the module `{}`, used", module.name), name.span));
        let is_complete = self.run_nested(source);
        self.calls.pop();
        (self.variables, self.lints) = (variables, lints);
        let exports = replace(&mut self.definitions, definitions);

        if is_complete {
            self.definitions
                .imports
                .insert(module.name, Arc::new(exports));
        }
        Ok(())
    }
}

//! The statements that run other scripts.

use std::mem::{replace, take};
use std::sync::Arc;

use crate::eval::{Arguments, Flow, Result, Session, Variables};
use crate::stdlib::MODULES;
use crate::syntax::{Code, Diagnostic, SourceId, closest};

pub(super) fn source(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let file = arguments.file()?;
    session.within_file(&file, |session, source| {
        session.status(&format!("Opening file '{}'.", file.text))?;
        run_nested(session, source);
        Ok(())
    })
}

/// Runs a script, and says whether it reached its end. If not, the script around it stops too.
fn run_nested(session: &mut Session, source: SourceId) -> bool {
    let flow = session.run_source(source);
    session.input.ending = (flow != Flow::Continue).then_some(flow);
    flow == Flow::Continue
}

pub(super) fn use_module(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.expect_word("the name of a module")?;
    arguments.finish()?;
    let Some(module) = MODULES.iter().find(|module| module.name == name.text) else {
        let names: Vec<&str> = MODULES.iter().map(|module| module.name).collect();
        let advice = match closest(&name.text, &names) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("the modules are {}; `source` runs a file", names.join(", ")),
        };
        return Err(Diagnostic::error(
            Code::Undefined,
            format!("there is no module `{}`", name.text),
        )
        .at(name.span)
        .note(advice));
    };
    if session.definitions.imports.contains_key(module.name) {
        return Ok(());
    }
    let source = session
        .sources
        .add(format!("stdlib/{}.fom", module.name), module.source);

    // The module sees none of the user's names or settings, and reports nothing.
    let definitions = take(&mut session.definitions);
    let variables = replace(
        &mut session.variables,
        Variables {
            verbose: false,
            ..Variables::default()
        },
    );
    let lints = take(&mut session.lints);
    session
        .calls
        .push((format!("in the module `{}`, used", module.name), name.span));
    let is_complete = run_nested(session, source);
    session.calls.pop();
    (session.variables, session.lints) = (variables, lints);
    let exports = replace(&mut session.definitions, definitions);

    if is_complete {
        session
            .definitions
            .imports
            .insert(module.name, Arc::new(exports));
    }
    Ok(())
}

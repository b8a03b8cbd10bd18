//! `set warning CODE ON|OFF`, which both running and checking a script obey.

use super::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic, closest};

impl Arguments {
    /// The kind of warning that these arguments name, and whether they turn it on.
    pub fn warning_switch(&self) -> Result<(Code, bool), Diagnostic> {
        let (name, value) = (self.one(Kind::Warning), self.one(Kind::Value));
        let code = Code::named(&name.text).ok_or_else(|| {
            let error = Diagnostic::error(
                Code::Variable,
                format!("there is no warning `{}`", name.text),
            )
            .at(name.span);
            match closest(&name.text, Code::ALL.iter().map(|code| code.name())) {
                Some(meant) => error.suggest(meant),
                None => error.note("each warning ends in its code, in square brackets"),
            }
        })?;
        match value.text.to_ascii_uppercase().as_str() {
            "ON" | "1" => Ok((code, true)),
            "OFF" | "0" => Ok((code, false)),
            _ => Err(Diagnostic::error(Code::Variable, "a warning is ON or OFF").at(value.span)),
        }
    }
}

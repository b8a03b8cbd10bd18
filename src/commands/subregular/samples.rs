//! `write sample`.

use super::classify::{require_local, require_subsequential};
use super::pair_files;
use crate::automaton::transform;
use crate::commands::files::write_to;
use crate::eval::{Result, Session};
use crate::subregular::{Tape, characteristic_sample};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, counted};

/// Writes the sample for the learner of functions that are local on `tape`.
pub fn write(session: &mut Session, arguments: &Arguments, mut tape: Tape) -> Result<()> {
    let (k, file) = (arguments.window(), arguments.output());
    let (network, symbols) = (session.stack.network()?, session.symbols.clone());
    let (_, machine) = require_subsequential(&transform::close(&network), &symbols)?;
    if let Err(error) = require_local(&machine, tape, k, &symbols) {
        tape = Tape::Output;
        require_local(&machine, tape, k, &symbols).map_err(|_| error)?;
        session.notice(format!(
            "the network is {k}-OSL but not {k}-ISL, so the sample is that for `learn osl`"
        ));
    }
    let sample = characteristic_sample(&machine, tape, k, &symbols);
    if sample.count() == 0 {
        return Err(Diagnostic::error(
            Code::Unsuitable,
            "the network has no pair over its own alphabet",
        ));
    }
    if network.is_open() {
        session
            .notice("the sample has only the symbols of the network's alphabet, and none for `?`");
    }
    let is_csv = file.is_some_and(|file| file.text.to_lowercase().ends_with(".csv"));
    let status = format!("Wrote {} to ", counted(sample.count(), "pair"));
    write_to(session, file, [&status, "."], |out, symbols| {
        pair_files::write(out, &sample, if is_csv { b',' } else { b'\t' }, symbols)
    })
}

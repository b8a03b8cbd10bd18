//! How the program was started: by itself, or by the script that the Python package installs.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::OnceLock;

/// The script's command line. The process's own is that of Python.
static SCRIPT: OnceLock<Vec<OsString>> = OnceLock::new();

/// Runs the program inside a process that a script has started for it, and gives its exit status.
pub fn run_embedded_program(command_line: Vec<OsString>) -> u8 {
    SCRIPT.get_or_init(|| command_line);
    let status = super::run_program();
    // Only a Rust `main` does this by itself. A reader that has gone away is no fault.
    let _ = io::stdout().flush();
    let is_status = |&number: &u8| ExitCode::from(number) == status;
    (0..=u8::MAX).find(is_status).unwrap_or(1)
}

/// The program's name, and then its arguments.
pub(super) fn command_line() -> Vec<OsString> {
    let own = || std::env::args_os().collect();
    SCRIPT.get().cloned().unwrap_or_else(own)
}

/// The file that starts the program.
pub(super) fn own_path() -> io::Result<PathBuf> {
    let Some(script) = SCRIPT.get().and_then(|line| line.first()).map(Path::new) else {
        return std::env::current_exe()?.canonicalize();
    };
    if script
        .extension()
        .is_some_and(|extension| extension == "py")
    {
        return Err(io::Error::other(
            "they need the installed `sandhi`, not `python -m`",
        ));
    }
    script
        .with_extension(std::env::consts::EXE_EXTENSION)
        .canonicalize()
}

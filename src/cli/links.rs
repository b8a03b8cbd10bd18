//! `sandhi links`: the names under which sandhi stands in for other programs.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use super::{fail, finish};

/// What `foma -v` and the greeting say, since configure scripts ask for a least version.
pub const FOMA_VERSION: &str = concat!("0.10.0 (sandhi ", env!("CARGO_PKG_VERSION"), ")");

/// foma's programs, and the arguments that make sandhi act as each.
const FOMA_PROGRAMS: [(&str, &[&str]); 3] = [
    ("foma", &["--dialect=foma"]),
    ("flookup", &["--dialect=foma", "lookup"]),
    ("cgflookup", &["--dialect=foma", "lookup", "--cg"]),
];

/// Every name that gets a link.
fn names() -> impl Iterator<Item = &'static str> {
    let foma = FOMA_PROGRAMS.into_iter().map(|(name, _)| name);
    foma.chain(super::hfst::names())
}

/// The arguments that starting under this name stands for.
pub fn implied_arguments(program: &Path) -> &'static [&'static str] {
    let is_named = |(name, _): &(&str, _)| program.file_stem().is_some_and(|stem| stem == *name);
    // Projects that call `xfst` are built today with a link of that name to foma.
    FOMA_PROGRAMS
        .into_iter()
        .chain([("xfst", FOMA_PROGRAMS[0].1)])
        .find(is_named)
        .map_or(&[], |(_, arguments)| arguments)
}

/// Makes the links in `folder`, and the folder itself if need be.
pub fn run(folder: &Path) -> ExitCode {
    match make_links(folder) {
        Ok(count) => {
            let folder = folder.display();
            let advice = "put that folder first on your PATH";
            finish(
                writeln!(io::stdout(), "{count} links in {folder}; {advice}."),
                true,
            )
        }
        Err(error) => fail(format_args!(
            "cannot make the links in `{}`: {error}",
            folder.display()
        )),
    }
}

fn make_links(folder: &Path) -> io::Result<usize> {
    let program = super::process::own_path()?;
    let links: Vec<_> = names()
        .map(|name| folder.join(format!("{name}{EXE_SUFFIX}")))
        .collect();
    let exists = |link: &Path| link.symlink_metadata().is_ok();
    if let Some(taken) = links
        .iter()
        .find(|link| exists(link) && !is_ours(link, &program))
    {
        return Err(io::Error::other(format!(
            "`{}` is there already, and is no link to sandhi; nothing was changed",
            taken.display()
        )));
    }
    fs::create_dir_all(folder)?;
    for link in &links {
        if exists(link) {
            fs::remove_file(link)?;
        }
        make_link(&program, link)?;
    }
    Ok(links.len())
}

/// A link to an earlier copy of the program counts, even if that copy is gone.
fn is_ours(link: &Path, program: &Path) -> bool {
    let is_sandhi = |target: &Path| {
        target == program || target.file_stem().is_some_and(|stem| stem == "sandhi")
    };
    fs::read_link(link).is_ok_and(|target| is_sandhi(&target))
}

#[cfg(unix)]
use std::os::unix::fs::symlink as make_link;

/// Windows lets only some accounts make symbolic links.
#[cfg(windows)]
fn make_link(program: &Path, link: &Path) -> io::Result<()> {
    std::os::windows::fs::symlink_file(program, link).or_else(|_| fs::copy(program, link).map(drop))
}

//! The programs that name, pick and separate the networks of a stream.

use std::ffi::OsString;

use super::job::print;
use super::options::{File, Inputs, flag, valued};
use super::{Job, Program};
use crate::eval::Result;

pub const PROGRAMS: &[Program] = &[
    Program {
        names: &["hfst-split"],
        about: "Writes each network to a file of its own, numbered from 1",
        inputs: Inputs::One,
        switches: &[
            valued('p', "prefix", "TEXT", "What comes before the number"),
            valued(
                'e',
                "extension",
                "TEXT",
                "What comes after the number [default: .hfst]",
            ),
        ],
        run: split,
    },
    Program {
        names: &["hfst-head"],
        about: "Keeps the first networks",
        inputs: Inputs::One,
        switches: &[valued(
            'n',
            "n-first",
            "K",
            "The first K; with -K, all but the last K [default: 1]",
        )],
        run: head,
    },
    Program {
        names: &["hfst-tail"],
        about: "Keeps the last networks",
        inputs: Inputs::One,
        switches: &[valued(
            'n',
            "n-last",
            "K",
            "The last K; with +K, from the Kth on [default: +1]",
        )],
        run: tail,
    },
    Program {
        names: &["hfst-name"],
        about: "Names each network",
        inputs: Inputs::One,
        switches: &[
            valued('n', "name", "NAME", "The new name"),
            flag('p', "print-name", "Print the names instead"),
        ],
        run: name,
    },
];

fn split(job: &mut Job) -> Result<()> {
    let prefix = job.given.text("prefix")?.unwrap_or_default();
    let extension = job.given.text("extension")?.unwrap_or(".hfst");
    for (number, entry) in (1..).zip(job.read_input()?) {
        let file = File::named(&OsString::from(format!("{prefix}{number}{extension}")));
        print(&file, |out| job.write_entry(out, entry))?;
    }
    Ok(())
}

fn head(job: &mut Job) -> Result<()> {
    let count: isize = job.given.number("n-first")?.unwrap_or(1);
    let entries = job.read_input()?;
    let kept = usize::try_from(count).unwrap_or(entries.len().saturating_add_signed(count));
    job.write(entries.into_iter().take(kept))
}

fn tail(job: &mut Job) -> Result<()> {
    let count: usize = job.given.number("n-last")?.unwrap_or(1);
    let is_from_start = job
        .given
        .text("n-last")?
        .is_none_or(|text| text.starts_with('+'));
    let entries = job.read_input()?;
    let skipped = match is_from_start {
        true => count.saturating_sub(1),
        false => entries.len().saturating_sub(count),
    };
    job.write(entries.into_iter().skip(skipped))
}

fn name(job: &mut Job) -> Result<()> {
    let mut entries = job.read_input()?;
    let Some(name) = job
        .given
        .text("name")?
        .filter(|_| !job.given.has("print-name"))
    else {
        let names: Vec<_> = entries
            .iter()
            .map(|entry| format!("\"{}\"\n", entry.saved.name))
            .collect();
        return job.print(|out| Ok(out.write_all(names.join("---\n").as_bytes())?));
    };
    for entry in &mut entries {
        entry.saved.name = name.to_owned();
    }
    job.write(entries)
}

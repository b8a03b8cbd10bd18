//! `hfst-info`: which HFST sandhi stands in for.

use super::options::{Inputs, misuse, valued};
use super::{Job, Program};
use crate::eval::Result;

/// The version of HFST whose programs ours are tested against.
const VERSION: [u32; 3] = [3, 16, 0];

/// What `--version` prints after the program's name. Builds look for `(hfst VERSION)`.
pub const LINE: &str = concat!(
    "from sandhi ",
    env!("CARGO_PKG_VERSION"),
    ", standing in for (hfst 3.16.0)"
);

pub const PROGRAMS: &[Program] = &[Program {
    names: &["hfst-info"],
    about: "Shows or tests the version of HFST that sandhi stands in for",
    inputs: Inputs::None,
    switches: &[
        valued('a', "atleast-version", "VERSION", "Fail if it is older"),
        valued('e', "exact-version", "VERSION", "Fail if it is another"),
        valued('m', "max-version", "VERSION", "Fail if it is newer"),
        valued(
            'f',
            "require-feature",
            "FEATURE",
            "Fail unless it is foma or openfst",
        ),
        valued(' ', "requirefeature", "FEATURE", "As --require-feature"),
    ],
    run: info,
}];

fn parse(text: &str) -> Option<[u32; 3]> {
    let mut version = [0; 3];
    for (place, digits) in text.split('.').enumerate() {
        *version.get_mut(place)? = digits.parse().ok()?;
    }
    Some(version)
}

type Comparison = fn(&[u32; 3], &[u32; 3]) -> bool;

fn info(job: &mut Job) -> Result<()> {
    let version = VERSION.map(|number| number.to_string()).join(".");
    let tests: [(_, Comparison); 3] = [
        ("atleast-version", PartialOrd::ge),
        ("exact-version", PartialEq::eq),
        ("max-version", PartialOrd::le),
    ];
    let mut has_tested = false;
    for (long, holds) in tests {
        for text in job.given.texts(long)? {
            let asked = parse(text)
                .ok_or_else(|| misuse(format!("`{text}` is not a version, such as 3.16")))?;
            if !holds(&VERSION, &asked) {
                return Err(misuse(format!(
                    "sandhi stands in for HFST {version}, which fails --{long}={text}"
                )));
            }
            has_tested = true;
        }
    }
    for long in ["require-feature", "requirefeature"] {
        has_tested |= job
            .given
            .choice(long, &[("foma", ()), ("openfst", ())])?
            .is_some();
    }
    if has_tested && !job.given.has("verbose") {
        return Ok(());
    }
    job.print(|out| {
        let own = env!("CARGO_PKG_VERSION");
        writeln!(
            out,
            "HFST packaging: sandhi {own}, standing in for hfst {version}"
        )?;
        Ok(writeln!(
            out,
            "HFST version: {version}\nOpenFst supported\nfoma supported"
        )?)
    })
}

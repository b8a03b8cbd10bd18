//! Entry points for the fuzz targets in `fuzz/`. None may panic, whatever it is given.
//!
//! The inputs in `tests/fuzz/` seed the fuzzer, include everything that it has found, and are
//! replayed by `cargo test`.

use std::io::{self, Write};

use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Symbols, limits};
use crate::commands::LANGUAGE;
use crate::eval::{Assertion, Session, Sink};
use crate::formats::costs::Costs;
use crate::formats::table::{Numbers, Pairs, Table, read_word_weights};
use crate::formats::{self, Saved, text};
use crate::lookup::{Direction, Machine, Style};
use crate::plan;
use crate::syntax::statement::Script;
use crate::syntax::{Diagnostic, Dialect, Sources};

/// Parses the text as a script and as each kind of statement, and evaluates it as an expression. It is never run
/// as a script, which could write files and start programs.
pub fn script(bytes: &[u8]) {
    let Some(text) = decoded(bytes) else { return };
    let mut session = Session::new(&LANGUAGE, Box::new(Renderer(io::sink())));
    let source = session.sources.add("input", text.as_str());
    let span = session.sources.whole(source);
    for keyword in [
        "",
        "regex ",
        "assert ",
        "rule ",
        "search ",
        "segment ",
        "boundary ",
    ] {
        let (text, mut sources) = (format!("{keyword}{text}"), Sources::default());
        let vocabulary = &LANGUAGE.vocabulary;
        let script = Script::parse(
            &text,
            sources.add("input", &text),
            vocabulary,
            Dialect::Sandhi,
        );
        script.pieces(&text, vocabulary);
        let statements = script.statements.iter();
        for diagnostic in
            statements.flat_map(|statement| statement.warnings.iter().chain(&statement.error))
        {
            diagnostic.render(&sources, false);
        }
    }
    let _ = plan::guard(|| session.evaluate_span(span).map(|plan| plan.build_any()));
}

/// Compiles a lexicon.
pub fn lexc(bytes: &[u8]) {
    run_on_file("read lexc", bytes);
}

/// Compiles a two-level grammar.
pub fn twolc(bytes: &[u8]) {
    run_on_file("read twolc", bytes);
}

/// Reads AT&T text.
pub fn att(bytes: &[u8]) {
    let symbols = Symbols::new();
    let networks =
        decoded(bytes).and_then(|text| formats::att::read(&text, "<eps>", &symbols).ok());
    for network in networks.into_iter().flatten() {
        exercise(
            Saved {
                name: String::new(),
                network,
                costs: None,
            },
            &symbols,
        );
    }
}

/// Reads Prolog clauses.
pub fn prolog(bytes: &[u8]) {
    let symbols = Symbols::new();
    let networks = decoded(bytes).and_then(|text| formats::prolog::read(&text, &symbols).ok());
    networks
        .into_iter()
        .flatten()
        .for_each(|saved| exercise(saved, &symbols));
}

/// Reads a saved file: foma's, HFST's or OpenFst's.
pub fn binary(bytes: &[u8]) {
    let symbols = Symbols::new();
    let networks = limits::guard(|| formats::open(bytes, &symbols).ok());
    networks
        .into_iter()
        .flatten()
        .flatten()
        .for_each(|saved| exercise(saved, &symbols));
}

/// Reads an OpenFst vector file, plain and as HFST's container holds it.
pub fn openfst(bytes: &[u8]) {
    binary(bytes);
    binary(&[b"HFST\0\x16\0\0type\0TROPICAL_OPENFST\0", bytes].concat());
}

/// Reads the bytes as an optimized-lookup network, without the header of HFST's file.
pub fn hfstol(bytes: &[u8]) {
    binary(&[b"HFST\0\x0e\0\0type\0HFST_OLW\0", bytes].concat());
}

/// Reads the text as every kind of table and list.
pub fn tables(bytes: &[u8]) {
    let mut blocks = text::Blocks::new(bytes, 7);
    while let Ok(Some(_)) = blocks.next_block() {}
    run_on_file("read features", bytes);
    let Some(text) = decoded(bytes) else { return };
    let _ = Table::parse(&text).map(|table| {
        table
            .rows()
            .flat_map(|row| row.cells())
            .last()
            .map(str::len)
    });
    let _ = Pairs::parse(&text).map(|pairs| pairs.iter().last().map(|pair| pair.line));
    let symbols = Symbols::new();
    for numbers in [Numbers::Weights, Numbers::Counts] {
        let _ = read_word_weights(&text, numbers, |_, _| {});
    }
    formats::words::read_spaced(&text, &symbols);
    let _ = Costs::parse(&text, &formats::words::read_text(&text, &symbols), &symbols);
}

fn decoded(bytes: &[u8]) -> Option<String> {
    text::decode(bytes.to_vec())
        .ok()
        .map(|decoded| decoded.text)
}

fn run_on_file(command: &str, bytes: &[u8]) {
    let mut file = tempfile::NamedTempFile::new().expect("a temporary file can be made");
    file.write_all(bytes)
        .expect("a temporary file can be written");
    let mut session = Session::new(&LANGUAGE, Box::new(Renderer(io::sink())));
    session.run("fuzz", &format!("{command} {}", file.path().display()));
}

/// Whatever a reader accepts must be fit to look words up in, and must survive being saved.
fn exercise(saved: Saved<AnyNetwork>, symbols: &Symbols) {
    let _ = limits::guard(|| {
        for direction in [Direction::Up, Direction::Down] {
            Machine::of(&saved.network, symbols, direction, Style::default()).apply("ab\u{301}é");
        }
        let mut bytes = Vec::new();
        if formats::save(&mut bytes, std::slice::from_ref(&saved), symbols).is_ok() {
            let copy = formats::open(&bytes, symbols).expect("what was saved can be read");
            assert!(copy[0].network.shape().same_paths(saved.network.shape()));
        }
        saved.network.minimize().best(2);
    });
}

/// Renders each message, since a wrong span fails only then.
struct Renderer(io::Sink);

impl Sink for Renderer {
    fn results(&mut self) -> &mut dyn Write {
        &mut self.0
    }

    fn status(&mut self, _line: &str) -> io::Result<()> {
        Ok(())
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        diagnostic.render(sources, false);
    }

    fn assertion(&mut self, _assertion: &Assertion, _sources: &Sources) {}
}

#[test]
fn no_kept_input_panics() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz");
    let names = [
        "script", "lexc", "twolc", "att", "prolog", "binary", "openfst", "hfstol", "tables",
    ];
    for (name, target) in names.into_iter().zip([
        script, lexc, twolc, att, prolog, binary, openfst, hfstol, tables,
    ]) {
        for input in folder.join(name).read_dir().unwrap() {
            let path = input.unwrap().path();
            let bytes = std::fs::read(&path).unwrap();
            assert!(
                std::panic::catch_unwind(|| target(&bytes)).is_ok(),
                "{}",
                path.display()
            );
        }
    }
}

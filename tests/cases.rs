//! Runs every self-checking script: the cases and the examples.

pub mod common;

use std::path::Path;

fn passes(folder: &str, options: &[&str]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let arguments = [&["test", folder.to_str().unwrap()], options].concat();
    // Some scripts write files.
    let scratch = tempfile::tempdir().unwrap();
    common::sandhi(scratch.path(), &arguments, "").success();
}

#[test]
fn cases_pass() {
    passes("tests/cases", &[]);
}

#[test]
fn cases_pass_on_one_thread() {
    passes("tests/cases", &["--threads", "1"]);
}

#[test]
fn examples_pass() {
    passes("examples", &[]);
}

#[test]
fn files_saved_by_releases_open_whole() {
    passes("tests/released", &[]);
}

#[test]
fn files_saved_by_releases_keep_their_names_and_edit_costs() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/0.1.0");
    let run = |load: &str, command: &str| {
        common::sandhi(&folder, &["-q", "-e", load, "-e", command, "-s"], "").success()
    };
    assert_eq!(run("load stack stack.bin", "print name"), "Prefix\n");
    let nearest = run("load stack speller.bin", "apply med ki");
    assert!(nearest.starts_with("kit\nki-\nCost[f]: 2\n"), "{nearest}");
}

//! The commands that read, write and apply networks, run as a user would.

pub mod common;

use std::path::Path;

use common::{Run, sandhi};

/// Runs a script quietly in `folder`.
fn run(folder: &Path, script: &str) -> Run {
    std::fs::write(folder.join("script.fom"), script).unwrap();
    sandhi(folder, &["-q", "script.fom"], "")
}

fn output(script: &str) -> String {
    run(tempfile::tempdir().unwrap().path(), script).success()
}

#[test]
fn apply_takes_a_word_a_list_or_a_file() {
    assert_eq!(
        output("regex \"<n>\":b | a:b ;\nup b\napply down <n>\ndown x"),
        "<n>\na\nb\n???\n"
    );
    assert_eq!(
        output("regex a:b ;\napply down\na\nb\nEND;\nup b"),
        "b\n???\na\n"
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("words"), "a\r\nx").unwrap();
    let printed = run(
        folder.path(),
        "regex a:b ;\napply down < words\napply down < words > answers",
    )
    .success();
    assert_eq!(printed, "\na\nb\n\nx\n???\n");
    assert_eq!(
        std::fs::read_to_string(folder.path().join("answers")).unwrap(),
        printed
    );
}

#[test]
fn apply_follows_the_stack_and_the_variables() {
    let script = "regex a:b \"@R.F.x@\" ;\ndown a\nset obey-flags OFF\ndown a\nset show-flags ON\n\
                  set print-pairs ON\ndown a\nregex a:c ;\ndown a";
    let printed = output(script);
    let results: Vec<&str> = printed
        .lines()
        .filter(|line| !line.starts_with("variable"))
        .collect();
    assert_eq!(results, ["???", "b", "<a:b>@R.F.x@", "<a:c>"]);
}

#[test]
fn a_confusion_matrix_saved_by_foma_is_used_and_saved_again() {
    let saved = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/io/foma.bin");
    let script = format!(
        "load stack {}\nsave stack again\nclear stack\nload stack again\nmed bbc",
        saved.display()
    );
    assert_eq!(
        output(&script).replace('-', ""),
        "abc\nbbc\nCost[f]: 1\n\nxd\nbbc\nCost[f]: 8\n\n"
    );
}

#[test]
fn a_fault_in_a_file_is_shown_at_its_line() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("weighted.att"), "0\t1\ta\ta\n1\t2.5x\n").unwrap();
    let failed = run(folder.path(), "read att weighted.att");
    assert_eq!(failed.status, Some(1));
    for part in ["expected a weight", "weighted.att:2:1", "script.fom:1"] {
        assert!(failed.stderr.contains(part), "{}", failed.stderr);
    }
}

#[test]
fn a_network_that_cannot_be_saved_leaves_the_earlier_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("kept"), "earlier").unwrap();
    let failed = run(folder.path(), "regex \"@0@\" ;\nwrite att > kept");
    assert!(
        failed.stderr.contains("would be read back as epsilon"),
        "{}",
        failed.stderr
    );
    assert_eq!(
        std::fs::read_to_string(folder.path().join("kept")).unwrap(),
        "earlier"
    );
}

#[test]
fn a_flat_network_is_drawn_with_one_coloured_arc_for_each_typed_pair() {
    let graph = output("regex flatten(a:b c) ;\nprint dot");
    let arcs: Vec<&str> = graph
        .lines()
        .filter(|line| line.contains("label"))
        .collect();
    assert_eq!(arcs.len(), 3, "{graph}");
    for (arc, look) in arcs.iter().zip([
        r##""a:", color="#0072B2""##,
        r##"":b", color="#D55E00""##,
        r#""c", color="black""#,
    ]) {
        assert!(arc.contains(look), "{graph}");
    }
}

#[test]
fn an_empty_word_list_or_a_stray_blank_earns_a_notice() {
    let folder = tempfile::tempdir().unwrap();
    for (words, notice) in [
        ("", "the file is empty"),
        ("ice cream\ntea \n", "line 2 starts or ends with a blank"),
    ] {
        std::fs::write(folder.path().join("words"), words).unwrap();
        let read = run(folder.path(), "read text words");
        assert!(
            read.status == Some(0) && read.stderr.contains(notice),
            "{read:?}"
        );
    }
}

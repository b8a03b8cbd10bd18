//! Tables in the shapes that are published, and the names that they give to changed segments.

use crate::commands::{assert_fails, read_table};

/// As in PanPhon, a segment with diacritics may come before the plain one with its bundle.
const HOMONYMS: &str = "ipa,syl,voi,long,hi\nqʲ,-,-,-,+\nk,-,-,-,+\nɡ,-,+,-,+\n\
                        a̘ː,+,+,+,-\naː,+,+,+,-\nɐː,+,+,+,-\na,+,+,-,-\nɐ,+,+,-,-\n";

#[test]
fn a_changed_segment_takes_the_plainest_and_then_the_nearest_name() {
    let rules = "rule R: [-syl] -> [-voi] ,, [+syl] -> [+long] ;\nregex R ;";
    let script = format!(
        "{rules}\nassert down ɡaɐ -> kaːɐː\nregex {{ɡɐ}} .o. R ;\nassert parse kɐː -> ɡɐ\n\
         segment kʰ = k [] ;\n{rules}\nassert down ɡ -> kʰ\n\
         inventory qʲ ɡ ;\n{rules}\nassert down ɡa -> qʲa"
    );
    read_table(HOMONYMS, &script).success();
    let run = read_table(HOMONYMS, &format!("{rules}\ndown ag"));
    assert!(run.stderr.contains("write the IPA letter `ɡ`"), "{run:?}");
    assert_fails(
        read_table(HOMONYMS, "inventory k g ;"),
        "did you mean `ɡ` (U+0261)?",
    );
}

#[test]
fn contours_named_values_and_descriptions_are_read() {
    let table = "Language,Phoneme,GlyphID,nasal,voice,place\nx,m,6D,+,+,lips\nx,b,62,-,+,lips\n\
                 y,m,6D,+,+,lips\ny,mb,6D+62,\"+,-\",+,lips\ny,h,68,-,?,NA\n";
    let script = "assert [+nasal] == m ;\nassert [+nasal=+-] == mb ;\nassert [+place=lips] == m | b | mb ;\n\
                  rule R: [0voice] -> 0 ,, [+voice] -> [-nasal] ;\nregex R ;\nassert down mbhm -> bb";
    let run = read_table(table, script);
    assert!(run.stderr.contains("`GlyphID` was skipped"), "{run:?}");
    assert!(run.stderr.contains("write `[nasal=+-]`"), "{run:?}");
    assert!(run.stderr.contains("as in `[place=lips]`"), "{run:?}");
    run.success();
    read_table(
        "syl,name,IPA,voice\n+,ah,a,+\n-,tee,t,-\n",
        "assert [+syl +voice] == a ;",
    )
    .success();
    assert_fails(
        read_table("ipa,syl,voice\na,1,1\nt,0,0\n", ""),
        "but found `1`",
    );
}

#[test]
fn segments_and_classes_are_printed() {
    let script = "print segment aː\nprint class ɡ\nprint class k\ninventory k a ;\nprint class k a";
    assert_eq!(
        read_table(HOMONYMS, script).success(),
        "aː [+syl +voi +long -hi]\n[-syl +voi]\n\
         Not a natural class: the smallest that holds them is [-voi], which also has qʲ.\n[]\n"
    );
}

#[test]
fn a_class_is_the_shortest_matrix_for_its_segments() {
    let mut random = fastrand::Rng::with_seed(18);
    for _ in 0..20 {
        let mut row = || [(); 5].map(|()| ["+", "-", "0"][random.usize(..3)]);
        let rows = [(); 9].map(|()| row());
        let line = |(name, row): (char, &[&str; 5])| format!("{name},{}\n", row.join(","));
        let table: String = ('a'..).zip(&rows).map(line).collect();
        // Each set of features gives the class of the segments that agree with `a` in them.
        let class = |features: u32| -> Vec<char> {
            let agrees = |row: &[&str; 5]| {
                (0..5).all(|at| features >> at & 1 == 0 || row[at] == rows[0][at])
            };
            ('a'..)
                .zip(&rows)
                .filter(|(_, row)| agrees(row))
                .map(|(name, _)| name)
                .collect()
        };
        let members = class(random.u32(..32));
        let shortest = (0..32)
            .filter(|&features| class(features) == members)
            .map(u32::count_ones)
            .min();
        let names: Vec<String> = members.iter().map(char::to_string).collect();
        let script = format!("print class {}", names.join(" "));
        let output = read_table(&format!("segment,f0,f1,f2,f3,f4\n{table}"), &script).success();
        let features = output
            .split('f')
            .skip(1)
            .map(|rest| 1 << (rest.as_bytes()[0] - b'0'));
        let features: u32 = features.sum();
        assert_eq!(
            (class(features), Some(features.count_ones())),
            (members, shortest),
            "{table}{output}"
        );
    }
}

#[test]
fn the_nearest_segment_is_named_and_can_be_taken() {
    let table = "ipa,voice,cont,strid,lab\nt,-,-,-,-\ns,-,+,+,-\nv,+,+,-,+\n";
    let rule = "rule R: t -> [+cont] ;\nregex R ;";
    let run = read_table(
        table,
        &format!("{rule}\nassert down t -> \"{{-voice +cont -strid -lab}}\""),
    );
    assert!(
        run.stderr
            .contains("for `t`, the nearest is `s`, which has [+strid]"),
        "{run:?}"
    );
    let script =
        format!("set nearest-segment ON\n{rule}\nassert down t -> s\nassert parse s -> s t");
    let run = read_table(table, &script);
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));

    let padding: String = (0..250)
        .map(|number| format!("x{number},+,-,+,+\n"))
        .collect();
    let run = read_table(&format!("{table}{padding}"), &format!("{rule}\ndown t"));
    assert!(
        run.stderr
            .contains("the nearest is `s`, which has [+strid]"),
        "{run:?}"
    );
}

#[test]
#[ignore = "needs PANPHON_TABLE, the path of PanPhon's ipa_all.csv"]
fn the_tutorial_and_common_rules_are_right_over_panphon() {
    let path = std::env::var("PANPHON_TABLE").expect("PANPHON_TABLE is set");
    let table = std::fs::read_to_string(path).expect("the table can be read");
    let tutorial = include_str!("../../docs/phonology-tutorial.md").replace('\r', "");
    let blocks: Vec<&str> = tutorial.split("```").collect();
    let at = blocks
        .iter()
        .position(|block| block.starts_with("sandhi panphon"));
    let [script, output] = [0, 2].map(|offset| {
        let block = blocks[at.expect("the tutorial has the example") + offset];
        block.split_once('\n').expect("a block has lines").1
    });
    let run = read_table(&table, &script.replace("read features ipa_all.csv", ""));
    assert_eq!(run.stderr, "");
    assert_eq!(run.success(), output);

    let rules = "rule Devoice: [-son] -> [-voi] / _ .#. ;\nrule Lengthen: [+syl] -> [+long] / _ .#. ;\n\
                 regex Devoice .o. Lengthen ;\nassert down taɡ -> tak\nassert down pa -> paː\n\
                 assert down tad̪ -> tat̪\nassert down ad͡ʒ -> at͡ʃ\nassert down pɐ -> pɐː";
    read_table(&table, rules).success();
}

#[test]
fn segments_are_found_in_lexc_and_word_lists_in_any_normal_form() {
    let folder = tempfile::tempdir().expect("a folder can be made");
    let words = ["taːt", "t\u{35C}s\u{E3}", "t\u{361}sa\u{303}ːx"];
    let lexicon = format!("LEXICON Root\n{} # ;\n", words.join(" # ;\n"));
    for (name, text) in [("words.txt", words.join("\n")), ("words.lexc", lexicon)] {
        std::fs::write(folder.path().join(name), text).expect("the file can be written");
    }
    let script = "segment t t\u{361}s [-syl] ;\nsegment a aː a\u{303} \u{E3}ː [+syl] ;\n\
                  define Words t aː t | t\u{361}s [a\u{303} | \u{E3}ː x] ;\n\
                  assert @txt\"words.txt\" == Words ;\nread lexc words.lexc\ndefine Read\nassert Read == Words ;\n";
    let run = crate::common::sandhi(folder.path(), &["-q"], script);
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
}

#[test]
fn a_rule_that_is_too_large_to_build_is_built_for_each_word() {
    let consonants: String = (0..3000).map(|number| format!("c{number},-\n")).collect();
    let script = "rule Degeminate: 1:[-syl] -> 0 / _ 1 ;\nrule Swap: 1:a 2:[-syl] -> 2 1 ;\nregex Degeminate .o. Swap ;\n\
                  assert down c7c7c71 -> c7c71\nassert down zac2999 -> zc2999a\ntrace down ac1c1\ntrace why Swap c1";
    assert_eq!(
        read_table(&format!("ipa,syl\na,+\n{consonants}"), script).success(),
        "upper       ac1c1\nDegeminate  ac1\nSwap        c1a\nlower       c1a\n\
         Swap does not apply to c1: nothing in it matches the target.\n"
    );
}

//! Tables as people save them.

use crate::formats::table::{Pairs, Table, plain_sign, write_pair};

fn pairs(text: &str) -> Vec<String> {
    let pairs = Pairs::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    pairs
        .iter()
        .map(|pair| format!("{}>{}", pair.upper, pair.lower))
        .collect()
}

fn refusal(text: &str) -> String {
    Pairs::parse(text).unwrap_err().to_string()
}

#[test]
fn pair_tables_read_alike() {
    for text in [
        "cat+Pl\tcats\nε\tx\n",
        "cat+Pl,cats\n,x",
        "cat+Pl;cats\nε;x\n",
        "\"cat+Pl\",\"cats\"\n\"\",\"x\"\n",
        "  cat+Pl , \"cats\" \n\n,\n ε ,x\n\n",
        "Upper,Lower\ncat+Pl,cats\nε,x\n",
        "English nouns\n\nunderlying form\tsurface form\ncat+Pl\tcats\nε\tx\n",
        "English nouns,\ncat+Pl,cats\nε,x\n",
        "Pl cats,\ncat+Pl,cats\nε,x\n",
        "Nouns,\ncat+Pl,cats\nε,x\n",
        "No.,Surface,Analysis,Remarks\n1,cats,cat+Pl,checked\n2,x,ε\n",
        "sep=;\ncat+Pl;cats\nε;x\n",
        ",cat+Pl,cats,,\n,ε,x,,\n",
    ] {
        assert_eq!(pairs(text), ["cat+Pl>cats", ">x"], "{text:?}");
    }
}

#[test]
fn data_is_not_taken_for_layout() {
    assert_eq!(pairs("a b,\nb,a\n"), ["a b>", "b>a"]);
    assert_eq!(pairs("word+Pl,words\n"), ["word+Pl>words"]);
    assert_eq!(
        pairs("cat;N;PL,cats\ndog;N;SG,dog\n"),
        ["cat;N;PL>cats", "dog;N;SG>dog"]
    );
    assert_eq!(pairs("a,b\tc\n"), ["a,b>c"]);
    assert_eq!(pairs("\"a,b\",c\n"), ["a,b>c"]);
    assert_eq!(pairs("\"a,b\";c\n"), ["a,b>c"]);
    assert_eq!(
        pairs("\"pa.ta\t\"pata\nti\tti\n"),
        ["\"pa.ta>\"pata", "ti>ti"]
    );
}

#[test]
fn rows_keep_their_line_numbers_and_skips_are_told() {
    let table = Pairs::parse("\ninput,output\n\n\na,b\n,\nc,d\n").unwrap();
    assert_eq!(
        table.iter().map(|pair| pair.line).collect::<Vec<_>>(),
        [5, 7]
    );
    assert_eq!(
        table.notice(),
        Some("line 2 is a header: `input` is the upper side and `output` the lower")
    );
}

#[test]
fn faults_name_their_line_and_cause() {
    assert!(refusal("a,b\nc\nd,e\n").starts_with("line 2: expected two cells"));
    assert!(refusal("a,b\nc,d,e\nf,g\n").starts_with("line 2: expected two cells, but `e`"));
    assert!(refusal("a,b;c\n").contains("both commas and semicolons"));
    assert!(refusal("upper,lower\n").contains("no pairs"));
}

#[test]
fn a_feature_table_loses_its_title_and_keeps_its_header() {
    let table = Table::parse("Vowels;;\n;;\n;i;a\nhigh; + ;\u{2212}\n").unwrap();
    let rows: Vec<Vec<&str>> = table
        .rows()
        .map(|row| row.cells().map(plain_sign).collect())
        .collect();
    assert_eq!(rows, [["", "i", "a"], ["high", "+", "-"]]);
}

#[test]
fn a_header_picks_the_columns_that_it_names() {
    for text in [
        "Gloss,UR,SR\ndog,hund,hunt\n",
        "Inputs,Outputs\nhund,hunt\n",
        "/UR/,[SR]\nhund,hunt\n",
        "[SR],/UR/,'gloss'\nhunt,hund,dog\n",
        "Lemma,Analysis,Word form\nHund,hund,hunt\n",
        "German input (IPA),German output\nhund,hunt\n",
        "UR,upper,SR\nx,hund,hunt\n",
    ] {
        assert_eq!(pairs(text), ["hund>hunt"], "{text:?}");
    }
    assert!(refusal("UR,SR,Expected\na,b,c\n").contains("either `SR` or `Expected`"));
    assert!(refusal("Gloss,Word,SR\na,b,c\n").contains("either `Gloss` or `Word`"));
    assert!(refusal("Gloss,UR,Sound\na,b,c\n").contains("which column is the lower side"));
}

#[test]
fn a_first_pair_is_not_taken_for_a_header() {
    for row in [
        "look out,WRONG out",
        "log in,log out",
        "form,forms",
        "out,output",
    ] {
        assert_eq!(
            pairs(&format!("{row}\na,b\n")),
            [&row.replace(',', ">"), "a>b"]
        );
    }
    let doubtful = |text| {
        Pairs::parse(text)
            .unwrap()
            .doubtful_header()
            .map(|pair| pair.line)
    };
    assert_eq!(doubtful("in,out\na,b\n"), Some(1));
    assert_eq!(doubtful("input,output\na,b\n"), None);
}

#[test]
fn a_feature_table_loses_its_headings() {
    let names = |text| {
        let table = Table::parse(text).unwrap();
        let names: Vec<_> = table.rows().map(|row| row.cell(0)).collect();
        (names.join(" "), table.notice.clone().unwrap_or_default())
    };
    let (rows, notice) =
        names("Sounds, after Hayes\nsegment,voice,nasal\nStops,,\np,-,-\nh,,\nnasals,,\nm,+,+\n");
    assert_eq!(rows, "segment p h m");
    assert_eq!(
        notice,
        "line 1 was skipped as a title; line 3 (`Stops`) and 1 more were skipped as headings"
    );
    assert_eq!(names("Sounds, voiced\n,voice\nb,+\n").0, " b");
    assert_eq!(
        names("feature,p,m\nManner,,\nnasal,-,+\nround,,\n").0,
        "feature nasal round"
    );
}

#[test]
fn written_pairs_are_no_formulas_and_read_back() {
    let mut text = Vec::new();
    for pair in [["=1+1", "@a"], ["-a,b", ""]] {
        write_pair(&mut text, pair, b',').unwrap();
    }
    let text = String::from_utf8(text).unwrap();
    assert_eq!(text, " =1+1, @a\n\" -a,b\",ε\n");
    assert_eq!(pairs(&text), ["=1+1>@a", "-a,b>"]);
}

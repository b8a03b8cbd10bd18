//! The formats that hold networks.

use fastrand::Rng;

use crate::automaton::{Builder, Network, StateId, Symbol, Symbols};
use crate::formats::costs::Costs;
use crate::formats::{Saved, att, binary, dot, prolog, words};

/// Names that mean something in one format or another.
const AWKWARD: [&str; 18] = [
    "a", "+N", " ", "a b", "\t", "\n", "0", "%0", "?", "%", "\"", "\\", "\\n", ":", "\":\"", ",",
    ").", "ş",
];

fn random_network(rng: &mut Rng, symbols: &Symbols) -> Network {
    let mut builder = Builder::new();
    for _ in 0..3 {
        builder.add_state();
    }
    for _ in 0..rng.usize(..10) {
        let mut side = || match rng.usize(..AWKWARD.len() + 2) {
            0 => Symbol::EPSILON,
            1 => Symbol::UNKNOWN,
            index => symbols.intern(AWKWARD[index - 2]),
        };
        let (upper, lower) = match (side(), side(), rng.u8(..6)) {
            (_, _, 0) => (Symbol::IDENTITY, Symbol::IDENTITY),
            (both, _, 1 | 2) => (both, both),
            (upper, lower, _) => (upper, lower),
        };
        builder.add_arc(
            StateId::new(rng.usize(..4)),
            upper,
            lower,
            StateId::new(rng.usize(..4)),
        );
    }
    builder.set_final(StateId::new(rng.usize(..4)));
    builder.finish()
}

fn save(network: &Network, costs: Option<Costs>, symbols: &Symbols) -> Vec<u8> {
    let mut bytes = Vec::new();
    binary::write(
        &mut bytes,
        &[Saved {
            name: "N".into(),
            network: network.clone(),
            costs,
        }],
        symbols,
    )
    .unwrap();
    bytes
}

fn written(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes);
    String::from_utf8(bytes).unwrap()
}

fn from_att(text: &str, symbols: &Symbols) -> Network {
    att::read(&text.replace('|', "\n"), att::EPSILON, symbols)
        .unwrap()
        .remove(0)
        .require_unweighted()
}

#[test]
fn every_format_gives_back_what_was_written() {
    let (mut rng, symbols) = (Rng::with_seed(3), Symbols::new());
    for _ in 0..200 {
        let network = random_network(&mut rng, &symbols);
        let text =
            written(|out| att::write(out, &network.clone().into(), "<eps>", &symbols).unwrap());
        let copy = att::read(&text, "<eps>", &symbols).unwrap()[0].require_unweighted();
        assert!(copy.same_paths(&network), "{text}");

        let network = network.with_symbols(&[symbols.intern(AWKWARD[rng.usize(..AWKWARD.len())])]);
        let text =
            written(|out| prolog::write(out, &network.clone().into(), "N", &symbols).unwrap());
        for mut copies in [
            prolog::read(&text, &symbols),
            crate::formats::open(&save(&network, None, &symbols), &symbols),
        ] {
            let copy = copies.as_mut().unwrap().remove(0);
            assert_eq!(
                (copy.name.as_str(), copy.network.shape().sigma()),
                ("N", network.sigma()),
                "{text}"
            );
            assert!(
                copy.network.require_unweighted().same_paths(&network),
                "{text}"
            );
        }
    }
}

#[test]
fn saved_bytes_do_not_depend_on_symbol_numbers() {
    for seed in 0..50 {
        let bytes = |first: Vec<&str>| {
            let symbols = Symbols::new();
            for name in first {
                symbols.intern(name);
            }
            save(
                &random_network(&mut Rng::with_seed(seed), &symbols).minimize(),
                None,
                &symbols,
            )
        };
        assert_eq!(
            bytes(AWKWARD.to_vec()),
            bytes(AWKWARD.into_iter().rev().collect())
        );
    }
}

#[test]
fn a_confusion_matrix_is_saved_with_its_network() {
    let symbols = Symbols::new();
    let network = words::read_text("abc", &symbols);
    let text = "# costs\nInsert 2\nSubstitute 3\nDelete 4\nCost 1\na:b c: :a\nCost 0\nx:a\n";
    let (costs, strangers) = Costs::parse(text, &network, &symbols).unwrap();
    assert_eq!(strangers, [(8, "x".to_owned())]);
    let ([a, b], none) = (["a", "b"].map(|name| symbols.intern(name)), Symbol::EPSILON);
    let pairs = [(a, b), (b, a), (none, a), (none, b), (a, none), (a, a)];
    assert_eq!(
        pairs.map(|(intended, typed)| costs.of(intended, typed)),
        [1, 3, 1, 2, 4, 0]
    );
    let copy = binary::read(&save(&network, Some(costs.clone()), &symbols), &symbols).unwrap();
    assert_eq!(copy[0].costs, Some(costs));
}

#[test]
fn a_cut_or_damaged_file_is_refused() {
    let symbols = Symbols::new();
    let bytes = save(
        &words::read_text("cat\ncats\ndog", &symbols),
        Some(Costs::default()),
        &symbols,
    );
    let mut plain = Vec::new();
    std::io::copy(
        &mut flate2::read::GzDecoder::new(bytes.as_slice()),
        &mut plain,
    )
    .unwrap();
    for whole in [&bytes, &plain] {
        assert!(binary::read(whole, &symbols).is_ok());
        for length in 0..whole.len() {
            assert!(
                binary::read(&whole[..length], &symbols).is_err(),
                "cut at {length}"
            );
        }
    }
    // The first ten bytes are gzip's header, which its checksum does not cover.
    for index in 10..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[index] ^= 1;
        // A changed bit can be padding, or another way to encode the same text.
        if let Ok(copy) = binary::read(&damaged, &symbols) {
            assert_eq!(
                save(&copy[0].network.minimize(), copy[0].costs.clone(), &symbols),
                bytes
            );
        }
    }
    let plain = String::from_utf8(plain).unwrap();
    for arc in [
        "0 99 1 0",
        "0 3 99 0",
        "0 3 4000000000 0",
        "4000000000 3 1 0",
        "0 2 3 1 0",
        "3 1",
        "0 -3 1 0",
    ] {
        let damaged = plain.replace("##states##\n", &format!("##states##\n{arc}\n"));
        assert!(binary::read(damaged.as_bytes(), &symbols).is_err(), "{arc}");
    }
}

#[test]
fn att_is_read_as_hfst_and_foma_write_it() {
    let symbols = Symbols::new();
    let hfst = "0\t1\t@_SPACE_@\t@0@\t0.000000\n1\t2\ta@_TAB_@\t@_EPSILON_SYMBOL_@\t-0\n2\t0.000000\n--\n0\t1\t \t \n1\n";
    let [space, tab] = [" ", "a\t"].map(|name| symbols.intern(name));
    let networks = att::read(hfst, att::EPSILON, &symbols).unwrap();
    assert!(networks[0].require_unweighted().same_paths(&Network::path([
        (space, Symbol::EPSILON),
        (tab, Symbol::EPSILON)
    ])));
    assert!(
        networks[1]
            .require_unweighted()
            .same_paths(&Network::symbol(space))
    );
    assert!(
        from_att("7 9000000000 a|9000000000", &symbols)
            .same_paths(&words::read_text("a", &symbols))
    );
}

#[test]
fn bad_weights_and_other_faults_are_refused_with_their_line() {
    let symbols = Symbols::new();
    let att = |text| {
        att::read(text, att::EPSILON, &symbols)
            .unwrap_err()
            .to_string()
    };
    assert!(att("0 1 a a\n1 NaN").starts_with("line 2: expected a weight"));
    assert!(att("0 1 a a -1e20").starts_with("line 1: the weight -1e20 is out of range"));
    assert!(att("regex a ;").starts_with("line 1: expected a state number"));
    let prolog = |text| prolog::read(text, &symbols).unwrap_err().to_string();
    assert!(
        prolog("network(n).\narc(n, 0, 1, \"a\", x).").starts_with("line 2: expected a weight")
    );
    assert!(prolog("final(n, 0).").starts_with("line 1: expected `network"));
}

#[test]
fn prolog_is_read_with_the_bare_backslashes_of_foma() {
    let symbols = Symbols::new();
    let text = r#"network(n).
        arc(n, 0, 1, "\":"d", 0.000000).
        arc(n, 1, 2, "\").
        arc(n, 2, 3, "\n":"\"").
        final(n, 3)."#;
    let expected = from_att(r#"0 1 \ d|1 2 \ \|2 3 \n "|3"#, &symbols);
    assert!(
        prolog::read(text, &symbols).unwrap()[0]
            .network
            .require_unweighted()
            .same_paths(&expected)
    );
}

#[test]
fn spaced_text_has_words_and_pairs() {
    let symbols = Symbols::new();
    let network = words::read_spaced("a +N b\nx 0\n\n\n%0 ch\n", &symbols);
    assert!(network.same_paths(&from_att(
        "0 1 a x|1 2 +N @0@|2 3 b @0@|0 4 0|4 3 ch|3",
        &symbols
    )));
}

fn arcs_drawn(network: &str) -> Vec<String> {
    let symbols = Symbols::new();
    let graph = written(|out| {
        dot::write(out, &from_att(network, &symbols).into(), &symbols, &|_| {
            None
        })
        .unwrap()
    });
    graph
        .lines()
        .filter(|line| line.contains("->"))
        .map(|line| line.trim().to_owned())
        .collect()
}

#[test]
fn drawings_merge_labels_and_keep_symbols_as_text() {
    let arcs = arcs_drawn(r#"0 1 a @0@|0 1 0|0 1 "\N&lt;|1"#);
    assert_eq!(
        arcs,
        [
            "start -> 0;",
            r#"0 -> 1 [label="\"\\N&amp;lt; \"0\" a:0"];"#
        ]
    );
    assert!(arcs_drawn("0 1 \u{FFFE}|1")[1].contains("u{fffe}"));
}

#[test]
fn a_network_of_many_pieces_is_one_gzip_member() {
    let symbols = Symbols::new();
    let network = words::read_text(&"ab".repeat(5000), &symbols);
    let bytes = save(&network, None, &symbols);
    let text = std::io::read_to_string(flate2::read::GzDecoder::new(bytes.as_slice())).unwrap();
    assert!(
        binary::read(text.as_bytes(), &symbols).unwrap()[0]
            .network
            .same_paths(&network)
    );
}

#[test]
fn a_name_that_foma_cut_inside_a_letter_is_read() {
    let file =
        b"##foma-net 1.0##\n##props##\n1 1 2 3 1 1 1 1 1 1 1 2 \xD0\xB4\xD0\n##sigma##\n3 \xE9\n\
                 ##states##\n0 3 1 0\n1 -1 -1 1\n-1 -1 -1 -1 -1\n##end##\n";
    let symbols = Symbols::new();
    let saved = binary::read(file, &symbols).unwrap();
    assert_eq!(saved[0].name, "д");
    assert_eq!(saved[0].network.sigma(), [symbols.intern("é")]);
}

#[test]
fn att_of_other_tools_is_read_right_or_doubted() {
    let symbols = Symbols::new();
    let arcs = |text| from_att(text, &symbols).minimize().all_arcs().to_vec();
    let plain = arcs("0 1 a a\n1 2 b b\n2\n");
    assert_eq!(arcs("2 0 a a\n0 1 b b\n1\n"), plain);
    assert_eq!(arcs("1 2 b b\n0 1 a a\n2\n"), plain);
    assert_eq!(
        arcs("0 1 a a\n0 2 c c Infinity\n1 2 b b\n1 Infinity\n2\n"),
        plain
    );
    let doubts = |text| {
        att::doubts(
            text,
            att::EPSILON,
            from_att(text, &symbols).sigma(),
            &symbols,
        )
        .concat()
    };
    assert!(doubts("1 0 a a\n0 1 b b\n0\n").contains("exchange the numbers 0 and 1"));
    assert!(doubts("0 1 a <eps>\n1\n").contains("`set att-epsilon <eps>`"));
    assert!(doubts("0\t1\ta\tε\t0.000000\t\n1\n").contains("`set att-epsilon ε`"));
    assert!(doubts("0 1 97 0\n1\n").contains("`set att-epsilon 0`"));
    for text in ["0 1 ε @0@\n1\n", "0 1 α ε\n1\n", "0 1 0 1\n1\n"] {
        assert_eq!(doubts(text), "");
    }
}

#[test]
fn a_word_list_with_more_than_words_is_doubted() {
    for (text, doubt) in [
        (
            "cat\ndog\u{A0}\n",
            "line 2 starts or ends with a no-break space",
        ),
        ("cat,,\ndog,,\n", "line 1 ends with a comma"),
        ("{\\rtf1\\ansi cat\\par}", "this is rich text"),
    ] {
        assert!(words::doubts(text).concat().starts_with(doubt), "{text}");
    }
    assert!(words::doubts(",\n;\n&amp;\nNew York\n").is_empty());
}

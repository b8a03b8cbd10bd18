//! The formats that hold weights.

use crate::automaton::Symbols;
use crate::automaton::tests::{Shape, Universe, for_seeds};
use crate::automaton::weighted::{AnyNetwork, Comparison, Weight};
use crate::formats::hfst::{self, Entry, Payload};
use crate::formats::openfst::{self, Flavour};
use crate::formats::table::{Numbers, read_word_weights};
use crate::formats::{att, open, prolog};

fn contained(network: &AnyNetwork, payload: Payload, symbols: &Symbols) -> Vec<u8> {
    let mut bytes = Vec::new();
    hfst::write(
        &mut bytes,
        &Entry::new("N", network.clone(), payload),
        symbols,
    )
    .unwrap();
    bytes
}

fn sample(universe: &Universe) -> AnyNetwork {
    AnyNetwork::from(universe.path("a:b @")).plus_weight(Weight::whole(2))
}

#[test]
fn a_stream_gives_back_each_network_with_its_weights_and_sigma() {
    let universe = Universe::default();
    let symbols = &universe.symbols;
    for_seeds(100, |random| {
        let raw = universe.weighted(random, Shape::TRANSDUCER);
        let networks = [
            raw.clone(),
            raw.minimize(),
            raw.unweighted().into(),
            raw.clone(),
        ];
        let bytes = [
            contained(&networks[0], Payload::Tropical, symbols),
            contained(&networks[1], Payload::Tropical, symbols),
            contained(&networks[2], Payload::Foma, symbols),
            openfst::to_bytes(&networks[3], Flavour::Plain, symbols),
        ];
        let opened = open(&bytes.concat(), symbols).unwrap();
        assert_eq!(
            Vec::from_iter(opened.iter().map(|saved| &*saved.name)),
            ["N", "N", "N", ""]
        );
        for (saved, network) in opened.iter().zip(&networks) {
            assert_eq!(
                universe.weighted_paths(&saved.network, 3),
                universe.weighted_paths(network, 3)
            );
            assert_eq!(saved.network.shape().sigma(), network.shape().sigma());
        }
        assert_eq!(
            opened[1].network.is_minimal(),
            networks[1].shape().is_deterministic()
        );
    });
}

#[test]
fn a_changed_payload_is_not_taken_for_minimal() {
    let universe = Universe::default();
    let mut bytes = contained(&sample(&universe), Payload::Tropical, &universe.symbols);
    let last_weight = bytes.len() - 12;
    bytes[last_weight..][..4].copy_from_slice(&1f32.to_le_bytes());
    let changed = open(&bytes, &universe.symbols).unwrap().remove(0).network;
    assert!(!changed.is_minimal());
    assert_eq!(
        changed.compare(&sample(&universe).plus_weight(Weight::whole(1))),
        Comparison::Same
    );
}

#[test]
fn damaged_files_are_refused() {
    let universe = Universe::default();
    let (network, symbols) = (sample(&universe), &universe.symbols);
    let tropical = contained(&network, Payload::Tropical, symbols);
    for bytes in [
        &tropical,
        &contained(&network.unweighted().into(), Payload::Foma, symbols),
    ] {
        for length in 0..bytes.len() {
            assert!(open(&bytes[..length], symbols).is_err(), "cut at {length}");
        }
        for at in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[at] ^= 0x80;
            if let Ok(networks) = open(&changed, symbols) {
                assert!(networks[0].network.minimize().shape().state_count() <= 3);
            }
        }
    }
    let mut not_a_number = tropical.clone();
    not_a_number[tropical.len() - 12..][..4].copy_from_slice(&f32::NAN.to_le_bytes());
    assert!(
        open(&not_a_number, symbols)
            .unwrap_err()
            .to_string()
            .contains("found `NaN`")
    );
}

#[test]
fn a_list_is_read_in_any_layout_and_doubts_are_told() {
    let read = |text: &str, numbers| {
        let mut words = Vec::new();
        let notices = read_word_weights(text, numbers, |word, weight| {
            words.push(format!("{word}={weight}"))
        });
        notices.map_or_else(
            |error| error.to_string(),
            |notices| [words, notices].concat().join("; "),
        )
    };
    for text in [
        "a b\t1.5\n7\t2\n",
        "a b 1,5\n7 2",
        "\"a b\";1,5\n7;2",
        "a b, 1.5\n7, 2",
        " 1.5 a b\n 2 7",
    ] {
        assert_eq!(read(text, Numbers::Weights), "a b=1.5; 7=2", "{text}");
    }
    for (text, told) in [
        (
            "word,count\na,1\nb,0",
            "a=0; line 1 (`word count`) was skipped as a heading; words whose count is 0, as on line 3",
        ),
        ("a,1\nb,1\nc,2\nTotal,4", "line 4 looks like a total"),
        ("a;1.250\nb;3", "the dot in `1.250` on line 1"),
        ("a;1,250\nb;3", "line 1: expected a count"),
        ("a,NaN\nb,3", "line 1: expected a count"),
        ("word,count\na,\nb,3", "line 2: expected a count"),
        ("1\ta\t5\n2\tb\t3", "line 1: expected two columns"),
    ] {
        assert!(
            read(text, Numbers::Counts).contains(told),
            "{}",
            read(text, Numbers::Counts)
        );
    }
}

#[test]
fn text_formats_keep_weights_exactly() {
    let universe = Universe::default();
    let symbols = &universe.symbols;
    for_seeds(50, |random| {
        let network = universe
            .weighted(random, Shape::TRANSDUCER.closed())
            .minimize();
        let (mut table, mut clauses) = (Vec::new(), Vec::new());
        att::write(&mut table, &network, att::EPSILON, symbols).unwrap();
        prolog::write(&mut clauses, &network, "N", symbols).unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        for copy in [
            att::read(&text(table), att::EPSILON, symbols)
                .unwrap()
                .remove(0),
            prolog::read(&text(clauses), symbols)
                .unwrap()
                .remove(0)
                .network,
        ] {
            assert_eq!(
                universe.weighted_paths(&copy, 3),
                universe.weighted_paths(&network, 3)
            );
        }
    });
}

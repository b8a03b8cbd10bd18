//! The formats that hold weights.

use crate::automaton::Symbols;
use crate::automaton::tests::{Shape, Universe, for_seeds};
use crate::automaton::weighted::{AnyNetwork, Comparison, Weight};
use crate::formats::hfst::{self, Entry, Payload};
use crate::formats::open;
use crate::formats::openfst::{self, Flavour};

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

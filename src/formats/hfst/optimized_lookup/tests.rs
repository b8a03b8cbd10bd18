use super::packing::Packing;
use super::*;
use crate::automaton::tests::{Shape, Universe, for_seeds};
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Network, Symbol, Symbols};

fn bytes_of(network: &AnyNetwork, weighted: bool, symbols: &Symbols) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes, network, weighted, symbols).unwrap();
    bytes
}

#[test]
fn networks_come_back_with_their_paths_and_weights() {
    let universe = Universe::default();
    let [letter, flag] = ["a", "@P.F.V@"].map(|name| universe.symbols.intern(name));
    for_seeds(100, |random| {
        let mut network = universe.weighted(random, Shape::TRANSDUCER);
        if random.bool() {
            let flagged = |symbol| if symbol == letter { flag } else { symbol };
            let relabelled = network
                .to_weighted()
                .relabel(|upper, lower| Some((flagged(upper), flagged(lower))));
            network = relabelled.into();
        }
        for weighted in [true, false] {
            let bytes = [
                bytes_of(&network, weighted, &universe.symbols),
                b"next".to_vec(),
            ]
            .concat();
            let mut rest = &bytes[..];
            let back = read(&mut rest, &universe.symbols).unwrap();
            let expected = if weighted {
                network.clone()
            } else {
                network.shape().clone().into()
            };
            assert_eq!(
                universe.weighted_paths(&back, 3),
                universe.weighted_paths(&expected, 3)
            );
            assert_eq!(back.shape().sigma(), network.shape().sigma());
            assert_eq!(rest, b"next");
        }
    });
}

#[test]
fn rows_never_share_a_slot_and_leave_few_gaps() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut packing = Packing::default();
    let mut taken = std::collections::BTreeSet::new();
    for _ in 0..5000 {
        let mut offsets: Vec<usize> = (0..random.usize(1..6))
            .map(|_| random.usize(1..200))
            .chain([0])
            .collect();
        offsets.sort_unstable();
        offsets.dedup();
        let place = packing.place(&offsets);
        assert!(offsets.iter().all(|offset| taken.insert(place + offset)));
    }
    assert!(packing.furthest() < 2 * taken.len());
}

#[test]
fn damage_is_refused_or_harmless() {
    let symbols = Symbols::new();
    let [a, b] = ["a", "b"].map(|name| symbols.intern(name));
    let network = Network::path([(a, b), (b, Symbol::EPSILON)])
        .union(&Network::symbol(b))
        .star();
    let bytes = bytes_of(&network.into(), true, &symbols);
    for length in 0..bytes.len() {
        assert!(
            read(&mut &bytes[..length], &symbols).is_err(),
            "cut to {length}"
        );
    }
    let mut refused = 0;
    for (place, value) in
        (0..bytes.len()).flat_map(|place| [0, 7, 0x80, 0xFF].map(|value| (place, value)))
    {
        let mut changed = bytes.clone();
        changed[place] = value;
        match read(&mut &changed[..], &symbols) {
            Ok(network) => assert!(
                network
                    .shape()
                    .all_arcs()
                    .iter()
                    .all(|arc| arc.target.index() < network.shape().state_count())
            ),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > bytes.len());
}

#[test]
fn too_many_symbols_are_refused() {
    let symbols = Symbols::new();
    let network = Network::any_of((0..u16::MAX).map(|number| symbols.intern(&number.to_string())));
    let error = write(&mut Vec::new(), &network.into(), false, &symbols).unwrap_err();
    assert!(
        error.to_string().contains("at most 65532 symbols"),
        "{error}"
    );
}

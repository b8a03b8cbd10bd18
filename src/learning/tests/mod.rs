//! The learner against compiled rules, which share no code with it.

mod cascades;
mod distance;
mod notation;

use fastrand::Rng;

use crate::Transducer;
use crate::automaton::Symbols;
use crate::phonology::{Inventory, Origin, Value};

const FEATURES: [&str; 5] = ["syl", "voi", "nas", "lab", "high"];
/// Each segment with its value of each feature. `A` and `N` are underspecified.
const SEGMENTS: [(char, &str); 12] = [
    ('a', "++0--"),
    ('o', "++0+-"),
    ('i', "++0-+"),
    ('u', "++0++"),
    ('A', "++00-"),
    ('t', "----0"),
    ('p', "---+0"),
    ('d', "-+--0"),
    ('b', "-+-+0"),
    ('n', "-++-0"),
    ('m', "-+++0"),
    ('N', "-++00"),
];

/// The same declarations as an inventory and as a script.
fn declarations(has_features: bool, has_boundary: bool) -> (Inventory, String) {
    let symbols = Symbols::new();
    let (mut inventory, mut script) = (Inventory::new(&symbols), String::new());
    for (name, signs) in SEGMENTS.into_iter().filter(|_| has_features) {
        let signs = signs.chars().map(String::from);
        let entries: Vec<(String, &str)> = signs.zip(FEATURES).collect();
        let value = |(sign, feature): &(String, &str)| {
            (
                inventory.declare_feature(feature),
                Value::from_sign(sign).unwrap(),
            )
        };
        let bundle = entries.iter().map(value).collect();
        inventory.declare_segments(
            [(symbols.intern(&name.to_string()), bundle)],
            Origin::Statement,
        );
        let matrix: Vec<String> = entries
            .iter()
            .map(|(sign, name)| format!("{sign}{name}"))
            .collect();
        script += &format!("segment {name} [{}] ;\n", matrix.join(" "));
    }
    if has_boundary {
        inventory.declare_boundary(symbols.intern("+"));
        script += "boundary \"+\" ;\n";
    }
    (inventory, script)
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

#[track_caller]
fn compile(script: &str) -> Transducer {
    Transducer::compile(script).unwrap_or_else(|error| panic!("{error}\n{script}"))
}

fn outputs(network: &Transducer, word: &str) -> Vec<String> {
    network.down(word).unwrap().results
}

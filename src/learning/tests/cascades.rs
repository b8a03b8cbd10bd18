//! Random cascades are learned back from random words.

use fastrand::Rng;

use super::{compile, declarations, outputs, pick};
use crate::automaton::tests::for_seeds;
use crate::learning::{Grammar, learn_rules, read};

const CLASSES: [&str; 9] = [
    "[+syl]", "[-syl]", "[+nas]", "[-voi]", "[+high]", "[+lab]", "t", "i", ".#.",
];

fn random_rule(random: &mut Rng) -> String {
    let change = pick(
        random,
        &[
            "[-nas] -> [-voi]",
            "[-voi] -> [+voi]",
            "[+syl] -> [+high]",
            "[+nas] -> [+lab]",
            "[+high] -> 0",
            "d -> n",
            "t -> 0",
            "0 -> i",
            "1:[-nas] 2:[+high] -> 2 1",
        ],
    );
    let [left, right] = [(); 2].map(|()| pick(random, &CLASSES));
    match random.u8(..8) {
        0 => ": [+syl] -> [αlab] / _ [-syl]* [+syl αlab]".to_owned(),
        1 => " left-to-right: [+nas] -> [-αlab] / [+nas αlab] \\[+nas]* _".to_owned(),
        2 | 3 => format!(": {change} / {left} _"),
        4 | 5 => format!(": {change} / _ {right}"),
        _ => format!(": {change} / {left} _ {right}"),
    }
}

fn random_word(random: &mut Rng) -> String {
    let (consonants, vowels) = (['t', 'p', 'd', 'b', 'n', 'm'], ['a', 'o', 'i', 'u']);
    let mut word = String::new();
    for _ in 0..random.usize(1..=3) {
        word.extend((random.u8(..5) > 0).then(|| pick(random, &consonants)));
        word.push(pick(random, &vowels));
        word.extend(random.bool().then(|| pick(random, &consonants)));
    }
    word
}

fn learn(pairs: &[[String; 2]], has_features: bool) -> (Grammar, String) {
    let (inventory, declared) = declarations(has_features, false);
    let cells: Vec<[&str; 2]> = pairs.iter().map(|[from, to]| [&from[..], to]).collect();
    let grammar = learn_rules(&read(&cells, &inventory).sample, &inventory, &|_| false);
    let script = declared + &grammar.script(|pair| pair.to_string());
    (grammar, script)
}

/// Learns random cascades from 250 words, of which `typos` have a wrong output. Checks what each
/// grammar says about itself, and that it is right about nearly all of 200 other words.
fn learn_back(seeds: u64, has_features: bool, typos: usize) {
    let (mut wrong, mut tried, mut drawn, mut learned) = (0, 0, 0, 0);
    for_seeds(seeds, |random| {
        let count = random.usize(1..=3);
        let rules = (0..count).map(|number| format!("rule R{number}{} ;\n", random_rule(random)));
        let names = Vec::from_iter((0..count).map(|number| format!("R{number}")));
        let truth = String::from_iter(rules) + &format!("regex {} ;", names.join(" .o. "));
        let target = compile(&(declarations(true, false).1 + &truth));
        let mut pairs: Vec<[String; 2]> = Vec::new();
        while pairs.len() < 450 {
            let word = random_word(random);
            if pairs.iter().all(|pair| pair[0] != word) {
                pairs.push([word.clone(), outputs(&target, &word).remove(0)]);
            }
        }
        let held_out = pairs.split_off(250);
        for [_, output] in &mut pairs[..typos] {
            output.insert(
                random.usize(..=output.len()),
                pick(random, &['t', 'b', 'm', 'a', 'u']),
            );
        }
        let (grammar, script) = learn(&pairs, has_features);
        let network = compile(&script);
        let is_wrong = |[input, output]: &[String; 2]| outputs(&network, input) != [output.clone()];
        let exceptions = Vec::from_iter(grammar.exceptions.iter().map(|exception| exception.pair));
        assert_eq!(
            exceptions,
            Vec::from_iter((0..pairs.len()).filter(|&pair| is_wrong(&pairs[pair])))
        );
        assert!(
            exceptions.starts_with(&Vec::from_iter(0..typos)),
            "{truth}\n{script}"
        );
        let errors = held_out.iter().filter(|pair| is_wrong(pair)).count();
        assert!(errors <= 12, "{errors} wrong\n{truth}\n{script}");
        (wrong, tried) = (wrong + errors, tried + held_out.len());
        (drawn, learned) = (drawn + count, learned + grammar.rules.len());
    });
    assert!(100 * wrong <= tried, "{wrong} of {tried} are wrong");
    assert!(2 * learned <= 3 * drawn, "{learned} rules for {drawn}");
}

#[test]
fn random_cascades_are_learned_back_with_features() {
    learn_back(6, true, 0);
}

#[test]
fn random_cascades_are_learned_back_without_features() {
    learn_back(6, false, 0);
}

#[test]
fn typing_errors_are_listed_and_not_learned() {
    learn_back(3, true, 8);
}

#[test]
fn the_order_of_the_rows_does_not_matter() {
    let random = &mut Rng::with_seed(1);
    let pair = |word: String| [word.clone(), word.replace("ti", "di").replace("np", "mp")];
    let mut pairs: Vec<[String; 2]> = (0..200).map(|_| pair(random_word(random))).collect();
    let (grammar, _) = learn(&pairs, true);
    assert!(!grammar.rules.is_empty());
    random.shuffle(&mut pairs);
    assert_eq!(learn(&pairs, true).0.rules, grammar.rules);
}

/// Random words in which no two stops are neighbours, each paired with itself.
fn words_without_two_stops() -> Vec<[String; 2]> {
    let random = &mut Rng::with_seed(2);
    let is_stop = |letter: &u8| b"tpdb".contains(letter);
    let words = (0..150).map(|_| random_word(random));
    let fit = words.filter(|word| {
        !word
            .as_bytes()
            .windows(2)
            .any(|two| two.iter().all(is_stop))
    });
    fit.map(|word| [word.clone(), word]).collect()
}

#[test]
fn one_example_of_parting_like_segments_gives_a_tentative_rule() {
    let mut pairs = words_without_two_stops();
    pairs.push(["matd".into(), "matid".into()]);
    let (grammar, script) = learn(&pairs, true);
    assert_eq!((grammar.rules.len(), grammar.exceptions.len()), (1, 0));
    assert!(script.contains("tentative"), "{script}");
    let network = compile(&script);
    assert_eq!(outputs(&network, "nubpa"), ["nubipa"], "{script}");
    assert_eq!(outputs(&network, "nubta"), ["nubta"], "{script}");
}

#[test]
fn one_example_is_an_exception_if_it_is_unnatural_or_contradicted() {
    let cases: [&[[&str; 2]]; 2] = [&[["mabt", "mabit"]], &[["matd", "matid"], ["upba", "upba"]]];
    for added in cases {
        let mut pairs = words_without_two_stops();
        pairs.extend(added.iter().map(|pair| pair.map(str::to_owned)));
        let (grammar, script) = learn(&pairs, true);
        assert_eq!(
            (grammar.rules.len(), grammar.exceptions.len()),
            (0, 1),
            "{script}"
        );
    }
}

#[test]
fn another_script_is_spelled_out_by_one_rule() {
    let random = &mut Rng::with_seed(3);
    let mut table: Vec<(char, String)> = ('а'..='я')
        .map(|letter| (letter, random_word(random)))
        .collect();
    table.iter_mut().for_each(|(_, string)| string.truncate(3));
    table[0].1.clear();
    let mut pair = || {
        let (input, output): (String, String) = (0..random.usize(2..6))
            .map(|_| table[random.usize(..table.len())].clone())
            .unzip();
        [input, output]
    };
    let pairs: Vec<[String; 2]> = (0..300).map(|_| pair()).collect();
    let (grammar, script) = learn(&pairs, false);
    assert_eq!(grammar.rules.len(), 1, "{script}");
    let network = compile(&script);
    for [input, output] in (0..100).map(|_| pair()) {
        assert_eq!(outputs(&network, &input), [output], "{script}");
    }
}

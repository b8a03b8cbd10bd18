//! Random rules of every shape that can be learned do what their statements do.

use std::rc::Rc;

use fastrand::Rng;

use super::{SEGMENTS, compile, declarations, outputs, pick};
use crate::automaton::tests::for_seeds;
use crate::learning::alphabet::{Alphabet, EDGE, Sound, UNNAMED, Word};
use crate::learning::change::{Change, Mapping, Operation, Side, Source};
use crate::learning::class::{Base, Class};
use crate::learning::cost::BIT;
use crate::learning::declarations::Declarations;
use crate::learning::feature::{PLUS, UNSET};
use crate::learning::likeness::Likeness;
use crate::learning::notation::{Usage, Writer};
use crate::learning::read;
use crate::learning::rule::{Context, Rule};
use crate::phonology::rule::Mode;

struct Generator<'a> {
    random: &'a mut Rng,
    alphabet: &'a Alphabet<'a>,
}

impl Generator<'_> {
    fn sound(&mut self) -> Sound {
        self.random.u32(self.alphabet.sounds())
    }

    fn word(&mut self, longest: usize) -> Word {
        (0..self.random.usize(..=longest))
            .map(|_| self.sound())
            .collect()
    }

    /// The class that the search would choose for some wanted sounds, with a stray one or two.
    fn class(&mut self, may_have_edge: bool) -> Class {
        let natural = &self.alphabet.natural_classes;
        let mut wanted = match self.random.usize(..natural.len() + 8) {
            class if class < natural.len() => natural[class].members.clone(),
            _ => {
                let base = [
                    Base::Nothing,
                    Base::Anything,
                    Base::Vowels,
                    Base::Consonants,
                ];
                Class::plain(base[self.random.usize(..4)].clone(), self.alphabet).members
            }
        };
        self.word(2)
            .into_iter()
            .for_each(|sound| wanted.toggle(sound as usize));
        wanted.set(EDGE as usize, may_have_edge && self.random.u8(..4) == 0);
        let gain = |sound: Sound| {
            (
                sound,
                if wanted[sound as usize] {
                    20 * BIT
                } else {
                    -20 * BIT
                },
            )
        };
        let gains: Vec<_> = self.alphabet.sounds().chain([EDGE]).map(gain).collect();
        Class::best(&gains, 0, self.alphabet)
            .unwrap_or_else(|| Class::list([self.sound()], self.alphabet))
    }

    fn tier(&mut self) -> Option<Rc<Class>> {
        let natural = &self.alphabet.natural_classes;
        let lacking = (0..natural.len()).filter(|&class| natural[class].value.1 == UNSET);
        let tier = match (
            self.random.u8(..8),
            self.random.choice(Vec::from_iter(lacking)),
        ) {
            (0, Some(class)) => Class::plain(Base::Specified(class), self.alphabet),
            (1, _) => Class::vowels(self.alphabet),
            (2, _) => self.class(false),
            _ => return None,
        };
        Some(Rc::new(tier))
    }

    fn change(&mut self) -> Change {
        let source = Source {
            side: pick(self.random, &[Side::Left, Side::Right]),
            distance: self.random.usize(..2),
            tier: self.tier(),
        };
        let features = self.alphabet.features.len();
        let feature = self.random.usize(..features.max(1));
        match self.random.u8(..if features > 0 { 13 } else { 7 }) {
            0 if self.random.u8(..4) == 0 => {
                let first = self.alphabet.sounds().step_by(3);
                Change::Spell(first.map(|sound| (sound, self.word(3))).collect())
            }
            12 => {
                let class = self.random.usize(..self.alphabet.natural_classes.len());
                let own = self.alphabet.natural_classes[class].value.0;
                let others = (0..features).filter(|&other| other != own);
                Change::Part {
                    between: vec![self.sound()],
                    likeness: Likeness {
                        class,
                        features: others.skip(feature % 4).take(2).collect(),
                    },
                }
            }
            0 => Change::Replace {
                from: self.word(2),
                to: [vec![self.sound()], self.word(1)].concat(),
            },
            1 => Change::Neutralize(self.word(1)),
            2 => {
                let pairs = self.alphabet.sounds().map(|sound| (sound, self.sound()));
                Change::Map(Mapping::Table(
                    pairs.filter(|(from, to)| from != to).collect(),
                ))
            }
            3 if features > 0 && self.random.bool() => {
                Change::Degeminate(Mapping::Features(vec![(feature, PLUS)]))
            }
            3 => Change::Degeminate(Mapping::Identity),
            4 => Change::Separate(vec![self.sound()]),
            5 => {
                let orders: [&[usize]; 4] = [&[1, 0], &[2, 1, 0], &[0, 0], &[0, 1, 0, 1]];
                Change::Rearrange(pick(self.random, &orders).to_vec())
            }
            6 => Change::Copy {
                source,
                inserts: self.random.bool(),
            },
            7 | 8 => Change::Map(Mapping::Features(vec![(feature, self.random.usize(..3))])),
            _ => Change::Agree {
                source,
                features: (feature..features).take(self.random.usize(1..3)).collect(),
                opposite: self.random.u8(..4) == 0,
            },
        }
    }

    /// A rule that changes a segment by the nearest one on a tier.
    fn tier_rule(&mut self) -> Rule {
        let [target, tier, trigger] =
            [(); 3].map(
                |()| match self.random.usize(..self.alphabet.natural_classes.len()) {
                    0 | 1 => Class::list([self.sound()], self.alphabet),
                    class => Class::plain(Base::Matrix(vec![class]), self.alphabet),
                },
            );
        let (side, tier) = (
            pick(self.random, &[Side::Left, Side::Right]),
            Some(Rc::new(tier)),
        );
        let feature = self.random.usize(..self.alphabet.features.len() - 1);
        let change = match self.random.u8(..3) {
            0 => Change::Replace {
                from: vec![self.sound()],
                to: vec![self.sound()],
            },
            1 => Change::Map(Mapping::Features(vec![(feature, self.random.usize(1..3))])),
            _ => Change::Agree {
                source: Source {
                    side,
                    distance: 0,
                    tier: tier.clone(),
                },
                features: (feature..).take(self.random.usize(1..3)).collect(),
                opposite: false,
            },
        };
        let mut contexts = [Context::default(), Context::default()];
        contexts[side as usize] = Context {
            tier,
            terms: vec![Some(trigger)],
        };
        let target = vec![target; change.class_count()];
        let operation = Rc::new(Operation::new(change, self.alphabet));
        Rule::new(
            operation,
            target,
            contexts,
            Mode::Simultaneous,
            self.alphabet,
        )
    }

    fn rule(&mut self) -> Rule {
        let change = self.change();
        let mut target: Vec<Class> = (0..change.class_count())
            .map(|_| self.class(false))
            .collect();
        if let Some(Mapping::Table(pairs)) = change.mapping() {
            target[0] = Class::of_pairs(pairs.iter().map(|pair| pair.0).take(3), self.alphabet);
        }
        let contexts = [Side::Left, Side::Right].map(|side| {
            let source = change.source().filter(|source| source.side == side);
            let length = pick(self.random, &[0, 0, 1, 1, 2]);
            Context {
                tier: source.map_or_else(|| self.tier(), |source| source.tier.clone()),
                terms: (0..length)
                    .map(|_| (self.random.u8(..4) > 0).then(|| self.class(true)))
                    .collect(),
            }
        });
        let modes = [
            Mode::Simultaneous,
            Mode::Simultaneous,
            Mode::LeftToRight,
            Mode::RightToLeft,
        ];
        let operation = Rc::new(Operation::new(change, self.alphabet));
        Rule::new(
            operation,
            target,
            contexts,
            pick(self.random, &modes),
            self.alphabet,
        )
    }
}

/// Compares rules with their compiled statements on random words. Returns the statements.
fn compare(seeds: u64, needs_features: bool, draw: fn(&mut Generator) -> Rule) -> Vec<String> {
    let (mut changed, mut statements) = (0, Vec::new());
    for_seeds(seeds, |random| {
        let (inventory, declared) =
            declarations(random.u8(..3) > 0 || needs_features, random.u8(..3) == 0);
        let letters = String::from_iter(SEGMENTS.map(|segment| segment.0)) + "+x";
        let sample = read(&[[&letters, "tanopidumabA"]], &inventory).sample;
        let declarations = Declarations::new(&sample, &inventory);
        let alter = |sound, values: &[_]| declarations.alter(sound, values);
        let text = [declarations.word(sample.output(0))];
        let alphabet = &Alphabet::new(
            declarations.letters(),
            declarations.features(),
            &alter,
            text.iter(),
        );
        let mut generator = Generator { random, alphabet };
        let rule = draw(&mut generator);
        let writer = Writer {
            alphabet,
            is_defined: &|_| false,
            vowels: "Vowel",
            present: Class::list(alphabet.sounds(), alphabet).members,
            has_few_segments: generator.random.bool(),
            usage: Usage::default(),
        };
        let vowels = writer.list(alphabet.vowels.ones().map(|sound| sound as Sound));
        let statement = writer.statement("R", &rule);
        // Only a rule that has applied is learned, so none has an empty class.
        if statement.contains("[]") || statement.contains("{}") {
            return;
        }
        statements.push(statement.clone());
        let network = compile(&format!(
            "{declared}define Vowel {vowels} ;\n{statement}\nregex R ;"
        ));
        let spell = |word: &Word| String::from_iter(word.iter().map(|&sound| alphabet.name(sound)));
        let mut result = Word::new();
        for _ in 0..200 {
            let mut word = generator.word(6);
            // Doubled sounds would otherwise be rare.
            word.extend(word.last().copied().filter(|_| generator.random.bool()));
            if rule.apply(&word, &mut result) {
                changed += 1;
            } else {
                result.clone_from(&word);
            }
            if !result.contains(&UNNAMED) {
                let input = spell(&word);
                assert_eq!(
                    outputs(&network, &input),
                    [spell(&result)],
                    "{statement} on {input}\n{declared}"
                );
            }
        }
    });
    assert!(changed > 3 * seeds, "{changed}");
    statements
}

#[test]
fn a_rule_does_what_its_statement_does() {
    assert!(compare(250, false, |generator| generator.rule()).len() > 200);
}

#[test]
fn a_rule_on_a_tier_does_what_its_search_does() {
    let statements = compare(100, true, |generator| generator.tier_rule());
    let searches = statements
        .iter()
        .filter(|statement| statement.starts_with("search"));
    assert!(searches.count() > 20);
}

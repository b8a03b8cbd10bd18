//! What was learned, as data and as a script.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, Sound};
use super::cascade::{Cascade, Derivation, Pair};
use super::notation::{Usage, Writer};

/// Statements are broken into lines of about this many characters.
const LINE_WIDTH: usize = 100;

/// Ordered rules, and how well they fit their sample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grammar {
    /// In order of application.
    pub rules: Vec<LearnedRule>,
    /// The number of symbols, feature values and names of classes that the rules are written with.
    pub size: usize,
    /// The number of pairs in the sample.
    pub pairs: usize,
    /// The pairs that the rules get wrong, in the order of the sample.
    pub exceptions: Vec<Exception>,
    /// Whether the search stopped at its limit of effort, so that rare patterns may be missing.
    pub is_cut_short: bool,
    /// The `define` for the vowels, if a rule uses it.
    definition: Option<String>,
    /// The `regex` that composes the rules.
    cascade: String,
}

/// One rule of a [`Grammar`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LearnedRule {
    pub name: String,
    /// The `rule` or `search` statement that defines it.
    pub statement: String,
    /// How many pairs it changes on their way to the right output.
    pub explained: usize,
    /// The input and the output of one of the shortest of those.
    pub example: Option<[String; 2]>,
    /// Whether it changes only one of the distinct pairs.
    is_tentative: bool,
}

/// A pair that a [`Grammar`] does not explain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exception {
    /// Its place in the sample.
    pub pair: usize,
    pub input: String,
    pub output: String,
    /// What the rules give instead.
    pub result: String,
}

impl Grammar {
    /// Describes a cascade that was learned from the distinct pairs among `rows`.
    pub(super) fn new(
        cascade: &Cascade,
        rows: &[Pair],
        has_few_segments: bool,
        is_defined: &dyn Fn(&str) -> bool,
    ) -> Grammar {
        let alphabet = cascade.alphabet;
        let by_pair: FxHashMap<&Pair, &Derivation> =
            cascade.pairs.iter().zip(&cascade.derivations).collect();
        let rows: Vec<(&Pair, &Derivation)> = rows.iter().map(|row| (row, by_pair[row])).collect();
        let spell = speller(alphabet);
        let vowels = &fresh_names("Vowel", &[String::new()], is_defined)[0];
        let numbers = Vec::from_iter((1..=cascade.rules.len()).map(|number| number.to_string()));
        let mut writer = Writer {
            alphabet,
            is_defined,
            vowels,
            present: FixedBitSet::new(),
            has_few_segments,
            usage: Usage::default(),
        };
        let (mut rules, unattested) = (Vec::new(), unattested(cascade));
        for (number, name) in fresh_names("Rule", &numbers, is_defined)
            .into_iter()
            .enumerate()
        {
            let forms = cascade.derivations.iter().map(|word| word.at(number));
            writer.present.clone_from(&unattested);
            (writer.present).extend(forms.flat_map(|form| form.sounds.iter().map(|&s| s as usize)));
            let explained =
                (rows.iter()).filter(|(_, word)| word.distance == 0 && word.uses(number));
            let example = (explained.clone()).min_by_key(|(pair, word)| {
                (
                    word.forms.len(),
                    pair.input.len().abs_diff(EXAMPLE_LENGTH),
                    *pair,
                )
            });
            rules.push(LearnedRule {
                statement: writer.statement(&name, &cascade.rules[number]),
                name,
                explained: explained.count(),
                is_tentative: (cascade.derivations.iter().filter(|word| word.uses(number))).count()
                    == 1,
                example: example.map(|(pair, _)| [spell(&pair.input), spell(&pair.output)]),
            });
        }
        let definition = writer.usage.has_vowels.get().then(|| {
            let members = alphabet.vowels.ones().map(|sound| sound as Sound);
            format!("define {vowels} {} ;", writer.list(members))
        });
        let wrong = rows
            .iter()
            .enumerate()
            .filter(|(_, (_, word))| word.distance > 0);
        Grammar {
            size: writer.usage.size.get(),
            pairs: rows.len(),
            exceptions: Vec::from_iter(wrong.map(|(row, (pair, word))| Exception {
                pair: row,
                input: spell(&pair.input),
                output: spell(&pair.output),
                result: spell(&word.last().sounds),
            })),
            cascade: composition(cascade, &rules, &writer),
            is_cut_short: false,
            definition,
            rules,
        }
    }

    /// How large the grammar is and how much it explains, as a sentence.
    pub fn summary(&self) -> String {
        let explained = self.pairs - self.exceptions.len();
        format!(
            "Rules: {}. Size: {} symbols and features. Pairs explained: {explained} of {}.",
            self.rules.len(),
            self.size,
            self.pairs
        )
    }

    /// The statements that define the rules and push their cascade, with the counts and the
    /// exceptions in comments. `place` says where a pair of the sample came from.
    pub fn script(&self, place: impl Fn(usize) -> String) -> String {
        let mut lines = vec![format!("# {}", self.summary())];
        if self.is_cut_short {
            lines.push(
                "# The search reached its limit of effort, so rare patterns may be missing.".into(),
            );
        }
        if let Some(definition) = &self.definition {
            lines.extend([String::new(), wrap(definition)]);
        }
        for rule in &self.rules {
            let plural = if rule.explained == 1 { "" } else { "s" };
            let example = rule.example.as_ref();
            let example = example.map_or(String::new(), |[from, to]| {
                format!(", such as {from} -> {to}")
            });
            let doubt = if rule.is_tentative {
                " (tentative: there is no other example)"
            } else {
                ""
            };
            let comment = format!("# {} pair{plural}{example}{doubt}", rule.explained);
            lines.extend([String::new(), comment, wrap(&rule.statement)]);
        }
        lines.extend([String::new(), wrap(&self.cascade)]);
        if !self.exceptions.is_empty() {
            lines.extend([
                String::new(),
                format!("# Unexplained: {}", self.exceptions.len()),
            ]);
        }
        lines.extend(self.exceptions.iter().map(|exception| {
            let Exception {
                input,
                output,
                result,
                ..
            } = exception;
            format!(
                "# {}: {input} -> {output}, but the rules give {result}",
                place(exception.pair)
            )
        }));
        lines.join("\n") + "\n"
    }
}

/// An example of about this many sounds shows the context without hiding it.
const EXAMPLE_LENGTH: usize = 4;

/// The declared segments that no pair has.
fn unattested(cascade: &Cascade) -> FixedBitSet {
    let mut sounds = FixedBitSet::with_capacity(cascade.alphabet.size());
    sounds.extend(cascade.alphabet.sounds().map(|sound| sound as usize));
    for pair in cascade.pairs {
        (pair.input.iter().chain(&pair.output)).for_each(|&sound| sounds.remove(sound as usize));
    }
    sounds
}

/// The stem with each ending, after `New` if that is what it takes to make all the names new.
fn fresh_names(stem: &str, endings: &[String], is_defined: &dyn Fn(&str) -> bool) -> Vec<String> {
    let mut stem = stem.to_owned();
    loop {
        let names = Vec::from_iter(endings.iter().map(|ending| format!("{stem}{ending}")));
        if !names.iter().any(|name| is_defined(name)) {
            return names;
        }
        stem.insert_str(0, "New");
    }
}

/// The `regex` statement. A word is split into the symbols that the network knows, so it names the
/// long symbols of the inputs that neither a rule nor a declaration does.
fn composition(cascade: &Cascade, rules: &[LearnedRule], writer: &Writer) -> String {
    let alphabet = cascade.alphabet;
    let mut unnamed = FixedBitSet::with_capacity(alphabet.size());
    let inputs = cascade.pairs.iter().flat_map(|pair| &pair.input);
    unnamed.extend(inputs.map(|&sound| sound as usize));
    unnamed.difference_with(&writer.usage.sounds.borrow());
    let is_needed = |&sound: &Sound| !alphabet.is_letter(sound) && alphabet.values(sound).is_none();
    let unnamed = Vec::from_iter(unnamed.ones().map(|sound| sound as Sound).filter(is_needed));
    let first = match (unnamed.is_empty(), rules.is_empty()) {
        (false, _) => Some(format!("[? | {}]*", writer.list(unnamed))),
        (true, true) => Some("?*".to_owned()),
        (true, false) => None,
    };
    let steps = first
        .into_iter()
        .chain(rules.iter().map(|rule| rule.name.clone()));
    format!("regex {} ;", Vec::from_iter(steps).join(" .o. "))
}

/// Spells words for comments: as in a sample's cells, and without what could end the line.
fn speller<'a>(alphabet: &'a Alphabet) -> impl Fn(&[Sound]) -> String + 'a {
    move |word| {
        let is_plain = word.iter().all(|&sound| alphabet.is_letter(sound));
        let names = Vec::from_iter(word.iter().map(|&sound| alphabet.name(sound)));
        let text = names.join(if is_plain { "" } else { " " });
        let escape =
            |letter: char| match letter.is_control() || (letter.is_whitespace() && letter != ' ') {
                true => letter.escape_default().to_string(),
                false => letter.to_string(),
            };
        match word {
            [] => "ε".to_owned(),
            _ => text.chars().map(escape).collect(),
        }
    }
}

/// Breaks a statement at spaces, of which no symbol has any.
fn wrap(statement: &str) -> String {
    let (mut text, mut width) = (String::new(), 0);
    for word in statement.split(' ') {
        let length = word.chars().count();
        if width + length > LINE_WIDTH && word != ";" && !text.is_empty() {
            text.push_str("\n    ");
            width = 4;
        } else if !text.is_empty() {
            text.push(' ');
        }
        text.push_str(word);
        width += length + 1;
    }
    text
}

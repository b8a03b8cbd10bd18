//! Rules and searches applied to words straight from their definitions, with no automata.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::slice::from_ref;

/// For each feature 1, -1, or 0 for no value. The feature [`MANY_VALUED`] is 0, 1, 2 or 3.
pub type Bundle = Vec<i8>;
pub type Word = Vec<Sound>;

pub const MANY_VALUED: usize = 3;
/// A morpheme boundary, which some grammars also take for an exception feature.
pub const BOUNDARY: char = '+';
/// The edge of the word, as contexts see it.
pub const EDGE: char = '#';

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sound {
    Named(char),
    Unnamed(Bundle),
}

pub struct Inventory {
    pub feature_count: usize,
    pub segments: Vec<(char, Bundle)>,
    /// `set nearest-segment ON`.
    pub takes_nearest: bool,
}

#[derive(Clone, Copy)]
pub enum Value {
    Fixed(i8),
    /// A variable's number, and -1 for its opposite.
    Variable(usize, i8),
    /// The variable on the group of the first two features; it stands at feature 0.
    Group,
    /// The variable on [`MANY_VALUED`].
    Named,
}

pub type Matrix = Vec<(usize, Value)>;

#[derive(Clone, Default)]
struct Assignment {
    signs: [i8; 2],
    group: [i8; 2],
    named: i8,
    terms: [Word; 2],
}

#[derive(Clone)]
pub enum Pattern {
    Symbol(char),
    Matrix(Matrix),
    Any,
    /// Any one symbol but those of a pattern.
    Except(Box<Pattern>),
    Sequence(Vec<Pattern>),
    Either(Box<Pattern>, Box<Pattern>),
    Optional(Box<Pattern>),
    Repeated(Box<Pattern>),
    /// A subscript, and perhaps a superscript.
    Counted(Box<Pattern>, usize, Option<usize>),
    /// Alternatives in braces.
    List(Box<Pattern>, Box<Pattern>),
    Numbered(usize, Box<Pattern>),
    /// The string of a numbered term, again.
    Term(usize),
}

#[derive(Clone)]
pub enum Written {
    Symbol(char),
    Features(Matrix),
    Term(usize, Matrix),
}

#[derive(Clone)]
pub struct Subrule {
    pub target: Pattern,
    /// Alternatives.
    pub change: Vec<Vec<Written>>,
    pub left: Pattern,
    pub right: Pattern,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    LeftToRight,
    RightToLeft,
    Simultaneous,
}

pub struct Rule {
    pub mode: Mode,
    pub optional: bool,
    /// `Greater` for `longest`, and `Less` for `shortest`.
    pub preference: Option<Ordering>,
    /// Whether a word must have the exception feature, or must lack it.
    pub exception: Option<bool>,
    pub notation: Notation,
    pub ranks: Vec<Vec<Subrule>>,
}

/// How the subrules of a batch are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Batch,
    /// They share their context, and their targets and changes are corresponding lists.
    Lists,
    /// They differ only in their contexts.
    Contexts,
}

pub enum Output {
    Initiator(usize),
    Terminator(usize),
    Segment(char),
    Constant(Matrix),
    Unify(Box<Output>, Box<Output>),
    Subtract(Box<Output>, Box<Output>),
    Project(Box<Output>, Vec<usize>),
}

pub struct Search {
    pub initiators: Matrix,
    pub terminators: Matrix,
    pub condition: Matrix,
    pub looks_left: bool,
    pub output: Output,
}

pub enum Process {
    Rule(Rule),
    Search(Search),
    Windows(Windows),
}

/// A search in which each class is a sequence of patterns for one symbol.
pub struct Windows {
    pub initiator: Vec<Pattern>,
    pub terminator: Vec<Pattern>,
    pub condition: Vec<Pattern>,
    pub looks_left: bool,
    pub output: Vec<Output>,
}

/// A match of one rank: how many sounds it covers, and what it writes.
type Match = (usize, usize, Word);

fn impose(matrix: &Matrix, bundle: &Bundle, assignment: &Assignment) -> Bundle {
    let mut bundle = bundle.clone();
    for &(feature, value) in matrix {
        bundle[feature] = match value {
            Value::Fixed(value) => value,
            Value::Variable(number, sign) => assignment.signs[number] * sign,
            Value::Named => assignment.named,
            Value::Group => {
                bundle[1] = assignment.group[1];
                assignment.group[0]
            }
        };
    }
    bundle
}

impl Pattern {
    fn names_boundary(&self) -> bool {
        match self {
            Pattern::Symbol(symbol) => *symbol == BOUNDARY,
            _ => self.operands().into_iter().any(Pattern::names_boundary),
        }
    }

    fn operands(&self) -> Vec<&Pattern> {
        match self {
            Pattern::Symbol(_) | Pattern::Matrix(_) | Pattern::Any | Pattern::Term(_) => Vec::new(),
            Pattern::Sequence(parts) => parts.iter().collect(),
            Pattern::Either(first, second) | Pattern::List(first, second) => vec![first, second],
            Pattern::Except(part)
            | Pattern::Optional(part)
            | Pattern::Repeated(part)
            | Pattern::Counted(part, ..)
            | Pattern::Numbered(_, part) => vec![part],
        }
    }

    fn has(&self, test: &dyn Fn(&Pattern) -> bool) -> bool {
        test(self) || self.operands().into_iter().any(|part| part.has(test))
    }

    /// The length of its shortest string, if a term is one symbol.
    fn least_length(&self) -> usize {
        match self {
            Pattern::Sequence(parts) => parts.iter().map(Pattern::least_length).sum(),
            Pattern::Optional(_) | Pattern::Repeated(_) => 0,
            Pattern::Counted(part, least, _) => least * part.least_length(),
            Pattern::Numbered(_, part) => part.least_length(),
            _ => 1,
        }
    }
}

impl Output {
    /// The first position of the initiator that it mentions.
    fn source(&self) -> Option<usize> {
        match self {
            Output::Initiator(index) => Some(*index),
            Output::Unify(first, second) | Output::Subtract(first, second) => {
                first.source().or(second.source())
            }
            Output::Project(part, _) => part.source(),
            _ => None,
        }
    }
}

impl Subrule {
    /// Every assignment to the variables that it has, and to its terms of strings from `forms`.
    fn assignments(&self, forms: [&[Sound]; 2]) -> Vec<Assignment> {
        let parts = [&self.target, &self.left, &self.right];
        let has = |test: &dyn Fn(&Pattern) -> bool| parts.iter().any(|part| part.has(test));
        let has_value = |test: fn(&Value) -> bool| {
            has(
                &|part| matches!(part, Pattern::Matrix(matrix) if matrix.iter().any(|(_, value)| test(value))),
            )
        };
        let mut all = vec![Assignment::default()];
        let mut vary = |count: usize, set: &dyn Fn(&mut Assignment, usize)| {
            let choices = all
                .iter()
                .flat_map(|old| (0..count).map(move |choice| (old.clone(), choice)));
            let varied = choices.map(|(mut new, choice)| {
                set(&mut new, choice);
                new
            });
            all = varied.collect();
        };
        vary(4, &|new, choice| {
            new.signs = [[1, 1], [1, -1], [-1, 1], [-1, -1]][choice]
        });
        if has_value(|value| matches!(value, Value::Group)) {
            vary(9, &|new, choice| {
                new.group = [choice as i8 / 3 - 1, choice as i8 % 3 - 1]
            });
        }
        if has_value(|value| matches!(value, Value::Named)) {
            vary(3, &|new, choice| new.named = choice as i8 + 1);
        }
        for term in 0..2 {
            if has(&|part| matches!(part, Pattern::Numbered(own, _) if *own == term)) {
                let mut strings = BTreeSet::from([Word::new()]);
                for form in forms
                    .into_iter()
                    .flat_map(|form| [form.to_vec(), without_boundaries(form)])
                {
                    strings.extend(
                        form.windows(1)
                            .chain(form.windows(2))
                            .map(<[Sound]>::to_vec),
                    );
                }
                let strings = Vec::from_iter(strings);
                vary(strings.len(), &|new, choice| {
                    new.terms[term].clone_from(&strings[choice])
                });
            }
        }
        all
    }
}

fn without_boundaries(form: &[Sound]) -> Word {
    let sounds = form
        .iter()
        .filter(|sound| **sound != Sound::Named(BOUNDARY));
    sounds.cloned().collect()
}

impl Inventory {
    fn bundle<'a>(&'a self, sound: &'a Sound) -> Option<&'a Bundle> {
        match sound {
            Sound::Named(name) => self
                .segments
                .iter()
                .find(|(other, _)| other == name)
                .map(|(_, bundle)| bundle),
            Sound::Unnamed(bundle) => Some(bundle),
        }
    }

    fn name(&self, bundle: Bundle) -> Sound {
        let first = self.segments.iter().find(|(_, other)| *other == bundle);
        first.map_or(Sound::Unnamed(bundle), |(name, _)| Sound::Named(*name))
    }

    fn alter(&self, sound: &Sound, change: impl Fn(&Bundle) -> Bundle) -> Sound {
        match self.bundle(sound) {
            Some(old) if change(old) != *old => self.name(change(old)),
            _ => sound.clone(),
        }
    }

    /// A sound with the values of a matrix.
    fn set(&self, sound: &Sound, matrix: &Matrix, assignment: &Assignment) -> Sound {
        let changed = self.alter(sound, |bundle| impose(matrix, bundle, assignment));
        let (Sound::Unnamed(bundle), true) = (&changed, self.takes_nearest && changed != *sound)
        else {
            return changed;
        };
        // Two values differ by 2, and a value differs by 1 from none.
        let distance = |other: &Bundle| -> usize {
            let differing = bundle.iter().zip(other).filter(|(own, other)| own != other);
            differing
                .map(|(own, other)| usize::from(*own != 0) + usize::from(*other != 0))
                .sum()
        };
        let mut candidates = Vec::from_iter(self.bundles_with(matrix, assignment));
        // With so few features, only one may differ.
        candidates.retain(|other| distance(other) <= 2);
        candidates.sort_by_key(distance);
        match candidates.as_slice() {
            [first, second, ..] if distance(first) == distance(second) => changed,
            [first, ..] => self.name(first.clone()),
            [] => changed,
        }
    }

    fn bundles_with(&self, matrix: &Matrix, assignment: &Assignment) -> BTreeSet<Bundle> {
        let bundles = self.segments.iter().map(|(_, bundle)| bundle.clone());
        bundles
            .filter(|bundle| impose(matrix, bundle, assignment) == *bundle)
            .collect()
    }

    fn picked_out(&self, matrix: &Matrix, assignment: &Assignment) -> Option<Sound> {
        let mut bundles = self.bundles_with(matrix, assignment);
        let only = bundles.pop_first().filter(|_| bundles.is_empty());
        only.map(|bundle| self.name(bundle))
    }

    fn has(&self, sound: &Sound, matrix: &Matrix, assignment: &Assignment) -> bool {
        self.bundle(sound)
            .is_some_and(|bundle| impose(matrix, bundle, assignment) == *bundle)
    }

    /// Where the matches of a pattern end that begin at `start`.
    fn ends(
        &self,
        pattern: &Pattern,
        text: &[Sound],
        start: usize,
        assignment: &Assignment,
    ) -> BTreeSet<usize> {
        let ends = |pattern: &Pattern, start: usize| self.ends(pattern, text, start, assignment);
        let one = |fits: &dyn Fn(&Sound) -> bool| {
            text.get(start)
                .filter(|sound| fits(sound))
                .map(|_| start + 1)
                .into_iter()
                .collect()
        };
        let is_sound = |sound: &Sound| *sound != Sound::Named(EDGE);
        match pattern {
            Pattern::Symbol(symbol) => one(&|sound| *sound == Sound::Named(*symbol)),
            Pattern::Matrix(matrix) => one(&|sound| self.has(sound, matrix, assignment)),
            Pattern::Any => one(&is_sound),
            Pattern::Except(part) => {
                one(&|sound| is_sound(sound) && !ends(part, start).contains(&(start + 1)))
            }
            Pattern::Sequence(parts) => {
                parts
                    .iter()
                    .fold([start].into(), |starts: BTreeSet<usize>, part| {
                        starts
                            .into_iter()
                            .flat_map(|start| ends(part, start))
                            .collect()
                    })
            }
            Pattern::Either(first, second) | Pattern::List(first, second) => {
                &ends(first, start) | &ends(second, start)
            }
            Pattern::Counted(part, least, most) => {
                let counts = *least..=most.unwrap_or(text.len().max(*least));
                let sequences =
                    counts.map(|count| Pattern::Sequence(vec![(**part).clone(); count]));
                sequences
                    .flat_map(|sequence| ends(&sequence, start))
                    .collect()
            }
            Pattern::Term(term) => {
                let string = &assignment.terms[*term];
                BTreeSet::from_iter(
                    text[start..]
                        .starts_with(string)
                        .then_some(start + string.len()),
                )
            }
            Pattern::Numbered(term, part) => {
                &ends(part, start) & &ends(&Pattern::Term(*term), start)
            }
            Pattern::Optional(part) => &ends(part, start) | &[start].into(),
            Pattern::Repeated(part) => {
                let longer = ends(part, start).into_iter().filter(|&end| end > start);
                longer
                    .flat_map(|end| ends(pattern, end))
                    .chain([start])
                    .collect()
            }
        }
    }

    fn in_context(
        &self,
        subrule: &Subrule,
        before: &[Sound],
        after: &[Sound],
        assignment: &Assignment,
    ) -> bool {
        let seen = |context: &Pattern, sounds: &[Sound]| -> Word {
            let is_seen =
                |sound: &&Sound| **sound != Sound::Named(BOUNDARY) || context.names_boundary();
            sounds.iter().filter(is_seen).cloned().collect()
        };
        let before = [vec![Sound::Named(EDGE)], seen(&subrule.left, before)].concat();
        let after = [seen(&subrule.right, after), vec![Sound::Named(EDGE)]].concat();
        let precedes = |start| {
            self.ends(&subrule.left, &before, start, assignment)
                .contains(&before.len())
        };
        (0..=before.len()).any(precedes)
            && !self.ends(&subrule.right, &after, 0, assignment).is_empty()
    }

    fn write(
        &self,
        subrule: &Subrule,
        change: &[Written],
        target: &[Sound],
        assignment: &Assignment,
    ) -> Word {
        let merges = subrule.target.least_length() > 1
            && subrule
                .change
                .iter()
                .all(|change| matches!(change[..], [Written::Features(_)]))
            && subrule.change.len() == 1;
        let sounds = |(position, written): (usize, &Written)| match (written, target.get(position))
        {
            (Written::Symbol(symbol), _) => vec![Sound::Named(*symbol)],
            (Written::Term(term, matrix), _) => {
                let string = assignment.terms[*term].iter();
                string
                    .map(|sound| self.set(sound, matrix, assignment))
                    .collect()
            }
            (Written::Features(matrix), Some(old)) => {
                let merged = self.picked_out(matrix, assignment).filter(|_| merges);
                vec![merged.unwrap_or_else(|| self.set(old, matrix, assignment))]
            }
            (Written::Features(matrix), None) => {
                match self.name(impose(matrix, &vec![0; self.feature_count], assignment)) {
                    unnamed @ Sound::Unnamed(_) => {
                        vec![self.picked_out(matrix, assignment).unwrap_or(unnamed)]
                    }
                    named => vec![named],
                }
            }
        };
        change.iter().enumerate().flat_map(sounds).collect()
    }

    /// The matches of each length that is in `lengths`, after `done` sounds of the scan.
    fn matches(
        &self,
        rule: &Rule,
        word: &[Sound],
        done: usize,
        output: &[Sound],
        lengths: std::ops::RangeInclusive<usize>,
    ) -> Vec<Match> {
        let mut matches = Vec::new();
        for length in lengths {
            let start = if rule.mode == Mode::RightToLeft {
                word.len() - done - length
            } else {
                done
            };
            let target = &word[start..start + length];
            let before = if rule.mode == Mode::LeftToRight {
                output
            } else {
                &word[..start]
            };
            let after = if rule.mode == Mode::RightToLeft {
                output
            } else {
                &word[start + length..]
            };
            let passed = if rule.mode == Mode::RightToLeft {
                after.first()
            } else {
                before.last()
            };
            for (rank, batch) in rule.ranks.iter().enumerate() {
                for subrule in batch {
                    let skips_boundaries =
                        !subrule.left.names_boundary() && !subrule.right.names_boundary();
                    if length == 0 && skips_boundaries && passed == Some(&Sound::Named(BOUNDARY)) {
                        continue;
                    }
                    for assignment in &subrule.assignments([word, output]) {
                        if self
                            .ends(&subrule.target, target, 0, assignment)
                            .contains(&length)
                            && self.in_context(subrule, before, after, assignment)
                        {
                            let written = subrule
                                .change
                                .iter()
                                .map(|change| self.write(subrule, change, target, assignment));
                            matches.extend(written.map(|written| (rank, length, written)));
                        }
                    }
                }
            }
        }
        matches
    }

    fn rewrite(&self, rule: &Rule, word: &[Sound]) -> BTreeSet<Word> {
        let join = |output: &[Sound], new: &[Sound]| match rule.mode {
            Mode::RightToLeft => [new, output].concat(),
            _ => [output, new].concat(),
        };
        if rule
            .exception
            .is_some_and(|is_required| word.contains(&Sound::Named(BOUNDARY)) != is_required)
        {
            return [word.to_vec()].into();
        }
        let mut results = BTreeSet::new();
        // Place 2n is the gap after n sounds. With each go the ends of the matches passed over.
        let mut pending: BTreeSet<(usize, Word, Vec<usize>)> = [(0, Vec::new(), Vec::new())].into();
        while let Some((place, output, mut missed)) = pending.pop_first() {
            let (done, is_gap) = (place / 2, place % 2 == 0);
            if !rule.optional && missed.contains(&done) {
                continue;
            }
            if !is_gap && done == word.len() {
                results.insert(output);
                continue;
            }
            let lengths = if is_gap { 0..=0 } else { 1..=word.len() - done };
            let matches = self.matches(rule, word, done, &output, lengths);
            let best = matches.iter().map(|(rank, _, _)| *rank).min();
            let mut winners: Vec<&Match> = matches
                .iter()
                .filter(|(rank, _, _)| Some(*rank) == best)
                .collect();
            if let Some(better) = rule.preference {
                let rivals = winners.clone();
                winners.retain(|own| rivals.iter().all(|rival| rival.1.cmp(&own.1) != better));
                // Nothing starts inside a target that an optional rule has left alone.
                winners.retain(|_| missed.iter().all(|&end| end <= done));
            }
            for (_, length, written) in winners {
                let next = if is_gap {
                    place + 1
                } else {
                    2 * (done + length)
                };
                pending.insert((next, join(&output, written), Vec::new()));
            }
            let takes_first =
                is_gap || rule.mode != Mode::Simultaneous || rule.preference.is_some();
            if !rule.optional && !matches.is_empty() && takes_first {
                continue;
            }
            if !rule.optional || rule.preference.is_some() {
                missed.extend(matches.iter().map(|(_, length, _)| done + length));
            }
            let copied = match rule.mode {
                _ if is_gap => &[][..],
                Mode::RightToLeft => &word[word.len() - done - 1..][..1],
                _ => &word[done..][..1],
            };
            pending.insert((place + 1, join(&output, copied), missed));
        }
        results
    }

    fn evaluate(&self, output: &Output, initiator: &[Sound], terminator: &[Sound]) -> Bundle {
        let value = |output: &Output| self.evaluate(output, initiator, terminator);
        let features = |sound: &Sound| {
            self.bundle(sound)
                .cloned()
                .unwrap_or(vec![0; self.feature_count])
        };
        let combine = |first: &Output, second: &Output, with: fn(i8, i8) -> i8| {
            value(first)
                .into_iter()
                .zip(value(second))
                .map(|(own, other)| with(own, other))
                .collect()
        };
        match output {
            Output::Initiator(index) => features(&initiator[*index]),
            Output::Terminator(index) => features(&terminator[*index]),
            Output::Segment(name) => features(&Sound::Named(*name)),
            Output::Constant(matrix) => {
                impose(matrix, &vec![0; self.feature_count], &Assignment::default())
            }
            Output::Unify(first, second) => {
                combine(
                    first,
                    second,
                    |own, other| if own == 0 { other } else { own },
                )
            }
            Output::Subtract(first, second) => {
                combine(
                    first,
                    second,
                    |own, other| if own == other { 0 } else { own },
                )
            }
            Output::Project(output, features) => (value(output).into_iter().enumerate())
                .map(|(feature, value)| {
                    if features.contains(&feature) {
                        value
                    } else {
                        0
                    }
                })
                .collect(),
        }
    }

    /// Azadegan's Equation 6.
    fn search_and_change(&self, search: &Search, word: &[Sound]) -> Word {
        let is_in = |sound: &Sound, class: &Matrix| self.has(sound, class, &Assignment::default());
        let changed = |(position, sound): (usize, &Sound)| {
            let terminates = |other: &&Sound| is_in(other, &search.terminators);
            let nearest = match search.looks_left {
                true => word[..position].iter().rfind(terminates),
                false => word[position + 1..].iter().find(terminates),
            };
            let licenser = nearest.filter(|nearest| {
                is_in(sound, &search.initiators) && is_in(nearest, &search.condition)
            });
            match licenser {
                Some(licenser) => self.alter(sound, |_| {
                    self.evaluate(&search.output, from_ref(sound), from_ref(licenser))
                }),
                None => sound.clone(),
            }
        };
        word.iter().enumerate().map(changed).collect()
    }

    /// Each window, from the side that the search looks to, that overlaps none already changed.
    fn search_windows(&self, search: &Windows, word: &[Sound]) -> Word {
        let edge = [Sound::Named(EDGE)];
        let text = [&edge, word, &edge].concat();
        let fits = |window: &[Pattern], start: usize| {
            let sequence = Pattern::Sequence(window.to_vec());
            !self
                .ends(&sequence, &text, start, &Assignment::default())
                .is_empty()
        };
        let (length, sought) = (search.initiator.len(), search.terminator.len());
        let mut starts: Vec<usize> = (0..text.len())
            .filter(|&start| fits(&search.initiator, start))
            .collect();
        if !search.looks_left {
            starts.reverse();
        }
        let mut result: Vec<Option<Word>> = vec![None; text.len()];
        for start in starts {
            let terminates = |&other: &usize| fits(&search.terminator, other);
            let nearest = match search.looks_left {
                true => (0..(start + 1).saturating_sub(sought)).rfind(terminates),
                false => (start + length..=text.len()).find(terminates),
            };
            let nearest = nearest.filter(|&other| fits(&search.condition, other));
            let window = &mut result[start..start + length];
            if let Some(other) = nearest.filter(|_| window.iter().all(Option::is_none)) {
                let (own, found) = (&text[start..start + length], &text[other..other + sought]);
                window.fill(Some(Word::new()));
                window[0] = Some(
                    search
                        .output
                        .iter()
                        .map(|output| self.output(output, own, found))
                        .collect(),
                );
            }
        }
        let sounds = result
            .into_iter()
            .zip(text)
            .flat_map(|(new, old)| new.unwrap_or(vec![old]));
        sounds.filter(|sound| *sound != edge[0]).collect()
    }

    fn output(&self, output: &Output, initiator: &[Sound], terminator: &[Sound]) -> Sound {
        let bundle = self.evaluate(output, initiator, terminator);
        match (output, output.source()) {
            (Output::Terminator(index), _) => terminator[*index].clone(),
            (Output::Segment(name), _) => Sound::Named(*name),
            (_, Some(index)) => self.alter(&initiator[index], |_| bundle.clone()),
            (_, None) => self.name(bundle),
        }
    }

    /// What a cascade makes of a word; `None` if that is too much to work out.
    pub fn derive(&self, cascade: &[Process], word: &Word) -> Option<BTreeSet<Word>> {
        let mut forms = BTreeSet::from([word.clone()]);
        for process in cascade {
            let results = |form: &Word| match process {
                Process::Rule(rule) => self.rewrite(rule, form),
                Process::Search(search) => [self.search_and_change(search, form)].into(),
                Process::Windows(search) => [self.search_windows(search, form)].into(),
            };
            forms = forms.iter().flat_map(results).collect();
            if forms.len() > 12 || forms.iter().any(|form| form.len() > 7) {
                return None;
            }
        }
        Some(forms)
    }
}

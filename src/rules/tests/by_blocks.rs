//! The definition of parallel replacement, executed: cut a word into copied symbols and rewrites
//! in every way, and keep the cuts that break no clause.

use std::collections::BTreeSet;
use std::ops::Range;

use super::patterns::{GAP, Path, Pattern, tape};
use crate::rules::{Arrow, ContextSides, Length, ScanOrder, Side};

/// What a rule writes for a match.
#[derive(Clone, Debug)]
pub enum Change {
    To(Pattern),
    Markup(Pattern, Pattern),
}

/// One downward replacement with its contexts.
#[derive(Clone, Debug)]
pub struct Rule {
    pub target: Pattern,
    pub change: Change,
    pub arrow: Arrow,
    pub dotted: bool,
    pub rank: usize,
    pub sides: ContextSides,
    pub contexts: Vec<(Pattern, Pattern)>,
}

impl Rule {
    fn rewrites(&self, matched: &str) -> Vec<Path> {
        let aligned = |upper: &str, lower: &str| -> Path {
            let at = |text: &str, index| text.chars().nth(index).unwrap_or(GAP);
            (0..upper.len().max(lower.len()))
                .map(|index| (at(upper, index), at(lower, index)))
                .collect()
        };
        let marked = |before, after| {
            [
                aligned("", before),
                aligned(matched, matched),
                aligned("", after),
            ]
            .concat()
        };
        match &self.change {
            Change::To(lower) => lower
                .strings()
                .map(|lower| aligned(matched, lower))
                .collect(),
            Change::Markup(before, after) => before
                .strings()
                .flat_map(|before| after.strings().map(move |after| marked(before, after)))
                .collect(),
        }
    }

    fn inserts_once(&self) -> bool {
        self.dotted && self.target.matches("")
    }
}

/// A copied symbol, or a rewrite by `rule`.
#[derive(Clone)]
struct Block<'a> {
    rule: Option<&'a Rule>,
    input: Range<usize>,
    labels: Range<usize>,
}

impl Block<'_> {
    fn fills_gap(&self) -> bool {
        self.rule.is_some_and(|rule| rule.dotted) && self.input.is_empty()
    }
}

#[derive(Clone)]
struct Cut<'a> {
    rules: &'a [Rule],
    word: &'a str,
    path: Path,
    blocks: Vec<Block<'a>>,
}

/// The paths of at most `longest` labels that `rules` have for `word`.
pub fn paths(rules: &[Rule], word: &str, longest: usize) -> BTreeSet<Path> {
    let mut found = BTreeSet::new();
    let mut pending = vec![Cut {
        rules,
        word,
        path: Path::new(),
        blocks: Vec::new(),
    }];
    while let Some(cut) = pending.pop() {
        pending.extend(
            cut.continuations()
                .into_iter()
                .filter(|next| next.path.len() + next.unread() <= longest),
        );
        if cut.unread() == 0 && !found.contains(&cut.path) && cut.is_legal() {
            found.insert(cut.path);
        }
    }
    found
}

impl<'a> Cut<'a> {
    fn unread(&self) -> usize {
        self.word.len() - self.blocks.last().map_or(0, |block| block.input.end)
    }

    fn continuations(&self) -> Vec<Cut<'a>> {
        let start = self.word.len() - self.unread();
        let with = |rule, end: usize, labels: Path| {
            let mut next = self.clone();
            next.path.extend(labels);
            next.blocks.push(Block {
                rule,
                input: start..end,
                labels: self.path.len()..next.path.len(),
            });
            next
        };
        let copy = self.word[start..]
            .chars()
            .next()
            .map(|letter| with(None, start + 1, vec![(letter, letter)]));
        let mut cuts = Vec::from_iter(copy);
        for rule in self.rules {
            for end in
                (start..=self.word.len()).filter(|&end| rule.target.matches(&self.word[start..end]))
            {
                let fills_gap = rule.dotted && start == end;
                let may_follow = |labels: &Path| match fills_gap {
                    true => !self.blocks.last().is_some_and(Block::fills_gap),
                    false => !labels.is_empty(),
                };
                let rewrites = rule
                    .rewrites(&self.word[start..end])
                    .into_iter()
                    .filter(may_follow);
                cuts.extend(rewrites.map(|labels| with(Some(rule), end, labels)));
            }
        }
        cuts
    }

    fn is_legal(&self) -> bool {
        self.blocks.iter().all(|block| {
            block
                .rule
                .is_none_or(|rule| self.in_context(rule, &block.labels))
        }) && self.rules.iter().all(|rule| {
            self.inserts_where_due(rule)
                && self.occurrences(rule).all(|matched| {
                    (rule.arrow.optional
                        || !self.is_copied(&matched)
                        || !self.in_context(rule, &self.labels_of(&matched)))
                        && !self
                            .blocks
                            .iter()
                            .any(|block| self.beats(rule, &matched, block))
                })
        })
    }

    fn in_context(&self, rule: &Rule, labels: &Range<usize>) -> bool {
        let read = |side, path| {
            if side == Side::Input {
                tape(path, |l| l.0)
            } else {
                tape(path, |l| l.1)
            }
        };
        let before = read(rule.sides.left, &self.path[..labels.start]);
        let after = read(rule.sides.right, &self.path[labels.end..]);
        rule.contexts
            .iter()
            .any(|(left, right)| left.ends(&before) && right.starts(&after))
    }

    fn inserts_where_due(&self, rule: &Rule) -> bool {
        let gap_is_legal = |index: usize| {
            let place = self
                .blocks
                .get(index)
                .map_or(self.path.len(), |block| block.labels.start);
            match self
                .blocks
                .get(index)
                .filter(|block| block.fills_gap())
                .and_then(|block| block.rule)
            {
                Some(other) if other.arrow != rule.arrow || other.rank <= rule.rank => true,
                None if rule.arrow.optional
                    || self.blocks[..index].last().is_some_and(Block::fills_gap) =>
                {
                    true
                }
                _ => !self.in_context(rule, &(place..place)),
            }
        };
        !rule.inserts_once() || (0..=self.blocks.len()).all(gap_is_legal)
    }

    /// The non-empty stretches of the input that are in the rule's target.
    fn occurrences(&self, rule: &Rule) -> impl Iterator<Item = Range<usize>> {
        let length = self.word.len();
        (0..length)
            .flat_map(move |start| (start + 1..=length).map(move |end| start..end))
            .filter(|input| rule.target.matches(&self.word[input.clone()]))
    }

    fn labels_of(&self, input: &Range<usize>) -> Range<usize> {
        let reading = |index| {
            (0..self.path.len())
                .filter(|&label| self.path[label].0 != GAP)
                .nth(index)
                .unwrap()
        };
        let (first, last) = (
            self.block_reading(input.start),
            self.block_reading(input.end - 1),
        );
        let start = if first.input.start == input.start {
            first.labels.start
        } else {
            reading(input.start)
        };
        start..if last.input.end == input.end {
            last.labels.end
        } else {
            reading(input.end)
        }
    }

    fn block_reading(&self, index: usize) -> &Block<'a> {
        self.blocks
            .iter()
            .find(|block| block.input.contains(&index))
            .unwrap()
    }

    fn is_copied(&self, input: &Range<usize>) -> bool {
        input
            .clone()
            .all(|index| self.block_reading(index).rule.is_none())
            && self.labels_of(input).len() == input.len()
    }

    fn beats(&self, rule: &Rule, matched: &Range<usize>, block: &Block) -> bool {
        let Some(rival) = block.rule.filter(|rival| rival.arrow == rule.arrow) else {
            return false;
        };
        let scan = rule.arrow.scan;
        let labels = self.labels_of(matched);
        let (same_place, first_symbol, in_its_stead) = match scan.map(|scan| scan.direction) {
            Some(ScanOrder::RightToLeft) => (
                matched.end == block.input.end,
                matched.end - 1,
                labels.start..block.labels.end,
            ),
            _ => (
                matched.start == block.input.start,
                matched.start,
                block.labels.start..labels.end,
            ),
        };
        let overlaps = matched.start < block.input.end && block.input.start < matched.end;
        let comes_first =
            scan.is_some() && overlaps && self.block_reading(first_symbol).rule.is_none();
        let better_length = match scan.map(|scan| scan.length) {
            Some(Length::Longest) => matched.len() > block.input.len(),
            Some(Length::Shortest) => matched.len() < block.input.len(),
            _ => false,
        };
        let is_preferred = same_place
            && !block.fills_gap()
            && (rule.rank < rival.rank || rule.rank == rival.rank && better_length);
        (comes_first && self.in_context(rule, &labels))
            || (is_preferred && self.in_context(rule, &in_its_stead))
    }
}

//! Rules whose instances depend on the alphabet.
//!
//! A rule with variables stands for the batch of its instances (Kaplan & Kay §5.6). A numbered term
//! ranges over strings, and a variable on a group over combinations of values, so over a published
//! table there are millions of instances. A schema therefore waits until it is known which sounds
//! can reach it, and then becomes an ordinary [`Rule`] with only the instances that can match.

mod draft;
mod shape;
mod terms;
mod window;

use std::sync::{Arc, OnceLock};

pub use draft::{ChangeFactor, Draft, Factor};
pub use shape::Shape;
pub use terms::TermError;
pub use window::{Class, WindowSearch};

use super::process::Alphabet;
use super::rule::{Manner, Piece, Rule};
use super::{Cause, Inventory, Miss, Process, Sound};
use crate::automaton::Symbol;
use terms::Layout;

/// A rule with numbered terms, groups or many variables, or a search on windows or listed classes.
#[derive(Debug)]
pub struct Schema {
    pub(super) inventory: Arc<Inventory>,
    manner: Manner,
    body: Body,
    /// [`Schema::declared_size`], once it has been asked for.
    pub(super) size: OnceLock<usize>,
}

#[derive(Debug)]
enum Body {
    /// Batches of subrules, in order of rank.
    Rule(Vec<Vec<(Draft, Layout)>>),
    Search(WindowSearch),
}

/// Collects the subrules of a rule.
pub struct RuleBuilder {
    inventory: Arc<Inventory>,
    ranks: Vec<Vec<(Draft, Layout)>>,
}

impl RuleBuilder {
    /// A rule without subrules.
    pub fn new(inventory: Arc<Inventory>) -> RuleBuilder {
        RuleBuilder {
            inventory,
            ranks: Vec::new(),
        }
    }

    /// Adds a subrule to the batch with this rank.
    pub fn add(&mut self, rank: usize, draft: Draft) -> Result<(), TermError> {
        let layout = Layout::new(&draft, &self.inventory)?;
        self.ranks
            .resize_with(self.ranks.len().max(rank + 1), Vec::new);
        self.ranks[rank].push((draft, layout));
        Ok(())
    }

    /// The rule, which is a schema only if it has to be.
    pub fn finish(self, manner: Manner) -> Process {
        let RuleBuilder { inventory, ranks } = self;
        let as_written = |batch: &Vec<(Draft, Layout)>| {
            let parts = batch.iter().map(|(draft, layout)| draft.as_written(layout));
            parts.collect::<Option<Vec<_>>>()
        };
        match ranks.iter().map(as_written).collect::<Option<Vec<_>>>() {
            Some(ranks) => Process::Rule(Arc::new(Rule::new(inventory, manner, &ranks))),
            None => Process::Schema(Arc::new(Schema {
                inventory,
                manner,
                body: Body::Rule(ranks),
                size: OnceLock::new(),
            })),
        }
    }
}

impl Schema {
    /// Whether it was defined as a search.
    pub fn is_search(&self) -> bool {
        matches!(self.body, Body::Search(_))
    }

    fn drafts(&self) -> impl Iterator<Item = &(Draft, Layout)> {
        let ranks = match &self.body {
            Body::Rule(ranks) => ranks.as_slice(),
            Body::Search(_) => &[],
        };
        ranks.iter().flatten()
    }

    /// The symbols that it names or writes.
    pub(super) fn named(&self) -> Vec<Symbol> {
        let symbols = self.inventory.symbols();
        let mut named: Vec<Symbol> = match &self.body {
            Body::Rule(_) => (self.drafts().flat_map(|(draft, _)| draft.named(symbols))).collect(),
            Body::Search(search) => search.named(),
        };
        let auxiliary = Piece::auxiliary_symbols(symbols);
        named.retain(|symbol| *symbol != Symbol::BOUNDARY && !auxiliary.contains(symbol));
        named
    }

    pub(super) fn writes_without_end(&self) -> bool {
        self.drafts().any(|(draft, _)| draft.writes_without_end())
    }

    /// About how many instances it has over the declared segments.
    pub fn declared_instances(&self) -> usize {
        match &self.body {
            Body::Rule(_) => {
                (self.drafts().map(|(_, layout)| layout.instances)).fold(0, usize::saturating_add)
            }
            Body::Search(search) => search.declared_instances(&self.inventory),
        }
    }

    /// About how many arcs its network has over the declared segments.
    pub(super) fn declared_size(&self) -> usize {
        (self.declared_instances()).saturating_mul(self.inventory.declared().count())
    }

    /// The rule for words over `alphabet`.
    pub(super) fn rule_for(&self, alphabet: &Alphabet) -> Rule {
        match self.manner.mode.reads_output() {
            true => self.close(&mut alphabet.clone(), usize::MAX),
            false => self.instantiate(alphabet),
        }
    }

    /// The rule for `alphabet`, to which its own results are added if they are not too many.
    pub(super) fn rule_with_results(&self, alphabet: &mut Alphabet) -> Rule {
        /// Over a universal table, a group makes ten times as many bundles as there are segments.
        const MOST_RESULTS: usize = 1 << 12;
        /// Under `INR \ TRM`, the results of results are exponentially many, and pair with each other.
        const MOST_SEARCH_RESULTS: usize = 1 << 6;
        let most_added = if self.is_search() {
            MOST_SEARCH_RESULTS
        } else {
            MOST_RESULTS
        };
        let known = alphabet.len();
        let rule = self.close(alphabet, known + most_added);
        if alphabet.len() <= known + most_added {
            return rule;
        }
        alphabet.truncate(known);
        self.rule_for(alphabet)
    }

    /// Adds to `alphabet` all that the rule makes of it, again and again, and gives the rule for that.
    /// It gives up once there are more than `most` sounds.
    fn close(&self, alphabet: &mut Alphabet, most: usize) -> Rule {
        loop {
            let (rule, known) = (self.instantiate(alphabet), alphabet.len());
            alphabet.extend(rule.literals().cloned());
            rule.add_results(alphabet);
            if alphabet.len() == known || alphabet.len() > most {
                return rule;
            }
        }
    }

    fn instantiate(&self, alphabet: &Alphabet) -> Rule {
        let inventory = &self.inventory;
        let ranks = match &self.body {
            Body::Rule(ranks) => (ranks.iter())
                .map(|batch| {
                    let drafts = batch.iter();
                    let instances = drafts
                        .flat_map(|(draft, layout)| draft.instances(layout, alphabet, inventory));
                    instances.collect()
                })
                .collect(),
            Body::Search(search) => vec![search.instances(alphabet, inventory)],
        };
        Rule::new(Arc::clone(inventory), self.manner.clone(), &ranks)
    }

    /// The targets of a word in which the rule matches nowhere, found with each variable and term
    /// free to be anything at each of its occurrences.
    pub(super) fn misses(&self, word: &[Sound], alphabet: &Alphabet) -> Vec<Miss> {
        let inventory = &self.inventory;
        let loose = match &self.body {
            Body::Rule(_) => (self
                .drafts()
                .map(|(draft, _)| draft.loosely(alphabet, inventory)))
            .collect(),
            Body::Search(search) => vec![search.loosely(alphabet, inventory)],
        };
        let mut misses =
            Rule::new(Arc::clone(inventory), self.manner.clone(), &[loose]).targets(word);
        if let Body::Search(search) = &self.body {
            misses.retain_mut(|miss| {
                let cause = search.cause(miss.cause);
                miss.cause = cause.unwrap_or(Cause::NoTerminator);
                cause.is_some()
            });
        }
        misses
    }
}

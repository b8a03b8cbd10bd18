//! Lookup in the several networks of one saved file.

use super::{Direction, Machine, Results, Scratch, Style};
use crate::automaton::Symbols;
use crate::automaton::weighted::AnyNetwork;

/// How several networks make one answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combination {
    /// Each network reads the results of the one before, as in their composition.
    Chain,
    /// The first network that has results gives them, as in their priority union.
    Alternatives,
}

/// Machines that are used together.
#[derive(Debug)]
pub struct Cascade {
    machines: Vec<Machine>,
    combination: Combination,
}

/// The working memory of one thread.
#[derive(Debug, Default)]
pub struct Workspace {
    scratch: Scratch,
    results: Results,
    earlier: Results,
}

impl Cascade {
    /// Prepares networks given in the order of their file. If one has weights, or `most` says how
    /// many results are wanted, they come as from [`Machine::ranked`].
    pub fn of(
        networks: Vec<AnyNetwork>,
        symbols: &Symbols,
        direction: Direction,
        combination: Combination,
        most: Option<usize>,
    ) -> Self {
        let is_ranked = most.is_some() || networks.iter().any(AnyNetwork::is_weighted);
        let last = if direction == Direction::Up {
            0
        } else {
            networks.len().saturating_sub(1)
        };
        let compile = |(number, network): (usize, AnyNetwork)| {
            // A heavy result of an earlier link may be the only one that the next can read.
            let most = most.filter(|_| combination == Combination::Alternatives || number == last);
            match is_ranked {
                true => Machine::ranked(&network, symbols, direction, Style::default(), most),
                false => Machine::of(&network, symbols, direction, Style::default()),
            }
        };
        let mut machines: Vec<Machine> = networks.into_iter().enumerate().map(compile).collect();
        if (direction, combination) == (Direction::Up, Combination::Chain) {
            machines.reverse();
        }
        Cascade {
            machines,
            combination,
        }
    }

    /// The results for one word.
    pub fn search<'w>(&self, word: &str, workspace: &'w mut Workspace) -> &'w Results {
        let Workspace {
            scratch,
            results,
            earlier,
        } = workspace;
        results.clear();
        let mut machines = self.machines.iter();
        if self.combination == Combination::Alternatives {
            machines.any(|machine| machine.search(word, scratch, results));
        } else if let Some(first) = machines.next() {
            first.search(word, scratch, results);
            for machine in machines {
                std::mem::swap(results, earlier);
                results.clear();
                results.mark_cut(earlier.cut());
                for (number, word) in earlier.iter().enumerate() {
                    machine.search_after(word, earlier.weight(number), scratch, results);
                }
                if let Some(ranking) = &machine.ranking {
                    results.rank(ranking.most);
                }
            }
        }
        results
    }
}

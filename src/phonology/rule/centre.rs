//! The centre of a subrule: its target and its change, paired position by position.

use indexmap::IndexSet;

use crate::automaton::{Network, StateId, Symbol, Symbols, limits};
use crate::phonology::{Column, Inventory, Matcher, Matrix, Sound};

/// What replaces a target: an acceptor in which some symbols stand for matrices.
#[derive(Debug)]
pub struct Change {
    /// The minimal acceptor, without open arcs.
    pub network: Network,
    /// The matrices, in the order of [`Change::matrix_symbol`].
    pub matrices: Vec<Matrix>,
    /// Whether it is one matrix that replaces several segments, and so may pick out a segment.
    pub merges: bool,
}

/// What becomes of one stretch of a target.
#[derive(Debug)]
pub enum Piece {
    /// It is replaced, position by position.
    Replaced(Change),
    /// It stays, and each of its segments takes these values.
    Kept(Matrix),
}

impl Piece {
    /// The symbol between the stretches of a target.
    pub fn separator(symbols: &Symbols) -> Symbol {
        symbols.intern("@_PIECE_@")
    }

    /// The symbols of a target that are not in the word.
    pub(in crate::phonology) fn auxiliary_symbols(symbols: &Symbols) -> [Symbol; 2] {
        [Change::zero_symbol(symbols), Piece::separator(symbols)]
    }

    /// The piece that is replaced by one string.
    pub(in crate::phonology) fn writing(string: impl IntoIterator<Item = Symbol>) -> Piece {
        Piece::Replaced(Change {
            network: Network::string(string),
            matrices: Vec::new(),
            merges: false,
        })
    }
}

impl Change {
    /// The symbol that stands for the matrix with this number.
    pub fn matrix_symbol(number: usize, symbols: &Symbols) -> Symbol {
        symbols.intern(&format!("@_CHANGE_{number}_@"))
    }

    /// The symbol for a `0` that takes up a position, in a target or a change, as in
    /// `[+syl] [+nas] -> 0 [+syl]`.
    pub fn zero_symbol(symbols: &Symbols) -> Symbol {
        symbols.intern("@_POSITION_@")
    }

    fn write(&self, symbol: Symbol, reads: bool, inventory: &Inventory) -> Write {
        let symbols = inventory.symbols();
        let mut numbered = self.matrices.iter().enumerate();
        match numbered.find(|&(number, _)| Change::matrix_symbol(number, symbols) == symbol) {
            Some((_, matrix)) if reads => {
                let merged = self.merges.then(|| inventory.sole_member(matrix)).flatten();
                merged.map_or_else(
                    || Write::Features(matrix.clone()),
                    |segment| Write::Sound(Sound::Named(segment)),
                )
            }
            Some((_, matrix)) => Write::Sound(inventory.inserted(matrix)),
            None if symbol == Change::zero_symbol(symbols) => Write::Nothing,
            None => Write::Sound(inventory.sound(symbol)),
        }
    }
}

/// What one move writes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Write {
    Nothing,
    Sound(Sound),
    /// The sound that the move reads, with these values.
    Features(Matrix),
}

/// One position of an application.
#[derive(Clone, Debug)]
pub struct Move {
    /// A column of the target.
    pub reads: Option<Column>,
    pub write: Write,
    pub next: usize,
}

/// A nondeterministic machine with a path for each application.
#[derive(Debug)]
pub struct Centre {
    pub starts: Vec<usize>,
    pub finals: Vec<bool>,
    /// By state.
    pub moves: Vec<Vec<Move>>,
    /// Whether the change has infinitely many strings.
    pub is_endless: bool,
}

/// A state of the pairing. A side that has come to the end of the piece is `None`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    piece: usize,
    target: Option<usize>,
    change: Option<StateId>,
    has_read: bool,
}

/// Pairs the strings of a target with those of its pieces' changes.
struct Pairing<'a> {
    target: &'a Matcher,
    pieces: &'a [Piece],
    inserts: bool,
    inventory: &'a Inventory,
    zero: Option<Column>,
    separator: Option<Column>,
}

impl Pairing<'_> {
    /// Where the piece after the one that holds `state` starts. A minimal automaton has one such state.
    fn next_start(&self, state: usize) -> Option<usize> {
        let mut reached = IndexSet::from([state]);
        let mut index = 0;
        while let Some(&state) = reached.get_index(index) {
            if let Some(start) = self.target.next(state, self.separator?) {
                return Some(start);
            }
            let columns = 0..self.target.column_count();
            reached.extend(columns.filter_map(|column| self.target.next(state, column)));
            index += 1;
        }
        None
    }

    /// The moves from a position within its piece, and whether the piece may end there.
    fn moves(&self, position: Position) -> (Vec<(Option<Column>, Write, Position)>, bool) {
        let target = self.target;
        let target_may_end = position.target.is_none_or(|state| {
            let separated = self.separator.and_then(|column| target.next(state, column));
            target.is_final(state) || separated.is_some()
        });
        let readings = (0..target.column_count())
            .filter(|&column| Some(column) != self.separator)
            .filter_map(|column| {
                let next = target.next(position.target?, column)?;
                Some(((Some(column) != self.zero).then_some(column), Some(next)))
            })
            .filter(|(reads, _)| !self.inserts || reads.is_none());
        let after = |reads: Option<Column>, target, change| Position {
            target,
            change,
            has_read: position.has_read || reads.is_some(),
            ..position
        };
        let change = match &self.pieces[position.piece] {
            Piece::Replaced(change) => change,
            Piece::Kept(matrix) => {
                let keep = |(reads, target)| {
                    let write = Write::Features(matrix.clone());
                    (reads, write, after(reads, target, position.change))
                };
                return (readings.map(keep).collect(), target_may_end);
            }
        };
        let written = &change.network;
        let change_may_end = position.change.is_none_or(|state| written.is_final(state));
        let arcs = position.change.map_or(&[][..], |state| written.arcs(state));
        let mut moves = Vec::new();
        for (reads, target) in readings.chain(target_may_end.then_some((None, None))) {
            for arc in arcs {
                let write = change.write(arc.lower, reads.is_some(), self.inventory);
                moves.push((reads, write, after(reads, target, Some(arc.target))));
            }
            if change_may_end && target.is_some() {
                moves.push((reads, Write::Nothing, after(reads, target, None)));
            }
        }
        (moves, target_may_end && change_may_end)
    }
}

impl Centre {
    /// The applications with an empty target if `inserts`, or else the others; `None` if there are none.
    pub(super) fn new(
        target: &Matcher,
        pieces: &[Piece],
        inserts: bool,
        inventory: &Inventory,
    ) -> Option<Centre> {
        let [zero, separator] = Piece::auxiliary_symbols(inventory.symbols())
            .map(|symbol| (target.named().contains(&symbol)).then(|| target.symbol_column(symbol)));
        let pairing = Pairing {
            target,
            pieces,
            inserts,
            inventory,
            zero,
            separator,
        };
        let mut starts = vec![Matcher::START];
        for piece in 1..pieces.len() {
            starts.push(pairing.next_start(starts[piece - 1])?);
        }
        let start_of = |piece: usize, has_read| Position {
            piece,
            target: Some(starts[piece]),
            change: Some(StateId::START),
            has_read,
        };
        let mut positions = IndexSet::from([start_of(0, false)]);
        let (mut finals, mut moves) = (Vec::new(), Vec::new());
        while let Some(&position) = positions.get_index(moves.len()) {
            limits::checkpoint();
            let (mut row, may_end) = pairing.moves(position);
            let is_last = position.piece + 1 == pieces.len();
            if may_end && !is_last {
                let onward = start_of(position.piece + 1, position.has_read);
                row.push((None, Write::Nothing, onward));
            }
            let numbered = row.into_iter().map(|(reads, write, next)| Move {
                reads,
                write,
                next: positions.insert_full(next).0,
            });
            moves.push(numbered.collect());
            finals.push(may_end && is_last && position.has_read != inserts);
        }
        let is_endless = |piece: &Piece| matches!(piece, Piece::Replaced(change) if !change.network.is_acyclic());
        finals.contains(&true).then(|| Centre {
            starts: vec![0],
            finals,
            moves,
            is_endless: pieces.iter().any(is_endless),
        })
    }

    /// Whether the first move may read this column, or nothing.
    pub(super) fn can_start_with(&self, column: Column) -> bool {
        let mut first_moves = self.starts.iter().flat_map(|&start| &self.moves[start]);
        first_moves.any(|step| step.reads.is_none_or(|read| read == column))
    }

    /// The same applications, read from right to left.
    pub(super) fn reversed(&self) -> Centre {
        let states = 0..self.moves.len();
        let mut moves = vec![Vec::new(); states.len()];
        for (state, row) in self.moves.iter().enumerate() {
            for step in row {
                moves[step.next].push(Move {
                    next: state,
                    ..step.clone()
                });
            }
        }
        Centre {
            starts: states.clone().filter(|&state| self.finals[state]).collect(),
            finals: states.map(|state| self.starts.contains(&state)).collect(),
            moves,
            is_endless: self.is_endless,
        }
    }
}

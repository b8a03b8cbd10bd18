//! Finds the arcs of one operand that read a symbol, in constant time where that pays.

use crate::automaton::{Network, StateId, Symbol, Transition, limits};

/// A state gets a table only if that has at most this many columns for each of its arcs.
const COLUMNS_OF_ARC: usize = 16;

/// What a symbol on the shared tape means to the indexed operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Column(u32);

impl Column {
    /// Epsilon, or a transparent symbol: the other operand does not see it.
    pub(super) const SILENT: Column = Column(0);
    /// Outside sigma, so it meets the open arcs.
    const OTHER: Column = Column(1);
    /// A boundary that is not in sigma, which nothing meets.
    const UNMATCHED: Column = Column(2);
    const FIRST_KNOWN: usize = 3;

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The column of every symbol.
pub(super) struct Columns(Vec<Column>);

impl Columns {
    pub(super) fn new(sigma: &[Symbol], transparent: &[Symbol]) -> Columns {
        let largest = sigma
            .last()
            .map_or(0, |symbol| symbol.index())
            .max(Symbol::BOUNDARY.index());
        let mut columns = vec![Column::OTHER; largest + 1];
        columns[Symbol::EPSILON.index()] = Column::SILENT;
        columns[Symbol::BOUNDARY.index()] = Column::UNMATCHED;
        for (position, symbol) in sigma.iter().enumerate() {
            columns[symbol.index()] = Column((Column::FIRST_KNOWN + position) as u32);
        }
        for symbol in transparent {
            columns[symbol.index()] = Column::SILENT;
        }
        Columns(columns)
    }

    #[inline]
    pub(super) fn of(&self, symbol: Symbol) -> Column {
        self.0.get(symbol.index()).copied().unwrap_or(Column::OTHER)
    }
}

/// Tables from column to arcs, made for a state when it first occurs in a product.
pub(super) struct Index<'a> {
    network: &'a Network,
    columns: &'a Columns,
    width: usize,
    /// One more than the number of each state's table; zero if it has none.
    table_of: Vec<u32>,
    /// For each column, the range of the state's arcs that read it.
    tables: Vec<(u16, u16)>,
}

/// The arcs of one state, ready for searching.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    arcs: &'a [Transition],
    table: &'a [(u16, u16)],
}

impl<'a> Index<'a> {
    pub(super) fn new(network: &'a Network, columns: &'a Columns) -> Self {
        let width = Column::FIRST_KNOWN + network.sigma().len();
        Index {
            network,
            columns,
            width,
            table_of: vec![0; network.state_count()],
            tables: Vec::new(),
        }
    }

    /// Gives a state its table, if it should have one.
    #[inline]
    pub(super) fn prepare(&mut self, state: StateId) {
        if self.table_of[state.index()] == 0 {
            let arcs = self.network.arcs(state).len();
            if arcs * COLUMNS_OF_ARC >= self.width && arcs <= usize::from(u16::MAX) {
                self.add_table(state);
            }
        }
    }

    #[inline]
    pub(super) fn row(&self, state: StateId) -> Row<'_> {
        let end = self.table_of[state.index()] as usize * self.width;
        Row {
            arcs: self.network.arcs(state),
            table: &self.tables[end.saturating_sub(self.width)..end],
        }
    }

    fn add_table(&mut self, state: StateId) {
        limits::spend(self.width);
        let start = self.tables.len();
        self.tables.resize(start + self.width, (0, 0));
        for (position, arc) in (0..u16::MAX).zip(self.network.arcs(state)) {
            let range = &mut self.tables[start + self.columns.of(arc.upper).index()];
            *range = (if range.1 == 0 { position } else { range.0 }, position + 1);
        }
        self.table_of[state.index()] = (self.tables.len() / self.width) as u32;
    }
}

impl<'a> Row<'a> {
    /// The arcs that meet `symbol`, whose column is `column` and not silent.
    #[inline]
    pub(super) fn meeting(self, symbol: Symbol, column: Column) -> &'a [Transition] {
        if let Some(&(start, end)) = self.table.get(column.index()) {
            return &self.arcs[usize::from(start)..usize::from(end)];
        }
        let (first, last) = if column == Column::OTHER {
            (Symbol::UNKNOWN, Symbol::IDENTITY)
        } else {
            (symbol, symbol)
        };
        let rest = &self.arcs[self.arcs.partition_point(|arc| arc.upper < first)..];
        &rest[..rest.iter().take_while(|arc| arc.upper <= last).count()]
    }
}

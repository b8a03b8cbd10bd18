//! Python's iterators over arcs, words and pairs.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use sandhi::{Canceller, Error, Transition};

use crate::calls::{self, package_item};

/// Items are fetched in batches, which spreads the cost of an interruptible call. The batches
/// double up to this size, so that little is found that nobody asks for.
const LARGEST_BATCH: usize = 4096;

pub enum Item {
    Word(String),
    Pair((String, String)),
    Arc(Transition),
}

type Source = Box<dyn Iterator<Item = Result<Item, Error>> + Send>;

/// The arcs, words or pairs of a network, found as they are asked for.
#[pyclass(frozen, module = "sandhi_fst")]
pub struct Items {
    /// `None` if the items take no time to find.
    canceller: Option<Canceller>,
    state: Mutex<State>,
}

struct State {
    source: Source,
    ready: VecDeque<Result<Item, Error>>,
    batch: usize,
    arc_class: Py<PyAny>,
}

impl Items {
    pub fn new(
        py: Python<'_>,
        canceller: Option<Canceller>,
        source: impl Iterator<Item = Result<Item, Error>> + Send + 'static,
    ) -> PyResult<Items> {
        let state = State {
            source: Box::new(source),
            ready: VecDeque::new(),
            batch: 1,
            arc_class: package_item(py, "Arc")?.unbind(),
        };
        Ok(Items {
            canceller,
            state: Mutex::new(state),
        })
    }
}

#[pymethods]
impl Items {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        let mut state = self
            .state
            .lock_py_attached(py)
            .unwrap_or_else(PoisonError::into_inner);
        let State {
            source,
            ready,
            batch,
            arc_class,
        } = &mut *state;
        if ready.is_empty() {
            let mut fetch = || ready.extend(source.take(*batch));
            match &self.canceller {
                Some(canceller) => calls::interruptibly(py, canceller, fetch)?,
                None => fetch(),
            }
            // A consumer such as `list` never looks for signals itself.
            py.check_signals()?;
            *batch = (*batch * 2).min(LARGEST_BATCH);
        }
        let item = ready
            .pop_front()
            .transpose()
            .map_err(|error| calls::raise(py, &error))?;
        let object = |item| match item {
            Item::Word(word) => word.into_py_any(py),
            Item::Pair(pair) => pair.into_py_any(py),
            Item::Arc(arc) => arc_class.call1(
                py,
                (arc.source, arc.target, arc.upper, arc.lower, arc.weight),
            ),
        };
        item.map(object).transpose()
    }
}

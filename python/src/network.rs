//! The class `Network`.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBytes, PyDict, PyFrozenSet, PyList, PyRange};
use sandhi::{Answers, Direction, Error, Format, Lookup};

use crate::calls::{self, package_item};
use crate::iterators::{Item, Items};
use crate::{records, values};

/// A longer word is looked up interruptibly, which costs more than a usual word's whole search.
const LONGEST_QUICK_WORD: usize = 1000;
/// A batch is looked up this many words at a time, so that its results are not all held twice.
const WORDS_OF_BATCH: usize = 1 << 15;

/// A regular language or relation, with or without weights. It is immutable.
///
/// `|`, `&`, `-`, `+`, `@` and `~` are union, intersection, difference, concatenation, composition
/// and complement. `==` is equivalence. `in` and iteration see the strings of the upper side.
#[pyclass(frozen, module = "sandhi_fst")]
pub struct Network(pub sandhi::Network);

impl Network {
    /// Wraps a new network, after issuing its warnings.
    pub fn made(py: Python<'_>, network: sandhi::Network) -> PyResult<Network> {
        calls::warn_of(py, network.warnings())?;
        Ok(Network(network))
    }

    fn call<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&sandhi::Network) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        calls::call(py, &self.0.canceller(), || work(&self.0))
    }

    fn make(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&sandhi::Network) -> Result<sandhi::Network, Error> + Send,
    ) -> PyResult<Network> {
        Network::made(py, self.call(py, work)?)
    }

    /// As [`Network::call`], for what takes no time once the network is built.
    fn read<T: Send>(
        &self,
        py: Python<'_>,
        read: impl FnOnce(&sandhi::Network) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        match self.0.is_built() {
            true => read(&self.0).map_err(|error| calls::raise(py, &error)),
            false => self.call(py, read),
        }
    }

    fn prepared(
        &self,
        py: Python<'_>,
        direction: Direction,
        best: Option<usize>,
    ) -> PyResult<Lookup> {
        if best == Some(0) {
            return Err(PyValueError::new_err("n must be at least 1"));
        }
        match self.0.prepared(direction, best) {
            Some(lookup) => Ok(lookup),
            None => self.call(py, |network| network.lookup(direction, best)),
        }
    }

    fn answers(
        &self,
        py: Python<'_>,
        word: &str,
        direction: Direction,
        best: Option<usize>,
    ) -> PyResult<Answers> {
        let lookup = self.prepared(py, direction, best)?;
        match word.len() <= LONGEST_QUICK_WORD {
            true => py
                .detach(|| lookup.apply(word))
                .map_err(|error| calls::raise(py, &error)),
            false => self.call(py, |_| lookup.apply(word)),
        }
    }

    fn apply<'py>(
        &self,
        py: Python<'py>,
        word: &str,
        direction: Direction,
        best: Option<usize>,
        weights: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        results(py, word, &self.answers(py, word, direction, best)?, weights)
    }

    fn apply_all<'py>(
        &self,
        words: &Bound<'py, PyAny>,
        direction: Direction,
        best: Option<usize>,
        weights: bool,
    ) -> PyResult<Vec<Bound<'py, PyList>>> {
        let py = words.py();
        let words: Vec<PyBackedStr> =
            values::items(words, "an iterable of words", |word| word.extract())?;
        let lookup = self.prepared(py, direction, best)?;
        let mut all = Vec::with_capacity(words.len());
        for batch in words.chunks(WORDS_OF_BATCH) {
            let answers = self.call(py, |_| lookup.apply_all(batch))?;
            for (word, answers) in batch.iter().zip(answers) {
                all.push(results(py, word, &answers, weights)?);
            }
            py.check_signals()?;
        }
        Ok(all)
    }

    fn items<T>(
        &self,
        py: Python<'_>,
        list: fn(&sandhi::Network) -> Result<sandhi::Listing<T>, Error>,
        item: fn(T) -> Item,
    ) -> PyResult<Items>
    where
        T: 'static,
    {
        let listing = self.call(py, list)?;
        Items::new(
            py,
            Some(self.0.canceller()),
            listing.map(move |found| found.map(item)),
        )
    }
}

fn results<'py>(
    py: Python<'py>,
    word: &str,
    answers: &Answers,
    weights: bool,
) -> PyResult<Bound<'py, PyList>> {
    if answers.is_cut {
        calls::warn_of_cut(py, word, answers.results.len())?;
    }
    match weights {
        true => PyList::new(py, Vec::from_iter(answers.weighted())),
        false => PyList::new(py, &answers.results),
    }
}

#[pymethods]
impl Network {
    /// Analyzes a word: from the lower side to the upper. The lightest results come first. `n` keeps
    /// that many, and `weights` gives `(result, weight)` pairs.
    #[pyo3(signature = (word, *, n=None, weights=false))]
    fn up<'py>(
        &self,
        py: Python<'py>,
        word: &str,
        n: Option<usize>,
        weights: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        self.apply(py, word, Direction::Up, n, weights)
    }

    /// Generates from a word: from the upper side to the lower. The options are those of `up`.
    #[pyo3(signature = (word, *, n=None, weights=false))]
    fn down<'py>(
        &self,
        py: Python<'py>,
        word: &str,
        n: Option<usize>,
        weights: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        self.apply(py, word, Direction::Down, n, weights)
    }

    /// `up` for each word, on all cores.
    #[pyo3(signature = (words, *, n=None, weights=false))]
    fn up_many<'py>(
        &self,
        words: &Bound<'py, PyAny>,
        n: Option<usize>,
        weights: bool,
    ) -> PyResult<Vec<Bound<'py, PyList>>> {
        self.apply_all(words, Direction::Up, n, weights)
    }

    /// `down` for each word, on all cores.
    #[pyo3(signature = (words, *, n=None, weights=false))]
    fn down_many<'py>(
        &self,
        words: &Bound<'py, PyAny>,
        n: Option<usize>,
        weights: bool,
    ) -> PyResult<Vec<Bound<'py, PyList>>> {
        self.apply_all(words, Direction::Down, n, weights)
    }

    /// The form of a word after each step of the cascade that this network was composed from.
    #[pyo3(signature = (word, direction="down"))]
    fn trace<'py>(
        &self,
        py: Python<'py>,
        word: &str,
        direction: &str,
    ) -> PyResult<Bound<'py, PyAny>> {
        let direction = values::direction(direction)?;
        let trace = self.call(py, |network| network.trace(word, direction))?;
        if trace.is_cut {
            calls::warn_of_cut(py, word, trace.derivations.len())?;
        }
        records::trace(py, &trace)
    }

    fn __contains__(&self, py: Python<'_>, word: &str) -> PyResult<bool> {
        Ok(!self
            .answers(py, word, Direction::Down, None)?
            .results
            .is_empty())
    }

    fn __or__(&self, py: Python<'_>, other: &Network) -> PyResult<Network> {
        self.make(py, |network| network.union(&other.0))
    }

    fn __and__(&self, py: Python<'_>, other: &Network) -> PyResult<Network> {
        self.make(py, |network| network.intersect(&other.0))
    }

    fn __sub__(&self, py: Python<'_>, other: &Network) -> PyResult<Network> {
        self.make(py, |network| network.minus(&other.0))
    }

    fn __add__(&self, py: Python<'_>, other: &Network) -> PyResult<Network> {
        self.make(py, |network| network.concat(&other.0))
    }

    fn __matmul__(&self, py: Python<'_>, other: &Network) -> PyResult<Network> {
        self.compose(py, other, false)
    }

    fn __invert__(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::complement)
    }

    fn __eq__(&self, py: Python<'_>, other: &Network) -> PyResult<bool> {
        self.call(py, |network| network.equivalent(&other.0))
    }

    fn __bool__(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(!self.call(py, sandhi::Network::is_empty)?)
    }

    /// The union with any number of networks, which is quicker than `|` in a loop.
    #[pyo3(signature = (*others))]
    fn union(&self, py: Python<'_>, others: Vec<Py<Network>>) -> PyResult<Network> {
        self.make(py, |network| {
            network.union_all(others.iter().map(|other| &other.get().0))
        })
    }

    /// `self @ other`. With `flag_is_epsilon`, flag diacritics pass the other side unseen.
    #[pyo3(signature = (other, *, flag_is_epsilon=false))]
    fn compose(&self, py: Python<'_>, other: &Network, flag_is_epsilon: bool) -> PyResult<Network> {
        self.make(py, |network| match flag_is_epsilon {
            true => network.compose_past_flags(&other.0),
            false => network.compose(&other.0),
        })
    }

    /// `A .x. B`: every string of one language paired with every string of the other.
    fn cross(&self, py: Python<'_>, other: &Network) -> PyResult<Network> {
        self.make(py, |network| network.cross(&other.0))
    }

    /// `A .P. B`: this network, and `other` for the inputs that this one lacks.
    fn priority_union(&self, py: Python<'_>, other: &Network) -> PyResult<Network> {
        self.make(py, |network| network.priority_union(&other.0))
    }

    /// `A .O. B`: composition for the inputs that survive it, and this network for the rest.
    fn lenient_compose(&self, py: Python<'_>, other: &Network) -> PyResult<Network> {
        self.make(py, |network| network.lenient_compose(&other.0))
    }

    /// `A / B`: this network, with strings of `other` anywhere in it.
    fn ignore(&self, py: Python<'_>, other: &Network) -> PyResult<Network> {
        self.make(py, |network| network.ignore(&other.0))
    }

    /// `A <> B`: the strings of both, interleaved.
    fn shuffle(&self, py: Python<'_>, other: &Network) -> PyResult<Network> {
        self.make(py, |network| network.shuffle(&other.0))
    }

    /// `$A`: this network with anything before and after it.
    fn containing(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::containing)
    }

    /// `A*`.
    fn star(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::star)
    }

    /// `A+`.
    fn plus(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::plus)
    }

    /// `(A)`.
    fn optional(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::optional)
    }

    /// From `least` to `most` copies, one after another. `None` sets no upper bound.
    fn repeat(&self, py: Python<'_>, least: usize, most: Option<usize>) -> PyResult<Network> {
        self.make(py, |network| network.repeat(least, most))
    }

    /// `A.u`: the language of the upper side.
    fn upper(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::upper)
    }

    /// `A.l`: the language of the lower side.
    fn lower(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::lower)
    }

    /// `A.i`: the sides swapped.
    fn invert(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::invert)
    }

    /// `A.r`: every string backwards.
    fn reverse(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::reverse)
    }

    /// `A.f`: the same relation without flag diacritics.
    fn eliminate_flags(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::eliminate_flags)
    }

    /// The minimal deterministic network with the same paths. The operators already give those.
    fn minimize(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::minimize)
    }

    /// Every path made heavier by `weight`.
    fn weighted(&self, py: Python<'_>, weight: f64) -> PyResult<Network> {
        self.make(py, |network| network.weighted(weight))
    }

    /// The same relation without its weights.
    fn unweighted(&self, py: Python<'_>) -> PyResult<Network> {
        self.make(py, sandhi::Network::unweighted)
    }

    /// The network of the `n` lightest pairs.
    fn best(&self, py: Python<'_>, n: usize) -> PyResult<Network> {
        self.make(py, |network| network.best(n))
    }

    /// The `n` lightest `(upper, lower, weight)` rows, the lightest first.
    fn best_pairs(&self, py: Python<'_>, n: usize) -> PyResult<Vec<(String, String, f64)>> {
        self.call(py, |network| network.best_pairs(n))
    }

    /// The same network under the name that files keep and derivations show.
    fn named(&self, name: &str) -> Network {
        Network(self.0.named(name))
    }

    /// What a file, a definition or `named` called it, or None.
    #[getter]
    fn name(&self) -> Option<&str> {
        self.0.name()
    }

    /// False for a large cascade that waits for a lexicon. Whatever needs its states builds it.
    #[getter]
    fn is_built(&self) -> bool {
        self.0.is_built()
    }

    /// Whether any weight is other than zero.
    #[getter]
    fn is_weighted(&self, py: Python<'_>) -> PyResult<bool> {
        self.read(py, sandhi::Network::is_weighted)
    }

    /// Whether every arc maps a symbol to itself.
    #[getter]
    fn is_language(&self, py: Python<'_>) -> PyResult<bool> {
        self.read(py, sandhi::Network::is_language)
    }

    /// The states, of which 0 is the start.
    #[getter]
    fn states<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyRange>> {
        PyRange::new(py, 0, self.state_count(py)?.try_into()?)
    }

    /// The number of states.
    #[getter]
    fn state_count(&self, py: Python<'_>) -> PyResult<usize> {
        self.read(py, sandhi::Network::state_count)
    }

    /// The number of arcs.
    #[getter]
    fn arc_count(&self, py: Python<'_>) -> PyResult<usize> {
        self.read(py, sandhi::Network::arc_count)
    }

    /// A new dict of the final states and their weights.
    #[getter]
    fn finals<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        pyo3::types::IntoPyDict::into_py_dict(self.read(py, sandhi::Network::finals)?, py)
    }

    /// The symbols that it knows.
    #[getter]
    fn alphabet<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyFrozenSet>> {
        PyFrozenSet::new(py, self.read(py, sandhi::Network::alphabet)?)
    }

    /// Iterates over the arcs, or over those that leave one state.
    #[pyo3(signature = (state=None))]
    fn arcs(&self, py: Python<'_>, state: Option<usize>) -> PyResult<Items> {
        let arcs: Box<dyn Iterator<Item = sandhi::Transition> + Send> = match state {
            Some(state) => Box::new(
                self.read(py, |network| network.arcs_from(state))?
                    .into_iter(),
            ),
            None => Box::new(self.read(py, sandhi::Network::arcs)?),
        };
        Items::new(py, None, arcs.map(|arc| Ok(Item::Arc(arc))))
    }

    /// Iterates over the strings of one side: alphabetically, or the shortest first if they are
    /// infinitely many. Flag diacritics are obeyed and hidden.
    #[pyo3(signature = (side="upper"))]
    fn words(&self, py: Python<'_>, side: &str) -> PyResult<Items> {
        match side {
            "upper" => self.items(py, sandhi::Network::upper_words, Item::Word),
            "lower" => self.items(py, sandhi::Network::lower_words, Item::Word),
            _ => Err(PyValueError::new_err(format!(
                "the side is 'upper' or 'lower', not '{side}'"
            ))),
        }
    }

    /// Iterates over the `(upper, lower)` pairs, as `words` does over strings.
    fn pairs(&self, py: Python<'_>) -> PyResult<Items> {
        self.items(py, sandhi::Network::pairs, Item::Pair)
    }

    fn __iter__(&self, py: Python<'_>) -> PyResult<Items> {
        self.words(py, "upper")
    }

    /// Saves the network in `format`, or in that of the extension: `.hfst`, `.hfstol`, `.ofst`,
    /// `.att`, `.prolog` or `.dot`. Any other name gets foma's format, or HFST's if there are weights.
    #[pyo3(signature = (path, format=None))]
    fn save(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> PyResult<()> {
        let format = values::format(format)?;
        self.call(py, |network| match format {
            Some(format) => network.save_as(path, format),
            None => network.save(path),
        })
    }

    /// The contents of a file in `format`, or in one that keeps every weight exact.
    #[pyo3(signature = (format=None))]
    fn to_bytes<'py>(
        &self,
        py: Python<'py>,
        format: Option<&str>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let format = values::format(format)?;
        Ok(PyBytes::new(
            py,
            &self.call(py, |network| network.to_bytes(format))?,
        ))
    }

    /// A drawing as SVG, by Graphviz if that is installed.
    fn svg<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let dot = self.call(py, |network| network.to_bytes(Some(Format::Dot)))?;
        py.import("sandhi_fst._pictures")?
            .call_method1("draw", (String::from_utf8_lossy(&dot),))
    }

    fn _repr_svg_<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py()
            .import("sandhi_fst._pictures")?
            .call_method1("picture_if_small", (this,))
    }

    fn _repr_html_<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py()
            .import("sandhi_fst._pictures")?
            .call_method1("note_if_large", (this,))
    }

    fn __repr__(&self) -> String {
        format!("<Network {}>", self.0)
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, (Bound<'py, PyBytes>,))> {
        Ok((package_item(py, "from_bytes")?, (self.to_bytes(py, None)?,)))
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __deepcopy__(this: Py<Self>, _memo: &Bound<'_, PyAny>) -> Py<Self> {
        this
    }
}

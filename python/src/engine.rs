//! The class `Engine`.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyIterator, PyList, PyTuple};
use sandhi::{Canceller, Dialect, Error, Options, Report};

use crate::network::Network;
use crate::{calls, values};

/// An interpreter, with its own definitions, stack and limits.
///
/// `max_memory` is in bytes, and `time_limit` in seconds for each call. `sandbox` forbids scripts
/// to write files and run programs, and `strict` makes warnings errors. `engine["Name"]` gets or
/// sets a definition.
#[pyclass(frozen, module = "sandhi_fst")]
pub struct Engine {
    engine: Mutex<sandhi::Engine>,
    canceller: Canceller,
}

fn lock(engine: &Mutex<sandhi::Engine>) -> MutexGuard<'_, sandhi::Engine> {
    engine.lock().unwrap_or_else(PoisonError::into_inner)
}

impl From<sandhi::Engine> for Engine {
    fn from(engine: sandhi::Engine) -> Engine {
        Engine {
            canceller: engine.canceller(),
            engine: Mutex::new(engine),
        }
    }
}

impl Engine {
    fn call<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut sandhi::Engine) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        calls::call(py, &self.canceller, || work(&mut lock(&self.engine)))
    }

    fn make(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut sandhi::Engine) -> Result<sandhi::Network, Error> + Send,
    ) -> PyResult<Network> {
        Network::made(py, self.call(py, work)?)
    }

    /// Reads the state. Another thread may be running a script, so the wait is without the GIL.
    fn read<T: Send>(&self, py: Python<'_>, read: impl FnOnce(&sandhi::Engine) -> T + Send) -> T {
        py.detach(|| read(&lock(&self.engine)))
    }

    fn top_after(
        &self,
        py: Python<'_>,
        run: impl FnOnce(&mut sandhi::Engine) -> Result<Report, Error> + Send,
    ) -> PyResult<Network> {
        let (report, top) = self.call(py, |engine| Ok((run(engine)?, engine.top())))?;
        calls::warn_of(py, &report.warnings)?;
        top.map(Network).map_err(|error| calls::raise(py, &error))
    }
}

fn output(py: Python<'_>, report: Report) -> PyResult<String> {
    calls::warn_of(py, &report.warnings)?;
    Ok(report.output)
}

#[pymethods]
impl Engine {
    #[new]
    #[pyo3(signature = (*, max_memory=None, time_limit=None, threads=None, sandbox=false, strict=false, dialect="sandhi"))]
    fn new(
        max_memory: Option<usize>,
        time_limit: Option<f64>,
        threads: Option<usize>,
        sandbox: bool,
        strict: bool,
        dialect: &str,
    ) -> PyResult<Engine> {
        let dialect = Dialect::named(dialect).ok_or_else(|| {
            PyValueError::new_err(format!(
                "the dialect is 'sandhi', 'foma' or 'hfst', not '{dialect}'"
            ))
        })?;
        let time_limit = time_limit.map(Duration::try_from_secs_f64).transpose();
        let time_limit = time_limit
            .map_err(|_| PyValueError::new_err("time_limit must be a number of seconds"))?;
        let options = Options::new()
            .sandbox(sandbox)
            .strict(strict)
            .dialect(dialect);
        let options = max_memory.into_iter().fold(options, Options::max_memory);
        let options = time_limit.into_iter().fold(options, Options::time_limit);
        let options = threads.into_iter().fold(options, Options::threads);
        Ok(sandhi::Engine::with_options(options).into())
    }

    /// An engine with nothing defined, which shares this one's limits and `cancel`.
    fn fresh(&self, py: Python<'_>) -> Engine {
        self.read(py, sandhi::Engine::fresh).into()
    }

    /// Stops the calls of this engine and its networks that other threads are making, which raise
    /// `Error` with the code "interrupted". Returns whether there was one.
    fn cancel(&self) -> bool {
        self.canceller.cancel()
    }

    /// Runs a script, and returns what it printed.
    fn run(&self, py: Python<'_>, script: &str) -> PyResult<String> {
        output(py, self.call(py, |engine| engine.run(script))?)
    }

    /// Runs a script in a file, and returns what it printed.
    fn run_file(&self, py: Python<'_>, path: PathBuf) -> PyResult<String> {
        output(py, self.call(py, |engine| engine.run_file(path))?)
    }

    /// Runs a script, and returns the network that is then on top of the stack.
    fn compile(&self, py: Python<'_>, script: &str) -> PyResult<Network> {
        self.top_after(py, |engine| engine.run(script))
    }

    /// As `compile`, for a script in a file. The files that it names may be beside it.
    fn compile_file(&self, py: Python<'_>, path: PathBuf) -> PyResult<Network> {
        self.top_after(py, |engine| engine.run_file(path))
    }

    /// The value of an expression, which may use the definitions.
    fn regex(&self, py: Python<'_>, expression: &str) -> PyResult<Network> {
        self.make(py, |engine| engine.regex(expression))
    }

    /// The language of these words, with one symbol for each character.
    fn words(&self, py: Python<'_>, words: &Bound<'_, PyAny>) -> PyResult<Network> {
        let words: Vec<PyBackedStr> =
            values::items(words, "an iterable of words", |word| word.extract())?;
        self.make(py, |engine| engine.words(&words))
    }

    /// The relation of these `(upper, lower)` or `(upper, lower, weight)` rows, or of a mapping.
    /// A side is a string, with one symbol for each character, or a list of symbols.
    fn pairs(&self, py: Python<'_>, pairs: &Bound<'_, PyAny>) -> PyResult<Network> {
        let pairs = values::weighted_pairs(pairs)?;
        self.make(py, |engine| engine.pairs(pairs))
    }

    /// The network of these `(source, target, upper, lower, weight)` arcs; the last two fields are
    /// optional. State 0 is the start. `finals` lists states, or maps them to weights.
    #[pyo3(name = "from_arcs", signature = (arcs, finals, alphabet=None))]
    fn of_arcs(
        &self,
        py: Python<'_>,
        arcs: &Bound<'_, PyAny>,
        finals: &Bound<'_, PyAny>,
        alphabet: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Network> {
        let (arcs, finals) = (values::arcs(arcs)?, values::finals(finals)?);
        let alphabet = alphabet.map(|names| values::items(names, "symbols", |name| name.extract()));
        let alphabet: Vec<String> = alphabet.transpose()?.unwrap_or_default();
        self.make(py, |engine| engine.from_arcs(arcs, finals, &alphabet))
    }

    /// The one network of a file. Binary formats, `.att` and `.prolog` need no `format`.
    #[pyo3(signature = (path, format=None))]
    fn load(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> PyResult<Network> {
        let format = values::format(format)?;
        self.make(py, |engine| match format {
            Some(format) => engine.load_as(path, format),
            None => engine.load(path),
        })
    }

    /// Every network of a file, in its order.
    #[pyo3(signature = (path, format=None))]
    fn load_all(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
    ) -> PyResult<Vec<Network>> {
        let format = values::format(format)?;
        let networks = self.call(py, |engine| engine.load_all(path, format))?;
        // Each carries the notices of the whole file.
        calls::warn_of(py, networks.first().map_or(&[], |first| first.warnings()))?;
        Ok(networks.into_iter().map(Network).collect())
    }

    /// The network that `Network.to_bytes` gave, or that a file holds.
    #[pyo3(name = "from_bytes", signature = (data, format=None))]
    fn of_bytes(
        &self,
        py: Python<'_>,
        data: PyBackedBytes,
        format: Option<&str>,
    ) -> PyResult<Network> {
        let format = values::format(format)?;
        self.make(py, |engine| engine.from_bytes(&data, format))
    }

    /// The k-input strictly local function that ISLFLA finds for these `(input, output)` pairs.
    fn learn_isl(&self, py: Python<'_>, pairs: &Bound<'_, PyAny>, k: usize) -> PyResult<Network> {
        let pairs = values::sample(pairs)?;
        self.make(py, |engine| engine.learn_isl(&pairs, k))
    }

    /// The k-output strictly local function that OSLFIA finds for these `(input, output)` pairs.
    fn learn_osl(&self, py: Python<'_>, pairs: &Bound<'_, PyAny>, k: usize) -> PyResult<Network> {
        let pairs = values::sample(pairs)?;
        self.make(py, |engine| engine.learn_osl(&pairs, k))
    }

    /// The subsequential function that OSTIA finds for these `(input, output)` pairs.
    fn learn_ostia(&self, py: Python<'_>, pairs: &Bound<'_, PyAny>) -> PyResult<Network> {
        let pairs = values::sample(pairs)?;
        self.make(py, |engine| engine.learn_ostia(&pairs))
    }

    /// Ordered rewrite rules that map each input to its output, with the declared features if there are any.
    fn learn_rules<'py>(
        &self,
        py: Python<'py>,
        pairs: &Bound<'_, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let pairs = values::sample(pairs)?;
        let learned = self.call(py, |engine| engine.learn_rules(&pairs))?;
        let network = Network::made(py, learned.network)?;
        let exceptions = PyTuple::new(py, learned.exceptions.iter().map(|&index| &pairs[index]))?;
        let fields = (
            learned.script,
            PyTuple::new(py, learned.rules)?,
            exceptions,
            network,
        );
        calls::package_item(py, "LearnedRules")?.call1(fields)
    }

    /// The networks on the stack, with the top one last.
    #[getter]
    fn stack(&self, py: Python<'_>) -> Vec<Network> {
        self.read(py, sandhi::Engine::stack)
            .into_iter()
            .map(Network)
            .collect()
    }

    /// Puts a network on the stack.
    fn push(&self, py: Python<'_>, network: &Network) -> PyResult<()> {
        self.call(py, |engine| engine.push(&network.0))
    }

    fn __getitem__(&self, py: Python<'_>, name: &str) -> PyResult<Network> {
        let network = self.read(py, |engine| engine.definition(name));
        network
            .map(Network)
            .ok_or_else(|| PyKeyError::new_err(name.to_owned()))
    }

    fn __setitem__(&self, py: Python<'_>, name: &str, network: &Network) -> PyResult<()> {
        self.call(py, |engine| engine.define(name, &network.0))
    }

    fn __delitem__(&self, py: Python<'_>, name: &str) -> PyResult<()> {
        match py.detach(|| lock(&self.engine).undefine(name)) {
            true => Ok(()),
            false => Err(PyKeyError::new_err(name.to_owned())),
        }
    }

    fn __contains__(&self, py: Python<'_>, name: &str) -> bool {
        self.read(py, |engine| engine.definition(name).is_some())
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let names = self.read(py, |engine| {
            Vec::from_iter(engine.names().map(str::to_owned))
        });
        PyList::new(py, names)?.try_iter()
    }
}

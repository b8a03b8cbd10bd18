"""Finite-state networks as values: compile foma, xfst, lexc and twolc grammars, and look words up.

>>> import sandhi_fst as sandhi
>>> grammar = sandhi.regex("{bad} | {dab}") @ sandhi.regex("d -> t || _ .#.")
>>> grammar.down("bad")
['bat']

Each function here starts with nothing defined. An `Engine` keeps definitions, and can have limits.
"""

from collections.abc import Iterable, Mapping
from os import PathLike

from ._errors import Error, GrammarWarning, Notice, TruncatedWarning
from ._native import IDENTITY, UNKNOWN, Engine, Network, __version__
from ._notebook import load_ipython_extension as load_ipython_extension
from ._notebook import register_if_in_ipython as _register_if_in_ipython
from ._records import Arc, Derivation, LearnedRules, Step, Trace
from ._types import ArcRow, Format, Pairs, Sample

__all__ = [
    "IDENTITY",
    "UNKNOWN",
    "Arc",
    "Derivation",
    "Engine",
    "Error",
    "GrammarWarning",
    "LearnedRules",
    "Network",
    "Notice",
    "Step",
    "Trace",
    "TruncatedWarning",
    "__version__",
    "compile",
    "compile_file",
    "from_arcs",
    "from_bytes",
    "learn_isl",
    "learn_osl",
    "learn_ostia",
    "learn_rules",
    "load",
    "load_all",
    "pairs",
    "regex",
    "words",
]

# Nothing is ever defined in it. Engines that come from one engine combine networks without copying.
_new_engine = Engine().fresh


def regex(expression: str, /, **definitions: Network) -> Network:
    """The value of an expression, in which each keyword is the name of a network."""
    engine = _new_engine()
    for name, network in definitions.items():
        engine[name] = network
    return engine.regex(expression)


def compile(script: str) -> Network:
    """Runs a script, and returns the network that it leaves on top of the stack.

    A script can write files and run programs. `Engine(sandbox=True)` forbids that.
    """
    return _new_engine().compile(script)


def compile_file(path: str | PathLike[str]) -> Network:
    """As `compile`, for a script in a file. The files that it names may be beside it."""
    return _new_engine().compile_file(path)


def load(path: str | PathLike[str], format: Format | None = None) -> Network:
    """The one network of a file. Binary formats, `.att` and `.prolog` need no `format`."""
    return _new_engine().load(path, format)


def load_all(path: str | PathLike[str], format: Format | None = None) -> list[Network]:
    """Every network of a file, in its order."""
    return _new_engine().load_all(path, format)


def from_bytes(data: bytes | bytearray, format: Format | None = None) -> Network:
    """The network that `Network.to_bytes` gave, or that a file holds."""
    return _new_engine().from_bytes(data, format)


def words(words: Iterable[str]) -> Network:
    """The language of these words, with one symbol for each character."""
    return _new_engine().words(words)


def pairs(pairs: Pairs) -> Network:
    """The relation of these `(upper, lower)` or `(upper, lower, weight)` rows, or of a mapping.

    A side is a string, with one symbol for each character, or a list of symbols.
    """
    return _new_engine().pairs(pairs)


def from_arcs(
    arcs: Iterable[ArcRow], finals: Iterable[int] | Mapping[int, float], alphabet: Iterable[str] | None = None
) -> Network:
    """The network of these `(source, target, upper, lower, weight)` arcs; the last two fields are optional.

    State 0 is the start. `finals` lists states, or maps them to weights. `alphabet` may name
    symbols that are on no arc, which `IDENTITY` and `UNKNOWN` then do not match.
    """
    return _new_engine().from_arcs(arcs, finals, alphabet)


def learn_isl(pairs: Sample, k: int) -> Network:
    """The k-input strictly local function that ISLFLA finds for these `(input, output)` pairs."""
    return _new_engine().learn_isl(pairs, k)


def learn_osl(pairs: Sample, k: int) -> Network:
    """The k-output strictly local function that OSLFIA finds for these `(input, output)` pairs."""
    return _new_engine().learn_osl(pairs, k)


def learn_ostia(pairs: Sample) -> Network:
    """The subsequential function that OSTIA finds for these `(input, output)` pairs."""
    return _new_engine().learn_ostia(pairs)


def learn_rules(pairs: Sample) -> LearnedRules:
    """Ordered rewrite rules that map each input to its output. `Engine.learn_rules` can use features."""
    return _new_engine().learn_rules(pairs)


_register_if_in_ipython()

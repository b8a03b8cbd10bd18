"""The `%%sandhi` cell of IPython and Jupyter."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ._errors import Error, Notice
from ._native import Engine, Network
from ._pictures import is_small

# The notebook's variable that holds the engine of its cells.
ENGINE = "sandhi_engine"


def load_ipython_extension(shell: Any) -> None:  # noqa: ANN401
    """Adds the `%%sandhi` cell. Importing the package in a notebook does this."""

    def sandhi(line: str, cell: str) -> Network | None:
        """Runs the cell as a sandhi script, and shows the network that it pushes.

        `%%sandhi NAME` also assigns the top network to the Python variable NAME. Definitions last
        from cell to cell, in the variable `sandhi_engine`.
        """
        name = line.strip()
        if name and not name.isidentifier():
            usage_error = sys.modules["IPython.core.error"].UsageError
            raise usage_error(
                f"%%sandhi takes the name of a variable, not `{name}`; the script starts on the next line"
            )
        engine = shell.user_ns.setdefault(ENGINE, Engine())
        with _plain_warnings():
            top = _run(engine, cell, wants_top=bool(name))
        if name:
            shell.user_ns[name] = top
        return top

    shell.register_magic_function(sandhi, "cell")


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Shows warnings as the program does. Python would add a line of IPython's own source to each."""

    def show(message: Warning | str, *_: object, **__: object) -> None:
        print(f"{'note' if isinstance(message, Notice) else 'warning'}: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def _run(engine: Engine, script: str, wants_top: bool) -> Network | None:
    """Prints the script's output. Returns the top network if it is new, or wanted anyway."""
    before = _appearance(engine.stack)
    try:
        print(engine.run(script), end="")
        is_new = engine.stack and _appearance(engine.stack) != before
        return engine.compile("") if wants_top or is_new else None
    except Error as error:
        print(error.output, end="")
        # The place in the script matters, and Python's frames do not.
        vars(error)["_render_traceback_"] = f"error: {error}".splitlines
        raise


def _appearance(stack: list[Network]) -> object:
    """The depth of a stack, and what a cell would show of its top."""
    return len(stack), [top.to_bytes() if is_small(top) else repr(top) for top in stack[-1:]]


def register_if_in_ipython() -> None:
    ipython = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    if shell is not None:
        load_ipython_extension(shell)

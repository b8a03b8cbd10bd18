"""The plain data that networks and learners return."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple

from ._native import Network


class Arc(NamedTuple):
    """A side is the name of a symbol, "" for epsilon, `IDENTITY` or `UNKNOWN`."""

    source: int
    target: int
    upper: str
    lower: str
    weight: float = 0.0


class Step(NamedTuple):
    """A member of a cascade, the form of a word after it, and what it added to the weight."""

    name: str
    form: str
    changed: bool
    weight: float = 0.0


@dataclass(frozen=True)
class Derivation:
    """One way from an upper string to a lower one."""

    upper: str
    steps: tuple[Step, ...]
    lower: str

    def _repr_html_(self) -> str:
        return _table((self,))


@dataclass(frozen=True, repr=False)
class Trace:
    """The derivations of a word, one for each result. It prints as the `trace` command does.

    For a word without results, `explanation` says where it was lost.
    """

    derivations: tuple[Derivation, ...]
    explanation: str | None
    text: str = field(compare=False)

    def __iter__(self) -> Iterator[Derivation]:
        return iter(self.derivations)

    def __len__(self) -> int:
        return len(self.derivations)

    def __getitem__(self, index: int) -> Derivation:
        return self.derivations[index]

    def __repr__(self) -> str:
        return self.text.rstrip("\n")

    def _repr_html_(self) -> str | None:
        return _table(self.derivations) if self.derivations else None


@dataclass(frozen=True)
class LearnedRules:
    """Ordered rules as a script, the statement of each, the pairs that they get wrong, and their cascade."""

    script: str
    rules: tuple[str, ...]
    exceptions: tuple[tuple[str, str], ...]
    network: Network

    def _repr_html_(self) -> str:
        return f'<pre style="font-family: monospace">{escape(self.script)}</pre>'


def _table(derivations: tuple[Derivation, ...]) -> str:
    """A row for each step and a column for each derivation, with a dash where nothing changes."""

    def text(content: str) -> str:
        # Notebooks would read the text between two dollar signs as mathematics.
        return escape(content).replace("$", "<span>$</span>")

    def row(label: str, forms: list[str], style: str = "") -> str:
        left = "text-align: left; white-space: pre"
        cells = "".join(f'<td style="{left}">{text(form)}</td>' for form in forms)
        return f'<tr style="{style}"><th style="{left}; font-weight: inherit">{text(label)}</th>{cells}</tr>'

    def cell(step: Step) -> str:
        return (step.form if step.changed else "—") + (f"  {step.weight:+g}" if step.weight else "")

    bold = "font-weight: bold"
    steps = zip(*(derivation.steps for derivation in derivations), strict=True)
    rows = [
        row("upper", [derivation.upper for derivation in derivations], bold),
        *(row(cells[0].name, [cell(step) for step in cells]) for cells in steps),
        row("lower", [derivation.lower for derivation in derivations], bold),
    ]
    return f"<table>{''.join(rows)}</table>"

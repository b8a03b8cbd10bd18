"""The types of arguments."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypeAlias

# The binary formats, and the text formats.
Format: TypeAlias = (
    Literal["foma", "hfst", "hfstol", "openfst"] | Literal["att", "prolog", "words", "spaced-text", "dot"]
)
# A string, or a list of symbols.
Side: TypeAlias = Sequence[str]
Pairs: TypeAlias = Iterable[tuple[Side, Side] | tuple[Side, Side, float]] | Mapping[str, Side]
Sample: TypeAlias = Iterable[tuple[str, str]] | Mapping[str, str]
ArcRow: TypeAlias = tuple[int, int, str] | tuple[int, int, str, str] | tuple[int, int, str, str, float]

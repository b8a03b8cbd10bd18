"""The exceptions and warnings that the extension module raises."""

import re
import sys
import warnings
from collections.abc import Sequence
from types import FrameType


class _Diagnostic(Exception):
    """`str()` gives it as the program prints it, with the source line and the notes."""

    def __init__(
        self,
        text: str,
        code: str = "",
        message: str = "",
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        # Python shows the name of the class where the program shows the severity.
        super().__init__(re.sub(r"^(error|warning|note): ", "", text))
        self.code = code
        self.message = message or text
        self.file = file
        self.line = line
        self.column = column
        self.notes = tuple(notes)


class Error(_Diagnostic):
    """A script, a file or an operation failed.

    `code` is a stable name for the kind of failure, and `message` is its first line. `file`, `line`
    and `column` give its place, counted from 1, or are None. `output` is what a script had printed.
    """

    __module__ = "sandhi_fst"
    output = ""


class GrammarWarning(_Diagnostic, UserWarning):
    """A grammar probably has a mistake. It has a code, a message and a place, as an `Error` does."""

    __module__ = "sandhi_fst"


class Notice(_Diagnostic, UserWarning):
    """Something worth knowing that is no mistake, such as how a file's encoding was guessed."""

    __module__ = "sandhi_fst"


class TruncatedWarning(_Diagnostic, UserWarning):
    """A word has too many results, perhaps infinitely many, so only some are given."""

    __module__ = "sandhi_fst"


def warn(warning: Warning) -> None:
    """Issues a warning at the innermost line that is outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)

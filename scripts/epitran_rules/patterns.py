"""The regular expressions that Epitran's rules are written in, as trees."""

import random
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass


class Unsupported(Exception):
    """A rule that has no translation."""


@dataclass(frozen=True)
class Characters:
    """One of these characters, or with `negated` any other."""

    members: str
    negated: bool = False


@dataclass(frozen=True)
class Sequence:
    parts: tuple["Pattern", ...] = ()


@dataclass(frozen=True)
class Choice:
    parts: tuple["Pattern", ...]


@dataclass(frozen=True)
class Repeat:
    part: "Pattern"
    least: int
    most: int | None


@dataclass(frozen=True)
class Look:
    """A lookahead or a lookbehind."""

    part: "Pattern"
    ahead: bool
    negated: bool


@dataclass(frozen=True)
class Edge:
    """The start or the end of the word."""


Pattern = Characters | Sequence | Choice | Repeat | Look | Edge

GROUP = re.compile(r"\((\?:|\?P<\w+>|\?<?[=!])?")
QUANTIFIER = re.compile(r"[*+?]|\{(\d+)(,?)(\d*)\}")
ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|p\{\w+\}|.)")


def is_word_character(character: str) -> bool:
    """As `\\w` of the `regex` package, which takes combining marks too."""
    return unicodedata.category(character).startswith(("L", "M", "Nd", "Nl", "Pc"))


class Parser:
    """Reads one expression. Classes such as `\\w` are exact for `alphabet`; other characters count as letters."""

    def __init__(self, text: str, alphabet: str) -> None:
        self.text = text
        self.alphabet = alphabet

    def whole(self) -> Pattern:
        pattern = self.choice()
        if self.text:
            raise Unsupported(f"cannot read `{self.text}`")
        return pattern

    def take(self, expected: re.Pattern[str] | str) -> re.Match[str] | None:
        found = re.match(expected, self.text)
        self.text = self.text[found.end() :] if found else self.text
        return found

    def choice(self) -> Pattern:
        parts = [self.sequence()]
        while self.take(r"\|"):
            parts.append(self.sequence())
        return Choice(tuple(parts)) if len(parts) > 1 else parts[0]

    def sequence(self) -> Pattern:
        parts = []
        while self.text and self.text[0] not in "|)":
            part = self.atom()
            while count := self.take(QUANTIFIER):
                if count[1]:
                    part = Repeat(part, int(count[1]), int(count[3] or count[1]) if count[3] or not count[2] else None)
                else:
                    part = Repeat(part, int(count[0] == "+"), 1 if count[0] == "?" else None)
            parts.append(part)
        return Sequence(tuple(parts)) if len(parts) != 1 else parts[0]

    def atom(self) -> Pattern:
        if group := self.take(GROUP):
            inner, kind = self.choice(), group[1] or ""
            if not self.take(r"\)"):
                raise Unsupported("a parenthesis is not closed")
            return Look(inner, "<" not in kind, "!" in kind) if kind.endswith(("=", "!")) else inner
        if listed := self.take(r"\[(\^?)((?:\\.|[^\]])+)\]"):
            members = ESCAPE.sub(lambda escape: self.escape(escape[1]).members, listed[2].replace("\\-", "\0"))
            members = re.sub(r"(.)-(.)", lambda ends: "".join(map(chr, range(ord(ends[1]), ord(ends[2]) + 1))), members)
            return Characters("".join(dict.fromkeys(members.replace("\0", "-"))), bool(listed[1]))
        if self.take(r"\\b"):
            # Epitran's rules have it only after a letter.
            return Look(self.escape("w"), ahead=True, negated=True)
        if escape := self.take(ESCAPE):
            return self.escape(escape[1])
        character, self.text = self.text[0], self.text[1:]
        return Edge() if character in "^$" else Characters("", True) if character == "." else Characters(character)

    def escape(self, name: str) -> Characters:
        if name in ("w", "W"):
            return Characters("".join(each for each in self.alphabet if not is_word_character(each)), name == "w")
        if name in ("p{Letter}", "p{L}"):
            return Characters("".join(each for each in self.alphabet if not each.isalpha()), True)
        if name == "s":
            return Characters(" ")
        if len(name) == 5 and name[0] == "u":
            return Characters(chr(int(name[1:], 16)))
        if name.isascii() and name[0].isalnum():
            raise Unsupported(f"the escape `\\{name}` is not known")
        return Characters(name)


def walk(pattern: Pattern) -> Iterator[Pattern]:
    yield pattern
    match pattern:
        case Sequence(parts) | Choice(parts):
            for part in parts:
                yield from walk(part)
        case Repeat(part) | Look(part):
            yield from walk(part)


def example(pattern: Pattern, alphabet: str, rng: random.Random) -> str:
    """A random string that is likely to match."""
    match pattern:
        case Characters(members, negated):
            return rng.choice([each for each in alphabet if each not in members] if negated else members or " ")
        case Sequence(parts):
            return "".join(example(part, alphabet, rng) for part in parts)
        case Choice(parts):
            return example(rng.choice(parts), alphabet, rng)
        case Repeat(part, least, most):
            count = rng.randint(least, least + 2 if most is None else most)
            return "".join(example(part, alphabet, rng) for _ in range(count))
        case Look(part, _, False):
            return example(part, alphabet, rng)
    return ""

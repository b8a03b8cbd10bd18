"""One of Epitran's rule files as a sandhi script."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from .patterns import Characters, Choice, Edge, Look, Parser, Pattern, Repeat, Sequence, Unsupported, walk

DEFINITION = re.compile(r"(::\w+::)\s*=\s*(.+)")
RULE = re.compile(r"(\S+)\s*->\s*(\S+)\s*/\s*(\S*)\s*_\s*(\S*)")
METATHESIS = re.compile(r"\(\?P<sw1>(.*)\)\(\?P<sw2>(.*)\)")
# Of two terms that change places, a finite-state rule must bound one.
LONGEST_MOVED = 3
ANYTHING = "[? | .#.]*"


@dataclass(frozen=True)
class Rule:
    """The parts are regular expressions, except that the change is plain text."""

    line: int
    target: str
    change: str
    left: str
    right: str

    def swapped(self) -> tuple[str, str] | None:
        """The two terms of a metathesis."""
        terms = METATHESIS.fullmatch(self.target)
        return (terms[1], terms[2]) if terms else None


class RuleFile:
    def __init__(self, path: Path) -> None:
        self.rules: list[Rule] = []
        text = unicodedata.normalize("NFD", path.read_text(encoding="utf-8"))
        definitions: dict[str, str] = {}
        for number, line in enumerate(text.split("\n"), 1):
            line = line.strip()
            if not line or line.startswith("%"):
                continue
            if definition := DEFINITION.match(line):
                definitions[definition[1]] = definition[2]
                continue
            while name := re.search(r"::\w+::", line):
                if name[0] not in definitions:
                    raise Unsupported(f"line {number}: {name[0]} is not defined")
                line = line.replace(name[0], definitions[name[0]])
            if not (rule := RULE.match(line)):
                raise Unsupported(f"line {number} is not a rule")
            target, change, left, right = rule.groups()
            self.rules.append(
                Rule(
                    number,
                    target.replace("0", ""),
                    change.replace("0", ""),
                    left.replace("#", "^"),
                    right.replace("#", "$"),
                )
            )
        used = [each.members for part in self.patterns("") for each in walk(part) if isinstance(each, Characters)]
        self.alphabet = "".join(sorted(set("".join(used + [rule.change for rule in self.rules]) + " -.,a")))

    def patterns(self, alphabet: str) -> list[Pattern]:
        """The left context, the target and the right context of each rule."""
        return [Parser(text, alphabet).whole() for rule in self.rules for text in (rule.left, rule.target, rule.right)]

    def script(self) -> str:
        """Defines each rule as `LineN`, and their cascade as `Rules`."""
        # Declared, a combining mark is a symbol of its own in a typed word too.
        lines = [f"segment {' '.join(map(symbol, self.alphabet))} [] ;"]
        lines += [f"rule Line{rule.line} longest: {self.statement(rule)} ;" for rule in self.rules]
        cascade = " .o. ".join(f"Line{rule.line}" for rule in self.rules) or "?*"
        return "\n".join([*lines, f"define Rules {cascade} ;", ""])

    def statement(self, rule: Rule) -> str:
        left, target, right = (Parser(text, self.alphabet).whole() for text in (rule.left, rule.target, rule.right))
        if terms := rule.swapped():
            first, second = (Parser(term, self.alphabet).whole() for term in terms)
            if isinstance(first, Repeat) and first.most is None:
                first = Repeat(first.part, first.least, LONGEST_MOVED)
            centre = f"1:[{expression(first)}] 2:[{expression(second)}] -> 2 1"
        else:
            parts = factors(target)
            if parts and isinstance(parts[0], Look) and not parts[0].ahead:
                left, target = Sequence((left, parts[0])), Sequence(parts[1:])
            centre = f"{expression(target)} -> {' '.join(map(symbol, rule.change)) or '0'}"
        return f"{centre} / {context(left, ahead=False)} _ {context(right, ahead=True)}"


def symbol(character: str) -> str:
    if character.isalpha() and character not in "εΣ":
        return character
    is_visible = character.isprintable() and not unicodedata.category(character).startswith(("M", "Z"))
    return f"%{character}" if is_visible else f'"\\u{ord(character):04X}"'


def factors(pattern: Pattern) -> tuple[Pattern, ...]:
    if isinstance(pattern, Sequence):
        return tuple(factor for part in pattern.parts for factor in factors(part))
    return (pattern,)


def expression(pattern: Pattern) -> str:
    match pattern:
        case Characters("", negated):
            return "?" if negated else "[~[?*]]"
        case Characters(members, negated):
            listed = symbol(members) if len(members) == 1 else f"[{' | '.join(map(symbol, members))}]"
            return f"\\{listed}" if negated else listed
        case Sequence(parts):
            return " ".join(map(expression, parts)) or "0"
        case Choice(parts):
            return f"[{' | '.join(map(expression, parts))}]"
        case Repeat(part, least, most):
            count = f"^{{{least},{most}}}" if most is not None else f"^>{least - 1}" if least else "*"
            return f"[{expression(part)}]{count}"
        case Edge():
            return ".#."
    raise Unsupported("a lookaround is inside a target or a group")


def context(pattern: Pattern, ahead: bool) -> str:
    """A context, in which a lookaround becomes an intersection."""
    parts = factors(pattern) if ahead else factors(pattern)[::-1]
    looks = [index for index, part in enumerate(parts) if isinstance(part, Look)]
    look = parts[looks[0]] if looks else None
    if not isinstance(look, Look):
        return expression(pattern) if parts else ""

    def outward(*pieces: str) -> str:
        return " ".join(pieces if ahead else pieces[::-1])

    inner, outer = (Sequence(each if ahead else each[::-1]) for each in (parts[: looks[0]], parts[looks[0] + 1 :]))
    operator = "-" if look.negated else "&"
    if look.ahead == ahead:
        rest = f"[{outward(context(outer, ahead), ANYTHING)}] & [{outward('?*', '.#.')}]"
        return outward(expression(inner), f"[{rest} {operator} [{outward(expression(look.part), ANYTHING)}]]")
    # It looks back towards the target, and so must stay within what the context has matched.
    passed = f"[[{expression(inner)}] {operator} [{outward('?*', expression(look.part))}]]"
    return outward(passed, context(outer, ahead))

"""What replace rules and restrictions mean, as tests of one pair of strings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product

from .expressions import Context, Expression, Half, Rule
from .networks import Network

Networks = Mapping[Expression, Network]


def spans(word: str) -> Iterator[tuple[int, int]]:
    return ((start, end) for end in range(len(word) + 1) for start in range(end + 1))


def half_holds(half: Half | None, text: str, is_left: bool, networks: Networks) -> bool:
    if half is None or (half.edge == "instead" and not text):
        return True
    cuts = range(len(text) + 1)
    parts = [text] if half.edge == "before" else [text[cut:] if is_left else text[:cut] for cut in cuts]
    return any(networks[half.language].accepts(part) for part in parts)


def in_context(contexts: tuple[Context, ...], before: str, after: str, networks: Networks) -> bool:
    return not contexts or any(
        half_holds(context.left, before, True, networks) and half_holds(context.right, after, False, networks)
        for context in contexts
    )


Place = tuple[int, int]


@dataclass(frozen=True)
class Block:
    """A copied symbol, or a rewrite by `rule`, between two places in the input and the output."""

    rule: Rule | None
    start: Place
    end: Place
    # For a markup, the length of what it writes before the match.
    lead: int = 0

    def fills_gap(self) -> bool:
        return self.rule is not None and self.rule.dotted and self.start[0] == self.end[0]

    def place_within(self, position: int) -> Place:
        return position, min(self.start[1] + self.lead + position - self.start[0], self.end[1])


@dataclass(frozen=True)
class Replacement:
    """Cuts a pair into blocks in every way, and looks for a cut that the rules allow."""

    rules: tuple[Rule, ...]
    networks: Networks
    source: str
    result: str

    def holds(self) -> bool:
        return any(self.is_legal(cut) for cut in self.cuts((0, 0), []))

    def fits(self, rule: Rule, start: Place, end: Place) -> bool:
        before = self.result[: start[1]] if rule.sides in ("//", "\\/") else self.source[: start[0]]
        after = self.result[end[1] :] if rule.sides in ("\\\\", "\\/") else self.source[end[0] :]
        return in_context(rule.contexts, before, after, self.networks)

    def leads(self, rule: Rule, old: str, new: str) -> list[int]:
        changes = [self.networks[change] for change in rule.changes]
        if len(changes) == 1:
            return [0] if changes[0].accepts(new) else []
        cuts = (cut for cut in range(len(new) + 1) if new.startswith(old, cut))
        return [cut for cut in cuts if changes[0].accepts(new[:cut]) and changes[1].accepts(new[cut + len(old) :])]

    def blocks_from(self, start: Place) -> Iterator[Block]:
        read, written = start
        if self.source[read : read + 1] == self.result[written : written + 1] != "":
            yield Block(None, start, (read + 1, written + 1))
        for rule, stop in product(self.rules, range(read, len(self.source) + 1)):
            old = self.source[read:stop]
            if self.networks[rule.target].accepts(old):
                for end in product([stop], range(written, len(self.result) + 1)):
                    if (end != start or rule.dotted) and self.fits(rule, start, end):
                        new = self.result[written : end[1]]
                        yield from (Block(rule, start, end, lead) for lead in self.leads(rule, old, new))

    def cuts(self, place: Place, cut: list[Block]) -> Iterator[list[Block]]:
        if place == (len(self.source), len(self.result)):
            yield cut
        for block in self.blocks_from(place):
            if not (block.fills_gap() and cut and cut[-1].fills_gap()):
                yield from self.cuts(block.end, [*cut, block])

    def is_legal(self, cut: list[Block]) -> bool:
        return not any(self.leaves_gap(rule, cut) or self.is_overruled(rule, cut) for rule in self.rules)

    def leaves_gap(self, rule: Rule, cut: list[Block]) -> bool:
        if rule.optional or not rule.dotted or not self.networks[rule.target].accepts(""):
            return False
        places = [(0, 0), *(block.end for block in cut)]
        return any(
            self.fits(rule, place, place) and not any(block.fills_gap() for block in cut[max(gap - 1, 0) : gap + 1])
            for gap, place in enumerate(places)
        )

    def is_overruled(self, rule: Rule, cut: list[Block]) -> bool:
        """Whether some match of the rule should have been rewritten."""
        owner = [number for number, block in enumerate(cut) for _ in range(block.start[0], block.end[0])]
        sought = [rule.target, *rule.changes] if rule.arrow == "<->" else [rule.target]
        for start, end in spans(self.source):
            if start == end or not any(self.networks[part].accepts(self.source[start:end]) for part in sought):
                continue
            touched = cut[owner[start] : owner[end - 1] + 1]
            first, last = touched[0], touched[-1]
            begin = first.start if first.start[0] == start else first.place_within(start)
            finish = last.end if last.end[0] == end else last.place_within(end)
            # An insertion of nothing does not break a match in two.
            is_copied = all(block.rule is None or block.start == block.end for block in touched)
            if not rule.optional and is_copied and self.fits(rule, begin, finish):
                return True
            if "@" in rule.arrow and self.beats(rule, begin, finish, touched, cut):
                return True
        return False

    def beats(self, rule: Rule, begin: Place, finish: Place, touched: list[Block], cut: list[Block]) -> bool:
        """Whether a match comes before a rewrite that it overlaps, or is better than one at its place."""
        from_left = rule.arrow.startswith("@")
        overlaps = any(block.rule for block in touched)
        if overlaps and touched[0 if from_left else -1].rule is None and self.fits(rule, begin, finish):
            return True
        for block in (block for block in cut if block.rule and not block.fills_gap()):
            length, rival = finish[0] - begin[0], block.end[0] - block.start[0]
            better = length > rival if "-" in rule.arrow else length < rival
            same_place = begin[0] == block.start[0] if from_left else finish[0] == block.end[0]
            start, end = (block.start, finish) if from_left else (begin, block.end)
            if better and same_place and self.fits(rule, start, end):
                return True
        return False


def restriction_allows(centre: Network, contexts: tuple[Context, ...], word: str, networks: Networks) -> bool:
    occurrences = ((start, end) for start, end in spans(word) if centre.accepts(word[start:end]))
    return all(in_context(contexts, word[:start], word[end:], networks) for start, end in occurrences)

"""Networks as the programs print them, with the open alphabet spelled out."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, product

KNOWN = "abc"
# No expression names x, y or z, so they stand for the rest of the open alphabet.
UNIVERSE = KNOWN + "xyz"
# The definitions try every way to cut a pair, so their time grows exponentially with its length.
LONGEST_TRIAL = 3
LONGEST_OWN_TRIAL = 10

Pair = tuple[str, str]
States = frozenset[int]
START: States = frozenset({0})

SIGMA = re.compile(r"^Sigma:(.*)$", re.MULTILINE)
STATE = re.compile(r"^S?(f?)s(\d+):\t(.*)$", re.MULTILINE)
ARC = re.compile(r"<?([^\s:<>]+)(?::([^\s>]+))?>? -> f?s(\d+)")


@dataclass
class Network:
    """An automaton whose labels are pairs of one letter or none."""

    arcs: dict[int, dict[Pair, set[int]]] = field(default_factory=dict)
    finals: set[int] = field(default_factory=set)
    sigma: set[str] = field(default_factory=set)
    state_count: int = 1
    arc_count: int = 0

    @staticmethod
    def parse(text: str) -> "Network | None":
        """Reads the output of `print net`."""
        sigma, states = SIGMA.search(text), STATE.findall(text)
        if not sigma or not states:
            return None
        network = Network(sigma=set(sigma[1].split()) - {"?", "@"}, state_count=len(states))
        for final, source, arcs in states:
            if final:
                network.finals.add(int(source))
            for upper, lower, target in ARC.findall(arcs):
                network.arc_count += 1
                for label in network.spell_out(upper, lower or upper):
                    network.arcs.setdefault(int(source), {}).setdefault(label, set()).add(int(target))
        return network

    def spell_out(self, upper: str, lower: str) -> list[Pair]:
        unknown = [letter for letter in UNIVERSE if letter not in self.sigma]
        if upper == "@":
            return [(letter, letter) for letter in unknown]
        sides = {"0": [""], "?": unknown}
        labels = product(sides.get(upper, [upper]), sides.get(lower, [lower]))
        return [(above, below) for above, below in labels if above != below or upper != "?"]

    def labels(self) -> set[Pair]:
        return {label for arcs in self.arcs.values() for label in arcs}

    def is_corrupt(self) -> bool:
        """Whether it has a symbol that no expression has."""
        return not self.sigma.union(*self.labels()) <= {"", *UNIVERSE}

    def closed(self, states: set[int]) -> States:
        pending = list(states)
        while pending:
            new = self.arcs.get(pending.pop(), {}).get(("", ""), set()) - states
            states |= new
            pending.extend(new)
        return frozenset(states)

    def moves(self, states: States) -> dict[Pair, States]:
        targets: dict[Pair, set[int]] = {}
        for state in states:
            for label, ends in self.arcs.get(state, {}).items():
                targets.setdefault(label, set()).update(ends)
        return {label: self.closed(ends) for label, ends in targets.items() if label != ("", "")}

    def relates(self, upper: str, lower: str) -> bool:
        pending, seen = [(0, 0, 0)], {(0, 0, 0)}
        while pending:
            state, read, written = pending.pop()
            if state in self.finals and (read, written) == (len(upper), len(lower)):
                return True
            for above, below in product({"", upper[read : read + 1]}, {"", lower[written : written + 1]}):
                for target in self.arcs.get(state, {}).get((above, below), ()):
                    step = (target, read + len(above), written + len(below))
                    if step not in seen:
                        seen.add(step)
                        pending.append(step)
        return False

    def follow(self, path: Iterable[Pair], start: int = 0) -> States:
        states = self.closed({start})
        for label in path:
            states = self.closed({end for state in states for end in self.arcs.get(state, {}).get(label, ())})
        return states

    def has_path(self, path: Iterable[Pair]) -> bool:
        return not self.finals.isdisjoint(self.follow(path))

    def after(self, word: str, start: int = 0) -> States:
        return self.follow(zip(word, word, strict=True), start)

    def accepts(self, word: str, start: int = 0) -> bool:
        """For a language."""
        return not self.finals.isdisjoint(self.after(word, start))

    def relabelled(self, change: Callable[[str, str], Pair]) -> "Network":
        network = Network(finals=self.finals)
        for source, arcs in self.arcs.items():
            for label, targets in arcs.items():
                network.arcs.setdefault(source, {}).setdefault(change(*label), set()).update(targets)
        return network

    def inverse(self) -> "Network":
        return self.relabelled(lambda upper, lower: (lower, upper))

    def reads(self, word: str, start: int) -> bool:
        """Whether the word is on the upper side of a path from `start`."""
        pending, seen = [(start, 0)], {(start, 0)}
        while pending:
            state, read = pending.pop()
            if state in self.finals and read == len(word):
                return True
            for (above, _), targets in self.arcs.get(state, {}).items():
                if word.startswith(above, read):
                    steps = {(target, read + len(above)) for target in targets} - seen
                    seen |= steps
                    pending.extend(steps)
        return False


def unshared_paths(one: Network, other: Network) -> Iterator[Pair]:
    """The pairs on paths that just one network has, shortest first: a few for each way to end."""
    start = (one.closed(set(START)), other.closed(set(START)))
    queue, visits = deque([(start, "", "")]), {start: 1}
    while queue:
        (left, right), upper, lower = queue.popleft()
        if left.isdisjoint(one.finals) != right.isdisjoint(other.finals):
            yield upper, lower
        left_moves, right_moves = one.moves(left), other.moves(right)
        for label in sorted(left_moves.keys() | right_moves.keys()):
            target = (left_moves.get(label, frozenset()), right_moves.get(label, frozenset()))
            visits[target] = visits.get(target, 0) + 1
            if visits[target] <= 3:
                queue.append((target, upper + label[0], lower + label[1]))


def same_paths(one: Network, other: Network) -> bool:
    return next(unshared_paths(one, other), None) is None


def disputed_pairs(one: Network, other: Network, most: int) -> list[Pair]:
    """Some of the shortest pairs that just one of the relations has."""
    pairs = (pair for pair in unshared_paths(one, other) if one.relates(*pair) != other.relates(*pair))
    return list(islice(pairs, most))


def trial_pairs(network: Network, most: int) -> list[Pair]:
    """Pairs that would show a wrong network: its shortest, for what it adds, and all short ones, for what it lacks."""
    letters = KNOWN + "x"
    words = ["".join(word) for length in range(LONGEST_TRIAL + 1) for word in product(letters, repeat=length)]
    short = [
        (upper, lower)
        for upper, lower in product(words, words)
        if upper == lower or len(upper + lower) <= LONGEST_TRIAL
    ]
    own = (pair for pair in unshared_paths(network, Network()) if len(pair[0] + pair[1]) <= LONGEST_OWN_TRIAL)
    return list(dict.fromkeys([*islice(own, most), *short]))

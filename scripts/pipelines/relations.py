"""What a network in AT&T text means, worked out from the definition."""

import heapq
import re
from collections import defaultdict
from itertools import product

EPSILON = "@0@"
# Pairs are compared up to this many symbols on both sides together.
LONGEST = 6
# The weights are sums of quarters, which 32-bit floats hold exactly; this covers printing.
PLACES = 3

Word = tuple[str, ...]
Relation = dict[tuple[Word, Word], float]


def symbols(name: str) -> Word:
    return () if name == EPSILON else (name,)


def relation(att: str) -> Relation:
    """The short pairs of a network whose weights are not negative, each with its least weight."""
    arcs: dict[str, list[tuple[str, Word, Word, float]]] = defaultdict(list)
    finals: dict[str, float] = {}
    for row in (line.split("\t") for line in att.splitlines() if line):
        if len(row) <= 2:
            finals[row[0]] = float(row[1]) if row[1:] else 0
        else:
            above, below = (symbols(name) for name in row[2:4])
            arcs[row[0]].append((row[1], above, below, float(row[4]) if row[4:] else 0))
    pairs: Relation = {}
    seen: set[tuple[str, Word, Word]] = set()
    pending: list[tuple[float, str, Word, Word]] = [(0, "0", (), ())]
    while pending:
        weight, state, upper, lower = heapq.heappop(pending)
        if (state, upper, lower) in seen or len(upper) + len(lower) > LONGEST:
            continue
        seen.add((state, upper, lower))
        if state in finals:
            total = round(weight + finals[state], PLACES)
            pairs[upper, lower] = min(total, pairs.get((upper, lower), total))
        for target, above, below, cost in arcs[state]:
            heapq.heappush(pending, (weight + cost, target, upper + above, lower + below))
    return pairs


def relations(att: str) -> list[Relation]:
    """One for each network of a stream."""
    return [relation(part) for part in re.split(r"^--\n", att, flags=re.MULTILINE)]


def lightest(text: str) -> dict[str, float]:
    """Lines that may end in a weight. HFST repeats a result for each path to it, and we do not."""
    results: dict[str, float] = {}
    for line in text.splitlines():
        match = re.fullmatch(r"(.*)\t(-?[0-9.]+)", line)
        result, weight = (match[1], round(float(match[2]), PLACES)) if match else (line, 0)
        results[result] = min(weight, results.get(result, weight))
    return results


def words(letters: str, longest: int) -> str:
    """Every word of these letters that is not empty, one to a line."""
    lengths = range(1, longest + 1)
    return "".join("".join(word) + "\n" for length in lengths for word in product(letters, repeat=length))

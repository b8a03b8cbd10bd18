"""What the operators mean that are defined by cutting a pair, or a path, into pieces."""

from collections.abc import Iterator
from itertools import product

from .networks import Network, Pair
from .rules import spans

Path = tuple[Pair, ...]

# The least and the most copies; None for no bound.
REPETITIONS: dict[str, tuple[int, int | None]] = {
    "{}*": (0, None),
    "{}+": (1, None),
    "({})": (0, 1),
    "{}^2": (2, 2),
    "{}^<3": (0, 2),
    "{}^>1": (2, None),
    "{}^{{1,2}}": (1, 2),
}


def halves(upper: str, lower: str) -> Iterator[tuple[Pair, Pair]]:
    for above, below in product(range(len(upper) + 1), range(len(lower) + 1)):
        yield (upper[:above], lower[:below]), (upper[above:], lower[below:])


def alignments(upper: str, lower: str) -> Iterator[Path]:
    """Every path that spells the pair."""
    if not upper and not lower:
        yield ()
    for above, below in product({"", upper[:1]}, {"", lower[:1]}):
        if above or below:
            yield from (((above, below), *rest) for rest in alignments(upper[len(above) :], lower[len(below) :]))


def repeats(network: Network, least: int, most: int | None, upper: str, lower: str) -> bool:
    if not upper and not lower:
        return least <= 0 or network.relates("", "")
    return most != 0 and any(
        head != ("", "") and network.relates(*head) and repeats(network, least - 1, most and most - 1, *tail)
        for head, tail in halves(upper, lower)
    )


def is_shuffle(first: Network, second: Network, path: Path) -> bool:
    def part(owners: tuple[bool, ...], owner: bool) -> Iterator[Pair]:
        return (label for label, its in zip(path, owners, strict=True) if its == owner)

    choices = product([True, False], repeat=len(path))
    return any(first.has_path(part(owners, True)) and second.has_path(part(owners, False)) for owners in choices)


def ignores(host: Network, filler: Network, path: Path, kept: Path = ()) -> bool:
    """Whether the path is one of `host`, with paths of `filler` anywhere in it."""
    if not path:
        return host.has_path(kept)
    return ignores(host, filler, path[1:], (*kept, path[0])) or any(
        filler.has_path(path[:cut]) and ignores(host, filler, path[cut:], kept) for cut in range(1, len(path) + 1)
    )


def contains(network: Network, upper: str, lower: str) -> bool:
    return any(
        before[0] == before[1] and after[0] == after[1] and network.relates(*middle)
        for before, rest in halves(upper, lower)
        for middle, after in halves(*rest)
    )


def occurrences(language: Network, word: str) -> list[tuple[int, int]]:
    return [(start, end) for start, end in spans(word) if language.accepts(word[start:end])]


def precedes(early: Network, late: Network, word: str) -> bool:
    pairs = product(occurrences(late, word), occurrences(early, word))
    return not any(end <= start for (_, end), (start, _) in pairs)


def substitutes(network: Network, old: str, new: str, upper: str, lower: str) -> bool:
    """The old symbol leaves the alphabet, so afterwards `?` stands for it too."""
    if old not in network.sigma:
        return network.relates(upper, lower)
    unknown = next((letter for letter in "zyx" if letter not in upper + lower), "z")
    changed = network.relabelled(lambda above, below: (above.replace(old, new), below.replace(old, new)))
    return changed.relates(upper.replace(old, unknown), lower.replace(old, unknown))


def rational_holds(operator: str, first: Network, last: Network, upper: str, lower: str) -> bool:
    if operator in REPETITIONS:
        return repeats(first, *REPETITIONS[operator], upper, lower)
    paths = alignments(upper, lower)
    match operator:
        case "{} {}":
            return any(first.relates(*head) and last.relates(*tail) for head, tail in halves(upper, lower))
        case "{} {}*":
            return any(first.relates(*head) and repeats(last, 0, None, *tail) for head, tail in halves(upper, lower))
        case "{} | {}":
            return first.relates(upper, lower) or last.relates(upper, lower)
        case "{} & {}":
            return any(first.has_path(path) and last.has_path(path) for path in paths)
        case "{} - {}":
            return any(first.has_path(path) and not last.has_path(path) for path in paths)
        case "{} <> {}":
            return any(is_shuffle(first, last, path) for path in paths)
        case "{} / {}":
            return any(ignores(first, last, path) for path in paths)
        case "{} .x. {}" | "{}:{}":
            return first.accepts(upper) and last.accepts(lower)
        case "{}.r":
            return first.relates(upper[::-1], lower[::-1])
        case "{}.i":
            return first.relates(lower, upper)
        case "$[{}]":
            return contains(first, upper, lower)
        case "`[{}, a, b]":
            return substitutes(first, "a", "b", upper, lower)
        case "`[{}, b, 0]":
            return substitutes(first, "b", "", upper, lower)
        case "~{}":
            return upper == lower and not first.accepts(upper)
        case "\\{}":
            return upper == lower and len(upper) == 1 and not first.accepts(upper)
        case "$.{}":
            return upper == lower and len(occurrences(first, upper)) == 1
        case "$?{}":
            return upper == lower and len(occurrences(first, upper)) <= 1
        case "{} < {}":
            return upper == lower and precedes(first, last, upper)
        case "{} > {}":
            return upper == lower and precedes(last, first, upper)
    raise ValueError(f"the operator {operator} has no definition")

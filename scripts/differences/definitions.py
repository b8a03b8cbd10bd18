"""What an operator means, as a test of one pair of strings against the networks of its operands."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice, product

from .expressions import Expression
from .networks import UNIVERSE, Network, Pair
from .rational import rational_holds
from .rules import Networks, Replacement, restriction_allows

# A claim about all inputs is tried on those up to this long, and on paths that are not much longer.
LONGEST_INPUT = 4
LONGEST_INSERTION = 8


def composes(first: Network, second: Network, upper: str, lower: str | None) -> bool:
    """Whether some middle string links the pair; with no lower string, whether `upper` has any output."""

    def moves(network: Network, state: int) -> list[tuple[Pair, set[int]]]:
        return [(("", ""), {state}), *network.arcs.get(state, {}).items()]

    pending, seen = [(0, 0, 0, 0)], {(0, 0, 0, 0)}
    while pending:
        above, below, read, written = pending.pop()
        if above in first.finals and below in second.finals and (read, written) == (len(upper), len(lower or "")):
            return True
        for ((source, middle), lefts), ((other, result), rights) in product(moves(first, above), moves(second, below)):
            kept = "" if lower is None else result
            if middle == other and upper.startswith(source, read) and (lower or "").startswith(kept, written):
                steps = set(product(lefts, rights, [read + len(source)], [written + len(kept)])) - seen
                seen |= steps
                pending.extend(steps)
    return False


def outputs(network: Network, word: str) -> Iterator[str]:
    """The output of each path that reads the word."""
    queue = deque([(0, 0, "")])
    while queue:
        state, read, output = queue.popleft()
        if state in network.finals and read == len(word):
            yield output
        for (above, below), targets in network.arcs.get(state, {}).items():
            if word.startswith(above, read) and len(output) < len(word) + LONGEST_INSERTION:
                steps = ((target, read + len(above), output + below) for target in targets)
                queue.extend(step for step in steps if network.reads(word[step[1] :], step[0]))


def is_ambiguous(network: Network, word: str) -> bool:
    return len(list(islice(outputs(network, word), 2))) == 2


def has_two_outputs(network: Network, word: str) -> bool:
    results = outputs(network, word)
    first = next(results, None)
    return any(result != first for result in results)


def is_changed(network: Network, word: str) -> bool:
    return any(result != word for result in outputs(network, word))


def for_no_input(test: Callable[[Network, str], bool], network: Network) -> bool:
    words = ("".join(word) for length in range(LONGEST_INPUT + 1) for word in product(UNIVERSE[:-1], repeat=length))
    return not any(test(network, word) for word in words)


def ignores_inside(host: Network, filler: Network, word: str) -> bool:
    """Whether the word is one of `host`, with strings of `filler` between its symbols."""

    def hosts(kept: str, rest: str) -> bool:
        if not rest:
            return host.accepts(kept)
        cuts = range(1, len(rest)) if kept else range(0)
        return hosts(kept + rest[0], rest[1:]) or any(
            filler.accepts(rest[:at]) and hosts(kept, rest[at:]) for at in cuts
        )

    return hosts("", word)


def completes(whole: Network, part: Network, word: str) -> bool:
    """Whether some string of `part`, interleaved with the word, gives one of `whole`."""
    pending, seen = [(0, 0, 0)], {(0, 0, 0)}
    while pending:
        outer, inner, read = pending.pop()
        if outer in whole.finals and inner in part.finals and read == len(word):
            return True
        for label, targets in whole.arcs.get(outer, {}).items():
            steps = set(product(targets, part.arcs.get(inner, {}).get(label, ()), [read]))
            if word.startswith(label[0], read):
                steps.update(product(targets, [inner], [read + 1]))
            pending.extend(steps - seen)
            seen |= steps
    return False


def reached(network: Network, start: int, language: Network) -> set[int]:
    """The states to which some string of `language` leads from `start`."""
    pending, seen = [(start, 0)], {(start, 0)}
    while pending:
        state, inner = pending.pop()
        for label, targets in network.arcs.get(state, {}).items():
            steps = set(product(targets, language.arcs.get(inner, {}).get(label, ()))) - seen
            seen |= steps
            pending.extend(steps)
    return {state for state, inner in seen if inner in language.finals}


def atom_holds(atom: str, upper: str, lower: str) -> bool:
    def spells(text: str, word: str) -> bool:
        return len(word) == 1 if text == "?" else word == text.strip("{0}")

    above, colon, below = atom.partition(":")
    return spells(above, upper) and (spells(below, lower) if colon else upper == lower)


def holds(expression: Expression, networks: Networks, upper: str, lower: str) -> bool:
    """Whether the expression has the pair."""
    if expression.rules:
        source, result = (lower, upper) if expression.rules[0].arrow == "<-" else (upper, lower)
        return Replacement(expression.rules, networks, source, result).holds()
    if not expression.operands:
        return atom_holds(expression.operator.format(), upper, lower)
    first, last = networks[expression.operands[0]], networks[expression.operands[-1]]
    if expression.contexts:
        return upper == lower and restriction_allows(first, expression.contexts, upper, networks)
    match expression.operator:
        case "{} .O. {}" if not composes(first, last, upper, None):
            return first.relates(upper, lower)
        case "{} .o. {}" | "{} .O. {}":
            return composes(first, last, upper, lower)
        case "{} ./. {}":
            return upper == lower and ignores_inside(first, last, upper)
        case "{} /\\/ {}":
            return upper == lower and completes(first, last, upper)
        case "_ambdom({})":
            return upper == lower and is_ambiguous(first, upper)
        case "_ambpart({})":
            return first.relates(upper, lower) and is_ambiguous(first, upper)
        case "_unambpart({})":
            return first.relates(upper, lower) and not is_ambiguous(first, upper)
        case "_isunambiguous({})":
            return upper == lower == "" and for_no_input(is_ambiguous, first)
        case "_isfunctional({})":
            return upper == lower == "" and for_no_input(has_two_outputs, first)
        case "_isidentity({})":
            return upper == lower == "" and for_no_input(is_changed, first)
        case "{} \\\\\\ {}":
            return upper == lower and any(last.accepts(upper, middle) for middle in reached(last, 0, first))
        case "{} /// {}":
            return upper == lower and any(first.finals & reached(first, end, last) for end in first.after(upper))
        case "{}.u":
            return upper == lower and first.reads(upper, 0)
        case "{}.l":
            return upper == lower and first.inverse().reads(upper, 0)
        case "{} .P. {}":
            return (first if first.reads(upper, 0) else last).relates(upper, lower)
        case "{} .p. {}":
            return (first if first.inverse().reads(lower, 0) else last).relates(upper, lower)
    return rational_holds(expression.operator, first, last, upper, lower)

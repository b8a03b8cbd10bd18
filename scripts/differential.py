#!/usr/bin/env python3
"""Compile random expressions with sandhi and with Debian's foma, and compare the networks.

Every subexpression is a case of its own, so a difference is traced to the operator that makes it.
Where the relations differ, a naive definition of that operator decides. The run fails unless the
definition sides with sandhi and the case is one of foma's known faults. Where foma gives no
network, the definition alone judges sandhi's.
"""

import argparse
import shutil
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from differences.definitions import holds
from differences.expressions import Expression, Generator
from differences.faults import Case, known_fault
from differences.networks import Network, Pair, disputed_pairs, same_paths, trial_pairs
from differences.programs import Program

PROJECT = Path(__file__).resolve().parent.parent
PAIRS_JUDGED = 12
# A run in which fewer cases agree outright has compared too little to mean anything.
LEAST_AGREEMENT = 0.6


@dataclass(frozen=True)
class Verdict:
    kind: str
    # Whether the expressions around this one can still be compared.
    comparable: bool = False
    failure: str | None = None


SAME = Verdict("the same paths, states and arcs", comparable=True)


def compare_sizes(ours: Network, theirs: Network) -> Verdict:
    """The paths are the same, so the sizes must be, but for arcs that spell out part of `?`."""
    if (ours.state_count, ours.arc_count) == (theirs.state_count, theirs.arc_count):
        return SAME
    if ours.state_count < theirs.state_count:
        return Verdict("the same paths; foma's network is not minimal")
    if ours.state_count == theirs.state_count and ours.sigma != theirs.sigma:
        return Verdict("the same paths and states, over another alphabet", comparable=True)
    sizes = [f"{network.state_count} states and {network.arc_count} arcs" for network in (ours, theirs)]
    return Verdict("FAILED", failure=f"sandhi has {sizes[0]}, foma {sizes[1]}")


def contradiction(case: Case, ours: Network, pairs: list[Pair]) -> Verdict | None:
    """The failure, unless there are pairs to judge and the definition sides with sandhi on each."""
    if not pairs:
        return Verdict("FAILED", failure="no pair could be judged")
    for pair in pairs:
        found = ours.relates(*pair)
        if holds(case.expression, case.networks, *pair) != found:
            return Verdict("FAILED", failure=f"sandhi {'has' if found else 'lacks'} {pair}, unlike the definition")
    return None


def judge(case: Case, theirs: Network | None) -> Verdict:
    ours = case.networks.get(case.expression)
    if ours is None or ours.is_corrupt():
        return Verdict("FAILED", failure="sandhi gave no proper network")
    if theirs is None or theirs.is_corrupt():
        crash = Verdict("foma crashes, hangs or gives a corrupt network; sandhi meets the definition")
        return contradiction(case, ours, trial_pairs(ours, PAIRS_JUDGED)) or crash
    if same_paths(ours, theirs):
        return compare_sizes(ours, theirs)
    disputed = disputed_pairs(ours, theirs, PAIRS_JUDGED)
    if failure := contradiction(case, ours, disputed or trial_pairs(ours, PAIRS_JUDGED)):
        return failure
    if fault := known_fault(case):
        return Verdict(f"foma: {fault}")
    difference = f"foma seems wrong about {disputed[0]}" if disputed else "the epsilons are aligned differently"
    return Verdict("FAILED", failure=f"{difference}, in no known way")


def generate(seed: int, count: int) -> list[Expression]:
    generator, expressions = Generator(seed), dict[Expression, None]()
    while len(expressions) < count:
        expressions.update(dict.fromkeys(generator.expression().parts()))
    return list(expressions)


def judge_all(expressions: list[Expression], sandhi: Program, foma: Program) -> dict[Expression, Verdict]:
    texts = [str(expression) for expression in expressions]
    ours = {expression: found for expression, found in zip(expressions, sandhi.compile(texts), strict=True) if found}
    verdicts: dict[Expression, Verdict] = {}
    for expression, theirs in zip(expressions, foma.compile(texts), strict=True):
        differs = not all(verdicts[operand].comparable for operand in expression.operands)
        if differs and theirs and not theirs.is_corrupt() and expression in ours:
            verdicts[expression] = Verdict("not compared, because an operand differs")
            continue
        case = Case(expression, ours)
        verdict = judge(case, theirs)
        # An earlier expression may have damaged foma's memory.
        verdicts[expression] = judge(case, foma.compile([str(expression)])[0]) if verdict.failure else verdict
    return verdicts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sandhi", default=str(PROJECT / "target/release/sandhi"), help="the binary to check")
    parser.add_argument("--count", type=int, default=5000, help="how many distinct expressions to compile")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    for program in (arguments.sandhi, "foma", "stdbuf"):
        if shutil.which(program) is None:
            parser.error(f"cannot find the program {program}")

    expressions = generate(arguments.seed, arguments.count)
    verdicts = judge_all(expressions, Program(arguments.sandhi, seconds=60), Program("foma", seconds=1))
    by_kind: dict[str, list[str]] = defaultdict(list)
    for expression, verdict in verdicts.items():
        by_kind[verdict.kind].append(str(expression))
        if verdict.failure:
            print(f"regex {expression} ;\n    {verdict.failure}")
    print(f"{len(expressions)} expressions from seed {arguments.seed}:")
    for kind, examples in sorted(by_kind.items(), key=lambda item: -len(item[1])):
        example = f"    such as  {min(examples, key=len)}" if kind.startswith("foma") else ""
        print(f"{len(examples):7}  {kind}{example}")
    if len(by_kind[SAME.kind]) < LEAST_AGREEMENT * len(expressions):
        print("too few expressions agree")
        return 1
    return 1 if by_kind["FAILED"] else 0


if __name__ == "__main__":
    sys.exit(main())

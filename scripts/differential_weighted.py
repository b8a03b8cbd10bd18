#!/usr/bin/env python3
"""Compares random weighted expressions with what OpenFst's programs build for them.

Every pair of short strings must have the same least weight in OpenFst's network, in sandhi's as
OpenFst reads it, and in OpenFst's as sandhi reads it. The n best strings must weigh the same too.
"""

import argparse
import heapq
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

# OpenFst's labels are numbers, and so are these symbols. 0 is epsilon to both.
LABELS = "0112233"
LONGEST = 3
BEST = 4
Relation = dict[tuple[str, str], float]


@dataclass(frozen=True)
class Value:
    """An expression, and OpenFst's network for it."""

    text: str
    network: bytes


def fst(program: str, *options: str, data: bytes) -> bytes:
    return subprocess.run([f"fst{program}", *options], input=data, check=True, capture_output=True).stdout


def pipe(data: bytes, *commands: str) -> bytes:
    for command in commands:
        data = fst(*command.split(), data=data)
    return data


def combine(program: str, left: bytes, right: bytes) -> bytes:
    with tempfile.NamedTemporaryFile() as file:
        file.write(pipe(right, "arcsort"))
        file.flush()
        return fst(program, "-", file.name, data=left)


def leaf(rng: random.Random) -> Value:
    """A few weighted arcs side by side. Quarters are exact in floating point."""
    arcs = [(rng.choice(LABELS), rng.choice(LABELS), rng.randrange(12) / 4) for _ in range(rng.randint(1, 3))]
    lines = "".join(f"0 1 {upper} {lower} {weight}\n" for upper, lower, weight in arcs)
    text = " | ".join(f"{upper}:{lower}::{weight}" for upper, lower, weight in arcs)
    return Value(f"[{text}]", fst("compile", data=f"{lines}1\n".encode()))


def upper(value: Value) -> Value:
    return Value(f"{value.text}.u", pipe(value.network, "project", "rmepsilon"))


UNARY = {
    "{}*": ["closure"],
    "{}.i": ["invert"],
    "{}.r": ["reverse"],
    "{}.u": ["project"],
    "{}.l": ["invert", "project"],
}
BINARY = {"|": "union", "": "concat", ".o.": "compose", "&": "intersect", "-": "difference"}


def expression(rng: random.Random, depth: int) -> Value:
    if depth == 0:
        return leaf(rng)
    left = expression(rng, depth - 1)
    if rng.random() < 0.05:
        return Value(f"{left.text}+", combine("concat", left.network, pipe(left.network, "closure")))
    if rng.random() < 0.3:
        form = rng.choice(list(UNARY))
        return Value(form.format(left.text), pipe(left.network, *UNARY[form]))
    right = expression(rng, rng.randrange(depth))
    operator = rng.choice(["|", "", ".o.", *BINARY])
    if operator in (".o.", "&"):
        # Otherwise most results would be empty.
        right = Value(f"{right.text}*", pipe(right.network, "closure"))
    if operator in ("&", "-"):
        left, right = upper(left), upper(right)
    if operator == "-":
        right = Value(f"unweighted({right.text})", pipe(right.network, "map --map_type=rmweight", "determinize"))
    return Value(f"[{left.text} {operator} {right.text}]", combine(BINARY[operator], left.network, right.network))


def relation(att: str, longest: int) -> Relation:
    """The least weight of each pair of short strings, by Dijkstra's algorithm over prefixes."""
    rows = [line.replace("<eps>", "0").replace("@0@", "0").split("\t") for line in att.splitlines()]
    finals = {row[0]: float([*row, "0"][1]) for row in rows if len(row) < 4}
    arcs: dict[str, list[list[str]]] = {}
    for row in rows:
        if len(row) >= 4:
            arcs.setdefault(row[0], []).append([*row, "0"])
    pairs: Relation = {}
    seen = set()
    queue = [(0.0, row[0], "", "") for row in rows[:1]]
    while queue:
        weight, state, above, below = heapq.heappop(queue)
        if (state, above, below) in seen or max(len(above), len(below)) > longest:
            continue
        seen.add((state, above, below))
        total = weight + finals.get(state, float("inf"))
        if total < pairs.get((above, below), float("inf")):
            pairs[above, below] = total
        for _, target, read, written, more, *_ in arcs.get(state, []):
            heapq.heappush(queue, (weight + float(more), target, above + read.strip("0"), below + written.strip("0")))
    return pairs


def printed(network: bytes, longest: int) -> Relation:
    return relation(fst("print", data=network).decode(), longest)


def differences(sandhi: Path, folder: Path, value: Value) -> list[str]:
    (folder / "theirs.fst").write_bytes(value.network)
    script = [f"regex {value.text} ;", "write openfst ours.fst", f"regex best({value.text}.u, {BEST}) ;"]
    script += ["write openfst best.fst", "load stack theirs.fst", "write att"]
    (folder / "script.fom").write_text("\n".join(script) + "\n")
    run = subprocess.run([sandhi, "-q", "-f", "script.fom"], cwd=folder, check=False, capture_output=True, text=True)
    if run.returncode != 0:
        return [run.stderr]
    expected, faults = printed(value.network, LONGEST), []
    built, loaded = printed((folder / "ours.fst").read_bytes(), LONGEST), relation(run.stdout, LONGEST)
    for name, found in (("built", built), ("loaded", loaded)):
        if wrong := set(found.items()) ^ set(expected.items()):
            pair = min(wrong)[0]
            faults.append(f"as {name}, {pair} weighs {found.get(pair)}, and in OpenFst {expected.get(pair)}")
    # OpenFst's own way to find distinct strings determinizes, which may never end.
    if best := sorted(printed((folder / "best.fst").read_bytes(), sys.maxsize).items(), key=lambda item: item[1]):
        longest = max(LONGEST, *(len(word) for (word, _), _ in best))
        theirs = sorted(printed(upper(value).network, longest).values())[:BEST]
        if (ours := [weight for _, weight in best]) != theirs:
            faults.append(f"the best strings weigh {ours}, and in OpenFst {theirs}")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sandhi", type=Path, default=Path("target/release/sandhi"))
    parser.add_argument("--count", type=int, default=200, help="how many expressions")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first")
    options = parser.parse_args()
    failures = weighted = 0
    with tempfile.TemporaryDirectory() as name:
        for seed in range(options.seed, options.seed + options.count):
            value = expression(random.Random(seed), 2 + seed % 3)
            weighted += any(printed(value.network, LONGEST).values())
            if faults := differences(options.sandhi.resolve(), Path(name), value):
                failures += 1
                print(f"seed {seed}: {value.text}", *faults, sep="\n  ")
    print(f"{options.count - failures} of {options.count} expressions agree; {weighted} have weighted short pairs")
    return 1 if failures or not weighted else 0


if __name__ == "__main__":
    sys.exit(main())

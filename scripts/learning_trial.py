#!/usr/bin/env python3
"""Measure how many held-out words a learner gets right on five published data sets.

DATA is a folder with copies of four GitHub repositories, under their own names: cbelth/PLP,
cbelth/Learning-Based-Tiers, sigmorphon/2020 and sigmorphon/conll2017. Only their data is read.

A split shuffles the distinct pairs, learns from the first so many, and tests on all the others whose
inputs were not learned from. Seeds from 100 up were used to choose the learner's settings.
"""

import argparse
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent

# The cells of an input and of an output. A space separates symbols.
Pair = tuple[str, str]


@dataclass(frozen=True)
class Trial:
    name: str
    read: Callable[[Path], list[Pair]]
    size: int
    features: str | None = None


@dataclass(frozen=True)
class Outcome:
    accuracy: float
    rules: int
    size: int
    seconds: float


def rows(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]


def forms(name: str) -> Callable[[Path], list[Pair]]:
    """Belth's tables have a header, then an underlying form, a surface form and a frequency."""
    return lambda data: [(row[0], row[1]) for row in rows(data / name)[1:]]


def hungarian(data: Path) -> list[Pair]:
    parts = (data / f"2020/task1/data/{part}/hun_{part}.tsv" for part in ("train", "dev", "test"))
    return [(word, phones) for part in parts for word, phones in rows(part)]


def inflections(data: Path) -> list[Pair]:
    """A lemma with its tag as one last symbol, and the inflected form."""
    table = rows(data / "conll2017/all/task1/english-train-high")
    return [(" ".join([*lemma.replace(" ", "_"), tag]), " ".join(form.replace(" ", "_"))) for lemma, form, tag in table]


TURKISH = "Learning-Based-Tiers/data/turkish"
TRIALS = [
    Trial("German devoicing", forms("PLP/data/german/ger.txt"), 100, "PLP/data/german/ipa.txt"),
    Trial("English", forms("PLP/data/english/eng.txt"), 100, "PLP/data/english/ipa.txt"),
    Trial("English", forms("PLP/data/english/eng.txt"), 1_000, "PLP/data/english/ipa.txt"),
    Trial("English", forms("PLP/data/english/eng.txt"), 10_000, "PLP/data/english/ipa.txt"),
    Trial("Turkish harmony", forms(f"{TURKISH}/morpho.txt"), 1_000, f"{TURKISH}/ipa.txt"),
    Trial("Hungarian spelling to IPA", hungarian, 3_750),
    Trial("English inflection", inflections, 1_000),
]


def child_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_split(sandhi: Path, learner: str, declarations: str, training: list[Pair], held_out: list[Pair]) -> Outcome:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def run(*arguments: str, text: str = "") -> str:
            done = subprocess.run([sandhi, *arguments], cwd=folder, input=text, capture_output=True, encoding="utf-8")
            if done.returncode != 0:
                sys.exit(done.stderr)
            return done.stdout

        (folder / "pairs.tsv").write_text("".join(f"{upper}\t{lower}\n" for upper, lower in training), encoding="utf-8")
        script = f"{declarations}learn {learner} pairs.tsv\nsave stack learned.bin\n"
        (folder / "learn.fom").write_text(script, encoding="utf-8")
        start = child_seconds()
        summary = re.search(r"Rules: (\d+)\. Size: (\d+)", run("learn.fom"))
        seconds = child_seconds() - start
        words = [(upper.replace(" ", ""), lower.replace(" ", "")) for upper, lower in held_out]
        answers = run("lookup", "-i", "learned.bin", text="".join(f"{upper}\n" for upper, _ in words))
    blocks = answers.removesuffix("\n\n").split("\n\n")
    right = sum(block == f"{upper}\t{lower}" for block, (upper, lower) in zip(blocks, words, strict=True))
    rules, size = map(int, summary.groups()) if summary else (0, 0)
    return Outcome(right / len(words), rules, size, seconds)


def split(pairs: list[Pair], size: int, seed: int) -> tuple[list[Pair], list[Pair]]:
    shuffled = sorted(set(pairs))
    random.Random(seed).shuffle(shuffled)
    seen = {upper for upper, _ in shuffled[:size]}
    return shuffled[:size], [pair for pair in shuffled[size:] if pair[0] not in seen]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--sandhi", type=Path, default=PROJECT / "target/release/sandhi", help="the binary to try")
    parser.add_argument("--learner", choices=["rules", "ostia"], default="rules")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5], help="one for each split")
    parser.add_argument("--only", default="", metavar="TEXT", help="run the trials whose names have this")
    options = parser.parse_args()
    data = options.data.resolve()
    print("| Data | Pairs | Words right | Worst split | Rules | Size | CPU seconds |\n|---|" + "---:|" * 6)
    for trial in (trial for trial in TRIALS if options.only in trial.name):
        try:
            pairs = trial.read(data)
        except FileNotFoundError as error:
            parser.error(f"{error.filename} is missing")
        declarations = f"read features {data / trial.features}\n" if trial.features else ""
        splits = (split(pairs, trial.size, seed) for seed in options.seeds)
        outcomes = [run_split(options.sandhi.resolve(), options.learner, declarations, *parts) for parts in splits]
        cells = [
            trial.name,
            f"{trial.size:,}",
            f"{statistics.mean(outcome.accuracy for outcome in outcomes):.2%}",
            f"{min(outcome.accuracy for outcome in outcomes):.2%}",
            f"{statistics.mean(outcome.rules for outcome in outcomes):.1f}",
            f"{statistics.mean(outcome.size for outcome in outcomes):.0f}",
            f"{statistics.mean(outcome.seconds for outcome in outcomes):.1f}",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/env python3
"""Time lookup from Python, a word at a time and in batches, beside the packages on PyPI.

Needs `pip install . fst-lookup pyhfst kfst kfst-rs hfst-optimized-lookup`, and HFST's programs to
convert the analyzer for the packages that cannot read it. Loading is not timed. Each package gets
the same sample of the words, and its analyses are compared with sandhi's.
"""

import argparse
import importlib
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sandhi_fst

# The clock is read after this many words, so that a slow package can stop early.
CHUNK = 100
COMPARED = 500


@dataclass(frozen=True)
class Files:
    """One analyzer in each format. In the last two, words are on the upper side."""

    given: Path
    foma: Path
    att: Path
    hfstol: Path


@dataclass(frozen=True)
class Package:
    one: Callable[[str], Any]
    # Turns what `one` returns into analyses.
    analyses: Callable[[Any], Iterable[str]] = iter
    many: Callable[[list[str]], Any] | None = None


@dataclass(frozen=True)
class Measurement:
    """The speeds are in words a second."""

    one: float
    many: float | None
    analyses: list[set[str]]


def firsts(results: Iterable[tuple[str, float]]) -> Iterable[str]:
    return (result[0] for result in results)


def open_package(name: str, files: Files) -> Package:
    module = importlib.import_module(name)
    match name:
        case "sandhi_fst":
            network = sandhi_fst.load(files.given)
            if files.given.suffix == ".hfstol":
                return Package(network.down, many=network.down_many)
            return Package(network.up, many=network.up_many)
        case "fst_lookup":
            analyze = module.FST.from_file(files.foma).analyze
            return Package(lambda word: list(analyze(word)), lambda results: map("".join, results))
        case "pyhfst":
            return Package(module.HfstInputStream(str(files.hfstol)).read().lookup, firsts)
        case "kfst":
            return Package(kfst_lookup(module, files.att), firsts)
        case _:
            transducer = module.TransducerFile(str(files.hfstol))
            return Package(transducer.lookup, many=transducer.bulk_lookup)


def kfst_lookup(kfst: Any, att: Path) -> Callable[[str], list[tuple[str, float]]]:  # noqa: ANN401
    lookup = kfst.FST.from_att_file(str(att)).lookup

    def analyze(word: str) -> list[tuple[str, float]]:
        try:
            return list(lookup(word))
        except kfst.TokenizationException:
            return []

    return analyze


def measure(name: str, files: Files, words: list[str], seconds: float, clock: Callable[[], float]) -> Measurement:
    package = open_package(name, files)
    analyses = [set(package.analyses(package.one(word))) for word in words[:COMPARED]]
    lookup, done, start = package.one, 0, clock()
    while done < len(words) and clock() - start < seconds:
        for word in words[done : done + CHUNK]:
            lookup(word)
        done = min(done + CHUNK, len(words))
    one = done / (clock() - start)
    if package.many is None:
        return Measurement(one, None, analyses)
    start = clock()
    results = package.many(words[:done])
    many = done / (clock() - start)
    del results
    return Measurement(one, many, analyses)


def convert(given: Path, folder: Path) -> Files:
    """The peers get the analyzer without weights, which two of them cannot read."""
    network = sandhi_fst.load(given).unweighted()
    analyzer = network if given.suffix == ".hfstol" else network.invert()
    foma, att, hfstol = (folder / f"analyzer.{suffix}" for suffix in ("bin", "att", "hfstol"))
    analyzer.invert().save(foma)
    analyzer.save(att)
    compiled = subprocess.run(["hfst-txt2fst", att], check=True, capture_output=True).stdout
    subprocess.run(["hfst-fst2fst", "-O", "-o", hfstol], input=compiled, check=True)
    return Files(given, foma, att, hfstol)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("analyzer", type=Path, help="a file of foma's, or a .hfstol file")
    parser.add_argument("words", type=Path, help="a word on each line")
    parser.add_argument("--count", type=int, default=100_000, help="how many words to sample")
    parser.add_argument("--seconds", type=float, default=3, help="the most time for each package")
    parser.add_argument("--cpu", action="store_true", help="count processor time, on a busy machine")
    parser.add_argument("--peers", nargs="+", default=["hfst_optimized_lookup", "kfst", "pyhfst", "fst_lookup"])
    arguments = parser.parse_args()
    words = arguments.words.read_text(encoding="utf-8").split()
    words = random.Random(1).sample(words, min(arguments.count, len(words)))
    clock = time.process_time if arguments.cpu else time.perf_counter

    print("| Package | Words a second, one at a time | In a batch | Words analyzed otherwise |\n|---|---:|---:|---:|")
    found: dict[str, Measurement] = {}
    with tempfile.TemporaryDirectory() as folder:
        files = convert(arguments.analyzer, Path(folder))
        for name in ["sandhi_fst", *arguments.peers]:
            with ProcessPoolExecutor(1) as process:
                outcome = process.submit(measure, name, files, words, arguments.seconds, clock)
            if error := outcome.exception():
                print(f"| {name} | fails: {error!r:.80} | | |", flush=True)
                continue
            result = found[name] = outcome.result()
            pairs = zip(result.analyses, found["sandhi_fst"].analyses, strict=True)
            differing = f"{sum(theirs != ours for theirs, ours in pairs)} of {len(result.analyses)}"
            many = f"{result.many:,.0f}" if result.many else ""
            print(f"| {name} | {result.one:,.0f} | {many} | {differing} |", flush=True)
    ours = found.pop("sandhi_fst")
    best_one = max(result.one for result in found.values())
    best_many = max(best_one, *(result.many or 0 for result in found.values()))
    print(
        f"\nBeside the best: {ours.one / best_one:.1f}× one at a time, {(ours.many or 0) / best_many:.1f}× in a batch"
    )
    return 0


if __name__ == "__main__":
    sys.exit(main())

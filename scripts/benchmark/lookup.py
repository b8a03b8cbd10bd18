"""Lookup beside flookup or, for a file in HFST's optimized-lookup format, hfst-optimized-lookup."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from .compare import same_lines
from .jobs import Bench
from .measure import run_once
from .report import Row

# The first answer takes so little time that a few runs would mostly measure the machine's noise.
FIRST_ANSWER_RUNS = 21
# HFST's header names the format within this many bytes.
HEADER_BYTES = 64


def commands(bench: Bench, network: Path) -> list[list[str]]:
    """Those of the peer, of sandhi on one thread, and of sandhi on all."""
    with network.open("rb") as file:
        is_optimized = b"\0type\0HFST_OL" in file.read(HEADER_BYTES)
    if not is_optimized:
        ours = [str(bench.sandhi), "lookup", str(network)]
        return [["flookup", str(network)], [*ours, "--threads", "1"], ours]
    run_once([str(bench.sandhi), "links", "links"], bench.folder)
    ours = [str(bench.folder / "links/hfst-optimized-lookup"), str(network)]
    # The link has only HFST's options, and starts a thread for each core that it may use.
    one_core = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    return [["hfst-optimized-lookup", str(network)], [*one_core, *ours], ours]


def row(bench: Bench, name: str, network: Path, words: Path) -> Row:
    ours, theirs = bench.folder / "ours.txt", bench.folder / "theirs.txt"
    peer, one_thread, all_threads = commands(bench, network)
    costs = bench.time(peer, words, theirs), bench.time(one_thread, words, ours), bench.time(all_threads, words, ours)
    return Row(name, *costs, same_lines(ours, theirs))


def rows(bench: Bench, network: Path, words: Path) -> Iterator[Row]:
    yield row(bench, f"lookup of {words.name}", network, words)
    first = bench.folder / "first.txt"
    with words.open("rb") as file:
        first.write_bytes(file.readline())
    many_runs = replace(bench, runs=max(bench.runs, FIRST_ANSWER_RUNS))
    yield row(many_runs, f"the first answer from {network.name}", network, first)

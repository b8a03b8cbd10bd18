"""Weighted jobs beside OpenFst's programs: a word list, its composition with edits, and n-best paths.

OpenFst has no reader of word lists, so it is handed the list's trie in AT&T text, for free.
"""

import math
import random
import subprocess
from collections.abc import Iterator
from functools import reduce

from .jobs import Bench
from .measure import Cost, run_once
from .report import Row, Verdict
from .workloads import dictionary, write_lines

BEST = 1000
KEYBOARD = ["qwertyuiop", "asdfghjkl", "zxcvbnm"]


def weights() -> dict[str, float]:
    """Zipf's law over a shuffled dictionary, in 64ths, which both programs hold exactly."""
    words = random.Random(1).sample(dictionary(), len(dictionary()))
    return {word: round(64 * math.log(rank)) / 64 for rank, word in enumerate(words, 2)}


def trie(words: dict[str, float]) -> Iterator[str]:
    states = {"": 0}
    for word, weight in sorted(words.items()):
        for end in range(1, len(word) + 1):
            if word[:end] not in states:
                states[word[:end]] = len(states)
                yield f"{states[word[: end - 1]]}\t{len(states) - 1}\t{word[end - 1]}\t{word[end - 1]}"
        yield f"{states[word]}\t{weight}"


def edits(letters: list[str]) -> Iterator[str]:
    """At most one slip: a neighbouring key, or a letter left out."""
    for letter in letters:
        yield from (f"0\t0\t{letter}\t{letter}", f"1\t1\t{letter}\t{letter}", f"0\t1\t{letter}\t<eps>\t5")
    for row in KEYBOARD:
        for left, right in zip(row, row[1:], strict=False):
            yield from (f"0\t1\t{left}\t{right}\t4", f"0\t1\t{right}\t{left}\t4")
    yield from ("0", "1")


def output(bench: Bench, command: str) -> str:
    return subprocess.run(command.split(), cwd=bench.folder, check=True, capture_output=True, text=True).stdout


def size(bench: Bench, file: str) -> str:
    lines = output(bench, f"fstinfo --test_properties=false {file}").splitlines()
    info = dict(line.rsplit(maxsplit=1) for line in lines)
    return f"{int(info['# of states']):,} states, {int(info['# of arcs']):,} arcs"


def best_weights(bench: Bench, file: str) -> list[float]:
    """The least weight of each pair of strings in a small acyclic network, in order."""
    rows = [line.split("\t") for line in output(bench, f"fstprint {file}").splitlines()]
    leaving: dict[str, list[list[str]]] = {}
    for row in rows:
        leaving.setdefault(row[0], []).append([*row, "0"])
    pairs: dict[tuple[str, str], float] = {}
    pending = [(rows[0][0], "", "", 0.0)]
    while pending:
        state, upper, lower, weight = pending.pop()
        for row in leaving[state]:
            if len(row) >= 5:
                read, written = (label.replace("<eps>", "") for label in row[2:4])
                pending.append((row[1], upper + read, lower + written, weight + float(row[4])))
            else:
                pairs[upper, lower] = min(weight + float(row[1]), pairs.get((upper, lower), math.inf))
    return sorted(round(total, 3) for total in pairs.values())


def job(bench: Bench, name: str, theirs: list[str], ours: list[str], result: str) -> Row:
    """Their commands write `result`. The sizes of minimal networks, and the best weights, must agree."""
    peer = reduce(Cost.then, (bench.time(command.split()) for command in theirs))
    one_thread, all_threads = bench.time_sandhi(bench.script(*ours, "write openfst ours.fst"))
    sizes, bests = [], []
    for file in ("ours.fst", result):
        run_once(["fstshortestpath", f"--nshortest={BEST}", file, "check.fst"], bench.folder)
        sizes.append(size(bench, file) if result != "best.fst" else f"{BEST:,} paths")
        bests.append(best_weights(bench, "check.fst"))
    detail = sizes[0] if sizes[0] == sizes[1] else " against ".join(sizes)
    # OpenFst counts each alignment of a pair as a path, so its list holds fewer pairs.
    agree = sizes[0] == sizes[1] and len(bests[1]) > BEST // 2 and bests[0][: len(bests[1])] == bests[1]
    return Row(name, peer, one_thread, all_threads, Verdict(agree, detail))


def rows(bench: Bench) -> Iterator[Row]:
    words = weights()
    letters = sorted(set("".join(words)))
    folder, tables = bench.folder, "--isymbols=letters.txt --osymbols=letters.txt --keep_isymbols --keep_osymbols"
    write_lines(folder / "letters.txt", [f"{name}\t{key}" for key, name in enumerate(["<eps>", *letters])])
    write_lines(folder / "words.tsv", [f"{word}\t{weight}" for word, weight in words.items()])
    write_lines(folder / "trie.att", list(trie(words)))
    write_lines(folder / "edits.att", list(edits(letters)))
    output(bench, f"fstcompile {tables} edits.att unsorted.fst")
    output(bench, "fstarcsort unsorted.fst edits.fst")

    theirs = [f"fstcompile {tables} trie.att trie.fst", "fstminimize trie.fst words.fst"]
    yield job(bench, f"{len(words):,} weighted words", theirs, ["read weights words.tsv"], "words.fst")
    # The product is already deterministic over pairs, so OpenFst is spared determinizing it.
    theirs = [
        "fstcompose words.fst edits.fst product.fst",
        "fstencode --encode_labels product.fst codes.bin encoded.fst",
        "fstminimize encoded.fst minimal.fst",
        "fstencode --decode minimal.fst codes.bin speller.fst",
    ]
    yield job(bench, "composed with edits", theirs, ['regex @"words.fst" .o. @"edits.fst" ;'], "speller.fst")
    for name, file in (("the words", "words.fst"), ("the composition", "speller.fst")):
        theirs = [f"fstshortestpath --nshortest={BEST} {file} best.fst"]
        yield job(bench, f"{BEST:,} best of {name}", theirs, [f'regex best(@"{file}", {BEST}) ;'], "best.fst")

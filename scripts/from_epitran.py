#!/usr/bin/env python3
"""Translates the rule files of Epitran (PyPI's `epitran`) into sandhi scripts, and compares the two.

    from_epitran.py translate FILE       prints a script that defines `Rules`; words must be in NFD
    from_epitran.py compare [FILE...]    runs both on generated words; by default, all of Epitran's files

A rule is translated as a phonologist reads it: simultaneous, taking the longest target. Epitran runs it as a
substitution with a backtracking matcher, so the two can differ. `compare` finds the first rule at which they do,
reproduces the difference with another regular expression to show its cause, and fails if it cannot.
"""

import argparse
import importlib
import random
import subprocess
import sys
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from epitran_rules.patterns import Unsupported, example
from epitran_rules.translate import LONGEST_MOVED, Rule, RuleFile

UNEXPLAINED = "UNEXPLAINED"
CONSUMED = "Epitran consumes contexts, so it misses a target whose context overlaps an earlier match"
ORDERED = "Epitran takes the first alternative that matches, not the longest"
SPLIT = "the terms of a metathesis can be split in several ways, and Epitran's is among sandhi's results"
BOUNDED = f"a metathesis moves more than {LONGEST_MOVED} symbols"


def run(program: Path, script: str, jobs: list[tuple[str, list[str]]]) -> list[list[set[str]]]:
    """For each network and its words, the results of each word."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number, (network, words) in enumerate(jobs):
            (folder / f"{number}.in").write_text("".join(f"{word}\n" for word in words), encoding="utf-8")
            script += f'regex @txt"{number}.in" .o. {network} ;\nprint pairs > {number}.out\n'
        (folder / "rules.fom").write_text(script, encoding="utf-8")
        finished = subprocess.run([program, "-q", "rules.fom"], cwd=folder, capture_output=True, text=True)
        if finished.returncode != 0:
            sys.exit(finished.stderr)
        answers = []
        for number, (_, words) in enumerate(jobs):
            results: dict[str, set[str]] = {word: set() for word in words}
            for line in (folder / f"{number}.out").read_text(encoding="utf-8").split("\n")[:-1]:
                word, result = line.split("\t")
                results[word].add(result)
            answers.append([results[word] for word in words])
        return answers


def generate(rules: RuleFile, count: int, rng: random.Random) -> list[str]:
    """`count` words for each rule, made of an example of it and examples of other rules."""
    patterns = rules.patterns(rules.alphabet)

    def instance(number: int) -> str:
        return "".join(example(part, rules.alphabet, rng) for part in patterns[3 * number : 3 * number + 3])

    words = set()
    for number in list(range(len(rules.rules))) * count:
        pieces = [instance(number), *(instance(rng.randrange(len(rules.rules))) for _ in range(rng.randrange(3)))]
        rng.shuffle(pieces)
        words.add(unicodedata.normalize("NFD", "".join(pieces)).strip())
    return sorted(words - {""})


def cause(rule: Rule, word: str, theirs: str, ours: set[str]) -> str:
    regex: Any = importlib.import_module("regex")

    def rewritten(found: Any) -> str:  # noqa: ANN401
        return str(found["sw2"] + found["sw1"]) if rule.swapped() else rule.change

    looking = f"(?<={rule.left})(?:{rule.target})(?={rule.right})"
    if ours == {regex.sub(looking, rewritten, word)}:
        return CONSUMED
    if ours == {regex.sub(looking, rewritten, word, flags=regex.POSIX)}:
        return ORDERED
    matches = list(regex.finditer(looking, word)) if rule.swapped() else []
    if matches and theirs in ours:
        return SPLIT
    return BOUNDED if any(len(found["sw1"]) > LONGEST_MOVED for found in matches) else UNEXPLAINED


def compare(path: Path, options: argparse.Namespace, tally: Counter[str]) -> None:
    try:
        processor = importlib.import_module("epitran.rules").Rules([path])
    except Exception as error:
        print(f"{path.parent.name}/{path.name}: Epitran cannot read it: {error}")
        tally["files that Epitran cannot read"] += 1
        return
    rules = RuleFile(path)
    steps: list[Callable[[str], str]] = processor.rules
    words = generate(rules, options.words, random.Random(options.seed))
    tally.update({"files": 1, "rules": len(steps), "metatheses": sum(bool(rule.swapped()) for rule in rules.rules)})
    if not words:
        return
    [results] = run(options.program, rules.script(), [("Rules", words)])
    differing = [word for word, ours in zip(words, results, strict=True) if ours != {processor.apply(word)}]
    tally.update({"words": len(words), "words that agree": len(words) - len(differing)})
    if not differing:
        return
    # Each rule by itself, on the forms that reach it in Epitran.
    stages = [differing]
    for step in steps:
        stages.append([step(form) for form in stages[-1]])
    jobs = [(f"Line{rule.line}", sorted(set(forms) - {""})) for rule, forms in zip(rules.rules, stages, strict=False)]
    jobs = [(network, forms or ["a"]) for network, forms in jobs]
    answers = run(options.program, rules.script(), jobs)
    by_rule = [dict(zip(forms, found, strict=True)) for (_, forms), found in zip(jobs, answers, strict=True)]
    for index, word in enumerate(differing):
        verdict, detail = UNEXPLAINED, "no single rule differs"
        for rule, found, before, after in zip(rules.rules, by_rule, stages, stages[1:], strict=False):
            ours = found.get(before[index], {after[index]})
            if ours != {after[index]}:
                verdict = cause(rule, before[index], after[index], ours)
                detail = f"line {rule.line} makes {after[index]!r} of {before[index]!r}, and in sandhi {sorted(ours)}"
                break
        tally[verdict] += 1
        if options.verbose or verdict == UNEXPLAINED:
            print(f"{path.parent.name}/{path.name}: {word}: {detail}: {verdict}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=["translate", "compare"])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--program", type=lambda text: Path(text).resolve(), default="target/release/sandhi")
    parser.add_argument("--words", type=int, default=5, help="how many words are generated for each rule")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="print each word that differs, with the cause")
    options = parser.parse_intermixed_args()
    try:
        if options.action == "translate":
            if len(options.files) != 1:
                parser.error("`translate` takes one file")
            print(RuleFile(options.files[0]).script(), end="")
            return
        data = Path(str(importlib.import_module("epitran").__file__)).parent / "data"
        tally: Counter[str] = Counter()
        for path in options.files or sorted([*data.glob("pre/*"), *data.glob("post/*")]):
            compare(path, options, tally)
    except (Unsupported, OSError, ImportError) as error:
        sys.exit(f"error: {error}")
    for what, count in tally.items():
        print(f"{count:7}  {what}")
    sys.exit(tally[UNEXPLAINED] > 0)


if __name__ == "__main__":
    main()

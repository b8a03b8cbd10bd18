#!/usr/bin/env python3
"""Pipes random networks through HFST's programs and ours, in mixed order.

Each pipeline runs with HFST's programs alone, with ours alone, and with the two taking turns in
both orders, so that each reads what the other wrote. All four must mean the same.
"""

import argparse
import itertools
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pipelines.steps import Maker, Pipeline, Step

SECONDS = 60
# These exit with 1 to say no.
TESTS = {"compare", "pair-test"}
# Other names of programs that the pipelines use, and the one that reads no network.
UNPIPED = set("minimise determinise summarise optimised-lookup union intersect minus expand info".split())
# HFST crashes on a few inputs. If it fails on more than this share, the comparison means little.
MOST_SKIPPED = 0.1


class StepFailed(Exception):
    pass


@dataclass
class Run:
    """One run of a pipeline, which takes each program from the next of `folders`."""

    folders: Iterator[Path]
    scratch: Path
    commands: list[str] = field(default_factory=list)

    def pipe(self, steps: list[Step]) -> bytes:
        data = b""
        for step in steps:
            data = self.step(step, data)
        return data

    def step(self, step: Step, data: bytes) -> bytes:
        files = {name: made.encode() if isinstance(made, str) else self.pipe(made) for name, made in step.files.items()}
        for name, contents in (files | ({step.input_file: data} if step.input_file else {})).items():
            (self.scratch / name).write_bytes(contents)
        command = [str(next(self.folders) / f"hfst-{step.program}"), *step.options]
        self.commands.append(shlex.join(command) + (f" <<< {step.text!r}" if step.text else ""))
        data = data if step.text is None else step.text.encode()
        done = subprocess.run(command, input=data, cwd=self.scratch, capture_output=True, timeout=SECONDS)
        if done.returncode != 0 and not (done.returncode == 1 and step.program in TESTS and done.stdout):
            raise StepFailed(done.stderr.decode(errors="replace"))
        return (self.scratch / step.output_file).read_bytes() if step.output_file else done.stdout


def outcome(pipeline: Pipeline, folders: list[Path]) -> tuple[object, list[str]]:
    """What the output means, or else the failure; and the commands that were run."""
    with tempfile.TemporaryDirectory() as scratch:
        run = Run(itertools.cycle(folders), Path(scratch))
        try:
            return pipeline.meaning(run.pipe(pipeline.steps).decode()), run.commands
        except StepFailed as failure:
            return failure, run.commands


def programs(steps: list[Step]) -> Iterator[str]:
    for step in steps:
        yield step.program
        for made in step.files.values():
            yield from [] if isinstance(made, str) else programs(made)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sandhi", type=Path, default=Path("target/release/sandhi"))
    parser.add_argument("--hfst", type=Path, default=Path("/usr/bin"), help="the folder of HFST's programs")
    parser.add_argument("--count", type=int, default=120, help="how many pipelines")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first")
    options = parser.parse_args()
    failures, skipped = 0, 0
    used: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as name:
        ours, theirs = Path(name), options.hfst
        subprocess.run([options.sandhi.resolve(), "links", ours], check=True, capture_output=True)
        linked = {link.name.removeprefix("hfst-") for link in ours.glob("hfst-*")}
        for seed in range(options.seed, options.seed + options.count):
            pipeline = Maker(seed).pipeline()
            expected, _ = outcome(pipeline, [theirs])
            if isinstance(expected, StepFailed):
                skipped += 1
                continue
            used.update(programs(pipeline.steps))
            for folders in ([ours], [ours, theirs], [theirs, ours]):
                actual, commands = outcome(pipeline, folders)
                if actual != expected:
                    failures += 1
                    print(f"seed {seed}:", *commands, f"gives {actual}", f"HFST gives {expected}", sep="\n    ")
                    break
    compared = options.count - skipped
    print(f"{compared - failures} of {compared} pipelines agree; HFST failed on {skipped} more")
    untried = sorted(linked - UNPIPED - set(used))
    if untried:
        print("no pipeline used", ", ".join(untried))
    return 1 if failures or untried or skipped > MOST_SKIPPED * options.count else 0


if __name__ == "__main__":
    sys.exit(main())

"""Runs one job with sandhi and with its peer."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

from .compare import same_networks
from .measure import Cost, measure, run_once
from .report import Row, Verdict, show
from .workloads import WORKLOADS


@dataclass(frozen=True)
class Bench:
    sandhi: Path
    folder: Path
    runs: int

    def time(self, command: Sequence[str], stdin: Path | None = None, stdout: Path | None = None) -> Cost:
        return measure(command, self.folder, self.runs, stdin, stdout)

    def time_sandhi(
        self, arguments: Sequence[str], stdin: Path | None = None, stdout: Path | None = None
    ) -> tuple[Cost, Cost]:
        """The cost with one thread and with all."""
        command = [str(self.sandhi), *arguments]
        return self.time([*command, "--threads", "1"], stdin, stdout), self.time(command, stdin, stdout)

    def script(self, *lines: str) -> list[str]:
        """The arguments that run these lines, for either program."""
        (self.folder / "job.fom").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return ["-f", "job.fom"]


def generated(bench: Bench, name: str) -> Row:
    text = WORKLOADS[name](bench.folder, 1)
    arguments = bench.script(text, "print size")
    peer, (one_thread, all_threads) = bench.time(["foma", *arguments]), bench.time_sandhi(arguments)
    # Saving is not part of these workloads, so the results come from runs of their own.
    run_once(["foma", *bench.script(text, "save stack theirs.bin")], bench.folder)
    run_once([str(bench.sandhi), *bench.script(text, "save stack ours.bin")], bench.folder)
    verdict = same_networks(bench.folder / "ours.bin", bench.folder / "theirs.bin")
    return Row(name, peer, one_thread, all_threads, verdict)


def grammar(bench: Bench, script: str, push: str | None, saves: str | None, all_defined: bool) -> Row:
    lines = [f"source {script}", *([f"push {push}"] if push else [])]
    if not saves:
        lines.append(f"save {'defined' if all_defined else 'stack'} result.bin")
    arguments, result = bench.script(*lines), bench.folder / (saves or "result.bin")
    result.unlink(missing_ok=True)
    peer = bench.time(["foma", *arguments])
    theirs = result.rename(bench.folder / "theirs.bin")
    one_thread, all_threads = bench.time_sandhi(arguments)
    name = f"{script}, every definition" if all_defined else script
    return Row(name, peer, one_thread, all_threads, same_networks(result, theirs, by_name=all_defined))


def two_level(bench: Bench, lexc: Path, twolc: Path) -> Row:
    programs = [
        ["hfst-twolc", "-q", "-i", str(twolc), "-o", "rules.hfst"],
        ["hfst-lexc", "-q", str(lexc), "-o", "lexicon.hfst"],
        ["hfst-compose-intersect", "-1", "lexicon.hfst", "-2", "rules.hfst", "-o", "composed.hfst"],
        ["hfst-minimize", "composed.hfst", "-o", "theirs.hfst"],
    ]
    peer = reduce(Cost.then, map(bench.time, programs))
    lines = [f"read lexc {lexc}", "define Lexicon ;", f"read twolc {twolc}", "define Rules ;"]
    arguments = bench.script(*lines, "regex Lexicon .o. Rules ;", "write att ours.att")
    one_thread, all_threads = bench.time_sandhi(arguments)
    run_once(["hfst-txt2fst", "ours.att", "-o", "ours.hfst"], bench.folder)
    compared = subprocess.run(["hfst-compare", "-q", "ours.hfst", "theirs.hfst"], cwd=bench.folder, check=False)
    return Row(twolc.name, peer, one_thread, all_threads, Verdict(compared.returncode == 0, "by hfst-compare"))


def print_scaling(bench: Bench, names: Sequence[str]) -> None:
    print("| Workload | Result | Cost | Result at ten times | Cost | Time | Memory |\n|---|---|---|---|---|---|---|")
    output = bench.folder / "output.txt"
    for name in names:
        cells, costs = [name], []
        for scale in (1, 10):
            arguments = bench.script(WORKLOADS[name](bench.folder, scale), "print size")
            costs.append(bench.time([str(bench.sandhi), *arguments], stdout=output))
            size = output.read_text().splitlines()[-1].split(". ", 1)[1]
            cells += [", ".join(size.split(", ")[:2]), show(costs[-1])]
        small, large = costs
        cells += [f"{large.seconds / small.seconds:.1f}×", f"{large.megabytes / small.megabytes:.1f}×"]
        print(f"| {' | '.join(cells)} |", flush=True)

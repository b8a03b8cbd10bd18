#!/usr/bin/env python3
"""Time sandhi beside foma, HFST or OpenFst, and check that their results are equal.

With no grammar named, runs the generated workloads. Needs Debian's foma, hfst and time packages,
libfst-tools for --weighted, and wamerican-insane for the generated workloads.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from benchmark import jobs, lookup, weighted, workloads
from benchmark.report import Report

PROJECT = Path(__file__).resolve().parent.parent


def existing(text: str) -> Path:
    path = Path(text).resolve()
    if not path.exists():
        raise argparse.ArgumentTypeError(f"{text} does not exist")
    return path


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--sandhi", type=existing, default=str(PROJECT / "target/release/sandhi"), help="the binary to time")
    add("--runs", type=int, default=3, help="take the median of this many runs; a run of over 10 s is not repeated")
    add("--only", nargs="+", choices=workloads.WORKLOADS, metavar="NAME", help=", ".join(workloads.WORKLOADS))
    add("--scaling", action="store_true", help="time sandhi alone on each workload and on ten times as much")
    add("--grammar", type=existing, help="a script to source from a copy of its folder")
    add("--push", metavar="NAME", help="with --grammar: the definition to save, instead of the stack")
    add("--saves", metavar="FILE", help="with --grammar: the file that the script itself saves")
    add("--all-defined", action="store_true", help="with --grammar: build and save every definition")
    add("--lookup", nargs=2, type=existing, metavar=("NETWORK", "WORDS"), help="time lookup beside flookup")
    add("--two-level", nargs=2, type=existing, metavar=("LEXC", "TWOLC"), help="time a grammar beside HFST")
    add("--weighted", action="store_true", help="time weighted jobs beside OpenFst")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        bench = jobs.Bench(arguments.sandhi, Path(scratch), arguments.runs)
        chosen = arguments.only or list(workloads.WORKLOADS)
        if arguments.scaling:
            jobs.print_scaling(bench, chosen)
            return 0
        report = Report()
        if arguments.grammar:
            shutil.copytree(arguments.grammar.parent, bench.folder, dirs_exist_ok=True)
            name = arguments.grammar.name
            report.add(jobs.grammar(bench, name, arguments.push, arguments.saves, arguments.all_defined))
        if arguments.lookup:
            for row in lookup.rows(bench, *arguments.lookup):
                report.add(row)
        if arguments.two_level:
            report.add(jobs.two_level(bench, *arguments.two_level))
        for row in weighted.rows(bench) if arguments.weighted else ():
            report.add(row)
        if arguments.only or not (arguments.grammar or arguments.lookup or arguments.two_level or arguments.weighted):
            for name in chosen:
                report.add(jobs.generated(bench, name))
            if not arguments.only:
                report.add(jobs.two_level(bench, *workloads.two_level(bench.folder)))
    return 0 if report.all_equal else 1


if __name__ == "__main__":
    sys.exit(main())

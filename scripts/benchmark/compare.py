"""Decides whether two saved results are equal, without the help of either program."""

import gzip
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .report import Verdict

Label = tuple[bytes, bytes]


@dataclass
class Network:
    """A network of foma's binary format. A state's arcs are a run of (upper, lower, target)."""

    name: bytes
    symbols: dict[int, bytes] = field(default_factory=dict)
    arcs: "array[int]" = field(default_factory=lambda: array("i"))
    runs: dict[int, int] = field(default_factory=dict)
    ends: dict[int, int] = field(default_factory=dict)
    finals: set[int] = field(default_factory=set)

    def moves(self, state: int) -> dict[Label, int]:
        run = self.arcs[self.runs[state] : self.ends[state]]
        return {(self.symbols[run[i]], self.symbols[run[i + 1]]): run[i + 2] for i in range(0, len(run), 3)}


def read_sigma(lines: Iterator[bytes], network: Network) -> None:
    number = 0
    for line in iter(lines.__next__, b"##states##"):
        if line:
            digits, _, symbol = line.partition(b" ")
            number = int(digits)
            network.symbols[number] = symbol
        else:
            # A symbol that ends in a line break is written as it is.
            network.symbols[number] += b"\n"


def read_states(lines: Iterator[bytes], network: Network) -> None:
    state = 0
    for line in lines:
        fields = [int(text) for text in line.split()]
        if len(fields) >= 4:
            state, is_final = fields.pop(0), fields.pop()
            if state < 0:
                return
            network.runs[state] = len(network.arcs)
            if is_final == 1:
                network.finals.add(state)
        if fields[-1] >= 0:
            network.arcs.extend((fields[0], fields[-2], fields[-1]))
        network.ends[state] = len(network.arcs)


def read_networks(path: Path, by_name: bool) -> dict[bytes, Network]:
    """The networks of a file by name, or else by position: names on the stack are arbitrary."""
    networks = []
    with gzip.open(path) as file:
        lines = (line.rstrip(b"\n") for line in file)
        for line in lines:
            if line == b"##props##":
                networks.append(Network(next(lines).split()[-1]))
            elif line == b"##sigma##":
                read_sigma(lines, networks[-1])
                read_states(lines, networks[-1])
    return {network.name if by_name else b"network %d" % place: network for place, network in enumerate(networks, 1)}


def isomorphic(left: Network, right: Network) -> bool:
    """Both are minimal, so equal paths means equal up to the numbers of the states."""
    partner = {0: 0}
    pending = [0]
    while pending:
        state = pending.pop()
        ours, theirs = left.moves(state), right.moves(partner[state])
        if ours.keys() != theirs.keys() or (state in left.finals) != (partner[state] in right.finals):
            return False
        for label, target in ours.items():
            if target not in partner:
                pending.append(target)
            if partner.setdefault(target, theirs[label]) != theirs[label]:
                return False
    return len(left.runs) == len(right.runs)


def size(network: Network) -> str:
    return f"{len(network.runs):,} states, {len(network.arcs) // 3:,} arcs"


def same_networks(ours: Path, theirs: Path, by_name: bool = False) -> Verdict:
    left, right = read_networks(ours, by_name), read_networks(theirs, by_name)
    if left.keys() != right.keys():
        return Verdict(False, f"{len(left)} networks against {len(right)}, or other names")
    for name, network in left.items():
        if not isomorphic(network, right[name]):
            return Verdict(False, f"{name.decode()}: {size(network)} against {size(right[name])}")
    return Verdict(True, size(*left.values()) if len(left) == 1 else f"{len(left)} networks")


def same_lines(ours: Path, theirs: Path) -> Verdict:
    with ours.open("rb") as left_file, theirs.open("rb") as right_file:
        left, right = set(left_file) - {b"\n"}, set(right_file) - {b"\n"}
    if left == right:
        return Verdict(True, f"{len(left):,} distinct lines")
    return Verdict(False, f"{len(left - right):,} lines only ours, {len(right - left):,} only the peer's")

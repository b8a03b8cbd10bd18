#!/usr/bin/env python3
"""Times `sandhi check` on a large lexicon, and the language server from an edit to its diagnostics."""

import argparse
import json
import random
import statistics
import string
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

LINES = 10_000
LEXICON_BYTES = 15_000_000
EDITS = 21


def word(generator: random.Random) -> str:
    return "".join(generator.choices(string.ascii_lowercase + "äöšž", k=generator.randint(4, 11)))


def lexicon(generator: random.Random, entries: int) -> str:
    classes = [f"Class{number}" for number in range(200)]
    lines = ["Multichar_Symbols +N +Pl", "LEXICON Root"]
    for _ in range(entries):
        stem = word(generator)
        lines.append(f"{stem}+N:{stem} {generator.choice(classes)} ;")
    lines += [f"LEXICON {name}\n+Pl:s # ;" for name in classes]
    return "\n".join(lines) + "\n"


def script(generator: random.Random) -> str:
    lines = ["define Rule0 a -> b ;"]
    for number in range(1, LINES):
        earlier = f"Rule{generator.randrange(number)}"
        lines.append(f"define Rule{number} {earlier} .o. {{{word(generator)}}} -> x || [a | e] _ .#. ;")
    return "\n".join(lines) + "\n"


def twolc(generator: random.Random) -> str:
    lines = [f"Alphabet {' '.join(string.ascii_lowercase)} ;", "Sets", "V = a e i o u ;", "Rules"]
    for number in range(LINES // 2):
        upper, lower, left = generator.sample(string.ascii_lowercase, 3)
        lines += [f'"rule {number}"', f"{upper}:{lower} <=> {left} V* _ V ;"]
    return "\n".join(lines) + "\n"


class Server:
    """A running `sandhi lsp`."""

    def __init__(self, sandhi: str, folder: Path) -> None:
        self.process = subprocess.Popen([sandhi, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.send("initialize", {"rootUri": folder.as_uri(), "capabilities": {}}, id=1)
        self.receive()
        self.send("initialized", {})

    def send(self, method: str, parameters: object, **extra: int) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": parameters, **extra}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> dict[str, Any]:
        assert self.process.stdout
        length = int(self.process.stdout.readline().split(b":")[1])
        self.process.stdout.readline()
        message: dict[str, Any] = json.loads(self.process.stdout.read(length))
        return message


def edit_times(sandhi: str, file: Path, text: str, fault: str) -> list[float]:
    """Seconds from each edit, which adds or removes a fault, to the diagnostics that show it."""
    file.write_text(text)
    server = Server(sandhi, file.parent)
    server.send("textDocument/didOpen", {"textDocument": {"uri": file.as_uri(), "version": 0, "text": text}})
    server.receive()
    times = []
    for version in range(1, EDITS + 1):
        has_fault = version % 2 == 1
        document = {"uri": file.as_uri(), "version": version}
        change = {"text": text + fault if has_fault else text}
        start = time.perf_counter()
        server.send("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})
        found = server.receive()["params"]["diagnostics"]
        times.append(time.perf_counter() - start)
        assert any(diagnostic["severity"] == 1 for diagnostic in found) == has_fault
    server.process.terminate()
    server.process.wait()
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sandhi", default="target/release/sandhi")
    sandhi = parser.parse_args().sandhi
    generator = random.Random(1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text, fault in [
            ("rules.fom", script(generator), "regex [a ;\n"),
            ("words.lexc", lexicon(generator, LINES), ";\n"),
            ("rules.twol", twolc(generator), '"bad" a:b ;\n'),
        ]:
            times = edit_times(sandhi, folder / file, text, fault)
            median, worst = 1000 * statistics.median(times), 1000 * max(times)
            print(f"edit in {file}, {text.count(chr(10)):,} lines: median {median:.0f} ms, worst {worst:.0f} ms")
        large = folder / "large.lexc"
        large.write_text(lexicon(generator, LEXICON_BYTES // 31))
        start = time.perf_counter()
        subprocess.run([sandhi, "check", "--strict", "-q", large], check=True)
        print(f"check of a {large.stat().st_size / 1e6:.1f} MB lexicon: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    main()

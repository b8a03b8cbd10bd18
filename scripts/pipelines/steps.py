"""Random inputs, and random uses of each program."""

import random
from collections.abc import Callable
from dataclasses import dataclass, field

from .relations import EPSILON, lightest, relations, words

LETTERS = "abc"
FLAGS = ["@P.F.x@", "@R.F.x@", "@D.F@"]
WEIGHTS = ["0", "0", "0.25", "1", "2.5"]


@dataclass
class Step:
    """A program, without its `hfst-`. It reads the result so far, unless it has `text` to read."""

    program: str
    options: list[str] = field(default_factory=list)
    text: str | None = None
    # The contents of the files that the options name: text, or the steps that make a network.
    files: dict[str, "str | list[Step]"] = field(default_factory=dict)
    # Where the result so far is put, if not on standard input.
    input_file: str | None = None
    # Where the result is found, if not on standard output.
    output_file: str | None = None


@dataclass
class Pipeline:
    steps: list[Step]
    # Reduces the output of the last step to what must agree.
    meaning: Callable[[str], object]


class Maker:
    """Makes one pipeline. Its networks have no cycles until a step repeats them."""

    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.format = self.rng.choice(["openfst-tropical", "openfst-tropical", "foma"])
        self.has_flags = self.rng.random() < 0.3

    def symbol(self, epsilon: str) -> str:
        return self.rng.choice([*LETTERS, *LETTERS, epsilon])

    def word(self) -> str:
        return "".join(self.rng.choices(LETTERS, k=self.rng.randint(1, 3)))

    def weight(self) -> str:
        return self.rng.choice(WEIGHTS)

    def from_att(self, flags: bool = True) -> Step:
        last = self.rng.randint(1, 3)
        lines = []
        for source in range(last):
            for target in [source + 1, *self.rng.choices(range(source + 1, last + 1), k=2)]:
                upper = self.symbol(EPSILON)
                lower = self.rng.choice([upper, self.symbol(EPSILON)])
                if flags and self.has_flags and self.rng.random() < 0.2:
                    upper = lower = self.rng.choice(FLAGS)
                lines.append(f"{source}\t{target}\t{upper}\t{lower}\t{self.weight()}")
        lines += [f"{state}\t{self.weight()}" for state in {last, self.rng.randint(0, last)}]
        return Step("txt2fst", ["-f", self.format], "\n".join(lines) + "\n")

    def expression(self, depth: int = 2) -> str:
        if depth == 0:
            pair = f"{self.rng.choice(LETTERS)}:{self.symbol('0')}"
            return self.rng.choice([self.rng.choice(LETTERS), pair, f"{pair}::{self.weight()}"])
        shape = self.rng.choice(["{} {}", "[{} | {}]", "({}) {}"])
        return shape.format(self.expression(depth - 1), self.expression(depth - 1))

    def from_expression(self) -> Step:
        text = f"{self.expression()} ; ! two of them\n{self.expression()} ;\n"
        return Step("regexp2fst", ["-S", "-j", "-f", self.format], text)

    def from_strings(self) -> Step:
        lines = [f"{self.word()}:{self.word()}\t{self.weight()}\n{self.word()}\n" for _ in range(3)]
        return Step("strings2fst", ["-j", "-f", self.format], "".join(lines))

    def from_lexc(self) -> Step:
        def entry(continuations: list[str]) -> str:
            form = self.rng.choice(["{}", "{}:{}", "{}: {}", "{} :0{}", "{}:", ""]).format(self.word(), self.word())
            return f'{form} {self.rng.choice(continuations)} "weight: {self.weight()}" ;\n'

        root = "".join(entry(["Next", "Next", "#", "Nowhere"]) for _ in range(4))
        text = f"LEXICON Root\n{root}LEXICON Next\n{entry(['#'])}< {self.expression(1)} > # ;\n"
        options = self.rng.choice([[], ["-A"]])
        return Step("lexc", ["-q", "-f", self.format, *options], text)

    def source(self) -> Step:
        makers = [self.from_att, self.from_att, self.from_expression, self.from_strings, self.from_lexc]
        return self.rng.choice(makers)()

    def rule(self) -> str:
        change = f"{self.rng.choice([*LETTERS, '0'])} {self.rng.choice(['->', '(->)'])} {self.rng.choice(LETTERS)}"
        return f"{change} || {self.rng.choice(['.#.', *LETTERS])} _ {self.rng.choice(['', *LETTERS])}"

    def two_level_rules(self) -> list[Step]:
        def rule(number: int) -> str:
            left, right = (self.rng.choice(["", "a", "b:", ":c", ".#.", "[ a | c ]+", "\\a"]) for _ in range(2))
            centre, arrow = self.rng.choice(["a:b", "b:0", "c:a"]), self.rng.choice(["=>", "<=", "<=>", "/<="])
            return f'"r{number}" {centre} {arrow} {left} _ {right} ;\n'

        rules = "".join(rule(number) for number in range(self.rng.randint(1, 3)))
        options = self.rng.choice([[], ["-R"], ["-D"]])
        return [Step("twolc", ["-q", "-f", self.format, *options], f"Alphabet a b c a:b b:0 c:a ;\nRules\n{rules}")]

    def binary(self, program: str, *options: str, second: list[Step] | None = None) -> Step:
        return Step(program, [*options, "-2", "second"], files={"second": second or [self.source()]})

    def keeping_paths(self) -> list[Step]:
        """Steps whose results have the same paths in both implementations, and no cycles."""
        old, new = self.rng.sample(LETTERS, 2)
        choices = [
            [Step(self.rng.choice(["minimize", "determinize", "remove-epsilons", "invert", "reverse"]))],
            [Step(self.rng.choice(["prune-alphabet", "head", "tail"]))],
            [Step("name", ["-n", "renamed"])],
            [Step("split", ["-p", "part", "-e", ".tr"], output_file="part1.tr")],
            [Step("project", ["-p", self.rng.choice(["upper", "output"])])],
            [Step("repeat", ["-f", self.rng.choice("01"), "-t", "2"])],
            [Step("push-weights", ["-p", self.rng.choice(["initial", "final"])])],
            [Step("reweight", self.rng.choice([["-e", "-a", "2"], ["-A", "-S", old, "-a", "0.5"]]))],
            [Step("reweight", ["-A", "-T", "table"], files={"table": f"{old}\t+1\n# comment\n{new}\t+0.25\n"})],
            [Step("substitute", ["-f", old, "-t", self.rng.choice([new, EPSILON])])],
            [Step("substitute", ["-F", "table"], files={"table": f"{old}\t{new}\n{new}\t{old}\n"})],
            [Step("substitute", ["-f", f"{old}:{old}", "-T", "new"], files={"new": [self.from_att()]})],
            [self.binary(self.rng.choice(["disjunct", "concatenate"]))],
            [self.binary(self.rng.choice(["conjunct", "subtract"]), second=[self.from_att(), Step("repeat")])],
            [Step("fst2fst", ["-w"]), Step("fst2fst", ["-f", self.format])],
            [Step("fst2fst", ["-O"]), Step("fst2fst", ["-f", self.format])],
            [Step("fst2fst", ["-F"]), Step("fst2fst", ["-f", self.format])],
            [Step("minimize"), Step("fst2txt"), Step("txt2fst", ["-f", self.format])],
        ]
        return self.rng.choice(choices)

    def keeping_pairs(self) -> list[Step]:
        """Steps whose results have the same pairs of strings, though perhaps aligned otherwise."""
        rule = [Step("regexp2fst", ["-f", self.format], self.rule() + "\n")]
        script = f'read regex @"in" .o. {self.rule()} ;\ninvert net\nsave stack out\nquit\n'
        backwards = [*self.two_level_rules(), Step("reverse")]
        choices = [
            [self.binary("compose", "-F", second=rule)],
            [self.binary("compose", second=[self.from_att(), Step("repeat", ["-t", "3"])])],
            [self.binary("compose-intersect", second=self.two_level_rules())],
            [Step("reverse"), self.binary("compose-intersect", second=backwards), Step("reverse")],
            [Step("xfst", ["-p", "-q", "-f", self.format], script, input_file="in", output_file="out")],
            [Step("eliminate-flags")],
            [],
        ]
        return self.rng.choice(choices)

    def pipeline(self) -> Pipeline:
        steps = [self.source()]
        for _ in range(self.rng.randint(1, 3)):
            steps += self.keeping_paths()
        if self.rng.random() < 0.1:
            second = self.rng.choice([[*steps, Step("minimize")], [self.source()]])
            return Pipeline([*steps, self.binary("compare", second=second)], lambda text: "==" in text)
        if self.rng.random() < 0.05:
            summary = [*steps, Step("minimize"), Step("summarize", ["-v"])]
            return Pipeline(summary, lambda text: text.split("seen in transducer:\n")[1].splitlines()[0])
        if self.rng.random() < 0.05:
            pairs = ["a", "b", "c", "z", "a:b", "b:0", "c:a"]
            tests = "".join(" ".join(self.rng.choices(pairs, k=3)) + "\n" for _ in range(20))
            test = Step("pair-test", ["in"], tests, input_file="in")
            return Pipeline([*self.two_level_rules(), test], verdicts)
        steps += self.keeping_pairs()
        lookup = self.rng.choice([["lookup", "-q"], ["optimized-lookup", "-w"]])
        endings = [
            ([Step("fst2txt")], relations),
            ([Step("repeat", ["-f", "1"]), Step("fst2txt")], relations),
            ([Step("fst2strings", ["-w", "-X", "obey-flags"])], listed_pairs),
            ([Step("fst2fst", ["-w"]), Step(lookup[0], [*lookup[1:], "in"], WORDS, input_file="in")], lightest),
            ([Step("flookup", ["-q", "in"], WORDS, input_file="in")], lightest),
        ]
        ending, meaning = self.rng.choice(endings)
        return Pipeline(steps + ending, meaning)


WORDS = words(LETTERS, 3)


def verdicts(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.startswith(("FAIL", "Test"))]


def listed_pairs(text: str) -> dict[tuple[str, str], float]:
    """The lines of hfst-fst2strings, which gives one side only if the alignment shows them equal."""
    pairs: dict[tuple[str, str], float] = {}
    for line, weight in lightest(text).items():
        pair = (line.split(":")[0], line.split(":")[-1])
        pairs[pair] = min(weight, pairs.get(pair, weight))
    return pairs

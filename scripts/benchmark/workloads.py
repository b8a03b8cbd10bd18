"""Generated workloads. Each gives a script, and writes the files that it reads."""

import math
import random
import string
from collections.abc import Callable
from functools import cache
from pathlib import Path

DICTIONARY = Path("/usr/share/dict/american-english-insane")
VOWELS = "aeiou"


@cache
def dictionary() -> list[str]:
    return DICTIONARY.read_text(encoding="utf-8").splitlines()


@cache
def lowercase_words() -> list[str]:
    return [word for word in dictionary() if set(word) <= set(string.ascii_lowercase)]


def grown(words: list[str], scale: int) -> list[str]:
    """`scale` times as many words. The new ones are blends, which share no more than real words do."""
    rng = random.Random(1)
    result = dict.fromkeys(words)
    while len(result) < scale * len(words):
        head, tail = rng.choice(words), rng.choice(words)
        result[head[: len(head) // 2 + 1] + tail[len(tail) // 2 :]] = None
    return list(result)


def sample(count: int, shortest: int = 1) -> list[str]:
    return random.Random(1).sample([word for word in lowercase_words() if len(word) >= shortest], count)


def alternatives(words: list[str]) -> str:
    return " | ".join(f"{{{word}}}" for word in words)


def write_lines(path: Path, lines: list[str]) -> str:
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path.name


def word_list(folder: Path, scale: int) -> str:
    return f"read text {write_lines(folder / 'words.txt', grown(dictionary(), scale))}"


def lexc(folder: Path, scale: int) -> str:
    stems = [f"{stem} Noun ;" for stem in grown(lowercase_words(), scale)]
    endings = ["LEXICON Noun", "+N+Sg:0 # ;", "+N+Pl:^s # ;"]
    lines = ["Multichar_Symbols +N +Sg +Pl", "LEXICON Root", *stems, *endings]
    return f"read lexc {write_lines(folder / 'stems.lexc', lines)}"


def subsets(_folder: Path, scale: int) -> str:
    return f"regex [a|b]* a [a|b]^{19 + int(math.log2(scale))} ;"


def markup(_folder: Path, scale: int) -> str:
    return f'regex [{alternatives(sample(300 * scale, shortest=5))}] @-> "<" ... ">" ;'


def union(_folder: Path, scale: int) -> str:
    return f"regex {alternatives(sample(20_000 * scale))} ;"


def cascade(folder: Path, scale: int) -> str:
    """A lexicon through 200 small context rules."""
    rng = random.Random(1)
    lines = [f"read text {write_lines(folder / 'stems.txt', sample(40_000 * scale))}", "define Lexicon ;"]
    for number in range(200):
        target, change, left, right = rng.sample(string.ascii_lowercase, 4)
        lines.append(f"define Rule{number} {target} -> {change} || {left} _ [{right} | {rng.choice(VOWELS)}] ;")
    return "\n".join([*lines, f"regex Lexicon .o. {' .o. '.join(f'Rule{number}' for number in range(200))} ;"])


def flags(folder: Path, scale: int) -> str:
    """Prefixes and stems that choose suffixes through eight features, all eliminated."""
    rng = random.Random(1)
    # No digits, since foma's lexc drops a 0 from a declared symbol.
    settings = [f"{feature}.{value}" for feature in "ABCDEFGH" for value in "xyz"]
    # Only unification, since foma eliminates @R@ wrongly.
    lines = ["Multichar_Symbols", *(f"@U.{setting}@" for setting in settings)]
    for name, count, following in [
        ("Root", 6, "Stem"),
        ("Stem", 10_000 * scale, "Suffix"),
        ("Suffix", 60, "#"),
    ]:
        lines.append(f"LEXICON {name}")
        lines += [f"{word}@U.{rng.choice(settings)}@ {following} ;" for word in sample(count)]
    return f"read lexc {write_lines(folder / 'flags.lexc', lines)}\neliminate flags"


def priority(folder: Path, scale: int) -> str:
    """Twenty lists of exceptions, each overriding the next and at last a regular plural."""
    words = sample(40_000 * scale)
    lines = [f"read text {write_lines(folder / 'nouns.txt', words)}", "define Nouns ;"]
    for number in range(20):
        lines.append(f"read text {write_lines(folder / f'class{number}.txt', words[number::100])}")
        lines.append(f"define Class{number} ;")
    classes = " .P. ".join(f"[Class{number} 0:{string.ascii_lowercase[number]}]" for number in range(20))
    return "\n".join([*lines, f"regex {classes} .P. [Nouns 0:s] ;"])


def optimality(folder: Path, scale: int) -> str:
    """Syllabification by ranked constraints: lenient composition, then worsening."""
    consonants = " | ".join(letter for letter in string.ascii_lowercase if letter not in VOWELS)
    return f"""read text {write_lines(folder / "inputs.txt", sample(5_000 * scale))}
define Inputs ;
define V {" | ".join(VOWELS)} ;
define C {consonants} ;
define Gen Inputs .o. [? | 0:"." | 0:"@"]* .o. [(C) (C) [V | "@"] (C) (C) "."]* .o. ~$["@" "." "@"] ;
define AtMost(X) ~[[$X]^3] ;
define Ranked Gen .O. ~$["." [V | "@"]] .O. AtMost("@") .O. ~[[$"@"]^2] .O. ~$"@" .O. AtMost([C "."]) ;
define Worsen [?* ["." C]:[C "."] ?*]+ ;
regex Ranked .o. ~[Ranked.l .o. Worsen].l ;"""


def complement(_folder: Path, scale: int) -> str:
    """The complement of a projection, whose subsets explode although its result is small."""
    depth = 18 + int(math.log2(scale))
    letters = " | ".join(string.ascii_lowercase[2:10])
    return f"""define Letter a | b | {letters} ;
regex ~[[Letter* x:a Letter^{depth} [Letter | Letter:0]* z^50].l] ;"""


def near_words(folder: Path, scale: int) -> str:
    """Every string within two edits of a word: one large product and its determinization."""
    return f"""read text {write_lines(folder / "known.txt", sample(4_000 * scale))}
define Known ;
define Letter {" | ".join(string.ascii_lowercase)} ;
define Edit Letter* ([Letter:Letter] | Letter:0 | 0:Letter) Letter* ;
regex Edit .o. Edit .o. Known ;"""


def repeated(_folder: Path, scale: int) -> str:
    """A cascade of rules with no lexicon, composed with itself five times."""
    rng = random.Random(1)
    lines = []
    for number in range(18 + 2 * int(math.log2(scale))):
        one, other, *context = rng.sample(string.ascii_lowercase, 22)
        left, right = " | ".join(context[:10]), " | ".join(context[10:])
        lines.append(f"define Rule{number} {one} -> {other}, {other} -> {one} || [{left}] _ [{right}] ;")
    cycle = " .o. ".join(f"Rule{number}" for number in range(len(lines)))
    return "\n".join([*lines, f"define Cycle {cycle} ;", f"regex {' .o. '.join(['Cycle'] * 5)} ;"])


def product(_folder: Path, scale: int) -> str:
    """One intersection, in which every state of one operand meets every state of the other."""
    return f"""define Letter a | b | c | d ;
define First Letter* [[a | b] Letter^9 x | y] ;
define Second Letter* [[a | c] Letter^{9 + int(math.log2(scale))} y | x] ;
regex First & Second ;"""


def two_level(folder: Path) -> tuple[Path, Path]:
    """A lexc and a twolc file: vowel harmony, and sixty rules that look past a boundary."""
    rng = random.Random(1)
    consonants = [letter for letter in string.ascii_lowercase if letter not in VOWELS]
    suffixes = [f"+S{name}:%>{name}%{{A%}}{rng.choice(consonants)}" for name in consonants]
    lexicon = [
        "Multichar_Symbols %{A%} " + " ".join(f"+S{name}" for name in consonants),
        "LEXICON Root",
        *(f"{stem} Suffix ;" for stem in sample(40_000)),
        *("LEXICON Suffix", "# ;", *(f"{suffix} Suffix ;" for suffix in suffixes)),
    ]
    changes = rng.sample([(one, other) for one in consonants for other in consonants if one != other], 60)
    rules = [
        f"Alphabet {' '.join(string.ascii_lowercase)} %>:0 %{{A%}}:a %{{A%}}:e ;",
        f"Sets Front = e i ; Consonant = {' '.join(consonants)} ;",
        "Rules",
        '"Harmony" %{A%}:e <=> :Front [ :Consonant | :0 ]* _ ;',
        *(f'"{one} to {other}" {one}:{other} <=> {rng.choice(VOWELS)} _ :0* {other}: ;' for one, other in changes),
    ]
    return folder / write_lines(folder / "stems.lexc", lexicon), folder / write_lines(folder / "rules.twol", rules)


def tiny(_folder: Path, _scale: int) -> str:
    return "regex {cat} | {dog} .o. a -> e || _ t ;"


WORKLOADS: dict[str, Callable[[Path, int], str]] = {
    "words": word_list,
    "lexc": lexc,
    "subsets": subsets,
    "markup": markup,
    "union": union,
    "cascade": cascade,
    "flags": flags,
    "priority": priority,
    "optimality": optimality,
    "complement": complement,
    "near-words": near_words,
    "repeated": repeated,
    "product": product,
    "tiny": tiny,
}

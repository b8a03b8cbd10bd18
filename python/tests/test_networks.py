import copy
import itertools
import operator
import pickle
import random

import pytest
import sandhi_fst as sandhi

STRINGS = ["".join(letters) for length in range(4) for letters in itertools.product("abc", repeat=length)]


def test_operators_agree_with_sets_also_across_engines():
    rng = random.Random(1)
    for _ in range(30):
        one, other = (set(rng.sample(STRINGS, rng.randrange(8))) for _ in range(2))
        engine = sandhi.Engine()
        # The other engine numbers its symbols differently.
        engine.regex(" ".join(rng.sample("abcxy", 5)))
        left, right = sandhi.words(one), engine.words(other)
        for operation in (operator.or_, operator.and_, operator.sub):
            assert list(operation(left, right)) == sorted(operation(one, other))
        assert set(left + right) == {first + second for first in one for second in other}
        assert set(left.cross(right).pairs()) == set(itertools.product(one, other))
        assert {word for word in STRINGS if word in ~right} == set(STRINGS) - other
        assert (left == right) == (one == other)
        assert bool(left) == bool(one)


@pytest.mark.parametrize(
    ("made", "expression"),
    [
        (lambda a, b: a @ b, "A .o. B"),
        (lambda a, b: a.priority_union(b), "A .P. B"),
        (lambda a, b: a.lenient_compose(b), "A .O. B"),
        (lambda a, b: a.ignore(b), "A / B"),
        (lambda a, b: a.shuffle(b), "A <> B"),
        (lambda a, b: a.union(b, a.star()), "A* | B"),
        (lambda a, b: a.containing(), "$A"),
        (lambda a, b: a.plus(), "A+"),
        (lambda a, b: a.optional(), "(A)"),
        (lambda a, b: a.repeat(2, 3), "A A (A)"),
        (lambda a, b: a.repeat(2, None), "A A+"),
        (lambda a, b: a.repeat(0, 0), "0"),
        (lambda a, b: a.upper(), "{ac} | d"),
        (lambda a, b: a.lower(), "{bc} | e"),
        (lambda a, b: a.invert(), "b:a c | e:d"),
        (lambda a, b: a.reverse(), "c a:b | d:e"),
    ],
)
def test_methods_mean_what_the_language_does(made, expression):
    a, b = sandhi.regex("a:b c | d:e"), sandhi.regex("b:x c | y")
    assert made(a, b) == sandhi.regex(expression, A=a, B=b)
    assert made(a, b) != a


def test_the_open_alphabet_survives_a_move_between_engines():
    rule = sandhi.Engine().regex(r"\a -> x")
    assert (sandhi.words(["abz"]) @ rule).down("abz") == ["axx"]


def test_lookup_of_one_word_and_of_many():
    english = sandhi.compile_file("examples/english.fom")
    assert english.up("leaves") == ["leaf+Noun+Pl", "leave+Verb+3Sg"]
    assert english.down("city+Noun+Pl") == ["cities"]
    words = ["knives", "", "xyzzy", "hoping"] * 10_000
    assert english.up_many(iter(words)) == [english.up(word) for word in words[:4]] * 10_000
    assert english.down_many(["city+Noun+Pl"]) == [["cities"]]
    assert english.up_many([]) == []


def test_the_order_of_results_does_not_depend_on_earlier_calls():
    expression = "a:[q1 | q2 | q3]"
    sandhi.regex("q3 q1 q2")
    assert sandhi.regex(expression).down("a") == sandhi.Engine().regex(expression).down("a")


def test_a_string_is_not_taken_for_a_list_or_a_network():
    network = sandhi.regex("a")
    for misuse in (
        lambda: network.up_many("abc"),
        lambda: sandhi.words("abc"),
        lambda: sandhi.pairs(["ab"]),
        lambda: network | "a",
    ):
        with pytest.raises(TypeError):
            misuse()


def test_data_is_never_read_as_notation():
    words = ["0", "?", "a b", "[x]*", "%", '"', ""]
    assert sorted(sandhi.words(words)) == sorted(words)
    assert list(sandhi.pairs([("a\tb", "c")]).pairs()) == [("a\tb", "c")]
    assert sandhi.pairs({"go": ["w", "ent"]}).alphabet == {"g", "o", "w", "ent"}


def test_endless_results_are_cut_with_a_warning():
    with pytest.warns(sandhi.TruncatedWarning, match="'a' has too many") as caught:
        assert sandhi.regex("a [0:h]*").down("a")[:3] == ["a", "ah", "ahh"]
    assert caught[0].filename == __file__
    assert sandhi.regex("a [0:h]*").down("a", n=2) == ["a", "ah"]


def test_iterators_are_lazy_and_obey_flags():
    assert list(itertools.islice(sandhi.regex("[a | b]*"), 5)) == ["", "a", "b", "aa", "ab"]
    flagged = sandhi.regex('["@P.N.1@" a | b] ["@R.N@" x:y | "@D.N@"]')
    assert list(flagged.pairs()) == [("ax", "ay"), ("b", "b")]
    assert list(flagged.words("lower")) == list(flagged.eliminate_flags().words("lower")) == ["ay", "b"]


def test_flags_on_one_side_of_a_composition_are_warned_of():
    lexicon, rule = sandhi.regex('a "@P.N.1@" b'), sandhi.regex("a -> x || _ b")
    with pytest.warns(sandhi.GrammarWarning, match="flag"):
        assert (lexicon @ rule).down("ab") == ["ab"]
    assert lexicon.compose(rule, flag_is_epsilon=True).down("ab") == ["xb"]


def test_arcs_rebuild_the_network():
    for expression in ("a -> b || _ c", r"\a ?:b [c:0]::1.5", "~[?*]"):
        network = sandhi.regex(expression)
        rebuilt = sandhi.from_arcs(network.arcs(), network.finals, network.alphabet)
        assert rebuilt == network
        assert list(rebuilt.arcs()) == [arc for state in network.states for arc in network.arcs(state)]


def test_from_arcs_keeps_the_shape_and_refuses_nonsense():
    network = sandhi.from_arcs([(0, 5, "a"), (0, 10**12, "a", "", 2)], {5: 0.5, 10**12: 0})
    assert list(network.arcs()) == [sandhi.Arc(0, 2, "a", "", 2.0), sandhi.Arc(0, 1, "a", "a", 0.0)]
    assert network.down("a", weights=True) == [("a", 0.5), ("", 2.0)]
    for arc in [(0, 1, sandhi.IDENTITY, "a"), (0, 1, "a", "a", float("nan"))]:
        with pytest.raises(sandhi.Error) as caught:
            sandhi.from_arcs([arc], [1])
        assert caught.value.code == "argument"
    with pytest.raises(sandhi.Error, match="no state 3"):
        network.arcs(3)


def test_weights():
    network = sandhi.pairs([("a", "x", 2), ("a", "y", 0.25), ("b", "z", 1)]) @ sandhi.regex("?*").weighted(1)
    assert network.is_weighted
    assert network.down("a", weights=True) == [("y", 1.25), ("x", 3.0)]
    assert network.down_many(["a", "b"], n=1) == [["y"], ["z"]]
    assert network.best_pairs(2) == [("a", "y", 1.25), ("b", "z", 2.0)]
    assert list(network.best(1).pairs()) == [("a", "y")]
    assert network.unweighted() == sandhi.regex("a:x | a:y | b:z") != network


@pytest.mark.parametrize("name", ["n.bin", "n.hfst", "n.hfstol", "n.ofst", "n.att", "n.prolog", "odd name; #1"])
@pytest.mark.parametrize("expression", ['{ğöz} "+Pl":{ler} | " ":0', "a:b::1.5 | c::-2"])
def test_files_round_trip(scratch, name, expression):
    network = sandhi.regex(expression)
    network.save(scratch / name)
    assert sandhi.load(scratch / name) == network


def test_a_format_that_would_lose_something_is_refused(scratch):
    for expression, format in [("a::1", "foma"), (r"\a", "att")]:
        with pytest.raises(sandhi.Error) as caught:
            sandhi.regex(expression).save("lossy", format)
        assert caught.value.code == "write"
    assert not (scratch / "lossy").exists()


def test_files_of_several_networks_and_of_words(scratch):
    sandhi.Engine().run("define A a ;\ndefine B b ;\nsave defined two.bin")
    assert {network.name: list(network) for network in sandhi.load_all("two.bin")} == {"A": ["a"], "B": ["b"]}
    with pytest.raises(sandhi.Error, match="2 networks"):
        sandhi.load("two.bin")
    (scratch / "words.txt").write_bytes("café\r\nthé\r\n".encode("latin-1"))
    with pytest.warns(sandhi.Notice, match="Windows-1252"):
        assert list(sandhi.load("words.txt", "words")) == ["café", "thé"]


@pytest.mark.parametrize("expression", [r'\a -> "\u000A" || _ "+Pl"', "a::123456.789012 | b", "a::0.5", "~[?*]"])
def test_pickles_are_exact(expression):
    network = sandhi.regex(expression).named("Kept")
    again = pickle.loads(pickle.dumps(network))
    assert (again.name, again.alphabet) == ("Kept", network.alphabet)
    assert again == network == copy.deepcopy(network)


def test_a_large_cascade_waits_for_its_lexicon():
    letters = "abcdefghijklmnop"
    rules = sandhi.regex("?*")
    for target, before, after in zip(letters, letters[1:], letters[2:], strict=False):
        rules @= sandhi.regex(f"{target} -> x || {before} ? ? _ ? ? {after}")
    assert not rules.is_built
    assert (sandhi.words(["bzzazzc"]) @ rules).down("bzzazzc") == ["bzzxzzc"]
    assert not rules.is_built

import itertools
import pickle

import pytest
import sandhi_fst as sandhi

FEATURES = """
segment a [+syl +voice] ;
segment t [-syl -voice +cor] ;
segment d [-syl +voice +cor] ;
segment p [-syl -voice -cor] ;
segment b [-syl +voice -cor] ;
"""


def sample(rule, letters, longest):
    words = ("".join(word) for length in range(longest + 1) for word in itertools.product(letters, repeat=length))
    return {word: rule.down(word)[0] for word in words}


def forms(derivation):
    return [(step.name, step.form, step.changed) for step in derivation.steps]


def test_a_trace_has_the_steps_of_scripts_and_of_operators():
    script = "define Lexicon {bade} | {bat} ;\ndefine Apocope e -> 0 ;\nregex Lexicon .o. Apocope .o. x -> y ;"
    grammar = sandhi.compile(script) @ sandhi.Engine().regex("d -> t").named("Devoicing")
    (derivation,) = grammar.trace("bade")
    assert (derivation.upper, derivation.lower) == ("bade", "bat")
    assert forms(derivation) == [
        ("Lexicon", "bade", False),
        ("Apocope", "bad", True),
        ("x -> y", "bad", False),
        ("Devoicing", "bat", True),
    ]
    upward = grammar.trace("bat", "up")
    assert sorted(one.upper for one in upward) == ["bade", "bat"]
    assert pickle.loads(pickle.dumps(upward)) == upward


def test_a_trace_prints_as_the_command_does():
    engine = sandhi.Engine()
    english = engine.compile_file("examples/english.fom")
    for word in ("hop+Verb+Past", "hop+Verb+Pl"):
        assert str(english.trace(word)) == engine.run(f"trace down {word}").rstrip("\n")


def test_each_step_has_its_weight():
    (derivation,) = (sandhi.regex("[a]::1") @ sandhi.regex("a:b::0.5")).trace("a")
    assert [(step.form, step.weight) for step in derivation.steps] == [("a", 1.0), ("b", 0.5)]


def test_a_lost_word_is_explained():
    trace = (sandhi.regex("a -> b") @ sandhi.regex("~$b").named("NoB")).trace("a")
    assert not trace and "NoB" in trace.explanation


def test_a_feature_rule_sees_the_unnamed_bundles_of_the_one_before():
    engine = sandhi.Engine()
    engine.run(FEATURES + "rule Mute: [+syl] -> [-voice] / _ .#. ;\nrule Spread: [-syl] -> [-voice] / _ [-voice] ;")
    by_script = engine.regex("{bada} .o. Mute .o. Spread")
    by_operators = engine.words(["bada"]) @ engine["Mute"] @ engine["Spread"]
    assert by_operators.down("bada") == by_script.down("bada")
    assert by_operators.down("bada")[0].startswith("bat")


def test_the_subregular_learners_find_their_functions():
    devoicing, spreading = sandhi.regex("d -> t || _ .#."), sandhi.regex("a -> n // n _")
    assert sandhi.learn_isl(sample(devoicing, "dta", 4), 2) == sandhi.regex("[d | t | a]*") @ devoicing
    assert sandhi.learn_ostia(sample(devoicing, "dta", 4).items()) == sandhi.regex("[d | t | a]*") @ devoicing
    assert sandhi.learn_osl(sample(spreading, "nta", 4), 2) == sandhi.regex("[n | t | a]*") @ spreading


def test_learned_rules_use_the_features_and_their_script_builds_the_network():
    engine = sandhi.Engine()
    engine.run(FEATURES)
    pairs = sample(sandhi.regex("d -> t, b -> p || _ .#."), "atdpb", 3) | {"tapata": "papata"}
    learned = engine.learn_rules(pairs)
    (rule,) = learned.rules
    assert "-voice" in rule and rule in learned.script
    assert learned.exceptions == (("tapata", "papata"),)
    assert learned.network.down("dababadab") == ["dababadap"]
    assert engine.compile(learned.script) == learned.network


@pytest.mark.parametrize(
    ("pairs", "k", "code"),
    [([], 2, "argument"), ([("a", "b")], 0, "argument"), ([("a", "b"), ("a", "c")], 2, "unsuitable")],
)
def test_unusable_samples(pairs, k, code):
    with pytest.raises(sandhi.Error) as caught:
        sandhi.learn_isl(pairs, k)
    assert caught.value.code == code

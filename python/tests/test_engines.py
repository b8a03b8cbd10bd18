import pickle
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import sandhi_fst as sandhi
from conftest import ENDLESS


def test_an_error_has_its_code_and_place():
    with pytest.raises(sandhi.Error) as caught:
        sandhi.Engine().run("echo first\nregex a | ] ;")
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.code, error.file, error.line, error.column) == ("syntax", "<script>", 2, 11)
        assert error.output == "first\n"
        assert error.message in str(error) and "regex a | ] ;" in str(error)


def test_no_part_of_an_expression_is_dropped():
    assert list(sandhi.regex("a ; # a comment")) == ["a"]
    with pytest.raises(sandhi.Error, match="text follows"):
        sandhi.regex("a ; b")


def test_errors_of_files(scratch):
    (scratch / "bad.att").write_text("0\t1\ta\ta\nx\ty\ta\ta\n")
    with pytest.raises(sandhi.Error) as caught:
        sandhi.load("bad.att")
    assert (caught.value.code, caught.value.file, caught.value.line) == ("format", "bad.att", 2)
    for read in (sandhi.load, sandhi.compile_file):
        with pytest.raises(sandhi.Error, match="absent") as caught:
            read("absent")
        assert (caught.value.code, caught.value.line) == ("read", None)
    with pytest.raises(sandhi.Error):
        sandhi.from_bytes(sandhi.regex("a b").to_bytes()[:-9])


def test_a_failed_assertion_and_an_empty_stack_are_errors():
    for script, code in [("regex a ;\nassert down a -> b", "assertion"), ("define A a ;", "stack")]:
        with pytest.raises(sandhi.Error) as caught:
            sandhi.compile(script)
        assert caught.value.code == code


def test_warnings_are_python_warnings_unless_strict():
    script = "define Vowel a ;\nregex Vowl ;"
    with pytest.warns(sandhi.GrammarWarning) as caught:
        sandhi.compile(script)
    assert (caught[0].message.code, caught[0].message.line, caught[0].filename) == ("misspelt-name", 2, __file__)
    with pytest.raises(sandhi.Error, match="Vowl"):
        sandhi.Engine(strict=True).run(script)


def test_definitions_and_the_stack():
    engine = sandhi.Engine()
    engine["Stem"] = sandhi.words(["cat"])
    assert engine.run("define Plural Stem s ;\nregex Plural ;\nprint words") == "cats\n"
    assert list(engine) == ["Stem", "Plural"] and "Plural" in engine
    assert engine["Plural"].name == "Plural"
    engine.push(sandhi.regex("x"))
    assert [list(network) for network in engine.stack] == [["cats"], ["x"]]
    del engine["Stem"]
    with pytest.raises(KeyError):
        engine["Stem"]
    with pytest.raises(sandhi.Error, match="reserved"):
        engine["no_good"] = sandhi.regex("a")


def test_functions_share_no_definitions():
    sandhi.compile("define Secret a ;\nregex Secret ;")
    assert list(sandhi.regex("Secret")) == ["Secret"]


def test_an_engine_works_after_an_error():
    engine = sandhi.Engine()
    for failing in (lambda: engine.run("define A a ;\nregex ["), lambda: engine.regex("nothing(A)")):
        with pytest.raises(sandhi.Error):
            failing()
        assert list(engine.compile("regex A ;")) == ["a"]


@pytest.mark.parametrize(
    "statement", ["system touch made", "save stack made", "print words > made", "write att > made", "print dot > made"]
)
def test_the_sandbox_forbids_writing_and_programs(scratch, statement):
    script = f"source examples/english.fom\n{statement}"
    with pytest.raises(sandhi.Error, match="sandbox"):
        sandhi.Engine(sandbox=True).run(script)
    assert not (scratch / "made").exists()
    sandhi.Engine().run(script)
    assert (scratch / "made").exists()


@pytest.mark.parametrize(("limit", "word"), [({"max_memory": 16 << 20}, "memory"), ({"time_limit": 0.5}, "time")])
def test_a_limit_stops_one_engine(limit, word):
    engine = sandhi.Engine(**limit)
    with pytest.raises(sandhi.Error, match=word) as caught:
        engine.regex(ENDLESS)
    assert caught.value.code == "limit"
    assert list(engine.regex("a")) == list(sandhi.regex("a")) == ["a"]


def test_cancelling_stops_one_engine_and_the_gil_is_free_meanwhile():
    cancelled, other = sandhi.Engine(), sandhi.Engine()
    with ThreadPoolExecutor() as pool:
        futures = [pool.submit(engine.regex, ENDLESS) for engine in (cancelled, other)]
        for engine, future in zip((cancelled, other), futures, strict=True):
            assert not future.done()
            while not engine.cancel():
                time.sleep(0.01)
            assert future.exception(timeout=60).code == "interrupted"
    assert list(cancelled.regex("a")) == ["a"]


def test_threads_share_a_network():
    english = sandhi.compile_file("examples/english.fom")
    start = threading.Barrier(4)

    def analyze(word):
        start.wait()
        return {result for _ in range(200) for result in english.up(word)}

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(analyze, ["cities", "knives"] * 2)) == [{"city+Noun+Pl"}, {"knife+Noun+Pl"}] * 2

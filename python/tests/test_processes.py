import multiprocessing
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import sandhi_fst as sandhi
from conftest import ENDLESS

PROGRAM = Path(sys.executable).with_name("sandhi")


def analyze(network):
    """Uses the threads of compiling and of batches."""
    rules = sandhi.regex("[a -> b || _ c] .o. [b -> c || c _] .o. [x -> y]")
    return network.up_many(["cities"] * 2000)[-1], rules.down("ac"), rules


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_multiprocessing_after_the_parent_has_used_threads(method):
    english = sandhi.compile_file("examples/english.fom")
    expected = analyze(english)
    assert expected[:2] == (["city+Noun+Pl"], ["bc"])
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(analyze, [english] * 3).get(timeout=120) == [expected] * 3


@pytest.mark.parametrize(
    "work",
    [
        f"sandhi.regex({ENDLESS!r})",
        "sandhi.regex('[a | b]*') + sandhi.regex('a [a | b]^30')",
        "sandhi.regex('[?:[a | b]]*').down_many(['x' * 15] * 100_000)",
        "sum(map(len, sandhi.regex('[a | b]*')))",
    ],
)
def test_ctrl_c_raises_keyboard_interrupt_and_spares_the_package(work):
    script = f"""
import signal
import sandhi_fst as sandhi
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    print("started", flush=True)
    {work}
except KeyboardInterrupt:
    print(sandhi.regex("a:b").down("a"))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "started\n"
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == "['b']\n"
        finally:
            process.kill()


def run(*command, input=""):
    return subprocess.run(command, input=input, capture_output=True, text=True, timeout=120)


def test_the_program_is_installed():
    done = run(PROGRAM, "-q", "-l", "examples/english.fom", "-e", "up knives", "-e", "save stack e.bin", "-s")
    assert (done.returncode, done.stdout) == (0, "knife+Noun+Pl\n")
    assert (
        run(sys.executable, "-m", "sandhi_fst", "lookup", "e.bin", input="cities\n").stdout
        == "cities\tcity+Noun+Pl\n\n"
    )
    assert run(PROGRAM, "--version").stdout == f"sandhi {sandhi.__version__}\n"
    assert run(PROGRAM, "-e", "regex [ ;", "-s").returncode == 1
    assert run(PROGRAM, "--no-such-option").returncode == 2


def test_links_to_the_program_act_as_foma(scratch):
    assert run(PROGRAM, "links", "bin").returncode == 0
    assert (scratch / "bin/foma").resolve() == PROGRAM.resolve()
    assert run("bin/foma", "-e", "regex a:b ;", "-e", "save stack ab.bin", "-s").returncode == 0
    assert run("bin/flookup", "ab.bin", input="b\n").stdout == "b\ta\n\n"
    assert run("bin/hfst-fst2txt", "ab.bin").stdout.startswith("0\t1\ta\tb")

import re
import shutil
from xml.etree import ElementTree

import nbformat
import pytest
import sandhi_fst as sandhi
from nbclient import NotebookClient

CELLS = {
    "import": "import sandhi_fst as sandhi",
    "define": "%%sandhi\ndefine Devoice d -> t || _ .#. ;",
    "push": "%%sandhi grammar\nregex [{bad} | {dab}] .o. Devoice ;",
    "print": "%%sandhi\ndown bad",
    "error": "%%sandhi\necho before\nregex [a ;",
    "warning": "%%sandhi\nregex Devoise ;",
    "trace": 'grammar.trace("bad")',
    "engine": "list(sandhi_engine)",
    "large": 'sandhi.regex("a^500")',
}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    """What a real kernel shows for each cell."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in CELLS.values()])
    resources = {"metadata": {"path": tmp_path_factory.mktemp("notebook")}}
    NotebookClient(notebook, timeout=120, allow_errors=True, resources=resources).execute()
    return {name: cell.outputs for name, cell in zip(CELLS, notebook.cells, strict=True)}


def words_in(svg):
    return {word for text in ElementTree.fromstring(svg).itertext() for word in text.split()}


def test_a_cell_shows_the_network_that_it_pushes_and_nothing_else(outputs):
    assert outputs["import"] == outputs["define"] == []
    assert {"d:t", "a", "b"} <= words_in(outputs["push"][0].data["image/svg+xml"])
    assert [output.text for output in outputs["print"]] == ["bat\n"]
    assert outputs["engine"][0].data["text/plain"] == "['Devoice']"


def test_an_error_shows_the_script_and_no_python(outputs):
    printed, error = outputs["error"]
    assert printed.text == "before\n"
    assert error.traceback[0].startswith("error")
    assert "regex [a ;" in "\n".join(error.traceback)


def test_a_warning_shows_the_script_and_no_python(outputs):
    text = outputs["warning"][0].text
    assert text.startswith("warning: `Devoise` is not defined") and ".py" not in text


def test_a_derivation_is_a_table(outputs):
    rows = re.findall(r"<tr.*?</tr>", outputs["trace"][0].data["text/html"])
    assert [re.findall(r">([^<]+)<", row) for row in rows[-2:]] == [["Devoice", "bat"], ["lower", "bat"]]


def test_a_large_network_says_why_it_is_not_drawn(outputs):
    data = outputs["large"][0].data
    assert "image/svg+xml" not in data
    assert "501 states" in data["text/html"] and "too large" in data["text/html"]


@pytest.mark.parametrize("has_graphviz", [True, False])
def test_symbols_stay_text_in_pictures(monkeypatch, has_graphviz):
    if has_graphviz and not shutil.which("dot"):
        pytest.skip("Graphviz is not installed")
    if not has_graphviz:
        monkeypatch.setenv("PATH", "")
    symbols = ["<b>", "&amp;", "a\\n", "ŋ", "</svg>"]
    svg = sandhi.pairs([(symbols, symbols)]).star().svg()
    assert set(symbols) <= words_in(svg)
    assert ("Graphviz" in svg or 'class="graph"' in svg) == has_graphviz


def test_symbols_stay_text_in_tables():
    html = sandhi.words(["<i>"]).named("<b>").compose(sandhi.regex("i -> j")).trace("<i>")._repr_html_()
    assert "<i>" not in html and "<b>" not in html
    assert "&lt;j&gt;" in html

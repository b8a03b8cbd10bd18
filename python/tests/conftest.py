import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# Determinizing this takes 2^31 states, so it runs until something stops it.
ENDLESS = "[a | b]* a [a | b]^30"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, beside a copy of the examples."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path

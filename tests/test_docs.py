"""The code in the README and the manual runs, and the manual covers the interface."""

import re
import runpy
import sys

import matplotlib.pyplot as plt
import pytest

import meanwave as mw
from cases import ROOT

PAGES = {page.name: page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
SMALLER = {
    "fibre_specimen": ["600"],
    "coated_fibres": ["1"],
    "jacketed_cable": ["2"],
    "split_ring_gap": ["2"],
    "pulse_through_rods": ["12"],
    "composite_fraction": ["1"],
    "stealthy_band": ["1"],
    "scanned_composite": ["2000"],
}
BLOCKS = {
    name: re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    for name, page in PAGES.items()
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize("name", [name for name, blocks in BLOCKS.items() if blocks])
def test_a_pages_code_runs(name, capsys):
    exec(compile("\n".join(BLOCKS[name]), name, "exec"), {"__name__": "__main__"})
    printed = capsys.readouterr().out
    assert printed
    assert not re.search(r"\bnanj?\b", printed)


@pytest.mark.parametrize(
    "script", sorted((ROOT / "docs" / "examples").glob("*.py")), ids=lambda path: path.stem
)
@pytest.mark.slow
def test_a_worked_example_passes_its_own_checks(script, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script.name, *SMALLER.get(script.stem, [])])
    runpy.run_path(str(script))
    assert capsys.readouterr().out


def test_every_public_name_is_documented():
    documented = set(re.findall(r"`(\w+)", PAGES["interface.md"].read_text("utf-8")))
    assert {name for name in dir(mw) if not name.startswith("_")} == set(mw.__all__) <= documented


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    targets = re.findall(r"\]\((?!http)([^)#]+)", PAGES[name].read_text("utf-8"))
    assert [target for target in targets if not (PAGES[name].parent / target).exists()] == []

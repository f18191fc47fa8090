"""The code in the README and the manual runs, and the manual covers the interface."""

import doctest
import inspect
import re
import runpy
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest

import meanwave as mw
import pages
from cases import ROOT

PAGES = {page.name: page for page in pages.PAGES}
SMALLER = {
    "fibre_specimen": ["600"],
    "coated_fibres": ["1"],
    "jacketed_cable": ["2"],
    "split_ring_gap": ["2"],
    "pulse_through_rods": ["12"],
    "composite_fraction": ["1"],
    "stealthy_band": ["1"],
    "stealthy_gap": ["80"],
    "open_channels": ["60"],
    "scanned_composite": ["2000"],
}
# In characters. The site's column is 736 px wide, with code in 13 px. The reference
# indents each level by 32 px.
COLUMN, INDENT = 90, 4
NUMBER = re.compile(r"[-+]?\d+(?:\.(\d*))?(e[-+]\d+)?")
CALLS = {name: call for name in mw.__all__ if inspect.isfunction(call := getattr(mw, name))}
del CALLS["read_julia_results"]  # its file is too long for an example
CALLS |= {f"Cluster.{name}": getattr(mw.Cluster, name) for name in ("t_matrix", "field", "solve")}


def agree(shown, printed):
    """Sampled numbers differ a little between processors, so only nearness is asked for."""

    def is_near(a, b):
        last_digit = float(f"1{a[2] or ''}") / 10 ** len(a[1] or "")
        return abs(float(a[0]) - float(b[0])) <= max(0.05 * abs(float(a[0])), 3 * last_digit)

    words = [NUMBER.sub("#", text).split() for text in (shown, printed)]
    numbers = zip(NUMBER.finditer(shown), NUMBER.finditer(printed), strict=False)
    return words[0] == words[1] and all(is_near(*pair) for pair in numbers)


class Checker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        return agree(want, got)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def test_outputs_are_compared_by_their_words_and_numbers():
    assert agree("T 0.1234 ± 0.0012", "T  0.1241 ± 0.0014")
    assert not agree("T 0.1234", "T 0.1434")
    assert not agree("T 1.0e-05", "T 1.0e-04")
    assert not agree("T 0.1234", "R 0.1234")


@pytest.mark.parametrize(
    "name", [n for n, p in PAGES.items() if "```python" in p.read_text("utf-8")]
)
def test_a_pages_code_runs_and_prints_what_the_page_shows(name):
    for block, printed in pages.run(PAGES[name]):
        assert not re.search(r"\bnanj?\b", printed)
        assert block["output"] is None or agree(block["output"], printed), printed


@pytest.mark.parametrize("name", CALLS)
def test_a_calls_example_runs(name):
    names = {"mw": mw, "np": np}
    example = doctest.DocTestParser().get_doctest(CALLS[name].__doc__, names, name, None, None)
    failed, attempted = doctest.DocTestRunner(Checker()).run(example)
    assert attempted > 0
    assert not failed


@pytest.mark.parametrize(
    "script", sorted((ROOT / "docs" / "examples").glob("*.py")), ids=lambda path: path.stem
)
@pytest.mark.slow
def test_a_worked_example_passes_its_own_checks(script, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script.name, *SMALLER.get(script.stem, [])])
    runpy.run_path(str(script))
    assert capsys.readouterr().out


@pytest.mark.parametrize("name", PAGES)
def test_a_pages_code_and_outputs_fit_the_sites_column(name):
    text = PAGES[name].read_text("utf-8")
    blocks = re.findall(r"^```\w*\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    lines = [line for block in blocks for line in block.splitlines()]
    # .ci/run needs the README's test command on one line, so docs/site.css wraps it.
    assert [line for line in lines if len(line) > COLUMN and "bin/pytest" not in line] == []


@pytest.mark.parametrize("name", mw.__all__)
def test_a_docstrings_examples_fit_the_sites_column(name):
    item = getattr(mw, name)
    members = inspect.getmembers(item) if inspect.isclass(item) else []
    for depth, each in [(1, item), *((2, m) for n, m in members if not n.startswith("_"))]:
        if "meanwave" in (getattr(getattr(each, "fget", each), "__module__", None) or ""):
            for example in doctest.DocTestParser().get_examples(inspect.getdoc(each) or ""):
                lines = [f">>> {line}" for line in example.source.splitlines()]
                lines += example.want.splitlines()
                assert [line for line in lines if len(line) > COLUMN - depth * INDENT] == []


def test_every_public_name_is_documented():
    documented = set(re.findall(r"`(\w+)", PAGES["interface.md"].read_text("utf-8")))
    assert {name for name in dir(mw) if not name.startswith("_")} == set(mw.__all__) <= documented


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    targets = re.findall(r"\]\((?!http)([^)#]+)", PAGES[name].read_text("utf-8"))
    assert [target for target in targets if not (PAGES[name].parent / target).exists()] == []

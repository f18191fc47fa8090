"""The rules of the C++ source, as docs/architecture.md states them."""

import re

from cases import ROOT

CORE = ROOT / "cpp" / "meanwave"
SOURCES = {path: path.read_text("utf-8") for path in sorted((ROOT / "cpp").rglob("*.[ch]pp"))}
ARCHITECTURE = (ROOT / "docs" / "architecture.md").read_text("utf-8")
FOLDERS = re.findall(r"^\| `([a-z]+)` \|", ARCHITECTURE, re.MULTILINE)


def code_of(text):
    return re.sub(r'//.*|"(\\.|[^"\\])*"', "", text)


def later_folders(folder, text):
    used = re.findall(r'#include "meanwave/(\w+)/', text)
    return sorted({other for other in used if FOLDERS.index(other) > FOLDERS.index(folder)})


def test_the_architecture_lists_every_folder():
    assert sorted(FOLDERS) == sorted(path.name for path in CORE.iterdir() if path.is_dir())


def test_a_folder_uses_only_those_above_it():
    assert later_folders("base", '#include "meanwave/solvers/cost.hpp"') == ["solvers"]
    found = {
        path.name: later_folders(path.parent.name, text)
        for path, text in SOURCES.items()
        if path.is_relative_to(CORE)
    }
    assert {name: folders for name, folders in found.items() if folders} == {}


def test_each_header_starts_by_saying_what_it_computes():
    headers = [path for path in SOURCES if path.suffix == ".hpp"]
    assert headers
    assert [path.name for path in headers if not SOURCES[path].startswith("// ")] == []


def test_the_cpp_avoids_what_windows_defines_differently():
    """`long` has 32 bits there, and windows.h makes macros of the other names."""
    assert SOURCES
    for path, text in SOURCES.items():
        assert re.findall(r"\b(?:long|\d+U?L|lround|near|far|small)\b", code_of(text)) == [], path

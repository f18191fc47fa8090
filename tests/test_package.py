"""The rules of the package's own source: what is private, and what help() shows."""

import ast
import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import meanwave as mw
from release.describe import public_members

PACKAGE = Path(mw.__file__).parent
TREES = {path.relative_to(PACKAGE): ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py")}
OTHER_LIBRARIES = {"_asdict", "_replace", "_getframe"}


def is_underscored(name):
    return name.startswith("_") and not name.endswith("__")


def foreign_members(tree):
    """Underscored members of other objects, unless this file defines them."""
    nodes = list(ast.walk(tree))
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)} | OTHER_LIBRARIES
    own |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return [
        ast.unparse(node)
        for node in nodes
        if isinstance(node, ast.Attribute)
        and is_underscored(node.attr)
        and node.attr not in own
        and ast.unparse(node.value) not in ("self", "super()")
    ]


def test_no_file_reaches_into_another():
    assert foreign_members(ast.parse("cylinder._local")) == ["cylinder._local"]
    assert {path: found for path, tree in TREES.items() if (found := foreign_members(tree))} == {}


@pytest.mark.parametrize("path", sorted(path for path in TREES if path.parent.name), ids=str)
def test_files_import_plain_names_at_their_top(path):
    tree = TREES[path]
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            assert not any(isinstance(n, ast.Import | ast.ImportFrom) for n in ast.walk(node))
        elif isinstance(node, ast.ImportFrom) and node.module == "meanwave":
            assert [alias.name for alias in node.names] == ["_core"]
        elif isinstance(node, ast.ImportFrom):
            assert not any(is_underscored(alias.name) for alias in node.names)
        elif isinstance(node, ast.Import) and path.parent.name != "_cli":
            assert "meanwave" not in [alias.name for alias in node.names]


def require_documented(name, item, words):
    text = item.__doc__ or ""
    assert text, f"{name} has no docstring"
    assert not text.startswith(f"{name}(") or inspect.isbuiltin(item), f"{name} has no docstring"
    assert [w for w in words if not re.search(rf"\b{w}\b", text)] == [], name


def require_readable(name, call):
    signature = inspect.signature(call)
    assert not re.search(r"numpy\.|typing\.|meanwave\._", str(signature)), name
    require_documented(name, call, set(signature.parameters) - {"self"})


@pytest.mark.parametrize("name", mw.__all__)
def test_help_explains_every_name_member_and_argument(name):
    item = getattr(mw, name)
    if inspect.isfunction(item):
        require_readable(name, item)
    elif not dataclasses.is_dataclass(item):
        require_documented(name, item, [])
    else:
        fields = {field.name for field in dataclasses.fields(item)}
        require_documented(name, item, fields)
        require_readable(name, item)
        for member in set(public_members(item)) - fields:
            found = getattr(item, member)
            if inspect.isfunction(found):
                require_readable(f"{name}.{member}", found)
            else:
                require_documented(f"{name}.{member}", found, [])

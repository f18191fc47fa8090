import ast
from importlib import resources

from meanwave import _core


def public(names):
    return {name for name in names if not name.startswith("_")}


def declared(body):
    return public(
        node.name if hasattr(node, "name") else node.target.id
        for node in body
        if hasattr(node, "name") or hasattr(node, "target")
    )


def test_the_installed_stubs_declare_what_the_core_has():
    package = resources.files("meanwave")
    assert package.joinpath("py.typed").is_file()
    body = ast.parse(package.joinpath("_core.pyi").read_text("utf-8")).body
    assert declared(body) == public(dir(_core))
    for node in body:
        if isinstance(node, ast.ClassDef) and not node.bases:
            assert declared(node.body) == public(dir(getattr(_core, node.name)))

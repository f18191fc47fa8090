"""Sphinx's settings. From the project's folder: sphinx-build -W -c docs . build/site"""

import inspect
import re
import shutil
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

import meanwave

project = html_title = "meanwave"
root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "docs/tutorials/*.md"]
exclude_patterns = ["build", ".*"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "literal"
smartquotes = False
autodoc_typehints = "none"
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_rtype = False
add_module_names = False
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_static_path = html_css_files = ["site.css"]
html_show_copyright = html_copy_source = False
html_math_renderer = "mathml"  # which browsers draw themselves, so the site needs no network


def contents(readme: str) -> str:
    """The site's menu: a part for each of the README's tables of pages."""
    trees = []
    for table in readme.partition("## Manual")[2].split("\n\n"):
        if pages := re.findall(r"^\| \[(.+?)\]\((.+?)\.md\)", table, re.MULTILINE):
            entries = "\n".join(f"{title} <{path}>" for title, path in pages)
            caption = table.split("|")[1].strip()
            trees.append(f"```{{toctree}}\n:hidden:\n:caption: {caption}\n{entries}\n```")
    return "\n\n".join(trees)


def reference() -> str:
    parts: dict[str, list[str]] = {
        "Calls": [],
        "Inputs": [],
        "Results": [],
        "Warnings and errors": [],
    }
    for name in sorted(meanwave.__all__):
        item = getattr(meanwave, name)
        if not inspect.isclass(item):
            parts["Calls"].append(f".. autofunction:: meanwave.{name}")
        elif issubclass(item, Exception):
            parts["Warnings and errors"].append(f".. autoexception:: meanwave.{name}")
        else:
            part = "Results" if hasattr(item, "to_csv") else "Inputs"
            signature = "()" if part == "Results" else ""  # their constructors are private
            options = "\n   :members:\n   :inherited-members:"
            parts[part].append(f".. autoclass:: meanwave.{name}{signature}{options}")
    return "\n\n".join(
        f"## {title}\n\n```{{eval-rst}}\n" + "\n\n".join(entries) + "\n```"
        for title, entries in parts.items()
    )


def add_generated_parts(_: Sphinx, page: str, source: list[str]) -> None:
    if page == "README":
        source[0] += "\n\n" + contents(source[0])
    elif page == "docs/reference":
        source[0] += "\n\n" + reference()


def keep_signs(*arguments: list[str]) -> None:
    """Docstrings write k* and |T|, which reStructuredText would take for markup."""
    lines, is_example = arguments[-1], False
    for index, line in enumerate(lines):
        is_example = line.strip().startswith(">>>") or (is_example and bool(line.strip()))
        if not is_example:
            lines[index] = re.sub(r"(`+[^`]*`+)|([*|])", lambda m: m[1] or "\\" + m[2], line)


def write_mathml(writer: HTML5Translator, node: nodes.Element) -> None:
    if isinstance(node, nodes.math_block):
        formula = convert(node.astext(), display="block")
        writer.body.append(f'<div style="overflow-x: auto; padding: 0.6em 0">{formula}</div>')
    else:
        writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def add_front_page(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
    app.connect("source-read", add_generated_parts)
    app.connect("autodoc-process-docstring", keep_signs, priority=400)
    app.connect("build-finished", add_front_page)

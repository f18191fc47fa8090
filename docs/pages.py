"""Runs the manual's code. As a script, it writes the outputs and pictures of its pages anew."""

import contextlib
import io
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

DOCS = Path(__file__).resolve().parent
PAGES = [*sorted(DOCS.parent.glob("*.md")), *sorted(DOCS.rglob("*.md"))]
BLOCK = re.compile(r"```python\n(?P<code>.*?)```(?:\n\n```text\n(?P<output>.*?)```)?", re.DOTALL)


def run(page: Path) -> Iterator[tuple[re.Match[str], str]]:
    """Each block of Python, with what it prints. The current folder gets the data files."""
    for table in DOCS.rglob("*.csv"):
        shutil.copy(table, ".")
    names = {"__name__": "__main__"}
    for block in BLOCK.finditer(page.read_text("utf-8")):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(block["code"], page.name, "exec"), names)
        yield block, printed.getvalue()


def refresh(page: Path) -> None:
    text = page.read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for block, printed in reversed(list(run(page))):
            if block["output"] is not None:
                text = text[: block.start("output")] + printed + text[block.end("output") :]
        for picture in Path().glob("*.png"):
            if f"images/{picture.name}" in text:
                shutil.copy(picture, DOCS / "images")
    page.write_text(text, "utf-8")


if __name__ == "__main__":
    for each in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        if "```text" in each.read_text("utf-8"):
            refresh(each)

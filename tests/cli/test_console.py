"""The commands on a console that cannot show Greek letters, as on Windows."""

import os
import subprocess
import sys

import pytest


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_message_is_spelt_out(encoding, tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "meanwave", "run", "φ±ω.toml"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": encoding},
        capture_output=True,
    )
    assert ("phi±omega" if encoding == "cp1252" else "phi+/-omega") in done.stderr.decode(encoding)

"""An old checkpoint is written back in today's format. tests/release checks what it resumes to."""

import json
import re
import shutil
from pathlib import Path

import pytest

import meanwave as mw
from release import program_c33a70c as program
from stopping import Stopping, stored_samples

pytestmark = pytest.mark.filterwarnings("ignore::meanwave.MeanwaveWarning")
MANUAL = (Path(__file__).parents[2] / "docs" / "files.md").read_text(encoding="utf-8")


def names_in(state):
    """Fails on a list that mixes kinds, whose places would each have a meaning of their own."""
    if isinstance(state, list):
        assert len({type(item) for item in state}) <= 1
        return set().union(*map(names_in, state))
    if not isinstance(state, dict) or "type" in state:  # a number or an array
        return set()
    return set(state).union(*map(names_in, state.values()))


@pytest.mark.usefixtures("_with_the_recorded_pulse")
@pytest.mark.parametrize("name", ["rare", "slab-tolerance", "wavenumber-solid", "signal"])
def test_every_part_of_the_state_gets_a_name_that_the_manual_explains(name, tmp_path):
    path = tmp_path / "run.json"
    shutil.copy(program.RECORD / "checkpoints" / f"{name}-stopped.json", path)
    before = stored_samples(path)
    with pytest.raises(KeyboardInterrupt):
        program.resume(name, path, executor=Stopping(after=0))
    stored = json.loads(path.read_text())
    assert (stored["version"], stored_samples(path)) == (4, before)
    names = names_in(stored["content"]["runs"])
    assert {"levels", "moments"} <= names <= set(re.findall(r"`(\w+)`", MANUAL))


def test_a_wavenumber_that_fits_two_waves_resumes_from_version_3(tmp_path):
    """Release c33a70c wrote the file in its fourth trial, and resumed it to this value."""
    path = shutil.copy(Path(__file__).with_name("long-waves-version-3.json"), tmp_path)
    fibres = mw.Species(mw.Elastic(1.0, mw.Solid(2.2, 4.4, 2.6)), volume_fraction=0.05)
    material = mw.Material(fibres, mw.Solid(1.1, 2.1, 0.95))
    found = mw.sampled_wavenumber(material, 0.004, rtol=0.02, wave="SV", checkpoint=path)
    assert abs(found.wavenumber - (4.149434e-3 + 5.842e-7j)) < 0.01 * found.stderr

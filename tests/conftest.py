import importlib
import json
import os

import numpy as np
import pytest
from hypothesis import settings

import meanwave as mw

os.environ["MPLBACKEND"] = "agg"
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(params=mw.simd_levels())
def simd_level(request):
    """Runs a test at every level that this processor has."""
    before = mw.simd_level()
    mw.set_simd_level(request.param)
    yield request.param
    mw.set_simd_level(before)


@pytest.fixture
def _with_the_recorded_pulse(monkeypatch):
    """A checkpoint knows its pulse to the last bit, and NumPy's exp differs between processors."""
    program = importlib.import_module("release.program_c33a70c")
    values = json.loads((program.RECORD.parent / "c33a70c-pulse.json").read_text())
    np.testing.assert_allclose(values, program.PULSE.values, rtol=1e-14)
    monkeypatch.setattr(program, "PULSE", mw.Pulse(program.PULSE.times, values))

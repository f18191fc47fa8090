import os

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

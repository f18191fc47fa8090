"""A job of hours says so at its start. These tests stop it there, since warnings are errors."""

import itertools
import time

import numpy as np
import pytest

import cases
import meanwave as mw
from meanwave._base import long_jobs, progress
from meanwave._base.notices import gathered_doubts

SWEEP = np.linspace(0.1, 1, 200)
LARGE = cases.cylinder(fraction=0.2, radius=400.0)
GRID = mw.Cluster(cases.HARD, 3.0 * np.mgrid[:200, :200].reshape(2, -1).T)


@pytest.mark.parametrize(
    ("call", "size"),
    [
        (lambda: mw.dispersion(cases.material(), np.linspace(100, 150, 3000)), "ka = 150, 3000"),
        (
            lambda: mw.effective_t_matrix(LARGE, 5 * SWEEP.repeat(5), 2, "auto"),
            "ka = 5, 32,000 part",
        ),
        (lambda: mw.monte_carlo(LARGE, SWEEP, 2), "ka = 1, 32,000 particles"),
        (lambda: mw.compare(LARGE, SWEEP, 2), "ka = 1, 32,000 particles"),
        (lambda: mw.monte_carlo(cases.cylinder(), 1, 2, samples=10**10), "ka = 1, 20 particles"),
        (
            lambda: mw.sample_slab(mw.Slab(LARGE.material, 200.0), SWEEP),
            r"ka = 1, [\d,]+ particles",
        ),
        (lambda: GRID.t_matrix(np.linspace(0.3, 0.5, 2000), 2), "ka = 0.5, 40,000 particles"),
        (
            lambda: mw.signal(
                LARGE, mw.PlaneWave(), mw.Pulse.gaussian(0.5), (500, 0), [0], samples=50
            ),
            "32,000",
        ),
    ],
)
def test_a_long_job_tells_its_size_and_an_estimate(call, size):
    with pytest.raises(mw.LongJobWarning, match=rf"about [\d.]+ (hours|days|years), with .*{size}"):
        call()


def test_a_job_that_no_formula_foresees_is_caught_by_its_pace(monkeypatch):
    clock = itertools.count(step=2)
    monkeypatch.setattr(long_jobs.time, "monotonic", lambda: next(clock))
    with pytest.raises(mw.LongJobWarning, match=r"about 5\.6 hours"):
        mw.wavenumber(cases.material(), np.linspace(0.1, 0.2, 10_000), threads=1)


def test_progress_that_falls_back_is_no_sign_of_a_long_job(monkeypatch):
    clock = itertools.count(step=3)
    monkeypatch.setattr(long_jobs.time, "monotonic", lambda: next(clock))
    with gathered_doubts() as doubts, progress.progress_bar(1, False) as advance:
        for done in 0.3, 0.1, 0.2, 0.30001, 0.6:
            advance(done)
    assert not doubts


def test_one_long_step_still_shows_progress_and_a_quick_one_need_not(capsys, monkeypatch):
    with progress.progress_bar(1, progress.IfSlow("quick")) as advance:
        advance(1)
    assert not capsys.readouterr().err
    monkeypatch.setattr(progress, "FIRST_LOG_GAP", 0)
    with progress.progress_bar(1, progress.IfSlow("slow")):
        for _ in range(600):
            if "slow: 0% after" in capsys.readouterr().err:
                return
            time.sleep(0.1)
    pytest.fail("nothing was shown")

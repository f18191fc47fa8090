"""Checkpoints, signals, forks and other processes."""

import multiprocessing
import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import cases
import meanwave as mw
from release import program_f158d79 as program
from release.program_f158d79 import RECORD
from stopping import stored_samples

SMALL = cases.cylinder(cases.HARD, 0.08, 8)
PREAMBLE = """
import signal, numpy as np, meanwave as mw
signal.signal(signal.SIGINT, signal.default_int_handler)
def cylinder(radius):
    return mw.Cylinder(mw.Material(mw.Species(mw.Hard(1), volume_fraction=0.08)), radius)
print(flush=True)
"""


def run(**options):
    return mw.monte_carlo(
        **{"cylinder": SMALL, "omega": [0.4, 0.8], "modes": 2, "rtol": 0.01, "seed": 1, **options}
    )


def start(code):
    child = subprocess.Popen(
        [sys.executable, "-c", PREAMBLE + code],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    child.stdout.readline()
    return child


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize(
    "code",
    [
        "mw.monte_carlo(cylinder(20), 1.0, 4, samples=10**12, order=4, threads=1)",
        "mw.monte_carlo(cylinder(150), 1.0, 4, samples=10**6, order=3, threads=2)",
        "mw.sample_field(cylinder(20), mw.PlaneWave(), 1.0, np.ones((10**4, 2)), 10**9, order=4)",
        "mw.draw_cluster(cylinder(600), 1).t_matrix([1.0] * 999, 4, 3)",
        "mw.sampled_wavenumber(cylinder(9).material, [1.0] * 999, threads=2)",
    ],
)
def test_ctrl_c_stops_what_would_run_for_days(code):
    child = start(code)
    time.sleep(0.7)
    child.send_signal(signal.SIGINT)
    try:
        assert "KeyboardInterrupt" in child.communicate(timeout=20)[1]
    finally:
        child.kill()


@pytest.mark.parametrize("death", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_a_killed_run_resumes_to_the_same_result(tmp_path, death):
    path = tmp_path / "run.json"
    child = start(
        "mw.monte_carlo(cylinder(8), [0.4, 0.8], 2, rtol=3e-4, seed=1, order=4, threads=1, "
        f"checkpoint={str(path)!r})"
    )
    wait_until(lambda: stored_samples(path) > 0)
    child.send_signal(death)
    child.communicate()
    partial = stored_samples(path)
    resumed = run(rtol=3e-4, order=4, checkpoint=path, seed=None)
    assert 0 < partial < stored_samples(path)
    assert resumed == run(rtol=3e-4, order=4)


def test_a_run_continues_to_a_tighter_tolerance_and_a_higher_order(tmp_path):
    path = tmp_path / "run.json"
    rough, fine = run(rtol=0.03, checkpoint=path), run(rtol=0.002, checkpoint=path)
    fresh = run(rtol=0.002, seed=2)
    assert fine.order > rough.order
    assert np.all(fine.stderr <= 0.002 * np.abs(fine.values))
    assert np.all(np.abs(fine.values - fresh.values) < 3.3 * np.hypot(fine.stderr, fresh.stderr))
    np.testing.assert_array_equal(run(rtol=0.03, checkpoint=path).values, fine.values)


def test_plain_sampling_continues_with_more_samples(tmp_path):
    options = {"rtol": None, "order": 3, "checkpoint": tmp_path / "run.json"}
    run(samples=100, **options)
    np.testing.assert_allclose(
        run(samples=900, **options).values, run(samples=900, rtol=None, order=3).values, rtol=1e-13
    )
    with pytest.raises(ValueError, match="already holds 900"):
        run(samples=50, **options)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"cylinder": cases.cylinder(cases.HARD, 0.09, 8)},
            r"species\[0\].volume_fraction is 0.08 there and 0.09 here",
        ),
        ({"cylinder": cases.cylinder(cases.SOFT, 0.08, 8)}, "particle is Hard there and Soft here"),
        ({"omega": [0.4, 0.9]}, r"omega\[1\] is 0.8"),
        ({"seed": 2}, "seed is 1"),
        ({"packing": "paper"}, "packing is 'window'"),
        ({"modes": 3, "order": 2}, "modes is 2 .* order is None"),
    ],
)
def test_another_problems_checkpoint_is_refused_and_kept(tmp_path, change, message):
    path = tmp_path / "run.json"
    run(rtol=0.05, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=message):
        run(checkpoint=path, **change)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "not a meanwave checkpoint"),
        (lambda text: text.replace('"rtol": 0.05', '"rtol": 0.06'), "damaged"),
        (lambda text: text.replace('"version": 4', '"version": 99'), "upgrade"),
    ],
)
def test_a_damaged_checkpoint_is_refused(tmp_path, damage, message):
    path = tmp_path / "run.json"
    run(rtol=0.05, checkpoint=path)
    path.write_text(damage(path.read_text()))
    with pytest.raises(ValueError, match=message):
        run(checkpoint=path)


def test_a_full_disk_loses_neither_the_checkpoint_nor_the_run(tmp_path):
    path = tmp_path / "run.json"
    run(rtol=0.05, checkpoint=path)
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.warns(mw.MeanwaveWarning, match="could not write the checkpoint"):
            result = run(checkpoint=path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (path.read_bytes(), os.listdir(tmp_path)) == (before, ["run.json"])
    assert run(checkpoint=path) == result


def test_a_checkpoint_that_cannot_be_written_fails_at_once(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing"):
        run(rtol=1e-9, checkpoint=tmp_path / "missing" / "run.json")


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_threads_work_in_a_forked_child():
    parent = run(threads=2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        child = pool.apply_async(
            mw.monte_carlo, (SMALL, [0.4, 0.8], 2), {"rtol": 0.01, "seed": 1, "threads": 2}
        )
        assert child.get(timeout=60) == parent


@pytest.mark.parametrize(
    "pool",
    [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, multiprocessing.get_context("spawn"))],
)
def test_any_executor_gives_the_local_result(pool):
    with pool(2) as executor:
        assert run(rtol=0.003, executor=executor) == run(rtol=0.003)
        assert mw.effective_t_matrix(SMALL, [0.4, 0.8], executor=executor) == mw.effective_t_matrix(
            SMALL, [0.4, 0.8]
        )
        assert mw.dispersion(SMALL.material, [0.4, 0.8], executor=executor) == mw.dispersion(
            SMALL.material, [0.4, 0.8]
        )


@pytest.mark.slow
def test_dask_gives_the_local_result_when_a_worker_is_killed():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        address, victim = next(iter(client.run(os.getpid).items()))

        def kill_when_busy():
            wait_until(
                lambda: any(key.startswith("run_task") for key in client.processing()[address])
            )
            os.kill(victim, signal.SIGKILL)

        killer = threading.Thread(target=kill_when_busy)
        killer.start()
        remote = run(rtol=7e-4, order=4, executor=client)
        killer.join()
        client.wait_for_workers(2)
        assert victim not in client.run(os.getpid).values()
        assert remote == run(rtol=7e-4, order=4)
        assert mw.effective_t_matrix(SMALL, [0.4, 0.8], executor=client) == mw.effective_t_matrix(
            SMALL, [0.4, 0.8]
        )


def test_a_resume_keeps_a_lower_cap(tmp_path):
    path = shutil.copy(RECORD / "checkpoint-tolerance.json", tmp_path)
    for cap in 700, 3000:
        before = stored_samples(Path(path))
        with pytest.warns(mw.AccuracyWarning, match=f"cap of {cap}"):
            result = run(
                omega=program.OMEGA, modes=1, rtol=1e-4, seed=7, samples=cap, checkpoint=path
            )
        assert result.samples.max() <= max(cap, before) + 1


def test_slow_samples_go_to_an_executor_a_batch_at_a_time():
    sizes = []

    class Watched(ThreadPoolExecutor):
        def submit(self, task, *arguments):
            sizes.extend(len(starts) for starts in arguments if isinstance(starts, range))
            return super().submit(task, *arguments)

    def slow(filled, rng):
        time.sleep(0.004)
        return [(0, 0)]

    with Watched(2) as executor:
        run(omega=0.4, rtol=None, samples=700, order=1, packing=slow, executor=executor)
    assert len(sizes) > 6
    assert max(sizes) == 1

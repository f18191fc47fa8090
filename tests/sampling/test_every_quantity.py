"""What the one sampler gives each sampled quantity: any workers, resuming and merging."""

import contextlib
import dataclasses
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial

import numpy as np
import pytest

import cases
import meanwave as mw
from cases import HARD
from meanwave._base import progress
from meanwave._sampling import sampler
from meanwave._sampling.quantity import CoreQuantity
from stopping import Stopping

SMALL, PLATE = cases.cylinder(HARD, 0.08, 8), mw.Slab(cases.material(HARD, 0.05), 6)
BUBBLY = cases.material(mw.Resonator(1, 0.6, 3), 0.1)
WAVE, PULSE = mw.PlaneWave(), mw.Pulse.gaussian(0.5, 0.4, delay=0)
POINTS, TIMES = [(12, 0), (-10, 3)], np.linspace(-20, 60, 50)
CALLS = {
    "monte_carlo": partial(mw.monte_carlo, SMALL, [0.4, 0.8], 1, samples=4000, order=4),
    "sample_t_matrices": partial(mw.sample_t_matrices, SMALL, 0.4, 1, samples=2000, order=4),
    "sample_field": partial(mw.sample_field, SMALL, WAVE, 0.4, POINTS, samples=2000, order=4),
    "sample_slab": partial(mw.sample_slab, PLATE, [0.4, 0.8], samples=600, order=3, period=60),
    "sampled_wavenumber": partial(mw.sampled_wavenumber, BUBBLY, 0.3, rtol=0.01),
    "signal": partial(mw.signal, SMALL, WAVE, PULSE, POINTS, TIMES, samples=5, order=2),
    "homogenise": partial(mw.homogenise, cases.material(HARD, 0.4), rtol=0.003, packing="window"),
}
each_call = pytest.mark.parametrize("name", CALLS)


@cache
def alone(name, seed=1):
    return CALLS[name](seed=seed, threads=1)


@pytest.fixture(scope="module", params=["processes", "dask"])
def executor(request):
    if request.param == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool
        return
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    options |= {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        yield client


@each_call
def test_any_workers_give_one_result(name, executor):
    assert CALLS[name](seed=1, executor=executor) == alone(name)


@each_call
def test_a_stopped_run_resumes_on_threads_to_the_same_result(name, tmp_path, capsys):
    path = tmp_path / "run.json"
    with pytest.raises(KeyboardInterrupt):
        CALLS[name](seed=1, executor=Stopping(after=3), checkpoint=path)
    assert CALLS[name](threads=3, checkpoint=path, progress="resumed") == alone(name)
    assert "resumed: 100%" in capsys.readouterr().err
    counter = Stopping()
    assert CALLS[name](executor=counter, checkpoint=path) == alone(name)
    assert counter.tasks <= 2  # one for each frequency, to look at its run
    with pytest.raises(ValueError, match="different problem: seed"):
        CALLS[name](seed=2, checkpoint=path)


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("sample_t_matrices", CALLS["monte_carlo"]),
        ("sample_t_matrices", partial(mw.sample_t_matrices, SMALL, 0.4, 2, order=4)),
        ("sample_field", partial(mw.sample_field, SMALL, WAVE, 0.4, [(12, 0), (9, 9)], order=4)),
        ("sample_field", partial(mw.sample_field, SMALL, 2 * WAVE, 0.4, POINTS, order=4)),
        ("signal", partial(mw.signal, SMALL, WAVE, PULSE, POINTS, TIMES + 1, order=2)),
        ("signal", partial(CALLS["signal"], scattered=True)),
    ],
)
def test_a_checkpoint_goes_on_to_more_samples_but_to_no_other_problem(name, other, tmp_path):
    path = tmp_path / "run.json"
    CALLS[name](samples=3, seed=1, checkpoint=path)
    np.testing.assert_allclose(CALLS[name](checkpoint=path), alone(name), atol=1e-12)
    with pytest.raises(ValueError, match="different problem"):
        other(samples=5000, checkpoint=path)


@each_call
def test_saved_runs_merge_to_a_smaller_error(name, tmp_path):
    first, second = alone(name), alone(name, 2)
    second.save(tmp_path / "second.nc")
    merged = mw.merge(first, mw.load(tmp_path / "second.nc"))
    assert (type(merged), merged.seeds, merged.seed) == (type(first), (1, 2), None)
    assert np.mean(merged.stderr) < 0.9 * np.mean([first.stderr, second.stderr])
    merged.save(tmp_path / "merged.nc")
    assert mw.load(tmp_path / "merged.nc") == merged
    with pytest.raises(ValueError, match="same seed"):
        mw.merge(merged, first)
    with pytest.raises(ValueError, match="one problem merge, but packing"):
        mw.merge(first, dataclasses.replace(second, packing="equilibrium"))


def test_merged_fields_and_signals_are_those_of_all_their_layouts():
    layouts = [mw.draw_cluster(SMALL, seed, index=i) for seed in (1, 2) for i in range(seed + 2)]
    fields = np.array([layout.field(WAVE, 0.4, POINTS, 4) for layout in layouts])
    merged = mw.merge(CALLS["sample_field"](samples=seed + 2, seed=seed) for seed in (1, 2))
    np.testing.assert_allclose(merged.mean, fields.mean(axis=0))
    np.testing.assert_allclose(merged.incoherent_intensity, fields.var(axis=0, ddof=1))

    waves = [mw.signal(layout, WAVE, PULSE, POINTS, TIMES, order=2).values for layout in layouts]
    merged = mw.merge(CALLS["signal"](samples=seed + 2, seed=seed) for seed in (1, 2))
    np.testing.assert_allclose(merged.values, np.mean(waves, axis=0), atol=1e-12)
    np.testing.assert_allclose(merged.spread, np.std(waves, axis=0, ddof=1), atol=1e-12)


def test_merged_slabs_conserve_energy_and_have_the_spread_of_their_runs():
    runs = [CALLS["sample_slab"](samples=1, seed=seed, threads=1) for seed in range(30)]
    merged, values = mw.merge(runs), np.array([run.values for run in runs])
    diffuse = merged.diffuse_reflection + merged.diffuse_transmission
    np.testing.assert_allclose(np.sum(abs(merged.values) ** 2, axis=-1) + diffuse, 1, atol=1e-8)
    np.testing.assert_allclose(merged.stderr, values.std(axis=0, ddof=1) / np.sqrt(30))


def test_a_merged_wavenumber_keeps_its_truncation_error():
    one = dataclasses.replace(
        alone("sampled_wavenumber"), stderr=5e-4, stderr_of_real=5e-4, truncation_shift=3e-4 + 0j
    )
    merged = mw.merge(dataclasses.replace(one, seeds=(seed,)) for seed in range(400))
    assert merged.stderr == pytest.approx(3e-4, rel=0.01)


def test_what_cannot_merge_is_named():
    theory = mw.signal(SMALL, WAVE, PULSE, POINTS, TIMES)
    with pytest.raises(ValueError, match="only sampled signals"):
        mw.merge(theory, theory)
    with pytest.raises(TypeError, match="one kind merge, got FieldMap and Samples"):
        mw.merge(alone("sample_field"), alone("sample_t_matrices"))
    receivers = [mw.Transducer(point, 2) for point in POINTS]
    faces = mw.signal(SMALL, WAVE, PULSE, receivers, TIMES, samples=2, order=2, seed=2)
    with pytest.raises(ValueError, match="receivers"):
        mw.merge(alone("signal"), faces)


def test_a_signals_packing_function_need_not_pickle(executor):
    def call(**options):
        return CALLS["signal"](packing=lambda _, rng: rng.uniform(-3, 3, (1, 2)), seed=1, **options)

    assert call(executor=executor) == call()


def test_a_saved_signal_says_how_its_layouts_were_drawn(tmp_path):
    options = {"samples": 2, "packing": "equilibrium", "order": 1, "width": 20}
    mw.signal(PLATE, mw.GaussianBeam(4), PULSE, POINTS, TIMES, **options).save(tmp_path / "s.nc")
    loaded = mw.load(tmp_path / "s.nc")
    assert (loaded.packing, loaded.order, loaded.width) == ("equilibrium", 1, 20)


@pytest.mark.parametrize(
    "call",
    [
        partial(mw.monte_carlo, cases.cylinder(HARD, 0.2, 16), 0.4, 1, order=3, rtol=0.02),
        partial(mw.sample_slab, PLATE, 0.4, order=3, period=60, rtol=0.01),
        CALLS["sampled_wavenumber"],
        CALLS["homogenise"],
    ],
    ids=lambda call: call.func.__name__,
)
def test_progress_moves_within_one_frequency(call, monkeypatch):
    shown = []
    monkeypatch.setattr(sampler, "SECONDS_BETWEEN_REPORTS", 0)
    monkeypatch.setattr(sampler, "progress_bar", lambda *_: contextlib.nullcontext(shown.append))
    call(seed=1, threads=1)
    assert shown[-1] == 1
    assert 0.02 < shown[len(shown) // 2] < 0.98


@pytest.mark.parametrize("threads", [1, 2])
def test_progress_moves_during_the_pilot(threads, monkeypatch):
    """The display's own thread must show the pilot while `plan` has not returned."""
    shown, plan = [], CoreQuantity.plan

    def lingering(*arguments):
        planned, deadline = plan(*arguments), time.monotonic() + 30
        while not any(shown) and time.monotonic() < deadline:
            time.sleep(0.05)
        assert 0 < max(shown) < 0.2
        return planned

    monkeypatch.setattr(progress, "_display", lambda *_: contextlib.nullcontext(shown.append))
    monkeypatch.setattr(CoreQuantity, "plan", lingering)
    mw.monte_carlo(
        cases.cylinder(HARD, 0.1, 8), 0.4, 1, rtol=0.02, seed=1, threads=threads, progress=True
    )
    assert max(shown) == shown[-1] == 1

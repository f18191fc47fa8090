"""What a release stored opens whole, and what it wrote keeps its columns."""

import csv
import json
import shutil
from copy import deepcopy

import numpy as np
import pytest

import meanwave as mw
from meanwave._cli.main import main
from release import RELEASES
from release import program_f158d79 as first
from release.describe import SLAB_MEANS, agree, array_of, changes, estimate, exempt, plain, recorded
from stopping import Stopping, stored_samples

pytestmark = pytest.mark.filterwarnings("ignore::meanwave.MeanwaveWarning")
ANSWERS = "values", "reflection", "transmission", "wavenumber", "best", "diffuse", "extinction"
KEYS = {
    "label",
    "method",
    "mode",
    "scattered_mode",
    "scattered_wave",
    "incident_wave",
    "names",
    "omega",
}
every_result = pytest.mark.parametrize(
    ("release", "kind"),
    [(name, kind) for name, program in RELEASES.items() for kind in recorded(program, "results")],
)
LATER = {name: program for name, program in RELEASES.items() if program is not first}
every_run = pytest.mark.parametrize(
    ("release", "name"),
    [
        pytest.param(release, name, marks=pytest.mark.slow if name == "fit-solid" else ())
        for release, program in LATER.items()
        for name in program.RUNS
    ],
)


def columns(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return {column[0]: column[1:] for column in zip(*csv.reader(file), strict=True)}


def numbers(cells):
    return np.array([float(cell or 0) for cell in cells])


def quantity(table, name):
    if name in table:
        return numbers(table[name])
    return numbers(table[f"{name}_real"]) + 1j * numbers(table[f"{name}_imag"])


@every_result
def test_a_saved_result_opens_whole_and_saves_again(release, kind, tmp_path):
    program = RELEASES[release]
    result = mw.load(program.RECORD / "results" / f"{kind}.nc")
    assert list(changes(recorded(program, "results")[kind], plain(result), 1e-11)) == []
    result.save(tmp_path / "again.nc")
    assert mw.load(tmp_path / "again.nc") == result


@every_result
def test_csv_columns_keep_their_names_places_and_values(release, kind, tmp_path):
    folder = RELEASES[release].RECORD / "results"
    mw.load(folder / f"{kind}.nc").to_csv(tmp_path / "a.csv")
    old, new = columns(folder / f"{kind}.csv"), columns(tmp_path / "a.csv")
    assert list(new)[: len(old)] == list(old)
    for name, cells in old.items():
        for pair in zip(cells, new[name], strict=True):
            assert pair[0] == pair[1] or float(pair[1]) == pytest.approx(float(pair[0]), 1e-12)


@pytest.mark.parametrize("name", first.STOPPED)
def test_a_checkpoint_of_version_1_resumes_to_the_releases_result(name, tmp_path):
    path = shutil.copy(first.RECORD / f"checkpoint-{name}.json", tmp_path / "run.json")
    before = stored_samples(path)
    result, expected = first.resume(name, path), recorded(first, "resumed")[name]
    assert 0 < before < stored_samples(path)
    if "samples" in first.STOPPED[name]:
        assert list(changes(expected, plain(result), 1e-9)) == []
        return
    # Rounding may add a sample or two to a level. Another stream would move the mean by stderr.
    values = [1, 1j] @ np.reshape(expected["values"]["numbers"], (2, -1))
    under_way = slice(result.values.shape[-1])
    assert np.all(np.abs(result.values.ravel() - values)[under_way] < 0.2 * result.stderr[0])
    assert np.all(np.abs(result.values.ravel() - values) < 4 * result.stderr.ravel())
    assert result.converged.all()


def test_a_finished_checkpoint_of_version_1_gives_its_result_and_goes_on(tmp_path):
    path = shutil.copy(first.RECORD / "checkpoint-finished.json", tmp_path)
    stored = mw.load(first.RECORD / "results" / "SampledTMatrix.nc")
    same, finer = (
        mw.monte_carlo(first.SMALL, [0.4, 0.8], 2, rtol=rtol, seed=1, checkpoint=path)
        for rtol in (0.05, 0.005)
    )
    np.testing.assert_array_equal(same.values, stored.values)
    assert np.all(np.abs(finer.values - stored.values) < 4 * stored.stderr)


def copy_of_checkpoint(program, name, state, folder):
    return shutil.copy(program.RECORD / "checkpoints" / f"{name}-{state}.json", folder / "run.json")


def stored_calls(path):
    """A fit's sampling calls, each as [digest, values, noise], in any version."""
    runs = json.loads(path.read_text())["content"]["runs"]
    return [
        [run["call"], run["values"], run["noise"]]
        if isinstance(run, dict)
        else [run[0], *run[1][:2]]
        for run in runs
    ]


def check_redrawn_fit(before, today):
    """31aa5d3's fit goes on to sample new slabs, whose periods are now drawn at random."""
    # The data are the same, so only the share of the error bar that comes from sampling counts.
    of_data = array_of(before["data"][0]["transmission_error"])
    noise = [
        array_of(fit["best_stderr"]) * np.sqrt(1 - np.mean((of_data / array_of(fit["error"])) ** 2))
        for fit in (before, today)
    ]
    assert np.abs(array_of(today["best"]) - array_of(before["best"])) < 1.5 * np.hypot(*noise)
    assert list(changes(before["best_stderr"], today["best_stderr"], 0.1)) == []
    exempt(before, "best", "values", "specimen", "best_stderr", "stderr", "error")
    exempt(before, "predicted", "residuals", "chi_squared", "p_value")
    assert list(changes(before, today, 1e-6)) == []


@pytest.mark.usefixtures("_with_the_recorded_pulse")
@pytest.mark.parametrize("state", ["stopped", "finished"])
@every_run
def test_a_later_checkpoint_resumes_to_the_releases_result(release, name, state, tmp_path):
    program = RELEASES[release]
    path = copy_of_checkpoint(program, name, state, tmp_path)
    stored = stored_calls(path) if name.startswith("fit") else None
    expected = deepcopy(recorded(program, "resumed")[name])
    result = program.resume(name, path, executor=(counting := Stopping()))
    today = plain(result)
    assert today["seed"] == expected["seed"]
    assert program.resume(name, path) == result

    if isinstance(result, mw.Fit):  # where rounding differs, it also samples calls of its own
        calls = stored_calls(path)
        assert calls[: len(stored)] == stored
        assert len({digest for digest, *_ in calls}) == len(calls)
    elif state == "finished":
        assert counting.tasks <= result.omega.size  # one task checks each frequency's plan
        assert list(changes(expected, today, 1e-6)) == []

    if (release, name) == ("31aa5d3", "fit") and stored_calls(path) != stored:
        check_redrawn_fit(expected, today)
        return
    # Another random stream would move the mean by a whole standard error.
    old = next(expected[key] for key in ("best", "mean", "wavenumber", "values") if key in expected)
    new, stderr = estimate(result)
    assert np.all(np.abs(new - array_of(old)) <= 0.2 * stderr + 1e-12 * np.abs(new).max())


def run_in_a_copy(program, command, folder, monkeypatch):
    monkeypatch.chdir(shutil.copytree(program.INPUTS, folder / "inputs"))
    for checkpoint in (program.RECORD / "outputs").glob("*.checkpoint.json"):
        shutil.copy(checkpoint, ".")
    assert main(command.split()) == 0


@pytest.mark.parametrize(("command", "stem"), first.COMMANDS.items(), ids=first.COMMANDS.values())
def test_the_first_study_keys_and_flags_keep_their_meaning(command, stem, tmp_path, monkeypatch):
    run_in_a_copy(first, command, tmp_path, monkeypatch)
    old, new = columns(first.RECORD / "outputs" / f"{stem}.csv"), columns(f"{stem}.csv")
    assert list(new)[: len(old)] == list(old)
    for name in {"label", "method", "mode", "scattered_mode"} & set(old):
        assert new[name] == old[name]
    np.testing.assert_allclose(numbers(new["omega"]), numbers(old["omega"]))
    # A run to a tolerance may plan its samples anew.
    noise = numbers(old["stderr"]) if stem == "b" else 0
    gaps = np.abs(quantity(new, "values") - quantity(old, "values"))
    assert np.all(gaps <= 2e-3 * np.abs(quantity(old, "values")) + 5 * noise)


def check_redrawn_rows(old, new):
    """31aa5d3's fixed periods were biased, so layouts differ now. Leaves the theory's rows."""
    is_sampled = np.array(old["method"]) == "monte-carlo"
    for name, factor in SLAB_MEANS.items():
        arrays = [quantity(t, n)[is_sampled] for n in (name, f"{name}_stderr") for t in (old, new)]
        assert agree(*arrays, factor), name
    return [{n: np.array(cells)[~is_sampled] for n, cells in t.items()} for t in (old, new)]


@pytest.mark.parametrize(
    ("release", "command"),
    [(release, command) for release, program in LATER.items() for command in program.COMMANDS],
    ids=lambda text: text.split()[:2][-1],
)
@pytest.mark.slow
def test_the_later_study_keys_and_flags_keep_their_meaning(release, command, tmp_path, monkeypatch):
    program = RELEASES[release]
    run_in_a_copy(program, command, tmp_path, monkeypatch)
    for stem in program.COMMANDS[command]:
        old, new = columns(program.RECORD / "outputs" / f"{stem}.csv"), columns(f"{stem}.csv")
        assert list(new)[: len(old)] == list(old)
        for name in KEYS & set(old):
            assert new[name] == old[name] or np.allclose(numbers(new[name]), numbers(old[name]))
        if (release, stem) == ("31aa5d3", "slab"):
            assert (new["samples"], new["converged"]) == (old["samples"], old["converged"])
            old, new = check_redrawn_rows(old, new)
        answers = [n for n in old if n.split("_")[0] in ANSWERS and "err" not in n]
        assert answers
        for name in {n.removesuffix("_real").removesuffix("_imag") for n in answers}:
            before, now = quantity(old, name), quantity(new, name)
            assert np.all(np.abs(now - before) <= 2e-3 * np.abs(before).max()), (stem, name)

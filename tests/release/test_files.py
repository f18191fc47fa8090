"""What a release stored opens whole, and what it wrote keeps its columns."""

import csv
import shutil

import numpy as np
import pytest

import meanwave as mw
from meanwave._cli.main import main
from release import RELEASES
from release import program_31aa5d3 as second
from release import program_f158d79 as first
from release.describe import changes, plain, recorded
from stopping import Stopping, stored_samples

pytestmark = pytest.mark.filterwarnings("ignore::meanwave.MeanwaveWarning")
ANSWERS = "values", "reflection", "transmission", "wavenumber", "best"
every_result = pytest.mark.parametrize(
    ("release", "kind"),
    [(name, kind) for name, program in RELEASES.items() for kind in recorded(program, "results")],
)


def columns(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return {column[0]: column[1:] for column in zip(*csv.reader(file), strict=True)}


def numbers(cells):
    return np.array([float(cell or 0) for cell in cells])


def complex_values(table):
    return numbers(table["values_real"]) + 1j * numbers(table["values_imag"])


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


@pytest.mark.parametrize("state", ["stopped", "finished"])
@pytest.mark.parametrize("name", second.RUNS)
def test_a_checkpoint_of_version_2_resumes_to_the_releases_result(name, state, tmp_path):
    path = shutil.copy(second.RECORD / "checkpoints" / f"{name}-{state}.json", tmp_path)
    result, expected = second.resume(name, path), recorded(second, "resumed")[name]
    main_array = {"fit": "best", "wavenumber": "wavenumber"}.get(name, "values")
    values = np.reshape(expected[main_array]["numbers"], (-1, np.size(result)))
    errors = np.ravel(result.best_stderr if name == "fit" else result.stderr)
    # Another random stream would move the mean by a whole standard error.
    # The fit goes on to sample new slabs, whose periods are now drawn at random.
    share = 1 if (name, state) == ("fit", "stopped") else 0.2
    assert np.all(np.abs(np.ravel(result) - [1, 1j][: len(values)] @ values) < share * errors)
    assert plain(result)["seed"] == expected["seed"]
    assert second.resume(name, path) == result


@pytest.mark.parametrize("name", sorted(set(second.RUNS) - {"fit"}))
def test_a_finished_checkpoint_of_version_2_needs_no_more_samples(name, tmp_path):
    path = shutil.copy(second.RECORD / "checkpoints" / f"{name}-finished.json", tmp_path)
    result = second.resume(name, path, executor=(counting := Stopping()))
    assert counting.tasks <= result.omega.size  # one task checks each frequency's plan
    assert list(changes(recorded(second, "resumed")[name], plain(result), 1e-6)) == []


def run_in_a_copy(program, command, folder, monkeypatch):
    monkeypatch.chdir(shutil.copytree(program.INPUTS, folder / "inputs"))
    shutil.copy(program.RECORD / "outputs" / "template.checkpoint.json", ".")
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
    gaps = np.abs(complex_values(new) - complex_values(old))
    assert np.all(gaps <= 2e-3 * np.abs(complex_values(old)) + 5 * noise)


@pytest.mark.parametrize("command", second.COMMANDS, ids=lambda command: command.split()[1])
@pytest.mark.slow
def test_the_later_study_keys_and_flags_keep_their_meaning(command, tmp_path, monkeypatch):
    run_in_a_copy(second, command, tmp_path, monkeypatch)
    for stem in second.COMMANDS[command]:
        old, new = columns(second.RECORD / "outputs" / f"{stem}.csv"), columns(f"{stem}.csv")
        assert list(new)[: len(old)] == list(old)
        for name in {"label", "method", "mode", "scattered_mode", "names", "omega"} & set(old):
            assert new[name] == old[name] or np.allclose(numbers(new[name]), numbers(old[name]))
        answers = [n for n in old if n.split("_")[0] in ANSWERS and "err" not in n]
        before, now = (np.array([numbers(table[n]) for n in answers]) for table in (old, new))
        gaps, noise = np.abs(now - before), np.zeros(before.shape[1])
        if stem == "slab":  # the release's fixed periods were biased, so layouts differ now
            errors = [numbers(table[n]) for table in (old, new) for n in old if "stderr" in n]
            noise = 5 * np.max(errors, axis=0)
        assert np.all(gaps <= 2e-3 * np.abs(before).max() + noise)

"""What the release stored opens whole, and what it wrote keeps its columns."""

import csv
import json
import shutil

import numpy as np
import pytest

import meanwave as mw
from meanwave._cli.main import main
from release import program
from release.describe import RECORD, changes, plain
from release.record import stored_samples

RESULTS, RESUMED = (
    json.loads((RECORD / f"{name}.json").read_text()) for name in ("results", "resumed")
)


def columns(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return {column[0]: column[1:] for column in zip(*csv.reader(file), strict=True)}


def complex_values(table):
    return np.array(table["values_real"], float) + 1j * np.array(table["values_imag"], float)


@pytest.mark.parametrize("kind", RESULTS)
def test_a_saved_result_opens_whole_and_saves_again(kind, tmp_path):
    result = mw.load(RECORD / "results" / f"{kind}.nc")
    assert list(changes(RESULTS[kind], plain(result), 1e-11)) == []
    result.save(tmp_path / "again.nc")
    assert mw.load(tmp_path / "again.nc") == result


@pytest.mark.parametrize("kind", RESULTS)
def test_csv_columns_keep_their_names_places_and_values(kind, tmp_path):
    mw.load(RECORD / "results" / f"{kind}.nc").to_csv(tmp_path / "a.csv")
    old, new = columns(RECORD / "results" / f"{kind}.csv"), columns(tmp_path / "a.csv")
    assert list(new)[: len(old)] == list(old)
    for name, cells in old.items():
        for pair in zip(cells, new[name], strict=True):
            assert pair[0] == pair[1] or float(pair[1]) == pytest.approx(float(pair[0]), 1e-12)


@pytest.mark.parametrize("name", RESUMED)
def test_a_checkpoint_stopped_midway_resumes_to_the_releases_result(name, tmp_path):
    path = shutil.copy(RECORD / f"checkpoint-{name}.json", tmp_path / "run.json")
    before = stored_samples(path)
    result, recorded = program.resume(name, path), RESUMED[name]
    assert 0 < before < stored_samples(path)
    if "samples" in program.STOPPED[name]:
        assert list(changes(recorded, plain(result), 1e-9)) == []
        return
    # Rounding may add a sample or two to a level. Another stream would move the mean by stderr.
    values = [1, 1j] @ np.reshape(recorded["values"]["numbers"], (2, -1))
    first = slice(result.values.shape[-1])  # the frequency that was under way
    assert np.all(np.abs(result.values.ravel() - values)[first] < 0.2 * result.stderr[0])
    assert np.all(np.abs(result.values.ravel() - values) < 4 * result.stderr.ravel())
    assert result.converged.all()


def test_a_finished_checkpoint_gives_its_result_and_goes_on(tmp_path):
    path = shutil.copy(RECORD / "checkpoint-finished.json", tmp_path)
    stored = mw.load(RECORD / "results" / "SampledTMatrix.nc")
    same, finer = (
        mw.monte_carlo(program.SMALL, [0.4, 0.8], 2, rtol=rtol, seed=1, checkpoint=path)
        for rtol in (0.05, 0.005)
    )
    np.testing.assert_array_equal(same.values, stored.values)
    assert np.all(np.abs(finer.values - stored.values) < 4 * stored.stderr)


@pytest.mark.filterwarnings("ignore::meanwave.MeanwaveWarning")
@pytest.mark.parametrize(
    ("command", "stem"), program.COMMANDS.items(), ids=program.COMMANDS.values()
)
def test_study_keys_and_flags_keep_their_meaning(command, stem, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(program.INPUTS, tmp_path / "inputs"))
    shutil.copy(RECORD / "outputs" / "template.checkpoint.json", ".")
    assert main(command.split()) == 0
    old, new = columns(RECORD / "outputs" / f"{stem}.csv"), columns(f"{stem}.csv")
    assert list(new)[: len(old)] == list(old)
    for name in {"label", "method", "mode", "scattered_mode"} & set(old):
        assert new[name] == old[name]
    np.testing.assert_allclose(np.array(new["omega"], float), np.array(old["omega"], float))
    # A run to a tolerance may plan its samples anew.
    noise = np.array([float(cell or 0) for cell in old["stderr"]]) if stem == "b" else 0
    gaps = np.abs(complex_values(new) - complex_values(old))
    assert np.all(gaps <= 2e-3 * np.abs(complex_values(old)) + 5 * noise)

"""Files in the layouts that image tools, simulation codes and spreadsheets write."""

import numpy as np
import openpyxl
import pytest

import cases
import meanwave as mw
from meanwave._base.notices import gathered_doubts
from meanwave._cluster.overlaps import overlaps_in

EXPORTS = cases.DATA / "exports"
OF_AREA_50 = np.sqrt(50 / np.pi)


def written(tmp_path, text):
    (tmp_path / "data.txt").write_text(text, "utf-8")
    return tmp_path / "data.txt"


@pytest.mark.parametrize(
    ("name", "positions", "radii"),
    [
        ("total_row", [(10, 0), (0, 10)], [0.4, 0.4]),
        ("average_row", [(10, 0), (0, 10)], [0.4, 0.4]),
        ("percent_area", [(10, 10), (40, 12)], [2, 3]),
        ("rgb", [(100, 100), (300, 100)], [OF_AREA_50] * 2),
        ("ij_major", [(10, 10), (30, 10)], [4, 3.95]),
        ("ij_feret", [(10, 10), (30, 10)], [4, 3.95]),
        ("skimage", [(10, 10), (10, 30)], [OF_AREA_50] * 2),
        ("cellprofiler", [(4.5, 2.5), (9.5, 3.5)], [1, 1.5]),
    ],
)
def test_layouts(name, positions, radii):
    found = mw.read_positions(EXPORTS / f"{name}.csv")
    np.testing.assert_array_equal(found[0], positions)
    np.testing.assert_allclose(found[1], radii, rtol=1e-4)


@pytest.mark.parametrize(
    ("name", "options", "radii", "counts"),
    [
        ("one_row_a_particle.txt", {}, [2, 2.5, 2], [1, 1, 1]),
        ("hist_thousands.csv", {"decimal": ","}, [3.5, 4, 4.5], [200, 1250, 300]),
        ("ij_hist.csv", {"columns": {"radius": "bin start"}}, [0.725, 0.775], [12, 30]),
        ("ij_hist.csv", {"columns": {"diameter": 2}}, [0.3625, 0.3875], [12, 30]),
        ("cellprofiler.csv", {}, [1, 1.5], [1, 1]),
    ],
)
def test_sizes(name, options, radii, counts):
    np.testing.assert_allclose(
        mw.read_size_histogram(EXPORTS / name, **options), [radii, counts], 1e-4
    )


@pytest.mark.parametrize(
    ("name", "options", "contact_value"),
    [
        ("rdf.xvg", {}, 1.5),
        ("lammps_rdf.txt", {}, 1.5),
        ("step_at_contact.csv", {}, 1.9),
        ("gr_over_d.csv", {"scale": 2}, 1.3),
    ],
)
def test_correlations(name, options, contact_value):
    material = cases.material(correlation=mw.read_correlation(EXPORTS / name, **options))
    assert material.pair_correlation([1.99, 2, 4]) == pytest.approx([0, contact_value, 1])


@pytest.mark.parametrize(
    ("read", "name", "message"),
    [
        (mw.read_positions, "percent_area_only.csv", "no column radius.*are X, Y, %Area"),
        (mw.read_positions, "one_row_a_particle.txt", "no column x"),
        (mw.read_size_histogram, "hist_thousands.csv", "line 3: the point in '1.250'.*decimal="),
        (mw.read_size_histogram, "ij_hist.csv", "columns={'diameter': 'bin start'}"),
        (mw.read_correlation, "gr_over_d.csv", "r/d is relative.*scale="),
        (mw.read_correlation, "offset.csv", "no column r"),
    ],
)
def test_what_a_file_leaves_open_is_asked_for(read, name, message):
    with pytest.raises(ValueError, match=message):
        read(EXPORTS / name)


def test_sizes_that_disagree_are_not_guessed_between(tmp_path):
    path = written(tmp_path, "x,y,r,area\n0,0,20,50\n9,9,25,50\n")
    with pytest.raises(
        ValueError, match=r"line 3: the columns r and area give radii of 25 and 3.99"
    ):
        mw.read_positions(path)
    assert mw.read_positions(path, columns={"area": "area"})[1] == pytest.approx(OF_AREA_50)
    assert mw.read_positions(written(tmp_path, "x,y,r,area\n0,0,4,50.3\n"))[1] == 4


@pytest.mark.parametrize("label", ["Sum", "TOTAL:", "Std. Dev.", "Mittelwert", "50%", "median"])
def test_summary_rows_are_no_particles(label, tmp_path):
    path = written(tmp_path, f"id;x;y;r\n1;0;0;1\n2;4;6;1\n{label};2;3;1\n")
    assert len(mw.read_positions(path)[1]) == 2


@pytest.mark.parametrize(("row", "name"), [(",9,7,3", "sum"), ("all,3,2.333,1", "mean")])
def test_a_summary_without_a_known_name_is_refused(row, name, tmp_path):
    with pytest.raises(ValueError, match=f"line 5: this row is the {name}"):
        mw.read_positions(written(tmp_path, f"id,x,y,r\n1,0,0,1\n2,4,6,1\n3,5,1,1\n{row}\n"))


def test_a_particle_in_the_middle_is_no_mean(tmp_path):
    assert len(mw.read_positions(written(tmp_path, "x,y,r\n0,0,1\n8,8,1\n4,4,1\n"))[1]) == 3


def test_weights_under_another_name_are_not_dropped(tmp_path):
    path = written(tmp_path, "diameter,Anzahl\n2,10\n4,1\n")
    with pytest.raises(ValueError, match=r"no column count.*'Anzahl'"):
        mw.read_size_histogram(path)
    assert list(mw.read_size_histogram(path, columns={"count": "Anzahl"})[1]) == [10, 1]


def test_any_columns_can_be_named(tmp_path):
    truth = [[1, 2], [5, 6]], [1.5, 3.5]
    titled = written(tmp_path, "Run 7\nPos Y [mm];Pos X [mm];Größe [mm]\n2;1;3\n6;5;7\n")
    columns = {"x": "pos x", "y": "Pos Y [mm]", "diameter": "Größe"}
    np.testing.assert_equal(mw.read_positions(titled, columns=columns), truth)
    with pytest.raises(ValueError, match="no column 'Grösse x'"):
        mw.read_positions(titled, columns=columns | {"diameter": "Grösse x"})
    bare, numbers = written(tmp_path, "2 1 3\n6 5 7\n"), {"x": 2, "y": 1, "diameter": 3}
    np.testing.assert_equal(mw.read_positions(bare, columns=numbers), truth)
    with pytest.raises(ValueError, match="between 1 and 3"):
        mw.read_positions(bare, columns=numbers | {"y": 0})


def test_lammps_gives_its_last_step_and_the_pair_asked_for(tmp_path):
    frame = "ITEM: TIMESTEP\n{0}\nITEM: ATOMS id type x y radius\n1 1 {0} 2 0.5\n"
    with pytest.warns(mw.MeanwaveWarning, match="last"):
        positions, radii = mw.read_positions(written(tmp_path, frame.format(1) + frame.format(7)))
    assert (positions.tolist(), radii.tolist()) == ([[7, 2]], [0.5])
    head = "# Time-averaged data for fix 2\n# Row " + " ".join(f"c_g[{i}]" for i in range(1, 6))
    path = written(
        tmp_path, head + "\n0 2\n1 2 9 0 9 0\n2 3 9 0 9 0\n9 2\n1 2 3 0 4 0\n2 3 1 0 1 0\n"
    )
    with gathered_doubts(), pytest.raises(ValueError, match=r"no column g.*c_g\[4\]"):
        mw.read_correlation(path)
    with pytest.warns(mw.MeanwaveWarning, match="last"):
        found = mw.read_correlation(path, columns={"g": "c_g[4]"})
    assert found.g.tolist() == [4, 1]


def test_a_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "rods.xlsx"
    book.active.append(["Notes on x and y"])
    sheet = book.create_sheet("Run 1")
    for row in (
        ["Rods"],
        [],
        [None, "X", "Y", "Radius"],
        [1, 1.251, 2, 0.1],
        ["Mean", 1.251, 2, 0.1],
    ):
        sheet.append(row)
    book.save(path)
    np.testing.assert_equal(mw.read_positions(path), ([[1.251, 2]], [0.1]))
    book.copy_worksheet(sheet)["D4"] = 0.3
    book.save(path)
    with pytest.raises(ValueError, match="Run 1, Run 1 Copy each hold a table"):
        mw.read_positions(path)
    assert mw.read_positions(path, sheet="Run 1 Copy")[1] == 0.3
    path.write_bytes(path.read_bytes()[:2000] + bytes(2000) + path.read_bytes()[4000:])
    with pytest.raises(ValueError, match="damaged"):
        mw.read_positions(path)


def test_overlaps_are_all_named_and_can_be_shrunk_apart(tmp_path):
    positions, radii = mw.read_positions(EXPORTS / "ij_overlap.csv")
    with pytest.raises(ValueError, match=r"particles 0 and 1 overlap.*so do 2 and 3"):
        mw.Cluster(list(map(mw.Hard, radii)), positions)
    with pytest.warns(mw.MeanwaveWarning, match="lost 2.7% of the volume fraction"):
        _, shrunk = mw.read_positions(EXPORTS / "ij_overlap.csv", shrink=True)
    assert mw.Cluster(list(map(mw.Hard, shrunk)), positions).radii == pytest.approx(radii, 0.02)
    with pytest.raises(ValueError, match=r"rows 1 and 2.*too much to shrink"):
        mw.read_positions(written(tmp_path, "x,y,r\n0,0,1\n0,0.1,1\n"), shrink=True)


def test_the_deep_overlaps_of_a_real_segmentation_are_shrunk_and_the_loss_is_told(tmp_path):
    rng = np.random.default_rng(1)
    positions = rng.normal(2.3 * np.mgrid[:20, :20].reshape(2, -1).T, 0.33)
    depths = [1 - o.distance / o.contact for o in overlaps_in(positions, np.ones(400))]
    assert np.sum(np.array(depths) > 0.2) > 40

    def read(radius):
        np.savetxt(tmp_path / "a.csv", positions, delimiter=",", header="x,y")
        return mw.read_positions(tmp_path / "a.csv", radius=radius, shrink=True)[1]

    with pytest.warns(mw.MeanwaveWarning) as caught:
        radii = read(1)
    assert f"lost {100 * (1 - np.mean(radii**2)):.2g}% of the volume" in str(caught[0].message)
    assert len(mw.Cluster(list(map(mw.Hard, radii)), positions)) == 400
    with pytest.raises(ValueError, match="not diameters"):
        read(2)


@pytest.mark.parametrize("seed", range(5))
def test_every_overlap_is_found(seed):
    rng = np.random.default_rng(seed)
    positions, radii = rng.uniform(-20, 20, (300, 2)), rng.uniform(0.1, 1.5, 300)
    gaps = np.linalg.norm(positions - positions[:, None], axis=-1) - radii - radii[:, None]
    found = [[o.first, o.second] for o in overlaps_in(positions, radii)]
    assert found == np.argwhere(np.triu(gaps < 0, 1)).tolist()

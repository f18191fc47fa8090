import numpy as np
import pytest

import cases
import meanwave as mw

CLEAN = "x,y,radius\n0.25,-1.5,0.5\n1200.5,3,0.75\n"
POSITIONS, RADII = [[0.25, -1.5], [1200.5, 3]], [0.5, 0.75]
IMAGEJ = (
    " ,Label,Area,Mean,X,Y\n1,a.tif,0.78539816339745,255,0.25,-1.5\n"
    "2,a.tif,1.7671458676443,255,1200.5,3\n"
)


def written(tmp_path, content):
    path = tmp_path / "data.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(encoding)
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")
        ),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n,,,,\n")),
        *(CLEAN.replace(",", gap) for gap in ("\t", "   ", ";", " , ", "|")),
        "Müller; x and y\n\nX (µm);Y (µm);Radius (µm)\n0,25;-1,5;0,5\n1.200,5;3;0,75".encode(
            "cp1252"
        ),
        'sep=,\n"X","Y","Diameter"\n"0,25","\u22121,5","1"\n"1200,5","3","1,5"\n',
        "# x y r\n2.5e-1 -1.5 .5\n# a comment\n1200.5 +3 0.75\n",
        "x [mm]  y [mm]  r [mm]\n0.25 -1.5 0.5\n1,200.5 3 0.75\n",
        "id,radius_um,y_um,x_um,note\n1,0.5,-1.5,0.25\n2,0.75,3,1200.5,big\n",
        'x,y,r,note\nmm,mm,mm,-\n0.25,-1.5,0.5,"two\nlines"\n1200.5,3,0.75,5" rod\n',
        IMAGEJ,
        IMAGEJ.replace(",", "\t"),
        IMAGEJ.replace(",", "  "),
        IMAGEJ + "3,Mean,1.3,255,600,0.7\n4,SD,0.6,0,800,3\n",
    ],
)
def test_positions_as_people_save_them(content, tmp_path):
    positions, radii = mw.read_positions(written(tmp_path, content))
    np.testing.assert_array_equal(positions, POSITIONS)
    np.testing.assert_allclose(radii, RADII, rtol=1e-12)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("x,y,r\n", "no rows"),
        ("1,2,3\n", "no header row"),
        ("x,y\n1,2\n", "no column radius"),
        ("x y r\n1 2\n", "line 2: expected 3 values"),
        ("x,y,r\n1,2\n", "line 2: r must be a finite number"),
        ("x,y,r\n1,5,2,5,0,5\n", "line 2.*semicolons"),
        ("x,y,r\n1,2,3\n\n1,two,3\n", "line 4: y must be a finite number, got 'two'"),
        ("x,y,r\n1,nan,3\n", "finite number"),
        ("x,y,r\n#DIV/0!,1,3\n1,2,3", "line 2.*#DIV/0!"),
        ("x;y;r\n1;2;3\n#N/A;1;3", "line 3.*#N/A"),
        ("x,y,r\nmm,mm,µm\n1,2,3", "mix units"),
        ("x,y,r\n1,1e999,3\n", "finite number"),
        ("x,y,r\n1,2,-3\n", "line 2: r must be positive"),
        ("x\ty\tr\n1,234\t2\t3\n", "line 2: the comma in '1,234'.*decimal="),
        ("x;y;r\n1.5;2,5;3\n", "different decimal marks"),
        ("x (mm),y (mm),r (um)\n1,2,3\n", "mix units"),
        ("x,y,r,x\n1,2,3,4\n", "two columns"),
        (b"PK\x03\x04rest", "workbook"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_a_bad_or_ambiguous_file_names_the_cause(content, message, tmp_path):
    with pytest.raises(ValueError, match=rf"data\.csv.*{message}"):
        mw.read_positions(written(tmp_path, content))


def test_options_settle_what_the_file_leaves_open(tmp_path):
    path = written(tmp_path, "x\ty\n1,234\t2\n")
    assert mw.read_positions(path, radius=1, decimal=",")[0][0, 0] == 1.234
    assert mw.read_positions(path, radius=1, decimal=".", scale=2)[0][0, 0] == 2468


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**33)
    with pytest.raises(ValueError, match="limit of 256 MB"):
        mw.read_positions(tmp_path / "huge.csv")


def test_correlations_and_histograms(tmp_path):
    truth = mw.TabulatedCorrelation([2, 3.5], [1.25, 1])
    for content in (
        "r,g(r)\n2,1.25\n3.5,1\n",
        "2 1.25\n3.5 1",
        "2;1,25\n3,5;1",
        "R (mm);G\n2;1,25\n3,5;1",
    ):
        assert mw.read_correlation(written(tmp_path, content)) == truth
    for content, message in (
        ("r,g\n2,1\n1,1\n", "line 3.*sort by r"),
        ("r,g\n2,1\n3,-1\n", "line 3: g must be zero or more"),
    ):
        with pytest.raises(ValueError, match=message):
            mw.read_correlation(written(tmp_path, content))
    histogram = mw.read_size_histogram(
        written(tmp_path, "Diameter;Count\n1,5;10\n2,5;0\n"), scale=2
    )
    np.testing.assert_array_equal(histogram, [[1.5, 2.5], [10, 0]])


JULIA = (
    "basis_order,basis_field_order,ω,R,particle_radius,c_particle,ρ_particle,separation_ratio,"
    "volume_fraction,μ,σ,nb_iterations,μeff,μeff0\n"
    '5,1,0.5,10.0,1.0,{},1.0,0.1,"-0.5 + 0.25im,1.0e-3 - 2.0e-5im","0.3 + 0.4im,0.6 + '
    '0.8im","100,400","0,0","0,0"\n'
)


@pytest.mark.parametrize(
    ("columns", "particle"),
    [
        ("Inf + 0.0im,Inf", cases.HARD),
        ("1.0 + 0.0im,0.01", cases.LIGHT),
        ("0.0 + 0.0im,0.0", cases.SOFT),
    ],
)
def test_julia_results(columns, particle, tmp_path):
    result = mw.read_julia_results(written(tmp_path, JULIA.format(columns).encode("utf-16")))
    assert result.cylinder == cases.cylinder(particle, 0.1, 10)
    np.testing.assert_array_equal(result.values, [[1e-3 - 2e-5j, -0.5 + 0.25j, 1e-3 - 2e-5j]])
    np.testing.assert_allclose(result.stderr, 0.05)
    result.save(tmp_path / "a.nc")
    assert mw.load(tmp_path / "a.nc") == result


def test_julia_results_that_lost_their_greek_letters(tmp_path):
    with pytest.raises(ValueError, match="code page"):
        mw.read_julia_results(
            written(tmp_path, JULIA.format("Inf,Inf").encode("cp1252", "replace"))
        )

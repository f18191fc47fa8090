import dataclasses
import re

import numpy as np
import pytest

import cases
import meanwave as mw
from meanwave._readers.study import study_of, top_of

TEMPLATE = (cases.ROOT / "python" / "meanwave" / "_cli" / "template.toml").read_text("utf-8")


def read(tmp_path, content):
    path = tmp_path / "study.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    study = study_of(top_of(path))
    return dataclasses.replace(study, omega=tuple(study.omega))


def test_the_template_says_what_it_seems_to(tmp_path):
    study = read(tmp_path, TEMPLATE)
    steel = mw.Elastic(4e-4, mw.Solid(7800, 5900, 3200))
    assert study.specimen == cases.cylinder(
        steel, 0.08, 6e-3, host=mw.Fluid(1000, 1480), correlation=mw.PercusYevick()
    )
    np.testing.assert_allclose(study.omega, 2 * np.pi * np.linspace(5e4, 8e5, 31))
    assert read(tmp_path, TEMPLATE.replace("\nhz =", "\nrad_per_s =")).omega[0] == 5e4


def test_a_study_names_a_stealthy_correlation(tmp_path):
    study = read(tmp_path, TEMPLATE.replace('= "percus-yevick"', '= "stealthy"\nchi = 0.3'))
    assert study.specimen.material.correlation == mw.Stealthy(0.3)


@pytest.mark.parametrize(
    "content",
    [
        TEMPLATE.encode("utf-8-sig"),
        TEMPLATE.encode("utf-16"),
        TEMPLATE.encode("cp1252", "replace"),
        TEMPLATE.replace("\n", "\r"),
        TEMPLATE.replace("\n", "\r\n\r\n").replace(" = ", "\t=\u00a0"),
        "My study\n\n" + TEMPLATE,
        TEMPLATE.replace("[host]", "[HOST]")
        .replace("radius", "Radius")
        .replace('"material"', "\u201cMaterial\u201d"),
        TEMPLATE.replace("= 0.08", "= 0,08").replace("0.4e-3", "0,4e-3"),
        TEMPLATE.replace("[[particles]]", "[particles]").replace(
            "radius = 0.4e-3", "diameter = 0.8e-3"
        ),
    ],
    ids=range(9),
)
def test_a_study_as_people_save_it(content, tmp_path):
    assert read(tmp_path, content) == read(tmp_path, TEMPLATE)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "volume_fraction =",
            "volum_fraction =",
            "[[particles]] 1: unknown key 'volum_fraction'; did you mean 'volume_fraction'?",
        ),
        ("[cylinder]", "[cilinder]", "did you mean 'cylinder'?"),
        ("density = 1000.0", "", "[host]: 'density' is missing"),
        ("= 1480.0", "= 1,480", "line 6: the comma in 1,480"),
        (
            "= 1480.0",
            "= [1480, 5]",
            "[host]: density = 1000.0, sound_speed = (1480+5j) describes a gain medium",
        ),
        ("= 1480.0", '= "fast"', "[host]: sound_speed must be a number"),
        ("= 1480.0", "= 1480 m/s", "line 6"),
        ("= 0.08", "= 8", "not a percentage"),
        ("= 0.08", "= 0.72", "[monte_carlo]: this packing reaches"),
        ('= "elastic"', '= "hard"', "'density' does not apply to a hard particle"),
        ("[host]", "[host]\nshear_speed = 900", "a solid has a longitudinal_speed"),
        ("modes = 4", 'jacket = [{ kind = "hard", radius = 1 }]', "Penetrable or an Elastic"),
        ("\nhz =", "\nomega =", "[frequencies]: unknown key 'omega'; use one of: hz, rad_per_s"),
        ("\nhz =", "\nrad_per_s = 1\nhz =", "exactly one of hz and rad_per_s"),
        ("count = 31", "count = 1000000000", "count must be between 1 and 100000"),
        ("radius = 6e-3", "radius = 6e-5", "[cylinder]: the cylinder's radius"),
        ('["auto"', '["autoo"', "did you mean 'auto'?"),
        ('= "percus-yevick"', '= "stealthy"', "'chi' is missing"),
        ('= "percus-yevick"', '= "g.csv"', "g.csv: No such file"),
        ("rtol = 0.02", "rtol = -1", "[monte_carlo]: rtol must be positive"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_fix(old, new, message, tmp_path):
    with pytest.raises(ValueError, match=rf"study\.toml.*{re.escape(message)}"):
        read(tmp_path, TEMPLATE.replace(old, new))


def test_every_kind_of_particle_and_file(tmp_path):
    (tmp_path / "sizes.csv").write_text("radius,count\n500,1\n1000,1\n")
    (tmp_path / "g.csv").write_text("r,g\n0,1.1\n5,1\n")
    study = read(
        tmp_path,
        """
        host = { density = 1, sound_speed = [1, -0.01] }
        material = { correlation = "g.csv" }
        cylinder = { diameter = 20, profile = { r = [3, 3], factor = [0, 1] } }
        frequencies = { rad_per_s = { start = 0.1, stop = 10, count = 3, spacing = "log" } }
        [[particles]]
        kind = "layered"
        layers = [
            { kind = "hard", radius = 0.5 },
            { kind = "penetrable", radius = 1, density = 0.01, sound_speed = 1 },
        ]
        number_density = 0.01
        [[particles]]
        kind = "soft"
        radius = 1
        size_histogram = "sizes.csv"
        file_scale = 1e-3
        volume_fraction = 0.05
        [[particles]]
        kind = "resonator"
        radius = 0.1
        resonance_hz = 1
        quality = 5
        volume_fraction = 0.001
        """,
    )
    particles = [species.particle for species in study.specimen.material.species]
    assert particles == [
        mw.Layered([mw.Hard(0.5), cases.LIGHT]),
        mw.Soft(0.5),
        mw.Soft(1),
        mw.Resonator(0.1, 2 * np.pi, 5),
    ]
    assert study.specimen.material.correlation == mw.TabulatedCorrelation([0, 5], [1.1, 1])
    assert (study.specimen.radius, study.models, study.sampling) == (10, ("boundary-layer",), None)
    assert study.omega == pytest.approx((0.1, 1, 10))


def test_a_label_in_a_legacy_code_page_is_not_guessed_in_silence(tmp_path):
    with pytest.warns(mw.MeanwaveWarning, match="Windows-1252"):
        study = read(tmp_path, TEMPLATE.replace("Steel rods", "Stäbe").encode("cp1252", "replace"))
    assert study.label == "Stäbe in water"


@pytest.mark.parametrize("part", ["a", '"a"', "'#'", " a "])
@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "x = {{ {} = 1 }}"])
def test_a_key_of_very_many_parts_is_refused_unparsed(part, form, tmp_path):
    with pytest.raises(ValueError, match="more than 16 dotted parts"):
        read(tmp_path, TEMPLATE + form.format(".".join([part] * 30_000)))


def test_dots_in_text_and_numbers_are_no_key(tmp_path):
    dotted = TEMPLATE.replace("Steel", "a." * 40).replace("# kg", "# " + "b." * 40)
    listed = re.sub(r"\nhz = .*", f"\nhz = {[1.5e5] * 40}", dotted)
    assert len(read(tmp_path, listed).omega) == 40


def test_a_study_names_the_columns_of_its_files(tmp_path):
    (tmp_path / "sizes.csv").write_text("Size;N\n700;1.250\n900;250\n")
    options = """size_histogram = "sizes.csv"
        file_scale = 1e-6
        file_decimal = ","
        file_columns = { diameter = "Size", count = 2 }"""
    study = read(tmp_path, TEMPLATE.replace('# size_histogram = "sizes.csv"', options))
    assert study.specimen.number_densities[0] == pytest.approx(
        5 * study.specimen.number_densities[1], 0.04
    )
    assert study.specimen.material.species[0].particle.radius == pytest.approx(350e-6)


def test_a_study_samples_its_own_correlation_or_warns(tmp_path):
    assert read(tmp_path, TEMPLATE).sampling["packing"] == "equilibrium"
    with pytest.warns(mw.ValidityWarning, match="packing='material'"):
        assert read(tmp_path, TEMPLATE.replace("\npacking", "\n#")).sampling["packing"] == "window"


def test_solids_shapes_and_walls(tmp_path):
    saved = mw.Cluster([cases.HARD], [(0.2, 0)]).t_matrix([0.3, 0.6], 3)
    saved.save(tmp_path / "saved.nc")
    steel = 'kind = "elastic", density = 7.8, longitudinal_speed = 4, shear_speed = 2.2'
    kinds = [
        'kind = "ellipse", semi_axes = [1, 0.5], interior = "Hard"',
        'kind = "polygon", vertices = [[1, 0], [0, 1], [-1, -1]], '
        "density = 2, sound_speed = [1, -0.1]",
        'kind = "smooth", points = [[1, 0], [0, 1], [-1, -1]], interior = "soft", tolerance = 1e-4',
        'kind = "split-ring", diameter = 2, aperture = 0.3',
        f'kind = "layered", layers = [{{ kind = "soft", radius = 0.5 }}, '
        f"{{ {steel}, radius = 1 }}]",
        'kind = "enclosure", radius = 2, density = 2, sound_speed = 1, contents = ['
        '{ kind = "split-ring", radius = 1, aperture = 1, position = [0.5, 0], angle = 1 }]',
        'kind = "full", t_matrix = "saved.nc"',
    ]
    particles = ", ".join(f"{{ {kind}, number_density = 0.001 }}" for kind in kinds)
    cylinder = read(
        tmp_path,
        f"particles = [{particles}]\n[host]\ndensity = 1\nsound_speed = 1\n"
        "[frequencies]\nrad_per_s = 0.5\n[cylinder]\nradius = 20\n"
        f"surround = {{ density = 2, sound_speed = 3 }}\njacket = [{{ {steel}, radius = 21 }}]",
    ).specimen
    corners = [(1, 0), (0, 1), (-1, -1)]
    assert [entry.particle for entry in cylinder.material.species] == [
        mw.Shaped(cases.ELLIPSE, "hard"),
        mw.Shaped(mw.Outline.polygon(corners), mw.Fluid(2, 1 - 0.1j)),
        mw.Shaped(mw.Outline.smooth(corners), "soft", tolerance=1e-4),
        mw.SplitRing(1, 0.3),
        mw.Layered([mw.Soft(0.5), mw.Elastic(1, cases.STEEL)]),
        mw.Enclosure(2, mw.Cluster(mw.SplitRing(1, 1).rotated(1), [(0.5, 0)], mw.Fluid(2, 1))),
        saved.as_particle(),
    ]
    assert (cylinder.surround, cylinder.jacket) == (mw.Fluid(2, 3), (mw.Elastic(21, cases.STEEL),))

import numpy as np
import pytest
from scipy.special import h1vp, hankel1, jv, jvp

import meanwave as mw


@pytest.mark.parametrize("index", [1.5, 3.5 + 0.02j, 0.18 + 3.1j])
@pytest.mark.parametrize("polarisation", ["TM", "te"])
@pytest.mark.parametrize("as_function", [False, True])
def test_a_rod_has_the_textbook_coefficients(index, polarisation, as_function):
    """Bohren and Huffman, Absorption and Scattering of Light by Small Particles, section 8.4."""
    x, m, n = 2 * np.pi * 1.33 * 200 / 633, index / 1.33, np.arange(-3, 4)
    p, q = (1, m) if polarisation == "TM" else (m, 1)
    expected = -(p * jv(n, m * x) * jvp(n, x) - q * jvp(n, m * x) * jv(n, x)) / (
        p * jv(n, m * x) * h1vp(n, x) - q * jvp(n, m * x) * hankel1(n, x)
    )
    given = (lambda _: index) if as_function else index
    rod = mw.Penetrable(200e-9, mw.dielectric(given, polarisation))
    found = rod.t_matrix(mw.vacuum_wavelength(633e-9), mw.dielectric(1.33, polarisation), 3)
    np.testing.assert_allclose(found, expected, rtol=1e-10)


def test_media_of_different_polarisations_are_refused():
    rod, water = mw.Penetrable(1e-7, mw.dielectric(1.41, "TE")), mw.dielectric(1.365, "TM")
    coat = mw.Penetrable(2e-7, mw.dielectric(lambda _: 1.2, "TM"))
    vacuum, omega = mw.dielectric(1, "TM"), mw.vacuum_wavelength(6e-7)
    in_vacuum = mw.Material(mw.Species(rod, volume_fraction=0.1), vacuum)
    for mixed in (
        lambda: rod.t_matrix(omega, water),
        lambda: mw.Material(mw.Species(rod, volume_fraction=0.1), water),
        lambda: mw.Cluster(rod, [(0, 0)], host=water),
        lambda: mw.Layered([rod, coat]).t_matrix(omega, vacuum),
        lambda: mw.Slab(in_vacuum, 1e-5, surround=water),
        lambda: mw.Cylinder(in_vacuum, 1e-5, surround=water),
        lambda: mw.Enclosure(1e-6, mw.Cluster(rod, [(0, 0)], host=vacuum)).t_matrix(omega, water),
    ):
        with pytest.raises(ValueError, match="the same polarisation"):
            mixed()
    np.testing.assert_array_equal(
        rod.t_matrix(omega, vacuum), rod.t_matrix(omega, mw.dielectric(1, "TE"))
    )

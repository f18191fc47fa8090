"""Which media are passive, and a host that was forgotten."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import meanwave as mw
from independent import disc_t_matrix

STEEL = mw.Penetrable(4e-4, mw.Fluid(7800, 5900))
passive = st.builds(
    complex, st.floats(-4, 4).filter(lambda x: abs(x) > 0.1), st.sampled_from([0, 0.01, 2])
)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_lossy_particle_of_negative_index(sign):
    epsilon, mu = -2 + 0.1j, -1.5 + 0.05j
    particle = mw.Penetrable(1, mw.Fluid(mu, sign / np.sqrt(epsilon * mu)))
    assert particle.t_matrix(1.0, order=0)[0] == pytest.approx(-0.8616 - 0.2887j, abs=1e-4)


@given(passive, passive, st.sampled_from([1, -1]))
def test_every_passive_medium_is_taken_and_absorbs(epsilon, mu, sign):
    fluid = mw.Fluid(mu, sign / np.sqrt(epsilon * mu))
    truth = disc_t_matrix(np.arange(-3, 4), 0.9, 1, 0.9 * np.sqrt(epsilon * mu), mu)
    for particle in (
        mw.Penetrable(1, fluid),
        mw.Layered([mw.Penetrable(a, fluid) for a in (0.5, 1)]),
    ):
        t = particle.t_matrix(0.9, order=3)
        np.testing.assert_allclose(t, truth, rtol=1e-8, atol=1e-13)
        assert np.abs(1 + 2 * t).max() < 1 + 1e-10


def test_a_gaining_compressibility_warns():
    with pytest.warns(mw.ValidityWarning, match="gains energy"):
        particle = mw.Penetrable(1, mw.Fluid(2 + 0.5j, 1.5))
    assert abs(1 + 2 * particle.t_matrix(0.3, order=0)[0]) > 1
    with pytest.warns(mw.ValidityWarning, match="gains energy"):
        mw.Fluid(lambda omega: 2 + 0.5j, 1.5).wavenumber(1)


def test_the_advice_never_gives_gain():
    with pytest.raises(ValueError, match="gain medium") as raised:
        mw.Fluid(2 + 0.1j, 1 + 0.5j)
    assert "conjugate" not in str(raised.value)


@pytest.mark.parametrize("sign", [1, -1])
def test_long_waves_decay_in_a_lossless_metal(sign):
    metal = mw.Fluid(1, sign / np.sqrt(-10 + 0j))
    holes = cases.material(mw.Penetrable(1, mw.Fluid()), 0.1, host=metal)
    assert mw.classical_wavenumber(holes, 0.1, "long-wave") == pytest.approx(0.2983j, abs=1e-4)
    for estimate in "foldy", "waterman-truell", "linton-martin":
        assert mw.classical_wavenumber(holes, 0.1, estimate) == pytest.approx(0.3j, abs=0.01)
    assert mw.wavenumber(holes, 0.1) == pytest.approx(0.3j, abs=0.01)


@pytest.mark.parametrize(
    "call",
    [
        lambda **host: cases.material(STEEL, **host),
        lambda **host: mw.Cluster(mw.Layered([mw.Hard(1e-4), STEEL]), [(0, 0)], **host),
        lambda **host: STEEL.t_matrix(1e3, **host),
    ],
)
def test_si_particles_in_the_default_host_warn(call):
    with pytest.warns(mw.ValidityWarning, match="no host is given"):
        call()
    call(host=mw.Fluid(1, 1))

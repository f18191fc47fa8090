import numpy as np
from scipy.special import hankel1, jv

import cases
import meanwave as mw
from independent import waves
from meanwave._sources.sources import incident_of

HOST, POINTS = mw.Fluid(1, 1 - 0.1j), cases.ring(2.0)
K = HOST.wavenumber(0.8)


def test_sources_are_their_formulas_and_combine_linearly():
    plane = np.exp(1j * K * POINTS @ [np.cos(0.4), np.sin(0.4)])
    point = 0.25j * hankel1(0, K * np.hypot(*(POINTS - (5, 1)).T))
    mode = {n: waves(jv, n, K, POINTS.T) for n in (-3, -1, 1)}
    source = sum(
        [np.float64(2) * mw.PlaneWave(0.4), -mw.PointSource((5, 1)) / 4j]
    ) - mw.CylindricalWave(-3)
    source += mw.RegularWave([1j, 0, 3])
    truth = 2 * plane - point / 4j - mode[-3] + 1j * mode[-1] + 3 * mode[1]
    np.testing.assert_allclose(source.field(0.8, POINTS, HOST), truth, rtol=1e-12)

    (coefficients,) = incident_of(source, 0.8, HOST).coefficients(45)
    np.testing.assert_allclose(
        mw.RegularWave(coefficients).field(0.8, POINTS, HOST), truth, rtol=1e-11
    )

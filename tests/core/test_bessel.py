import cmath

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import jv

from meanwave import _core

ORDERS = 0, 1, 2, 7, 40, 113, 200
REAL = 1e-8, 1e-3, 0.3, 2.404825557695773, 7.9, 39.5, 199.0, 201.5, 777.7, 2000.0
COMPLEX = (
    1e-8 + 1e-8j, 1e-3j, 0.5 + 0.1j, 1.99j, 1.2 + 1.7j, 2.01 + 1e-9j, -3 + 0.2j, 30 + 30j,
    20.1 + 0.3j, 1 + 21j, 49 + 2.9j,
    150 + 1e-3j, 700j, 100 + 700j, -1200 + 40j, 1870 + 700j, 1999 + 0.5j,
)  # fmt: skip


def exact(ladder, n):
    return mp.mpc(complex(ladder[0][n])) * mp.mpf(2) ** int(ladder[1][n])


def true_hankel(n, z):
    """Through K, which does not cancel when Im z is large."""
    if n > 40 and complex(z).imag > 500:  # there mpmath takes many seconds, so climb from 0 and 1
        below, value = true_hankel(0, z), true_hankel(1, z)
        for m in range(1, n):
            below, value = value, 2 * m / mp.mpc(z) * value - below
        return value
    return 2 / (mp.pi * 1j) * mp.mpc(0, -1) ** n * mp.besselk(n, -1j * mp.mpc(z))


@pytest.mark.parametrize("z", [*REAL, *COMPLEX, 5 - 3j, 40 - 700j, -17.0])
def test_j_against_mpmath(z):
    with mp.workdps(30):
        for top in (1, 7, 40, 200):
            ladder = _core.bessel_j(z, top)
            for n in (n for n in ORDERS if n <= top):
                true, above = (mp.besselj(m, mp.mpc(z), maxprec=40000) for m in (n, n + 1))
                envelope = mp.hypot(abs(true), abs(above))
                assert abs(exact(ladder, n) - true) < 1e-12 * envelope


@pytest.mark.parametrize("z", [*REAL, *COMPLEX])
def test_hankel_against_mpmath(z):
    ladder = _core.hankel(z, 200)
    with mp.workdps(20):
        for n in (0, 1, 40, 200):
            assert abs(exact(ladder, n) / true_hankel(n, z) - 1) < 1e-12


@pytest.mark.parametrize("x", [0.0, 1e-120, *REAL])
@pytest.mark.parametrize("top", [0, 1, 9, 200])
def test_plain_real_ladder_against_scipy(x, top):
    true = jv(np.arange(top + 2), x)
    error = np.abs(_core.real_bessel_j(x, top) - true[:-1])
    assert np.all(error <= 2e-12 * np.hypot(true[:-1], true[1:]) + 1e-280)


@given(st.floats(-8, 3.3), st.floats(0, np.pi), st.integers(0, 199))
def test_wronskian(exponent, angle, n):
    z = cmath.rect(10**exponent, angle)
    j, h = _core.bessel_j(z, n + 1), _core.hankel(z, n + 1)
    wronskian = exact(j, n + 1) * exact(h, n) - exact(j, n) * exact(h, n + 1)
    assert abs(wronskian * mp.pi * z / 2j - 1) < 2e-12


@pytest.mark.parametrize("z", [0, 1 - 1j, float("nan")])
def test_hankel_refuses_what_it_cannot_compute(z):
    with pytest.raises(ValueError, match="Hankel argument"):
        _core.hankel(z, 3)

"""The automatic model's k* has no jump, unless the branch changes."""

from itertools import pairwise

import numpy as np
import pytest

import meanwave as mw
from cases import WATER, material

pytestmark = pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
JUMP, HALVINGS = 0.005, 12


def jumps(problem, values):
    """`problem` gives a material, a frequency and a wave. The paper's own jumps are left out.

    An interval is halved towards its larger change, which dies away unless it is a jump.
    """

    def at(value):
        filling, omega, wave = problem(value)
        paper, auto = (
            mw.wavenumber(filling, omega, 5, wave=wave, model=model, threads=1)
            for model in ("effective-wave", "auto")
        )
        return value, auto / paper, paper

    found, points = [], [at(value) for value in values]
    for low, high in pairwise(points):
        for _ in range(HALVINGS):
            if abs(high[1] - low[1]) < JUMP:
                break
            middle = at((low[0] + high[0]) / 2)
            is_below = abs(middle[1] - low[1]) > abs(high[1] - middle[1])
            low, high = (low, middle) if is_below else (middle, high)
        else:
            if abs(high[2] / low[2] - 1) < JUMP:
                found.append(low[0])
    return found


def test_acrylic_passes_smoothly_between_two_roots():
    rods = material(
        mw.Elastic(1, mw.Solid(1180, 2730, 1340)), 0.3, host=WATER, correlation=mw.PercusYevick()
    )
    curve = mw.dispersion(rods, 1480 * np.linspace(1.33, 1.34, 21), model="auto")
    assert np.abs(np.diff(curve.phase_speed)).max() < 15
    error = 1 - curve.phase_speed[9] / 1602  # sampled, to ± 14
    assert error / 3 < curve.error_estimate[9] < 3 * error


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 18))]
)
def test_random_materials_have_no_jump_in_frequency_loss_or_fraction(seed):
    random = np.random.default_rng(seed)
    density, speed = np.exp(random.uniform(np.log([0.2, 0.4]), np.log([8, 3])))
    fraction, omega = random.uniform(0.1, 0.45), random.uniform(0.05, 1.2)
    in_solid, wave = seed % 4 == 3, "SV" if seed % 8 == 7 else "P"
    inside = mw.Solid(density, 2 * speed, speed) if seed % 2 else mw.Fluid(density, speed)
    particle = (mw.Elastic if seed % 2 else mw.Penetrable)(1, inside)

    def problem(omega=omega, loss=0, fraction=fraction):
        host = mw.Solid(1, 2, 1 - 1j * loss) if in_solid else mw.Fluid(1, 1 - 1j * loss)
        return material(particle, fraction, host=host, correlation=mw.PercusYevick()), omega, wave

    assert not jumps(lambda value: problem(omega=value), np.linspace(0.05, 1.4, 6))
    assert not jumps(lambda value: problem(loss=value), [0, 1e-4, 0.02])
    assert not jumps(lambda value: problem(fraction=value), [0.05, 0.25, 0.5])

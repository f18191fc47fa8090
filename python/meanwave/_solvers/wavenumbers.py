"""Effective wavenumbers of a material in bulk."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._inputs import checks
from meanwave._inputs.checks import Complexes, Reals
from meanwave._inputs.material import Material, Species
from meanwave._inputs.particles import Hard
from meanwave._results.result import by_frequency
from meanwave._results.waves import Dispersion, EffectiveWaves
from meanwave._solvers.workers import ExecutorLike, sweep

MOST_ROOTS = 200
ESTIMATES = {
    "foldy": _core.Estimate.foldy,
    "waterman-truell": _core.Estimate.waterman_truell,
    "linton-martin": _core.Estimate.linton_martin,
}


class _Wave(NamedTuple):
    wavenumber: complex
    parity: _core.Parity
    order: int


def _filled(material: Material, omega: Reals) -> Material:
    """The material, with an absent species if it has none."""
    if checks.instance("material", material, Material).species:
        return material
    absent = Species(Hard(0.01 / material.host._size(omega, 1)), number_density=0)
    return Material(absent, material.host)


def _prepared(material: Material, omega: ArrayLike) -> tuple[Material, Reals]:
    frequencies = checks.frequencies(omega)
    material = _filled(material, frequencies)
    material._warn_if_unrealisable()
    return material, frequencies


def _query(count: int | None, box: Sequence[float] | None, omega: Reals) -> tuple[int, Any]:
    if (count is None) == (box is None):
        raise ValueError(f"give exactly one of count and box, got {count} and {box}")
    if box is None:
        return checks.integer("count", count, 1, MOST_ROOTS), None
    edges = checks.reals("box", box).ravel()
    if edges.shape != (4,) or edges[0] >= edges[1] or edges[2] >= edges[3] or edges[3] <= 0:
        raise ValueError(f"box must be (real_from, real_to, imag_from, imag_to > 0), got {box}")
    if omega.ndim:
        raise ValueError("a box holds a different number of roots at each omega; give one omega")
    return 1, edges.tolist()


def _find(material: Material, count: int, box: Any, order: int | None, omega: float) -> list[_Wave]:
    roots, used = material._at(omega).roots(count, box, order)
    return [_Wave(root.wavenumber, root.parity, used) for root in roots]


def wavenumbers(
    material: Material,
    omega: ArrayLike,
    count: int | None = None,
    order: int | None = None,
    *,
    box: Sequence[float] | None = None,
    threads: int | None = None,
    executor: ExecutorLike = None,
) -> Complexes:
    """The `count` least attenuated effective wavenumbers, on a last axis, by imaginary part.

    With `box=(real_from, real_to, imag_from, imag_to)`, all those in it instead. The argument
    principle verifies that none is missing. Of each pair ±k*, the one with Im k* ≥ 0 is given.
    """
    material, frequencies = _prepared(material, omega)
    task = partial(_find, material, *_query(count, box, frequencies), checks.order(order))
    found = sweep(task, frequencies, executor, threads)
    rows = [np.array([wave.wavenumber for wave in waves], complex) for waves in found]
    material._warn_if_beyond_correlation(frequencies, values := by_frequency(frequencies, rows))
    return values


def wavenumber(
    material: Material,
    omega: ArrayLike,
    order: int | None = None,
    *,
    threads: int | None = None,
    executor: ExecutorLike = None,
) -> Any:
    """The least attenuated effective wavenumber, in the shape of omega."""
    return wavenumbers(material, omega, 1, order, threads=threads, executor=executor)[..., 0][()]


def effective_waves(
    material: Material,
    omega: float,
    count: int | None = None,
    order: int | None = None,
    *,
    box: Sequence[float] | None = None,
) -> EffectiveWaves:
    """As `wavenumbers` at one frequency, with each root's eigenvector and parity."""
    filled, frequency = _prepared(material, checks.positive("omega", omega))
    state = filled._at(float(frequency))
    roots, order = state.roots(*_query(count, box, frequency), checks.order(order))
    vectors = np.array([state.eigenvector(order, root) for root in roots], complex)
    values = np.array([root.wavenumber for root in roots], complex)
    filled._warn_if_beyond_correlation(frequency, values)
    return EffectiveWaves(
        material=material,
        omega=frequency,
        wavenumbers=values,
        eigenvectors=vectors.reshape(len(roots), len(filled.species), 2 * order + 1),
        is_even=np.array([root.parity == _core.Parity.even for root in roots], bool),
    )


def _continued(material: Material, wave: _Wave, start: float, end: float) -> _Wave:
    """Follows a root in steps so short that it lands next to where it was heading."""
    contact = 2 * material.separation * max(material._radii)
    omega, value = start, wave.wavenumber
    slope, step = value / omega, 1e-4 * start
    while omega < end:
        target = min(omega + step, end)
        guess = value + slope * (target - omega)
        root = material._at(target).polish(wave.order, wave.parity, guess)
        if root and abs(root.wavenumber - guess) < 0.01 * min(abs(guess), 1 / contact):
            slope, step = (root.wavenumber - value) / (target - omega), 2 * step
            omega, value = target, root.wavenumber
        elif (step := step / 4) < 1e-13 * omega:
            raise _core.ConvergenceError(
                f"lost the branch at omega = {omega:g}, near k* = {value:g}"
            )
    return wave._replace(wavenumber=value)


def _same(a: complex, b: complex) -> bool:
    return min(abs(a - b), abs(a + b)) < 1e-6 * abs(a)


def dispersion(
    material: Material,
    omega: ArrayLike,
    order: int | None = None,
    *,
    follow: bool = False,
    threads: int | None = None,
    executor: ExecutorLike = None,
) -> Dispersion:
    """The effective wavenumber along rising frequencies, with its speed and attenuation.

    It is the least attenuated root, and `branch_changes` says where that jumps to another branch.
    With `follow`, it stays on the branch that is least attenuated at the first frequency.
    """
    filled, frequencies = _prepared(material, np.atleast_1d(omega))
    checks.table(("omega", "omega"), frequencies, frequencies, rows=1)
    task = partial(_find, filled, 1, None, checks.order(order))
    least = [waves[0] for waves in sweep(task, frequencies, executor, threads)]
    highest = max(wave.order for wave in least)
    changed, followed = [False], [least[0]]
    for index, (start, end) in enumerate(pairwise(frequencies.tolist())):
        onward = _continued(filled, least[index]._replace(order=highest), start, end)
        changed.append(not _same(onward.wavenumber, least[index + 1].wavenumber))
        if follow:
            followed.append(_continued(filled, followed[-1]._replace(order=highest), start, end))
    values = np.array([wave.wavenumber for wave in (followed if follow else least)])
    filled._warn_if_beyond_correlation(frequencies, values)
    return Dispersion(
        material=material,
        omega=frequencies,
        wavenumber=values,
        changes_branch=np.array(changed),
        order=highest,
        follows_branch=bool(follow),
    )


def classical_wavenumber(
    material: Material, omega: ArrayLike, estimate: str = "foldy", order: int | None = None
) -> Any:
    """The "foldy", "waterman-truell", "linton-martin" or "long-wave" estimate of k*."""
    frequencies, order = checks.frequencies(omega), checks.order(order)
    material = _filled(material, frequencies)
    if checks.choice("estimate", estimate, [*ESTIMATES, "long-wave"]) == "long-wave":
        density, modulus = long_wave_properties(material, frequencies)
        return frequencies * np.sqrt(density / modulus)
    kind = ESTIMATES[estimate]
    values = sweep(lambda w: material._at(w).classical(order, kind), frequencies, threads=1)
    return by_frequency(frequencies, values)[()]


def long_wave_properties(material: Material, omega: ArrayLike = 1.0) -> tuple[Any, Any]:
    """The effective (density, bulk modulus) for long waves.

    `omega` matters only if a fluid's own properties depend on it.
    """
    frequencies = checks.frequencies(omega)
    material = _filled(material, frequencies)

    def properties(frequency: float) -> tuple[complex, complex]:
        density, speed = material.host._properties(frequency)
        relative_density, relative_modulus = material._at(frequency).long_wave()
        return density * relative_density, density * speed**2 * relative_modulus

    values = by_frequency(frequencies, sweep(properties, frequencies, threads=1))
    return values[..., 0][()], values[..., 1][()]

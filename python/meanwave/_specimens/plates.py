"""The plane-wave response of a slab, a laminate or a grating."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.checks import Reals
from meanwave._base.workers import ExecutorLike
from meanwave._cluster.solvers import DEFAULT_TOLERANCE as EXACT_TOLERANCE
from meanwave._cylinder.theory import DEFAULT_TOLERANCE
from meanwave._grating.grating import Grating
from meanwave._grating.response import grating_response
from meanwave._laminate.laminate import Laminate
from meanwave._laminate.response import LaminateTheory, laminate_model, laminate_response
from meanwave._slab.slab import Slab, checked_angles, slab_for
from meanwave._slab.theory import SlabTheory, checked_model, filled_response
from meanwave._slab.wave_curves import BandAccuracy

THEORY_TOLERANCE = checks.Default(DEFAULT_TOLERANCE)


def _theory_of(
    plate: Slab | Laminate, model: str | None, order: int | None, tolerance: float, wave: str
) -> SlabTheory | LaminateTheory:
    if isinstance(plate, Laminate):
        return LaminateTheory(plate, laminate_model(plate, model, wave), order, tolerance, wave)
    return SlabTheory(plate, checked_model(slab_for(plate, wave), model), order, tolerance, wave)


def _response(
    theory: SlabTheory | LaminateTheory,
    omega: Reals,
    angles: Reals,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> Any:
    if isinstance(theory, LaminateTheory):
        return laminate_response(theory, omega, angles, executor, progress)
    return filled_response(theory, omega, angles, executor, progress)


@public_call
def slab_response(
    slab: Slab | Laminate | Grating,
    omega: ArrayLike,
    angle: ArrayLike = 0.0,
    model: str | None = None,
    order: int | None = None,
    *,
    tolerance: float = THEORY_TOLERANCE,
    threads: int | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
    wave: str = "P",
) -> Any:
    """The reflection and transmission of a plane wave by a slab, a laminate or a grating.

    For a random material they are means. It then warns where R or T is likely off by more than
    0.05, and wherever `dispersion` would.

    Args:
        slab: The filled Slab, a Laminate or a Grating. In a laminate, `model`, `order` and
            `tolerance` are for the plies that are a Material. A grating is exact, and has no model.
        omega: Angular frequencies, in radians per time, of any shape.
        angle: The wave's direction outside, in radians from the x-axis, of any shape.
        model: "auto" is the most accurate. The other names of `effective_t_matrix` work too.
            None is "effective-wave", the paper's approximation, or "boundary-layer" with a profile.
        order: The highest multipole of each particle. None chooses a converged one.
        tolerance: The relative accuracy to which the boundary layer is discretised. For a grating
            it is that of a chosen order, and if left out aims at 1e-9 and warns above 1e-5.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar.
        wave: If the outside is a solid, the incident wave: "P", "SV" or "SH".

    Returns:
        A SlabResponse, a LaminateResponse or a GratingResponse, whose R and T have shape
        (*omega.shape, *angle.shape).

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> plate = mw.Slab(material, thickness=10.0)
        >>> response = mw.slab_response(plate, 0.8, model="auto")
        >>> print(f"{response.reflection:.3f} {response.transmission:.3f}")
        0.010+0.011j 0.863+0.130j
    """
    frequencies, angles = checks.frequencies(omega), checked_angles(angle)
    if isinstance(slab, Grating):
        if model is not None:
            raise ValueError(f"a Grating is solved exactly, so it takes no model, got {model!r}")
        aim = EXACT_TOLERANCE if tolerance is THEORY_TOLERANCE else checks.tolerance(tolerance)
        exact = checks.order(order), aim, wave
        return grating_response(slab, frequencies, angles, *exact, executor, progress)
    how = checks.order(order), checks.real("tolerance", tolerance, at_least=1e-8), wave
    return _response(_theory_of(slab, model, *how), frequencies, angles, executor, progress)


def interpolated_response(
    plate: Slab | Laminate,
    omega: Reals,
    angle: float,
    model: str | None,
    order: int | None,
    allowed: Reals,
) -> Any:
    """As `slab_response`, but sooner, since it may be off by `allowed` at each frequency."""
    theory = _theory_of(plate, model, order, DEFAULT_TOLERANCE, "P")
    rising, places = np.unique(omega, return_index=True)
    return _response(
        theory.over_band(BandAccuracy(rising, allowed[places])), omega, np.array(angle)
    )

"""The errors of the wavenumber and of a plate's R and T, and how well the warnings find them.

It prints the tables of docs/accuracy.md. With --points it lists every point too.
"""

import itertools
import sys
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import meanwave as mw
from exact_values import MATERIALS, THICKNESS, TUNING, UNSEEN, Exact, Point, stored

MODELS = "effective-wave", "auto"
WARNED_ABOVE = {"speed": 0.02, "attenuation": 0.25, "R and T": 0.05}


class Error(NamedTuple):
    point: Point
    measure: str
    size: float
    noise: float
    estimate: float


def wave_errors(
    point: Point, exact: Exact, k: complex, speed_estimate: float, attenuation_estimate: float
) -> list[Error]:
    """An exact value within three standard errors of zero gives no relative error."""
    truth, noise = exact
    speed = abs(truth.real / k.real) - 1, noise.real / abs(truth.real), speed_estimate
    attenuation = k.imag / truth.imag - 1, noise.imag / abs(truth.imag), attenuation_estimate
    errors = Error(point, "speed", *speed), Error(point, "attenuation", *attenuation)
    return [error for error in errors if error.noise < 1 / 3]


def errors_at(point: Point, exact: Exact, model: str) -> list[Error]:
    if point.quantity in ("R", "T"):
        found = mw.slab_response(mw.Slab(point.material, THICKNESS), point.omega, model=model)
        name = "reflection" if point.quantity == "R" else "transmission"
        size, estimate = (
            abs(getattr(found, name) - exact.value),
            getattr(found, f"{name}_error_estimate"),
        )
        return [Error(point, "R and T", float(size), abs(exact.stderr), float(estimate))]
    wave = mw.dispersion(point.material, point.omega, wave=point.quantity, model=model)
    estimates = wave.error_estimate[0], wave.attenuation_error_estimate[0]
    return wave_errors(point, exact, wave.wavenumber[0], *estimates)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def worst(errors: list[Error], scale: float, digits: int) -> str:
    """The largest error that stands clear of the noise, or else the bound that the noise sets."""
    if not errors:
        return "-"
    clear = [abs(error.size) for error in errors if abs(error.size) > 2 * error.noise]
    if clear:
        return f"{scale * max(clear):.{digits}f}"
    return f"< {scale * max(2 * error.noise for error in errors):.{digits}f}"


def table(
    errors: dict[str, list[Error]], measure: str, bands: dict[str, Callable[[float], bool]]
) -> None:
    scale, digits = {"speed": (100, 1), "attenuation": (100, 0), "R and T": (1, 2)}[measure]
    print(f"\n{measure}: the worst error of {' → '.join(MODELS)}")
    row("particles", *bands)
    for name in MATERIALS:
        own = [
            [e for e in errors[m] if (e.point.name, e.measure) == (name, measure)] for m in MODELS
        ]
        cells = (
            " → ".join(
                worst([e for e in of if holds(e.point.fraction)], scale, digits) for of in own
            )
            for holds in bands.values()
        )
        if own[0]:
            row(name + " *" * (name in UNSEEN), *(cell.replace("- → -", "") for cell in cells))


def report_warnings(errors: dict[str, list[Error]]) -> None:
    """Points within two standard errors of the limit count on neither side."""
    print("\nwarned, of those beyond the limit; of those within; estimate within a factor of 3")
    groups = {"tuning": TUNING, "unseen": UNSEEN}
    for (measure, limit), model, group in itertools.product(WARNED_ABOVE.items(), MODELS, groups):
        own = [
            e[2:] for e in errors[model] if e.measure == measure and e.point.name in groups[group]
        ]
        if own:
            size, noise, estimate = np.abs(own).T
            bad, good, clear = size - 2 * noise > limit, size + 2 * noise < limit, size > 3 * noise
            close, warned = np.abs(np.log(estimate / size)) < np.log(3), estimate > limit
            counts = (warned, bad), (warned, good), (close, clear)
            row(
                measure,
                model,
                group,
                *(f"{(some & of).sum()} of {of.sum()}" for some, of in counts),
            )


if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    exact = {point: found for point, found in stored().items() if not point.quantity[-1].isdigit()}
    errors = {m: [e for point in exact for e in errors_at(point, exact[point], m)] for m in MODELS}
    if "--points" in sys.argv:
        for paper, auto in sorted(
            zip(*errors.values(), strict=True), key=lambda e: (e[0].measure, *e[0].point[1:])
        ):
            sizes = (f"{e.size:7.3f} ({e.estimate:.3f})" for e in (paper, auto))
            print(paper.measure, *paper.point, *sizes, f"± {paper.noise:.3f}")
    dilute = {"0.15": lambda f: f < 0.2, "0.3": lambda f: f == 0.3}
    dense = {"0.45": lambda f: f == 0.45, "0.6": lambda f: f == 0.6}
    table(errors, "speed", dilute | dense)
    table(errors, "attenuation", dilute | dense)
    table(errors, "R and T", dilute)
    report_warnings(errors)

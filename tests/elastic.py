"""Solid hosts for the tests: their materials, and the textbook equations in mpmath."""

import functools
import json

import mpmath as mp
import numpy as np

import meanwave as mw
from cases import DATA, WATER

REFERENCE = json.loads((DATA / "solid_host.json").read_text())
EPOXY, GLASS = mw.Solid(1200, 2700, 1200), mw.Solid(2550, 5800, 3450)
LOSSY_EPOXY = mw.Solid(1200, 2700 - 30j, 1200 - 25j)
RUBBER = mw.Solid(1000, 1500 - 40j, 150 - 60j)
A = 8e-6
FIBRE = mw.Elastic(A, GLASS)
PARTICLES = {
    "fibre": FIBRE,
    "void": mw.Soft(A),
    "rod": mw.Hard(A),
    "hole": mw.Penetrable(A, WATER),
    "coated": mw.Layered([mw.Elastic(0.7 * A, GLASS), mw.Elastic(A, mw.Solid(1100, 1900, 700))]),
    "hollow": mw.Layered([mw.Soft(0.6 * A), FIBRE]),
    "filled": mw.Layered([mw.Penetrable(0.6 * A, WATER), FIBRE]),
    "loose": mw.Layered([mw.Elastic(0.8 * A, GLASS), mw.Penetrable(A, WATER)]),
}


def omega_at(ka):
    """For k_P a in epoxy."""
    return ka * 2700 / A


def composite(fraction, particle=FIBRE, host=EPOXY, **options):
    return mw.Material(mw.Species(particle, volume_fraction=fraction), host, **options)


def whole(blocks):
    """From (2, 2, S, S) to one matrix."""
    return np.block([list(row) for row in blocks])


def _states(medium, omega, r, n, kind):
    """(u_r, u_θ, σ_rr, σ_rθ) of each potential, by differentiating it."""
    bessel = {"J": mp.besselj, "H": mp.hankel1}[kind]

    def radial(speed):
        z = omega * r / mp.mpmathify(speed)
        return bessel(n, z), z * (bessel(n - 1, z) - bessel(n + 1, z)) / 2, z

    if isinstance(medium, mw.Fluid):
        a, da, _ = radial(medium.sound_speed)
        return [[da / r, 0, -medium.density * omega**2 * a, 0]]
    (a, da, _), (b, db, s) = radial(medium.longitudinal_speed), radial(medium.shear_speed)
    mu = medium.density * mp.mpmathify(medium.shear_speed) ** 2 / r**2
    return [
        [da / r, 1j * n * a / r, mu * ((2 * n**2 - s**2) * a - 2 * da), mu * 2j * n * (da - a)],
        [1j * n * b / r, -db / r, mu * 2j * n * (db - b), mu * ((s**2 - 2 * n**2) * b + 2 * db)],
    ]


def textbook_block(particle, host, omega, n):
    """Tₙ, from one linear system over all interfaces."""
    parts, omega = getattr(particle, "layers", [particle]), mp.mpf(omega)
    media = [getattr(p, "solid", None) or getattr(p, "fluid", None) for p in parts] + [host]
    waves = [
        (i, kind, j)
        for i, medium in enumerate(media)
        for kind in ("H" if i == len(parts) else "JH" if i else "J")
        for j in range(0 if medium is None else 1 + isinstance(medium, mw.Solid))
    ]
    rows, sides = [], []
    for i, part in enumerate(parts):
        r, solids = mp.mpf(part.radius), [isinstance(m, mw.Solid) for m in media[i : i + 2]]
        if media[i] is None:
            conditions = ([0, 1] if isinstance(part, mw.Hard) else [2, 3])[: 1 + solids[1]]
        else:
            conditions = [0, 2, 3, 1][: 2 + sum(solids)]
        states = {
            (m, kind): _states(media[m], omega, r, n, kind)
            for m in (i, i + 1)
            for kind in "JH"
            if media[m] is not None
        }
        for c in conditions:
            rows.append(
                [(-1) ** m * states[m, k][j][c] if (m, k) in states else 0 for m, k, j in waves]
            )
            is_last = i + 1 == len(parts)
            sides.append([(-1) ** i * states[i + 1, "J"][j][c] if is_last else 0 for j in (0, 1)])
    scales = mp.diag([1 / max(abs(row[j]) for row in rows) for j in range(len(waves))])
    return (scales * (mp.matrix(rows) * scales) ** -1 * mp.matrix(sides))[len(waves) - 2 :, :]


def textbook_cluster(cluster, omega, order, modes):
    """The T-matrix as (2, 2, S, S), in the plain potentials."""
    ks = [mp.mpf(omega) / s for s in (cluster.host.longitudinal_speed, cluster.host.shear_speed)]
    centres = [mp.mpc(*at) for at in cluster.positions.tolist()]
    orders, outer = range(-order, order + 1), range(-modes, modes + 1)
    unknowns = [(j, w, n) for j in range(len(centres)) for w in (0, 1) for n in orders]
    outside = [(w, n) for w in (0, 1) for n in outer]

    @functools.cache
    def shifted(bessel, w, n, d):
        return bessel(n, ks[w] * abs(d)) * mp.expj(n * mp.arg(d))

    blocks = {
        (p, n): textbook_block(p, cluster.host, omega, n)
        for p in set(cluster.particles)
        for n in orders
    }
    t = [[blocks[cluster.particles[i], n][:, v][w] for v in (0, 1)] for i, w, n in unknowns]
    system = mp.eye(len(unknowns)) - mp.matrix(
        [
            [
                row[v] * shifted(mp.hankel1, v, m - n, centres[i] - centres[j]) if i != j else 0
                for j, v, m in unknowns
            ]
            for (i, _, n), row in zip(unknowns, t, strict=True)
        ]
    )
    falling = mp.matrix(
        [
            [row[v] * shifted(mp.besselj, v, m - n, centres[i]) for v, m in outside]
            for (i, _, n), row in zip(unknowns, t, strict=True)
        ]
    )
    leaving = mp.matrix(
        [
            [shifted(mp.besselj, w, m - n, -centres[j]) * (v == w) for j, v, m in unknowns]
            for w, n in outside
        ]
    )
    values = np.array((leaving * system**-1 * falling).tolist(), complex)
    return values.reshape(2, len(outer), 2, -1).swapaxes(1, 2)

"""The hierarchical solver's forecast of its memory, beside the peak that it reaches (Linux)."""

import timing  # isort: skip

import pickle
import re
import subprocess
import sys

import meanwave as mw
from maps import ROOT
from specimens import cluster, strip_of_rods

GLASS, RESIN = mw.Solid(2550, 5800, 3450), mw.Solid(1200, 2700, 1200)
# The forecast shows only in a refusal. The first share of memory is enough to start the solver.
REFUSED = """
import pickle, resource, sys, meanwave as mw
given = pickle.load(sys.stdin.buffer)
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + {room}, mapped + {room}))
try:
    {work}
except mw.TooLargeError as error:
    print(error)
"""


def forecast_megabytes(given: mw.Cluster, work: str, room: float) -> float:
    code = REFUSED.format(work=work, room=int(1e6 * room))
    printed = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(given))
    found = re.search(r"hierarchical solve of .* needs (\S+) GB", printed.decode())
    return 1e3 * float(found[1]) if found else float("nan")


def random_cluster(
    particle: mw.Particle, fraction: float, count: int, **host: object
) -> mw.Cluster:
    material = mw.Material(mw.Species(particle, volume_fraction=fraction), **host)
    return mw.draw_cluster(mw.Cylinder(material, (count / fraction) ** 0.5), 1, "equilibrium")


def jobs() -> dict[str, tuple[mw.Cluster, str]]:
    centres, radii = mw.read_positions(ROOT / "docs/examples/glass-fibres.csv", scale=2.2e-6)
    scan = mw.Cluster([mw.Elastic(radius, GLASS) for radius in radii], centres, RESIN)
    field = "given.field(mw.PlaneWave(), {}, (0, 1e3), {}, tolerance={}, threads=1)".format
    t_matrix = "given.t_matrix({}, {}, {}, tolerance={}, threads=1)".format
    lossy = mw.Fluid(1, 1).with_loss(0.02)
    return {
        "rods in a strip": (strip_of_rods(15_000), field(6.283, 4, 1e-3)),
        "hard, a T-matrix": (cluster(25_000), t_matrix(0.5, 4, 3, 1e-5)),
        "hard, every mode": (cluster(10_000), t_matrix(1.0, None, 3, 1e-5)),
        "hard, a tight field": (cluster(5000), field(0.5, 4, 1e-8)),
        "dilute and soft": (random_cluster(mw.Soft(1.0), 0.02, 20_000), field(0.3, 2, 1e-4)),
        "dense, in a lossy host": (
            random_cluster(mw.Hard(1.0), 0.5, 6000, host=lossy),
            field(0.3, 5, 1e-4),
        ),
        "a scan's P and SV waves": (scan, t_matrix(mw.hz(5e6), 4, 4, 1e-4)),
    }


if __name__ == "__main__":
    for name, (given, work) in jobs().items():
        peak = timing.peak_megabytes(given, work)
        forecast = forecast_megabytes(given, work, room=0.55 * peak)
        print(
            f"{name}: {peak:.0f} MB, and the forecast is {forecast / peak:.2f} of that", flush=True
        )

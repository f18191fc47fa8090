"""The theory corrected by exact solves near the optimum.

The difference between exact solves and the theory is taken as linear in the parameters, through a
few sampled nodes. A constant would not do: where the theory's slope is wrong by half, the fit would
swing without end, and its error bars would be wrong by as much. Each round samples at the last
optimum, adds nodes until every slope is known, and fits again, until the optimum stays among them.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from meanwave._base import codec
from meanwave._base.checks import Reals
from meanwave._base.notices import Doubt, ValidityWarning, doubt_that, gathered_doubts
from meanwave._base.progress import progress_bar
from meanwave._base.units import describe_frequencies
from meanwave._fitting.probe import Sampled, Sampling
from meanwave._fitting.problem import Problem
from meanwave._fitting.search import Minimum, descend, slopes
from meanwave._sampling.checkpoint import Checkpoint

MOST_ROUNDS = 8
# A step between nodes changes χ by STEP_CHI + STEP_CHI_A_VALUE·√(measured values), so that noise
# hardly spoils the slopes. It spans at most the share LONGEST_STEP of the bounds.
STEP_CHI, STEP_CHI_A_VALUE, LONGEST_STEP = 6.0, 2.0, 0.15
# In steps: how far off a node still counts, how widely the nodes must spread in every direction,
# and how little the optimum may move in the last round.
NEAR, LEAST_SPREAD, SETTLED = 1.6, 0.35, 0.5
# Rounding, as on another machine, moves an optimum by less than this share of the bounds.
ROUNDING = 1e-5
# What a checkpoint calls the members of a Sampled.
STORED_PARTS = "values", "noise", "converged"


class Node(NamedTuple):
    point: Reals
    gap: Reals
    """Exact solves less the theory."""
    noise: list[tuple[int, Reals]]
    """For each frequency, its first measured value, and standard deviations as columns."""


class Corrected(NamedTuple):
    minimum: Minimum
    predict: Callable[[Reals], Reals]
    errors: Reals
    """Of the data and the sampling together."""
    noise: list[tuple[int, Reals]]
    nodes: int = 0
    doubts: tuple[Doubt, ...] = ()


def _variances(noise: list[tuple[int, Reals]], size: int) -> Reals:
    total = np.zeros(size)
    for first, block in noise:
        total[first : first + len(block)] += np.sum(block**2, axis=1)
    return total


class Corrector:
    def __init__(
        self,
        problem: Problem,
        store: Checkpoint,
        finest: float,
        options: dict[str, Any],
        progress: bool | str,
    ) -> None:
        self._problem, self._store, self._progress = problem, store, progress
        self._finest, self._options = finest, options
        self._stored: dict[str, Any] = {run["call"]: run for run in store.runs}
        self._nodes: list[Node] = []
        self._unconverged: set[float] = set()

    def run(self, point: Reals) -> Corrected:
        doubts = []
        for _ in range(MOST_ROUNDS):
            centre = self._add_node(point)
            errors = np.sqrt(self._problem.errors**2 + _variances(centre.noise, len(centre.gap)))
            steps = self._steps(point, errors)
            corrected = self._refit(point, steps, self._spanning_nodes(point, steps))
            moved = np.linalg.solve(steps, corrected.minimum.point - point)
            point = corrected.minimum.point
            if np.linalg.norm(moved) <= SETTLED:
                break
        else:
            doubts.append(
                doubt_that(
                    f"the exact correction had not settled after {MOST_ROUNDS} rounds",
                    ValidityWarning,
                    kind="unsettled-correction",
                )
            )
        if self._unconverged:
            omega = np.array(sorted(self._unconverged))
            doubts.append(
                doubt_that(
                    f"sampling did not converge at {describe_frequencies(omega)}, so the exact "
                    "correction may be off by more than stderr says",
                    ValidityWarning,
                    "leave those data out",
                    kind="unconverged-correction",
                    size=omega.size,
                    omega=omega,
                )
            )
        return corrected._replace(doubts=tuple(doubts))

    def _steps(self, point: Reals, errors: Reals) -> Reals:
        """Columns along the principal axes of χ²."""
        with gathered_doubts():
            jacobian = slopes(self._problem.predict, point, self._problem.predict(point))
        _, sizes, axes = np.linalg.svd(jacobian / errors[:, None], full_matrices=False)
        chi = STEP_CHI + STEP_CHI_A_VALUE * np.sqrt(len(errors))
        return np.asarray(axes.T * chi / np.maximum(sizes, chi / LONGEST_STEP))

    def _spanning_nodes(self, point: Reals, steps: Reals) -> list[Node]:
        offsets = np.linalg.solve(steps, np.transpose([n.point - point for n in self._nodes])).T
        near = [n for n, at in zip(self._nodes, offsets, strict=True) if np.linalg.norm(at) < NEAR]
        for _ in range(len(point)):
            offsets = np.linalg.solve(steps, np.transpose([n.point - point for n in near])).T
            centred = offsets - offsets.mean(axis=0)
            spreads, directions = np.linalg.eigh(centred.T @ centred)
            if spreads[0] >= LEAST_SPREAD**2:
                break
            near.append(self._add_node(self._beside(point, steps @ directions[:, 0])))
        return near

    def _beside(self, point: Reals, step: Reals) -> Reals:
        """A step either way, within the bounds and where there is a specimen."""
        ends = [np.clip(point + sign * step, 1e-6, 1 - 1e-6) for sign in (1, -1)]
        with gathered_doubts():
            ends = [end for end in ends if np.isfinite(self._problem.predict(end)).all()] or ends
        return max(ends, key=lambda end: round(float(abs((end - point) @ step) / (step @ step)), 2))

    def _refit(self, point: Reals, steps: Reals, nodes: list[Node]) -> Corrected:
        problem, gaps = self._problem, np.array([node.gap for node in nodes])

        def terms(at: Reals) -> Reals:
            return np.append(1, np.linalg.solve(steps, at - point))

        regression = np.linalg.pinv([terms(node.point) for node in nodes])

        def predict(at: Reals) -> Reals:
            return np.asarray(problem.predict(at) + terms(at) @ regression @ gaps)

        def noise_at(at: Reals) -> list[tuple[int, Reals]]:
            weighted = zip(terms(at) @ regression, nodes, strict=True)
            return [(first, w * block) for w, node in weighted for first, block in node.noise]

        errors = np.sqrt(problem.errors**2 + _variances(noise_at(point), gaps.shape[1]))
        with gathered_doubts():
            found = descend(lambda at: (predict(at) - problem.measured) / errors, point)
        return Corrected(found, predict, errors, noise_at(found.point), nodes=len(self._nodes))

    def _add_node(self, point: Reals) -> Node:
        problem, noise, point = self._problem, [], self._as_stored(point)
        gaps: list[Reals] = []
        title = self._progress and f"sampling at {problem.space.describe(point)}"
        with progress_bar(sum(len(probe.omega) for probe in problem.probes), title) as advance:
            for probe in problem.probes:
                with gathered_doubts():
                    specimen = problem.specimen(point)
                    expected = probe.predict(specimen, problem.theory)
                for index in range(len(probe.omega)):
                    omega = probe.omega[index : index + 1]
                    values, deviations, converged = self._sample(
                        point,
                        [codec.encode(specimen, omega), len(self._nodes), len(gaps)],
                        partial(probe.sample, specimen, index, expected[index]),
                    )
                    exact = probe.observe(values[None], omega)
                    shifts = probe.observe(values + deviations, omega) - exact
                    noise.append((sum(map(len, gaps)), shifts.T))
                    gaps.append((exact - probe.observe(expected[index][None], omega))[0])
                    advance(len(gaps))
                    if not converged:
                        self._unconverged.add(float(omega[0]))
        self._nodes.append(Node(point, np.concatenate(gaps), noise))
        return self._nodes[-1]

    def _as_stored(self, point: Reals) -> Reals:
        """The checkpoint's place for the next node, if it differs from `point` only by rounding."""
        for run in self._stored.values():
            is_next = run["node"] == len(self._nodes) and len(run["point"]) == len(point)
            if is_next and np.abs(run["point"] - point).max() < ROUNDING:
                return np.array(run["point"])
        return point

    def _sample(
        self, point: Reals, identity: list[Any], sample: Callable[[Sampling], Sampled]
    ) -> Sampled:
        """Every call has a seed of its own, so that their errors are independent."""
        if (key := codec.digest(identity)) not in self._stored:
            digest = hashlib.sha256(repr((self._store.seed, identity[1:])).encode()).digest()
            how = Sampling(self._finest, int.from_bytes(digest[:7]), self._options)
            place = {"node": len(self._nodes), "point": point.tolist()}
            parts = zip(STORED_PARTS, codec.encode(sample(how)), strict=True)
            self._stored[key] = {"call": key, **place, **dict(parts)}
            self._store.write(self._stored.values())
        return Sampled(*(codec.decode(self._stored[key][name]) for name in STORED_PARTS))

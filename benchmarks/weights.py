"""Fit the weights of extract_engine/proposing/weights.py, and print them.

python -m benchmarks.weights FOLDER

It maximises the likelihood of the true instances, each to within the edge tolerance, over what the
engine has to decode in part-finished reviews and from weak labels. Every suite weighs the same.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.optimize import minimize

from extract_engine import extract
from extract_engine.core.arrays import Floats
from extract_engine.core.candidates import nearest_overlaps
from extract_engine.core.hints import Hints, covered
from extract_engine.evaluation.metrics import EDGE_TOLERANCE
from extract_engine.learning.lattice import Lattice
from extract_engine.proposing import decoding, learner
from extract_engine.proposing.evidence import TERMS, Evidence
from extract_engine.proposing.weights import WEIGHTS

from .annotator import drawn, finished, weak_hints
from .suites import CORE, FIELD, MULTI, Case, load_suite

RECORDINGS = 7  # of each suite
LOOK_AHEAD = 14  # instances after the reviewed stretch
FORCED = 30  # added to the true segments' scores, so that each instance has one
SHRINKAGE = np.array([0, *[1.5e-3] * (len(TERMS) - 1)])  # of all but the bias


@dataclass
class Problem:
    lattice: Lattice  # its scores are only the bonuses that no weight touches
    terms: Floats  # segments × terms
    true: np.ndarray  # the segments that are right
    instances: int
    gaps: Floats
    mix: Floats

    def loss(self, weights: Floats) -> tuple[float, Floats]:
        """Minus the log likelihood for each instance, and its gradient."""
        scores = self.lattice.scores + self.terms @ (self.mix @ weights)
        every = Lattice(self.lattice.starts, self.lattice.ends, scores)
        chances, total = every.chances(self.gaps)
        true_chances, true_total = every.where(self.true).chances(self.gaps, FORCED)
        slope = chances @ self.terms - true_chances @ self.terms[self.true]
        loss = total - true_total + FORCED * self.instances
        return loss / self.instances, np.outer(self.mix, slope) / self.instances


def as_problem(evidence: Evidence, mix: Floats, hints: Hints, case: Case) -> Problem | None:
    truth, step = np.array(case.truth), evidence.step
    truth = truth[2 * covered(hints.examples, *truth.T) < np.diff(truth)[:, 0]][:LOOK_AHEAD] / step
    if not len(truth):
        return None
    last = truth[-1, 1] + 2 if len(truth) == LOOK_AHEAD else np.inf
    found = decoding.open_segments(evidence.scores(mix @ WEIGHTS), hints, step)
    near = np.rint(truth)[:, None] + np.indices((3, 3)).reshape(2, -1).T - 1
    edges = np.concatenate((np.column_stack((found.starts, found.ends)), near.reshape(-1, 2)))
    edges = np.unique(edges.clip(0, len(evidence.inside["event"])).astype(np.int64), axis=0)
    tried = np.isfinite(
        np.append(evidence.lengths, -np.inf).take(np.diff(edges)[:, 0], mode="clip")
    )
    edges = edges[tried & (edges[:, 1] <= last)]
    nearest = nearest_overlaps(edges, truth)[0]
    tolerance = np.maximum(1, EDGE_TOLERANCE * np.diff(truth[nearest]))
    true = np.flatnonzero((np.abs(edges - truth[nearest]) <= tolerance).all(axis=1))
    if not len(true):
        return None
    lattice = Lattice(*np.ascontiguousarray(edges.T), np.zeros(len(edges)))
    unmarked = decoding.UNMARKED * hints.has_many_marks
    lattice.scores[:] = np.where(
        decoding.held_marks(lattice, hints, step) == 1, decoding.MARKED, unmarked
    )
    terms = [evidence.scores(one).of(lattice.starts, lattice.ends) for one in np.eye(len(TERMS))]
    return Problem(
        lattice, np.column_stack(terms), true, len(set(nearest[true])), evidence.gaps, mix
    )


def situations(cases: list[Case], lend: bool) -> Iterator[tuple[Case, dict[str, Any]]]:
    rng, patterns = np.random.default_rng(1), {}
    for case in cases:
        examples = [drawn(case, true, rng) for true in case.truth]
        for count in (count for count in (1, 2, 4, 8, 16) if count < len(examples) - 1):
            yield case, {"examples": examples[:count], "reviewed": [(0, examples[count - 1][1])]}
        if earlier := patterns.get(kind := (case.labels[0], case.values.shape[1])):
            yield case, {"pattern": earlier}
            yield (
                case,
                {"pattern": earlier, "examples": examples[:2], "reviewed": [(0, examples[1][1])]},
            )
        if lend:
            patterns[kind] = finished(case, None)
        for setting in ("example", "marks", "spans"):
            yield from ((case, hints) for hints in weak_hints(setting, case, rng))


def problems_of(cases: list[Case], lend: bool) -> list[Problem]:
    problems = []
    for case, hints in situations(cases, lend):
        with patch.object(learner, "decode", wraps=decoding.decode) as decode:
            extract(case.values, **hints)
        problems += [as_problem(*call.args[:3], case) for call in decode.call_args_list]
    return [each for each in problems if each]


def fit(suites: list[list[Problem]]) -> tuple[Floats, float]:
    weighed = [(each, 1 / len(suite) / len(suites)) for suite in suites for each in suite]
    # The terms are far from independent, so the search runs in coordinates that make them so.
    curvature = 0.01 * np.eye(WEIGHTS.size)
    for each, weight in weighed:
        moments = each.terms[each.true].T @ each.terms[each.true] / len(each.true)
        curvature += 0.2 * weight * np.kron(np.outer(each.mix, each.mix), moments)
    axes = np.linalg.inv(np.linalg.cholesky(curvature)).T

    def objective(place: Floats) -> tuple[float, Floats]:
        weights = WEIGHTS + (axes @ place).reshape(WEIGHTS.shape)
        total, slope = np.sum(SHRINKAGE * weights**2), 2 * SHRINKAGE * weights
        for each, weight in weighed:
            own, own_slope = each.loss(weights)
            total, slope = total + weight * own, slope + weight * own_slope
        return total, axes.T @ slope.ravel()

    best = minimize(
        objective, np.zeros(WEIGHTS.size), jac=True, method="L-BFGS-B", options={"maxfun": 30}
    )
    return WEIGHTS + (axes @ best.x).reshape(WEIGHTS.shape), best.fun


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    names = [name for name in (*FIELD, *CORE, *MULTI) if name != "gait"]
    problems = []
    for name in names:
        cases = load_suite(folder / name)[:: 3 if name in CORE else 1][:RECORDINGS]
        # In the core, recordings that share a label's name need not share its event.
        problems.append(problems_of([case.commonest() for case in cases], name not in CORE))
    weights, loss = fit(problems)
    # Far below 0, a term floods recordings that hold several unlabelled classes.
    weights[:, 1:] = np.maximum(weights[:, 1:], -0.5)
    print(f"Loss for each instance: {loss:.3f}. The terms are {', '.join(TERMS)}.")
    print(weights.round(2).tolist())


if __name__ == "__main__":
    main()

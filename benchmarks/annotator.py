"""A simulated annotator, who knows the truth and has an unsteady hand."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from extract_engine import Pattern, extract
from extract_engine.core.arrays import Interval
from extract_engine.evaluation.metrics import EDGE_TOLERANCE, PAIRING_IOU, iou

from .suites import Case

SLIP = 0.02  # of the length: the standard deviation of a drawn edge
PLACES = {"marks": (0.1, 0.9), "presses": (0, 0.3)}  # of a mark, as shares of its instance
SLACKS = {"spans": (0.1, 1.2), "tight": (0, 0.3)}  # on each side of a span, in lengths


def drawn(case: Case, true: Interval, rng: np.random.Generator, slip: float = SLIP) -> Interval:
    slips = slip * (true[1] - true[0]) * rng.normal(size=2)
    start = min(max(round(true[0] + slips[0]), 0), len(case.values) - 1)
    return start, min(max(round(true[1] + slips[1]), start + 1), len(case.values))


def weak_hints(setting: str, case: Case, rng: np.random.Generator) -> Iterator[dict[str, Any]]:
    """What the engine is told in each try at one recording."""
    truth = np.array(case.truth)
    lengths = np.diff(truth)
    if setting == "example":
        for index in sorted({round(third * (len(truth) - 1) / 3) for third in range(4)}):
            yield {"examples": [drawn(case, case.truth[index], rng)]}
    elif setting in PLACES:
        places = rng.uniform(*PLACES[setting], len(truth))
        yield {"marks": (truth[:, 0] + lengths[:, 0] * places).astype(int)}
    elif setting == "peaks":
        values = case.values
        away = (((values - np.median(values, axis=0)) / (values.std(axis=0) + 1e-12)) ** 2).sum(1)
        yield {"marks": [start + int(away[start:end].argmax()) for start, end in case.truth]}
    elif setting in SLACKS:
        slack = lengths * rng.uniform(*SLACKS[setting], truth.T.shape).T * [-1, 1]
        yield {"spans": np.clip(truth + slack, 0, len(case.values)).astype(int).tolist()}
    elif setting == "length":
        yield {"length": (round(0.7 * np.median(lengths)), round(1.35 * np.median(lengths)))}
    else:
        yield {}


@dataclass
class Review:
    """One pass from left to right. The engine proposes again after each correction."""

    case: Case
    rng: np.random.Generator
    pattern: Pattern | None = None
    corrections: int = 0
    _examples: list[Interval] = field(default_factory=list)
    _rejected: list[Interval] = field(default_factory=list)
    _proposals: list[Interval] | None = None
    _reached: int = 0

    def run(self) -> int:
        """The corrections that it takes after the first instance is drawn."""
        self._keep(drawn(self.case, self.case.truth[0], self.rng))
        for true in self.case.truth[1:]:
            self._reject_before(true[0])
            self._settle(true)
        self._reject_before(len(self.case.values))
        return self.corrections

    def _ahead(self) -> list[Interval]:
        if self._proposals is None:
            rejected = [r for r in self._rejected if not any(iou(r, e) for e in self._examples)]
            known = {"examples": self._examples, "rejected": rejected, "pattern": self.pattern}
            found = extract(self.case.values, reviewed=[(0, self._reached)], **known)
            self._proposals = [(region.start, region.end) for region in found.regions]
        decided = {*self._examples, *self._rejected}
        return [
            own for own in self._proposals if sum(own) >= 2 * self._reached and own not in decided
        ]

    def _reject_before(self, limit: int) -> None:
        def is_false(own: Interval) -> bool:
            return own[0] < limit and all(iou(own, true) < PAIRING_IOU for true in self.case.truth)

        while false := next(filter(is_false, self._ahead()), None):
            self._rejected.append(false)
            self._reached = max(self._reached, min(false[1], limit))
            self._corrected(1)

    def _settle(self, true: Interval) -> None:
        by_hand = drawn(self.case, true, self.rng)
        nearest = max(self._ahead(), key=lambda own: iou(own, true), default=(0, 0))
        off = np.abs(np.subtract(nearest, true)) > max(1, EDGE_TOLERANCE * (true[1] - true[0]))
        off |= iou(nearest, true) < PAIRING_IOU
        start, end = np.where(off, by_hand, nearest).tolist()
        self._keep((start, end))
        if off.any():
            self._corrected(int(off.sum()))

    def _keep(self, region: Interval) -> None:
        start = max(region[0], self._examples[-1][1] if self._examples else 0)
        if start < region[1]:
            self._examples.append((start, region[1]))
            self._reached = max(self._reached, region[1])

    def _corrected(self, cost: int) -> None:
        self.corrections += cost
        self._proposals = None


def finished(case: Case, earlier: Pattern | None = None) -> Pattern:
    """The pattern of a recording that is labelled to the end."""
    whole = [(0, len(case.values))]
    return extract(case.values, examples=case.truth, reviewed=whole, pattern=earlier).pattern

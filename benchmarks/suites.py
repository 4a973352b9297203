"""Labelled recordings, what each setting tells the engine, and the scores."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import rankdata

from extract_engine import Region, read_labels, read_recording
from extract_engine.core.arrays import Floats, Interval
from extract_engine.evaluation.metrics import Tally, corrections, pair_up, tally, tally_marks

CORE = ("digits", "gestures_imu", "ecg_qt", "birdsong", "dishwasher_tracebase", "ucr", "gait")
MULTI = ("multi_digits", "multi_gestures", "multi_dishwasher", "multi_ecg")
FIELD = (
    *("field_breaths", "field_calls", "field_chewing", "field_fridge", "field_heart_sounds"),
    *("field_physio", "field_robot", "field_saccades", "field_spindles", "field_steps"),
)
WIDE = (
    *("wide_freezing", "wide_gym", "wide_ludb", "wide_occupancy", "wide_rehab"),
    *("wide_showers", "wide_singing", "wide_speech", "wide_storytelling", "wide_surgery"),
)
GROUPS = {"field": FIELD, "wide": WIDE, "core": CORE, "multi": MULTI}
SETTINGS = ("no-hint", "length", "one-example", "three-examples", "marks")
TRUTH = ".truth.csv"

Method = Callable[..., list[Region]]  # takes the values, and `extract`'s hints as keywords


@dataclass(frozen=True, eq=False)
class Case:
    values: Floats
    truth: list[Interval]
    labels: list[str]

    @property
    def only_marks(self) -> bool:
        return all(start == end for start, end in self.truth)

    def resampled(self, rate: float, delay: float) -> "Case":
        """At `rate` times the sample rate, less the first `delay` of the way to an instance."""
        first, samples = int(delay * self.truth[0][0]), np.arange(len(self.values))
        places = np.arange(first, samples[-1], 1 / rate)
        values = np.column_stack([np.interp(places, samples, own) for own in self.values.T])
        edges = np.rint((np.array(self.truth) - first) * rate).astype(int).clip(0, len(values))
        return Case(values, [(start, end) for start, end in edges.tolist()], self.labels)

    def commonest(self) -> "Case":
        """With only the label that has the most instances, or the first of those."""
        return self.by_label()[max(self.labels, key=self.labels.count)]

    def by_label(self) -> dict[str, "Case"]:
        pairs = list(zip(self.truth, self.labels, strict=True))
        groups = {name: [each for each, own in pairs if own == name] for name in self.labels}
        return {
            name: Case(self.values, own, [name] * len(own)) for name, own in sorted(groups.items())
        }


@cache
def load_suite(folder: Path) -> list[Case]:
    """Each recording in the folder that has a `<name>.truth.csv` beside it."""
    cases = []
    for truth in sorted(folder.glob(f"*{TRUTH}")):
        stem = truth.name.removesuffix(TRUTH)
        recording = read_recording(min(path for path in folder.iterdir() if path.stem == stem))
        labels = sorted(read_labels(truth, recording).labels, key=lambda label: label.start)
        intervals = [(label.start, label.end) for label in labels]
        cases.append(Case(recording.values, intervals, [label.label for label in labels]))
    return cases


def hints_for(setting: str, case: Case, rng: np.random.Generator) -> dict[str, Any] | None:
    """None if the setting does not apply to this recording."""
    truth, samples = case.truth, len(case.values)
    if case.only_marks:
        return {"no-hint": {}, "length": {"length": (samples // 20, samples // 10)}}.get(setting)
    median, middle = np.median([end - start for start, end in truth]), truth[len(truth) // 2]
    settings: dict[str, dict[str, Any] | None] = {
        "no-hint": {},
        "length": {"length": (round(0.7 * median), round(1.35 * median))},
        "one-example": {"examples": [middle]},
        "three-examples": {"examples": [truth[0], middle, truth[-1]]} if len(truth) >= 5 else None,
        "marks": {"marks": [int(a + (b - a) * rng.uniform(0.1, 0.9)) for a, b in truth]},
    }
    return settings[setting]


@dataclass
class Score:
    """Pooled over recordings. Examples are left out of both the truth and the proposals."""

    results: list[tuple[list[Region], list[Interval]]] = field(default_factory=list)

    def add(self, regions: list[Region], case: Case, examples: Iterable[Interval] = ()) -> None:
        given = set(examples)
        proposed = [region for region in regions if (region.start, region.end) not in given]
        self.results.append((proposed, [each for each in case.truth if each not in given]))

    def _pairs(self) -> list[tuple[list[Interval], list[Interval]]]:
        return [([(each.start, each.end) for each in own], truth) for own, truth in self.results]

    def f1(self, threshold: float) -> float:
        return sum((tally(*pair, threshold) for pair in self._pairs()), Tally()).f1

    def f1_by_count(self) -> float:
        counts = [(len(proposed), len(truth)) for proposed, truth in self.results]
        return sum((Tally(min(pair), *pair) for pair in counts), Tally()).f1

    def f1_by_marks(self) -> float:
        tallies = (tally_marks(own, [mark for mark, _ in truth]) for own, truth in self._pairs())
        return sum(tallies, Tally()).f1

    def work_left(self) -> float:
        instances = sum(len(truth) for _, truth in self.results)
        return sum(corrections(*pair) for pair in self._pairs()) / (2 * instances)

    def confidence_auc(self) -> float:
        """The chance that a right proposal is surer than a wrong one; NaN if none is wrong."""
        right: list[bool] = []
        for proposed, truth in self._pairs():
            paired = {row for row, _ in pair_up(proposed, truth, 0.5)}
            right += [row in paired for row in range(len(proposed))]
        good, bad = sum(right), len(right) - sum(right)
        if not good or not bad:
            return np.nan
        ranks = rankdata([region.confidence for regions, _ in self.results for region in regions])
        return float((ranks[right].mean() - (good + 1) / 2) / bad)


def score_suite(method: Method, setting: str, cases: Iterable[Case], seed: int = 0) -> Score:
    score, rng = Score(), np.random.default_rng(seed)
    for case in cases:
        if (hints := hints_for(setting, case, rng)) is not None:
            score.add(method(case.values, **hints), case, hints.get("examples", ()))
    return score

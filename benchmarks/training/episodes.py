"""Episodes: a recording, its truth, and what one of many kinds of annotator has said about it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np
from numpy.random import Generator

from extract_engine.core.arrays import Floats, Interval

from ..annotator import drawn
from ..suites import GROUPS, Case, load_suite
from .folds import FOLD_OF
from .recordings import between, generated, without_events

# For each suite. Those of the first two rows need a first guess.
SETTINGS = {"example": 14, "marks": 14, "spans": 8, "length": 9, "none": 6}
SETTINGS |= {"accepted": 4, "rejected": 6}
SETTINGS |= {"review": 30, "borrowed": 8, "dataset": 8, "absent": 3}
SUITES = (*FOLD_OF, *(f"generated {number}" for number in range(24)))
OF_SEVERAL_EVENTS = ("digits", "gestures_imu", "ucr", "multi_digits", "wide_rehab")
MOST_INSTANCES = 36  # a recording with more is cut short


@dataclass(frozen=True, eq=False)
class Episode:
    suite: str
    setting: str
    values: Floats
    truth: list[Interval]
    hints: dict[str, Any]  # for `check_hints`
    lenders: list[Case] = field(default_factory=list)


def episodes(folder: Path, suite: str, seed: int) -> Iterator[Episode]:
    is_scored = suite not in FOLD_OF or any(suite in names for names in GROUPS.values())
    for setting, count in SETTINGS.items():
        rng = np.random.default_rng([seed, crc32(f"{suite} {setting}".encode())])
        cases = load_suite(folder / suite) if suite in FOLD_OF else []
        order = rng.permutation(len(cases))
        for number in range(count if is_scored else count // 2):
            own = [cases[i] for i in np.roll(order, -number)] or generated(rng)
            if not cases and setting in ("length", "none") and rng.random() < 0.2:
                own = [without_events(rng)]
            if setting == "absent":
                yield from _absent(suite, own, rng)
            elif setting in ("accepted", "rejected"):
                yield from _decided(suite, setting, own[0], rng)
            else:
                yield _episode(suite, setting, own, rng)


def _absent(suite: str, cases: list[Case], rng: Generator) -> Iterator[Episode]:
    """A pattern in a recording of another event, or of none."""
    lender, channels = cases[0].commonest(), cases[0].values.shape[1]
    if suite not in FOLD_OF:
        cases = [generated(rng)[0] for _ in range(3)]
        cases.append(Case(rng.normal(size=(1500, channels)) * lender.values.std() / 5, [], []))
    elif suite not in OF_SEVERAL_EVENTS:
        return
    for own in cases:
        is_other = suite not in FOLD_OF or lender.labels[0] not in own.labels
        if is_other and own.values.shape[1] == channels:
            yield Episode(suite, "absent", own.values, [], {}, [lender])
            return


def _decided(suite: str, setting: str, whole: Case, rng: Generator) -> Iterator[Episode]:
    """Most or all instances are accepted, or a look-alike is rejected, with nothing reviewed."""
    label = whole.commonest().labels[0] if suite in FOLD_OF else "event"
    whole = _varied(whole, label, rng)
    case = whole.by_label()[label]
    alike = [own for own in whole.truth if own not in case.truth]
    if setting == "accepted":
        share = rng.choice([1, rng.uniform(0.3, 1)])
        chosen = rng.permutation(len(case.truth))[: max(1, round(share * len(case.truth)))]
        hints = {"examples": [drawn(case, case.truth[index], rng) for index in chosen]}
        yield Episode(suite, setting, case.values, case.truth, hints)
    elif alike:
        for told in ("example", "length"):
            rejected = [alike[index] for index in rng.permutation(len(alike))[: rng.integers(1, 4)]]
            hints = _hints(told, case, rng) | {"rejected": rejected}
            yield Episode(suite, setting, case.values, case.truth, hints)


def _episode(suite: str, setting: str, cases: list[Case], rng: Generator) -> Episode:
    whole, *others = cases
    if not whole.truth:
        length = between(rng, 15, len(whole.values) / 8)
        hints = (
            {"length": (round(0.7 * length), round(1.35 * length))} if setting == "length" else {}
        )
        return Episode(suite, setting, whole.values, [], hints)
    label = "event" if suite not in FOLD_OF else whole.commonest().labels[0]
    if setting not in ("length", "none") and suite in FOLD_OF and rng.random() < 0.4:
        label = str(
            rng.choice([own for own in whole.labels if whole.labels.count(own) > 2] or [label])
        )
    whole = _varied(whole, label, rng)
    case = whole.by_label()[label]
    alike = [own for own, name in zip(whole.truth, whole.labels, strict=True) if name != label]
    lenders, truth = [], case.truth
    if setting in ("borrowed", "dataset"):
        others = [own for own in others if own.values.shape[1] == case.values.shape[1]]
        lenders = [own.by_label()[label] for own in others if label in own.labels]
        if (
            setting == "borrowed"
            and others
            and suite.startswith(("digits", "gest", "ucr"))
            and rng.random() < 0.3
        ):
            lenders = [own for own in others if label not in own.labels][:1]
            truth = [] if lenders else truth  # the event is absent
        lenders = lenders[: rng.choice([1, 1, 2, 4])]
        setting = setting if lenders else "review"
    hints = _hints(setting, case, rng)
    if hints.get("reviewed") or (setting in ("example", "length") and rng.random() < 0.2):
        limit = hints["reviewed"][0][1] if "reviewed" in hints else len(case.values)
        alike = [own for own in alike if own[1] <= limit]
        hints["rejected"] = [alike[i] for i in rng.permutation(len(alike))[: rng.integers(4)]]
        if not alike and setting != "review" and len(truth) > 8:  # an odd decision
            odd = truth[rng.integers(len(truth))]
            hints["rejected"] = [odd] * all(
                own[1] <= odd[0] or odd[1] <= own[0] for own in hints.get("examples", ())
            )
    return Episode(suite, setting, case.values, truth, hints, lenders)


def _varied(case: Case, label: str, rng: Generator) -> Case:
    """At another rate, and if it is long, only a stretch of it."""
    own = case.by_label()[label].truth
    if len(own) > MOST_INSTANCES:
        first = rng.integers(len(own) - MOST_INSTANCES + 1)
        low = own[first - 1][1] if first else 0
        high = (
            own[first + MOST_INSTANCES][0]
            if first + MOST_INSTANCES < len(own)
            else len(case.values)
        )
        kept = [i for i, (start, end) in enumerate(case.truth) if low <= start and end <= high]
        truth = [(case.truth[i][0] - low, case.truth[i][1] - low) for i in kept]
        case = Case(case.values[low:high], truth, [case.labels[i] for i in kept])
    if rng.random() < 0.5 and min(end - start for start, end in case.truth) > 6:
        case = case.resampled(between(rng, 0.8, 1.2), rng.random())
    return case


def _hints(setting: str, case: Case, rng: Generator) -> dict[str, Any]:
    truth, hints = case.truth, {}
    length = float(np.median(np.diff(truth)))
    if setting in ("review", "dataset"):
        count = min(int(between(rng, 1, len(truth) * 0.85 + 1)), max(1, len(truth) - 1))
        examples = [drawn(case, own, rng, rng.uniform(0.01, 0.04)) for own in truth[:count]]
        end = max(
            examples[-1][1], round(truth[min(count, len(truth) - 1)][0] * rng.uniform(0, 1.1))
        )
        end = min(end, max(examples[-1][1], truth[min(count, len(truth) - 1)][0]))
        hints = {"examples": examples, "reviewed": [(0, end)]}
    elif setting == "example" or (
        setting != "none" and setting != "length" and rng.random() < 0.12
    ):
        count = rng.choice([1, 1, 1, 1, 1, 2, 3, 6])
        chosen = rng.permutation(len(truth))[: min(count, max(1, len(truth) - 1))]
        hints = {"examples": [drawn(case, truth[i], rng) for i in chosen]}
    elif setting == "length":
        middle = max(length * between(rng, 0.9, 1.1), 4)
        hints = {"length": (round(0.7 * middle), round(1.35 * middle))}
    if setting == "marks" or (setting in ("review", "borrowed") and rng.random() < 0.07):
        hints |= _marks(case, rng)
    elif setting == "spans" or (setting in ("review", "borrowed") and rng.random() < 0.05):
        hints |= {"spans": _spans(case, rng)}
    elif rng.random() < (0.4 if setting in ("none", "borrowed") else 0.08):
        hints |= {"count": max(1, round(len(truth) * rng.uniform(0.8, 1.2)))}
        hints |= {"spans": [(0, len(case.values))]} if rng.random() < 0.6 else {}
    return hints


def _marks(case: Case, rng: Generator) -> dict[str, Any]:
    truth = np.array(case.truth)
    habit = str(rng.choice(["middle", "start", "peak", "end"], p=[0.47, 0.27, 0.22, 0.04]))
    if habit == "peak":
        values = (case.values - np.median(case.values, axis=0)) / (case.values.std(axis=0) + 1e-12)
        height = (
            np.abs(values[:, rng.integers(values.shape[1])])
            if rng.random() < 0.3
            else (values**2).sum(axis=1)
        )
        places = np.array(
            [(height[start:end].argmax() + 0.5) / (end - start) for start, end in truth]
        )
        places += rng.choice([0, 0.02]) * rng.normal(size=len(truth))
    else:
        middle, reach = rng.uniform(0.44, 0.56), rng.uniform(0.15, 0.45)
        if habit != "middle":
            middle = rng.uniform(0.04, 0.22)
            middle, reach = (
                middle if habit == "start" else 1 - middle,
                middle * rng.uniform(0.5, 1.3),
            )
        places = middle + reach * rng.uniform(-1, 1, len(truth))
    marks, length = truth[:, 0] + np.diff(truth)[:, 0] * places, np.median(np.diff(truth))
    slip = rng.random()
    if slip < 0.2:  # some are missing, or most
        marks = rng.permutation(marks)[: max(1, round(len(marks) * rng.uniform(0.1, 0.95)))]
    elif slip < 0.3:  # some are doubled, and one is astray
        again = marks[rng.random(len(marks)) < 0.15] + length * rng.uniform(0.02, 0.2)
        marks = np.r_[marks, again, rng.uniform(0, len(case.values))]
    marks = marks.clip(0, len(case.values) - 1).astype(int)
    stated = habit if habit == "peak" else float(np.clip(places.mean() + rng.normal(0, 0.03), 0, 1))
    return {
        "marks": marks,
        "marks_at": stated if rng.random() < (1 if habit == "end" else 0.1) else None,
    }


def _spans(case: Case, rng: Generator) -> list[Interval]:
    truth, habit = np.array(case.truth), rng.random()
    lengths = np.diff(truth)
    most = np.full(2, between(rng, 0.12, 1.6)) * (
        rng.uniform(0.3, 1.5, 2) if rng.random() < 0.25 else 1
    )
    slack = lengths * most * rng.uniform(rng.uniform(-0.05, 0.2), 1, truth.shape)
    spans = truth + slack * [-1, 1]
    if habit < 0.15 and len(truth) > 5:  # each holds several
        size = rng.integers(2, len(truth) // 2 + 1)
        spans = np.array(
            [(spans[i, 0], spans[i : i + size][-1, 1]) for i in range(0, len(truth), size + 1)]
        )
    elif habit < 0.22:  # there are only a few
        spans = rng.permutation(spans)[: rng.integers(1, 4)]
    spans = spans.round().astype(int).clip(0, len(case.values))
    return [(start, end) for start, end in spans.tolist() if start < end]

"""Accuracy beyond the core suites: rare events, several labels, spans, noise, other recordings.

python -m benchmarks.hard_cases FOLDER
"""

import argparse
from collections.abc import Iterator
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np

from extract_engine import Region, extract
from extract_engine.core.arrays import Floats
from extract_engine.core.hints import check_hints
from extract_engine.core.inputs import as_recording
from extract_engine.evaluation.metrics import tally
from extract_engine.proposing.finder import Finder

from .annotator import finished
from .methods import method_named
from .suites import CORE, MULTI, Case, Score, hints_for, load_suite, score_suite

AUTO = method_named("auto")
Figures = Iterator[tuple[str, float]]


def one_label_of_many(folder: Path) -> Figures:
    for name in ("long_ecg", "dishwasher_ampds", *MULTI, "long_gestures"):
        cases = [own for case in load_suite(folder / name) for own in case.by_label().values()]
        yield (
            f"one example of one label, {name}: F1@0.5",
            score_suite(AUTO, "one-example", cases).f1(0.5),
        )
    for label, case in load_suite(folder / "long_dishwasher")[0].by_label().items():
        yield (
            f"one example, long_dishwasher {label}: F1@0.5",
            score_suite(AUTO, "one-example", [case]).f1(0.5),
        )


def competing_labels(folder: Path) -> Figures:
    for name in (*MULTI, "long_gestures"):
        score = Score()
        for case in load_suite(folder / name):
            labels = case.by_label()
            hints = {
                label: check_hints(len(case.values), examples=[own.truth[len(own.truth) // 2]])
                for label, own in labels.items()
            }
            for label, found in Finder(as_recording(case.values)).propose_labels(hints).items():
                score.add(found.regions, labels[label], hints[label].examples)
        yield f"one example of each label, {name}: F1@0.5", score.f1(0.5)


def from_spans(folder: Path) -> Figures:
    score, rng = Score(), np.random.default_rng(0)
    for case in load_suite(folder / "long_gestures")[0].by_label().values():
        truth = np.array(case.truth)
        wide = truth + np.diff(truth) * rng.uniform(0.3, 1, truth.shape) * [-1, 1]
        score.add(AUTO(case.values, spans=np.clip(wide, 0, len(case.values)).astype(int)), case)
    yield "spans 30-100% wider on each side, long_gestures: F1@0.5", score.f1(0.5)


def from_another_recording(folder: Path) -> Figures:
    score = Score()
    for source, target in permutations(load_suite(folder / "birdsong"), 2):
        pattern = extract(source.values, examples=source.truth, spans=source.truth).pattern
        score.add(AUTO(target.values, pattern=pattern), target)
    yield "another recording's pattern, birdsong: F1@0.75", score.f1(0.75)


def where_the_event_is_absent(folder: Path) -> Figures:
    for name in ("digits", "gestures_imu"):
        cases, surest = load_suite(folder / name), []
        for index, source in enumerate(cases):
            others = [
                own for own in cases[index:] + cases[:index] if own.labels[0] != source.labels[0]
            ]
            pattern = finished(source)
            for other in others[:2]:
                found = AUTO(other.values, pattern=pattern)
                surest.append(max((region.confidence for region in found), default=0))
        yield (
            f"another class's pattern, {name}: share with a sure proposal",
            np.mean(np.array(surest) >= 0.9),
        )
        yield (
            f"another class's pattern, {name}: share with any proposal",
            np.mean(np.array(surest) > 0),
        )


def from_any_beat(folder: Path) -> Figures:
    (case,) = load_suite(folder / "long_ecg")
    walks = np.random.default_rng(0).standard_normal((len(case.values), 10)).cumsum(axis=0)

    def recall(values: Floats, **hints: Any) -> float:
        found = [(region.start, region.end) for region in AUTO(values, **hints)]
        return tally(found, case.truth, 0.5).recall

    beats = [*case.truth[:4], *case.truth[4::80]]
    yield (
        "long_ecg, the worst of 19 examples: share found",
        min(recall(case.values, examples=[own]) for own in beats),
    )
    yield (
        "long_ecg among ten random walks, length: share found",
        recall(np.hstack((case.values, walks)), length=(175, 337)),
    )


def audio(folder: Path) -> Figures:
    yield (
        "length, digits_wav: F1@0.5",
        score_suite(AUTO, "length", load_suite(folder / "digits_wav")).f1(0.5),
    )


def irrelevant_channels(folder: Path) -> Figures:
    def with_walks(values: Floats, **hints: Any) -> list[Region]:
        walks = np.random.default_rng(len(values)).standard_normal((len(values), 8)).cumsum(axis=0)
        return AUTO(np.hstack((values, walks)), **hints)

    for setting in ("no-hint", "length", "one-example"):
        scores = [
            [score_suite(method, setting, load_suite(folder / name)).f1(0.5) for name in CORE]
            for method in (with_walks, AUTO)
        ]
        yield (
            f"eight random walks added, {setting}: change in mean F1@0.5",
            np.mean(scores[0]) - np.mean(scores[1]),
        )


def other_units(folder: Path) -> Figures:
    def edges(case: Case, values: Floats) -> list[tuple[int, int]]:
        hints = hints_for("length", case, np.random.default_rng(0)) or {}
        return [(region.start, region.end) for region in AUTO(values, **hints)]

    cases = [case for name in CORE for case in load_suite(folder / name)]
    same = [
        edges(c, c.values) == edges(c, c.values * 1e-7) == edges(c, c.values + 1e8) for c in cases
    ]
    yield "times 1e-7 and plus 1e8, length: share of recordings unchanged", float(np.mean(same))


def noise(folder: Path) -> Figures:
    """Generated: 100 recordings of 300 to 12,000 samples and 1 to 8 channels."""
    for kind in ("white noise", "random walks"):
        rng, empty = np.random.default_rng(1), []
        for _ in range(100):
            values = rng.standard_normal(
                (round(300 * 40 ** rng.random()), rng.choice([1, 1, 2, 3, 8]))
            )
            values = values.cumsum(axis=0) if kind == "random walks" else values
            typical = 20 * (len(values) / 160) ** rng.random()
            length = round(0.7 * typical), round(1.35 * typical)
            empty.append((not AUTO(values), not AUTO(values, length=length)))
        for setting, share in zip(("no-hint", "length"), np.mean(empty, axis=0), strict=True):
            yield f"{kind}, {setting}: share with no proposal", share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for check in (
        one_label_of_many,
        competing_labels,
        from_spans,
        from_another_recording,
        where_the_event_is_absent,
        from_any_beat,
        audio,
        irrelevant_channels,
        other_units,
        noise,
    ):
        for title, figure in check(folder):
            print(f"{figure:6.3f}  {title}", flush=True)


if __name__ == "__main__":
    main()

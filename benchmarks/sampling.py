"""How often the intervals from a checked sample hold the truth.

python -m benchmarks.sampling FOLDER [--draws N]

The engine's proposals are kept in the folder for temporary files.
"""

import argparse
import hashlib
import json
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np

import extract_engine
from extract_engine import Label, extract, extract_all
from extract_engine.core.arrays import Floats, Interval
from extract_engine.core.hints import outside
from extract_engine.evaluation.estimates import RIGHT_IOU, Findings, estimate
from extract_engine.evaluation.metrics import edges_off, pair_up
from extract_engine.evaluation.sampling import ByLabel, Unchecked, draw_sample

from .suites import FIELD, Case, load_suite

STUDIES = (*FIELD, "digits", "gestures_imu", "wide_rehab", "wide_ludb")
OTHERS = (
    *("dishwasher_tracebase", "ecg_qt", "ucr"),
    *("wide_freezing", "wide_gym", "wide_singing", "wide_speech"),
)
NOT_THE_ENGINE = {"command", "evaluation", "formats", "storage", "workspace"}
SUITES = STUDIES + OTHERS
KINDS = ("right", "missed", "edges_off")
SHARES = (0.1, 0.25, 0.5)  # of the proposals that are checked


@dataclass(frozen=True, eq=False)
class Proposed:
    """One recording. The truth is without the example."""

    name: str
    values: Floats
    label: str
    count: int
    examples: list[Interval]
    proposals: list[Interval]
    confidences: list[float]
    truth: list[Interval]


def proposed_study(folder: Path, *, sheet: bool) -> list[Proposed]:
    """With `sheet`: rough counts, and one example of each event. Else one in each recording."""
    cases = [case.commonest() for case in load_suite(folder)]
    rng, known, drawn = np.random.default_rng(0), [], set()
    for case in cases:
        label, count = case.labels[0], max(2, round(len(case.truth) * rng.uniform(0.85, 1.15)))
        middle = case.truth[len(case.truth) // 2]
        known.append((count, [] if sheet and label in drawn else [middle]))
        drawn.add(label)
    path = _cache() / f"{folder.name}-{'sheet' if sheet else 'example'}.json"
    if not path.exists():
        path.write_text(json.dumps(_propose(cases, known, sheet)))
    return [
        Proposed(
            f"{folder.name}/{number}",
            *(case.values, case.labels[0], count, examples),
            [(start, end) for start, end, _ in found],
            [confidence for *_, confidence in found],
            [true for true in case.truth if true not in examples],
        )
        for number, (case, (count, examples), found) in enumerate(
            zip(cases, known, json.loads(path.read_text()), strict=True)
        )
    ]


def _propose(
    cases: list[Case], known: list[tuple[int, list[Interval]]], sheet: bool
) -> list[list[tuple[int, int, float]]]:
    if not sheet:
        return [
            [
                (own.start, own.end, own.confidence)
                for own in extract(case.values, examples=examples).regions
                if (own.start, own.end) not in examples
            ]
            for case, (_, examples) in zip(cases, known, strict=True)
        ]
    values, labels = {str(number): case.values for number, case in enumerate(cases)}, {}
    for name, case, (count, examples) in zip(values, cases, known, strict=True):
        labels[name] = [Label(case.labels[0], 0, len(case.values), count=count)]
        labels[name] += [Label(case.labels[0], *example, "accepted") for example in examples]
    found = extract_all(values, labels)
    return [
        [(own.start, own.end, own.confidence) for own in found[name] if own.status == "proposed"]
        for name in values
    ]


@cache
def _cache() -> Path:
    """A change of the engine gives another folder."""
    root = Path(extract_engine.__file__).parent
    files = [
        own
        for own in sorted(root.rglob("*.py"))
        if not NOT_THE_ENGINE & {*own.relative_to(root).parts}
    ]
    key = hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()[:12]
    folder = Path(tempfile.gettempdir(), "extract-labeler-proposals", key)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@dataclass(frozen=True)
class Study:
    recordings: list[Unchecked]
    truth: dict[str, ByLabel]

    @cached_property
    def totals(self) -> dict[str | None, np.ndarray]:
        """By label and for all, the true count of each kind, from whole recordings."""
        totals = defaultdict(lambda: np.zeros(3, int))
        for own in self.recordings:
            for label, proposals in own.proposals.items():
                known = own.accepted.get(label, ())
                truth = [true for true in self.truth[own.recording][label] if true not in known]
                pairs = pair_up(proposals, truth, RIGHT_IOU)
                moves = sum(edges_off(proposals[row], truth[column], 1) for row, column in pairs)
                for key in (label, None):
                    totals[key] += len(pairs), len(truth) - len(pairs), moves
        return totals

    def check(self, size: int, seed: int) -> Findings:
        """By an annotator who knows the truth."""
        sample = draw_sample(self.recordings, size, seed=seed)
        stretches = enumerate(sample.stretches)
        return estimate(sample, {place: self.truth[own.recording] for place, own in stretches})

    def coverage(self, size: int, draws: int) -> tuple[np.ndarray, np.ndarray, float]:
        """The share of intervals that hold the truth, by kind: for a label, and for all together.

        A label with no checked proposal is left out, since its interval cannot be wrong. Also
        gives the mean width of the interval on the share of all proposals that are right.
        """
        held, widths = defaultdict(list), []
        for seed in range(draws):
            findings = self.check(size, seed)
            for own in (*findings.labels, findings.overall):
                counts = (getattr(own, kind) for kind in KINDS)
                pairs = zip(counts, self.totals[own.label], strict=True)
                if own.checked:
                    held[own.label is None].append(
                        [c.low <= t - c.seen <= c.high for c, t in pairs]
                    )
            right = findings.overall.right
            widths.append((right.high - right.low) / max(findings.overall.others, 1))
        return np.mean(held[False], axis=0), np.mean(held[True], axis=0), float(np.mean(widths))


def real_study(proposed: list[Proposed]) -> Study:
    recordings = [
        Unchecked(
            own.name,
            len(own.values),
            outside(own.examples, len(own.values)),
            {own.label: own.proposals},
            {own.label: own.examples},
        )
        for own in proposed
    ]
    return Study(recordings, {own.name: {own.label: own.truth + own.examples} for own in proposed})


def generated_study(recordings: int, instances: int, wrong: float, run: int, seed: int) -> Study:
    """A share of the proposals lies beside its instance, in runs of `run` neighbours."""
    rng, total = np.random.default_rng(seed), recordings * instances
    runs = rng.permutation(total // run) < round(wrong * total / run)
    misplaced = np.repeat(runs, run).reshape(recordings, instances)
    study = Study([], {})
    for number, own in enumerate(misplaced):
        starts = np.cumsum(rng.integers(100, 200, instances))
        samples, name = int(starts[-1]) + 150, str(number)
        proposals = [(start, start + 40) for start in (starts + 45 * own).tolist()]
        study.recordings.append(Unchecked(name, samples, [(0, samples)], {"event": proposals}))
        study.truth[name] = {"event": [(start, start + 40) for start in starts.tolist()]}
    return study


def shows_95(study: Study, draws: int) -> float:
    """How often checking 400 proposals shows that at least 95% of the others are right."""
    estimates = (study.check(400, seed).overall for seed in range(draws))
    return float(np.mean([own.right.low >= 0.95 * own.others for own in estimates]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--draws", type=int, default=100, help="samples of each size")
    options = parser.parse_args()
    for sheet in (False, True):
        print("\nFrom a sheet and one example of each event" if sheet else "From one example")
        print(f"{'':22} least held of {', '.join(KINDS)}; the width for right, by share checked")
        studies = {name: proposed_study(options.folder / name, sheet=sheet) for name in SUITES}
        studies["all as one study"] = [own for each in studies.values() for own in each]
        for name, proposed in studies.items():
            study, count = real_study(proposed), sum(len(own.proposals) for own in proposed)
            rows = [study.coverage(round(share * count), options.draws) for share in SHARES]
            least = np.min([each for row in rows for each in row[:2]], axis=0)
            print(f"{name:22}", *(f"{own:.2f}" for own in least), end="   ")
            print(*(f"{row[2]:.2f}" for row in rows), flush=True)
    print("\nGenerated: 10,000 instances, of which 99% are proposed right, and 400 are checked")
    for recordings, run in ((100, 1), (1000, 1), (10, 1), (100, 5), (100, 100), (1000, 10)):
        study = generated_study(recordings, 10_000 // recordings, 0.01, run, seed=0)
        held = study.coverage(400, options.draws)[1].min()
        print(
            f"{recordings:5} recordings, errors in runs of {run:3}: held {held:.2f},",
            f"shows 95% in {shows_95(study, options.draws):.2f} of the draws",
            flush=True,
        )


if __name__ == "__main__":
    main()

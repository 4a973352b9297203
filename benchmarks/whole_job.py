"""The work that is left over a whole job, and what weak labels alone give.

python -m benchmarks.whole_job FOLDER [--setting S] [--group G] [--copies] [--held-out DIRECTORY]
"""

import argparse
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from extract_engine import Pattern, Region, extract
from extract_engine.core.arrays import Interval
from extract_engine.evaluation.metrics import corrections, iou, pair_up

from .annotator import Review, finished, weak_hints
from .suites import GROUPS, Case, load_suite
from .training.folds import held_out

SETTINGS = (
    *("job", "dataset", "borrowed", "example", "marks", "presses", "peaks"),
    *("spans", "tight", "length", "none"),
)
SURE = 0.9
COPIES = ((0.87, 0.3), (0.94, 0.8), (1.07, 0.5), (1.16, 0.1))  # for Case.resampled


def counted(case: Case, hints: dict[str, Any]) -> Counter[str]:
    """An example is left out of both the proposals and the truth."""
    given: list[Interval] = hints.get("examples", [])
    regions: list[Region] = extract(case.values, **hints).regions
    regions = [own for own in regions if (own.start, own.end) not in given]
    truth = [true for true in case.truth if all(iou(true, own) < 0.5 for own in given)]
    proposed = [(own.start, own.end) for own in regions]
    right = [row for row, _ in pair_up(proposed, truth, 0.5)]
    return Counter(
        tries=1,
        collapsed=int(2 * len(right) < (len(proposed) + len(truth)) / 2),
        proposed=len(proposed),
        true=len(truth),
        right=len(right),
        sure=sum(own.confidence >= SURE for own in regions),
        sure_and_right=sum(regions[row].confidence >= SURE for row in right),
        corrections=corrections(proposed, truth, least_tolerance=1),
    )


def run_suite(setting: str, cases: list[Case]) -> Counter[str]:
    rng, total = np.random.default_rng(0), Counter[str]()
    patterns: dict[tuple[str, int], Pattern] = {}
    for case in (each.commonest() for each in cases):
        earlier = patterns.get(kind := (case.labels[0], case.values.shape[1]))
        if setting in ("job", "dataset"):
            total.update(true=len(case.truth) - 1, corrections=Review(case, rng, earlier).run())
        elif setting == "borrowed":
            total.update(counted(case, {"pattern": earlier}) if earlier else {})
        else:
            for hints in weak_hints(setting, case, rng):
                total.update(counted(case, hints))
        if setting in ("dataset", "borrowed"):
            patterns[kind] = finished(case, earlier if setting == "dataset" else None)
    return total


def figures(total: Counter[str]) -> dict[str, float]:
    shares = {"work": (total["corrections"], 2 * total["true"])}
    if total["tries"]:
        shares |= {
            "F1": (2 * total["right"], total["proposed"] + total["true"]),
            "collapsed": (total["collapsed"], total["tries"]),
            "right when sure": (total["sure_and_right"], total["sure"]),
            "sure when right": (total["sure_and_right"], total["right"]),
        }
    return {name: part / whole if whole else np.nan for name, (part, whole) in shares.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--setting", choices=SETTINGS, action="append")
    parser.add_argument(
        "--group", choices=GROUPS, action="append", help="the field suites by default"
    )
    parser.add_argument(
        "--copies", action="store_true", help="score four resampled copies of each recording"
    )
    parser.add_argument("--held-out", type=Path, help="as `benchmarks.training` wrote it")
    options = parser.parse_args()
    names = [name for group in options.group or ["field"] for name in GROUPS[group]]
    suites = {name: load_suite(options.folder / name) for name in names}
    if options.copies:
        suites = {
            name: [case.resampled(*copy) for copy in COPIES for case in cases]
            for name, cases in suites.items()
        }
    for setting in options.setting or SETTINGS:
        rows = {}
        for name, cases in suites.items():
            with held_out(options.held_out, name):
                rows[name] = figures(run_suite(setting, cases))
        columns = max(rows.values(), key=len)
        rows["mean"] = {
            key: np.nanmean([own.get(key, np.nan) for own in rows.values()]) for key in columns
        }
        print(f"\n{setting}")
        for name, row in rows.items():
            print(f"{name:22}", *(f" {key} {value:.3f}" for key, value in row.items()), flush=True)


if __name__ == "__main__":
    main()

"""Score a method on a folder of recordings with truth files, or on a folder of such folders.

python -m benchmarks.accuracy FOLDER [--method M] [--setting S] [--suite NAME]
"""

import argparse
import time
from pathlib import Path

import numpy as np

from .methods import NAMES, method_named, settings_of
from .suites import CORE, SETTINGS, TRUTH, Case, Method, Score, load_suite, score_suite

HALVES = {"all": slice(None), "even": slice(0, None, 2), "odd": slice(1, None, 2)}


def find_suites(folder: Path, names: list[str] | None) -> dict[str, list[Case]]:
    if any(folder.glob(f"*{TRUTH}")):
        return {folder.name: load_suite(folder)}
    present = sorted({path.parent.name for path in folder.glob(f"*/*{TRUTH}")})
    standard = [name for name in (*CORE, "msrc12") if name in present]
    return {name: load_suite(folder / name) for name in names or standard or present}


def report(method: Method, setting: str, suites: dict[str, list[Case]], seed: int) -> None:
    print(f"\n{setting:22}  F1@0.5  F1@0.75  Work left")
    rows, pooled, started = [], Score(), time.process_time()
    for name, cases in suites.items():
        score = score_suite(method, setting, cases, seed)
        if score.results and cases[0].only_marks:
            by_count, by_marks = score.f1_by_count(), score.f1_by_marks()
            print(f"{name:22}  F1 by count {by_count:.3f}, by marks held {by_marks:.3f}")
        elif score.results:
            rows.append((score.f1(0.5), score.f1(0.75), score.work_left()))
            pooled.results += score.results
            print("{:22}  {:6.3f}  {:7.3f}  {:9.3f}".format(name, *rows[-1]))
    if rows:
        print("{:22}  {:6.3f}  {:7.3f}  {:9.3f}".format("mean", *np.mean(rows, axis=0)))
        seconds = time.process_time() - started
        print(f"confidence AUC {pooled.confidence_auc():.2f}; {seconds:.1f} CPU s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--method", choices=NAMES, default="auto")
    parser.add_argument("--setting", choices=SETTINGS, action="append")
    parser.add_argument("--suite", action="append", help="the core suites and msrc12 by default")
    parser.add_argument("--half", choices=HALVES, default="all", help="of each suite's recordings")
    parser.add_argument("--random-state", type=int, default=0, help="also places the marks")
    options = parser.parse_args()
    suites = find_suites(options.folder, options.suite)
    if not suites or not all(suites.values()):
        parser.error(f"{options.folder} or a suite in it holds no NAME{TRUTH} files")
    usable = settings_of(options.method) or SETTINGS
    if not set(options.setting or usable) <= set(usable):
        parser.error(f"{options.method} takes only the settings {', '.join(usable)}")
    suites = {name: cases[HALVES[options.half]] for name, cases in suites.items()}
    method = method_named(options.method, options.random_state)
    for setting in options.setting or usable:
        report(method, setting, suites, options.random_state)


if __name__ == "__main__":
    main()

"""Points, parts and states: the time that a correction takes, and the accuracy on public data.

python -m benchmarks.kinds [FOLDER]
"""

import argparse
import csv
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from extract_engine import Label, extract_all
from extract_engine.core.inputs import as_recording
from extract_engine.evaluation.metrics import Tally, tally_points, tally_time
from extract_engine.proposing.finder import Finder
from extract_engine.study.known import hints_of
from extract_engine.study.roles import roles_of
from extract_engine.study.search import Search

from .generated import planted

# In samples: 10 ms in the hearts, 20 ms in the walk, 30 ms in the drums and 50 ms in the neurons.
TOLERANCES = {"calcium": 5, "drums": 3, "ecg": 5, "ejection": 5, "gait": 4}
STATE_SUITES = ("activities", "sleep", "storytelling", "surgery")
Setting = tuple[np.ndarray, list[Label]]


def _recordings(suite: Path) -> Iterator[tuple[Path, np.ndarray, list[Label]]]:
    for file in sorted(own for own in suite.glob("*.csv") if len(own.suffixes) == 1):
        rows = _rows(file.with_suffix(".truth.csv"))
        truth = [
            Label(own["label"], int(own["start"]), int(own["end"]), "accepted") for own in rows
        ]
        yield file, np.loadtxt(file, delimiter=",", skiprows=1, ndmin=2), truth


def _rows(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text().splitlines()))


def _proposed(found: list[Label], name: str) -> list[tuple[int, int]]:
    return [(own.start, own.end) for own in found if (own.label, own.status) == (name, "proposed")]


def points_f1(folder: Path, suite: str, instance: int = 1) -> float:
    """From one instance with its points, or from the reviewed opening up to the fifth of each."""
    total = Tally()
    for file, values, truth in _recordings(folder / f"points_{suite}"):
        points: dict[str, list[int]] = {}
        for row in _rows(file.with_suffix(".points.csv")):
            points.setdefault(row["label"], []).append(int(row["sample"]))
        known = [truth[instance]]
        if known[0].end - known[0].start == 1:
            end = max(own[:5][-1] for own in points.values()) + 1
            known = [Label(name, 0, end, "reviewed") for name in points]
        given = range(known[0].start, known[0].end)
        for name, own in points.items():
            known += [Label(name, at, at, "accepted") for at in own if at in given]
        found = extract_all({"": values}, {"": known})[""]
        for name, own in points.items():
            places = [at for at, _ in _proposed(found, name)]
            total += tally_points(places, [at for at in own if at not in given], TOLERANCES[suite])
    return total.f1


def time_right(folder: Path, suite: str, *, half: bool) -> float:
    """From the first bout of each state, and with `half`, the reviewed first half of the bouts."""
    total = Tally()
    for _, values, truth in _recordings(folder / f"states_{suite}"):
        firsts = {own.label: own for own in reversed(truth)}
        known, names = [*firsts.values()], sorted(firsts)
        if half:
            known += truth[: len(truth) // 2]
            known += [Label(name, 0, known[-1].end, "reviewed") for name in names]
        found = extract_all({"": values}, {"": known}, states=names)[""]
        for name in names:
            left = [(own.start, own.end) for own in truth if own.label == name and own not in known]
            total += tally_time(_proposed(found, name), left)
    return total.recall


def points(samples: int) -> Setting:
    case = planted(samples, 12)
    return case.values, [Label("point", at, at, "accepted") for at, _ in case.truth[:10]]


def parts(samples: int) -> Setting:
    """Seven to an instance, with an instance in every 500 samples."""
    case, labels = planted(samples, 12), []
    for start, end in case.truth[:3]:
        places = np.linspace(start, end, 9).astype(int)[1:-1].tolist()
        labels += [Label("whole", start, end, "accepted")]
        labels += [Label(f"part {n}", at, at, "accepted") for n, at in enumerate(places)]
    return case.values, labels


def states(samples: int) -> Setting:
    """Six, in bouts of about 300 samples."""
    rng = np.random.default_rng(0)
    edges = np.append(0, rng.integers(100, 500, samples // 100).cumsum()).tolist()
    kinds = np.repeat(np.arange(len(edges) - 1) % 6, np.diff(edges))[:samples]
    values = rng.normal(0, 0.5, (6, 12))[kinds] + rng.standard_normal((samples, 12))
    return values, [Label(str(n % 6), *edges[n : n + 2], "accepted", state=True) for n in range(12)]


def correction_seconds(setting: Callable[[int], Setting], samples: int) -> np.ndarray:
    """By the clock and of the processor. The best of five, each with one label moved."""
    values, labels = setting(samples)
    recording = as_recording(values)
    finder, roles, last, times = Finder(recording), roles_of(labels), labels.pop(), []
    for moved in range(6):
        corrected = Label(last.label, last.start + moved, last.end + moved, "accepted")
        hints, started = hints_of([*labels, corrected], samples), _now()
        Search("", finder, recording.channels, hints, roles=roles).propose()
        times.append(_now() - started)
    return np.min(times[1:], axis=0)


def _now() -> np.ndarray:
    return np.array([time.perf_counter(), time.process_time()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="of the suites")
    folder = parser.parse_args().folder
    for samples in (10_000, 1_000_000):
        for setting in (points, parts, states):
            clock, processor = correction_seconds(setting, samples)
            print(f"{setting.__name__}, {samples:,} × 12: {clock:.2f} s, CPU {processor:.2f} s")
    for suite in TOLERANCES if folder else ():
        others = [points_f1(folder, suite, own) for own in (0, 2, 3, 4)]
        print(f"{suite}: F1 {points_f1(folder, suite):.2f}, other instances {np.mean(others):.2f}")
    for suite in STATE_SUITES if folder else ():
        one, half = (time_right(folder, suite, half=own) for own in (False, True))
        print(f"{suite}: time right {one:.2f}, with half reviewed {half:.2f}")


if __name__ == "__main__":
    main()

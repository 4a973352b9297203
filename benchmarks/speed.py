"""The engine's speed and memory beside STUMPY's, compilation excluded. Linux only.

python -m benchmarks.speed FOLDER
"""

import argparse
import os
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

from extract_engine import extract
from extract_engine.core.hints import check_hints
from extract_engine.core.inputs import as_recording
from extract_engine.core.progress import no_progress
from extract_engine.core.threads import map_in_order
from extract_engine.proposing.finder import Finder

from .generated import planted
from .methods import matrix_profile
from .suites import CORE, Score, hints_for, load_suite

LENGTH = (70, 135)
THREAD_LIMITS = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")


def best_time(work: Callable[[], object], runs: int = 3) -> float:
    """The first run also compiles, so the best is never that one."""
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def _peak() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def core_recordings(folder: Path) -> dict[str, float]:
    cases = [case for name in CORE for case in load_suite(folder / name)]
    given = [
        (case.values, hints_for("length", case, np.random.default_rng(0)) or {}) for case in cases
    ]
    return {
        "length": best_time(lambda: [extract(values, **hints) for values, hints in given]),
        "length, pattern read": best_time(
            lambda: [extract(values, **hints).pattern for values, hints in given], 2
        ),
        "no hint": best_time(lambda: [extract(values) for values, _ in given], 1),
        "STUMPY": best_time(
            lambda: [matrix_profile(values, sum(hints["length"]) // 2) for values, hints in given],
            2,
        ),
    }


def long_recording(samples: int, channels: int) -> dict[str, float]:
    extract(planted(20_000, 3).values, length=LENGTH)
    case, score = planted(samples, channels), Score()
    seconds = best_time(lambda: score.add(extract(case.values, length=LENGTH).regions, case), 4)
    return {"seconds": seconds, "peak GB of the process": _peak(), "F1@0.5": score.f1(0.5)}


def after_a_correction(samples: int) -> dict[str, float]:
    """With about 200 examples, in a first half that is reviewed."""
    length = min(100, samples // 1000)
    case, score = planted(samples, 12, length, spacing=samples / 400 / length), Score()
    finder, examples = Finder(as_recording(case.values)), case.truth[: len(case.truth) // 2]
    slips = count()  # the same hints twice would only be looked up

    def correct() -> None:
        hints = check_hints(
            samples, examples=examples, reviewed=[(0, examples[-1][1] + next(slips))]
        )
        score.add(finder.propose(hints).regions, case, examples)

    seconds = best_time(correct, 5)
    return {"seconds": seconds, "peak GB of the process": _peak(), "F1@0.5": score.f1(0.5)}


def with_labels(labels: int) -> dict[str, float]:
    """A correction to one of so many labels, each with two examples in a reviewed start."""
    case = planted(200_000, 6)
    finder, reviewed = Finder(as_recording(case.values)), [(0, case.truth[2 * labels][0])]
    given = {str(own): case.truth[2 * own : 2 * own + 2] for own in range(labels)}
    others = iter(case.truth[2 * labels :])

    def correct() -> None:
        given["2"] = [*given["2"], next(others)]
        size = len(case.values)
        hints = {
            key: check_hints(size, examples=own, reviewed=reviewed) for key, own in given.items()
        }
        finder.propose_labels(hints)

    return {"seconds": best_time(correct, 4)}


def one_example(samples: int) -> dict[str, float]:
    case = planted(samples, 12)
    return {"seconds": best_time(lambda: extract(case.values, examples=case.truth[:1]).pattern)}


def no_hint(samples: int) -> dict[str, float]:
    case, score = planted(samples, 12), Score()
    extract(planted(20_000, 3).values)
    seconds = best_time(lambda: score.add(extract(case.values).regions, case), 1)
    return {"seconds": seconds, "F1@0.5": score.f1(0.5)}


def mass_pass(samples: int) -> dict[str, float]:
    import stumpy

    rows = planted(samples, 12).values.T
    return {"seconds": best_time(lambda: [stumpy.mass(row[100:200], row) for row in rows], 2)}


def plain_arithmetic() -> dict[str, float]:
    """What a second core can give on this machine at this moment."""
    values = np.random.default_rng(0).random(500_000)

    def work() -> object:
        return map_in_order(
            lambda _: np.sin(values).sum(), range(64), size=values.size, progress=no_progress
        )

    return {"seconds": best_time(work, 5)}


def report(title: str, cores: int, work: Callable[..., dict[str, float]], *arguments: Any) -> None:
    """Each measure gets a fresh process, so that its threads and its peak memory are its own."""
    os.environ.update(dict.fromkeys(THREAD_LIMITS, str(cores)))
    confine = partial(os.sched_setaffinity, 0, sorted(os.sched_getaffinity(0))[:cores])
    with ProcessPoolExecutor(1, get_context("spawn"), confine) as pool:
        figures = pool.submit(work, *arguments).result()
    listed = ", ".join(f"{name} {figure:.2f}" for name, figure in figures.items())
    print(f"{title}, {cores} core(s): {listed}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    report("Core recordings, seconds", 1, core_recordings, parser.parse_args().folder)
    report("100,000 × 12", 2, long_recording, 100_000, 12)
    report("1,000,000 × 12", 2, long_recording, 1_000_000, 12)
    report("1,000,000 × 12", 1, long_recording, 1_000_000, 12)
    report("1,000,000 × 12, one pass of stumpy.mass", 2, mass_pass, 1_000_000)
    report("1,000,000 × 12, no hint", 2, no_hint, 1_000_000)
    report("1,000,000 × 12, one example and its pattern", 2, one_example, 1_000_000)
    report("200,000 × 6, a correction among 5 labels", 2, with_labels, 5)
    report("200,000 × 6, a correction among 50 labels", 2, with_labels, 50)
    report("Plain arithmetic", 2, plain_arithmetic)
    report("Plain arithmetic", 1, plain_arithmetic)
    report("10,000,000 × 3", 2, long_recording, 10_000_000, 3)
    report("10,000 × 12 after a correction", 2, after_a_correction, 10_000)
    report("1,000,000 × 12 after a correction", 2, after_a_correction, 1_000_000)
    report("1,000,000 × 12 after a correction", 1, after_a_correction, 1_000_000)


if __name__ == "__main__":
    main()

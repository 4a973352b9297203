"""Sounds read as waveforms: accuracy from one example, and the cost of an hour.

python -m benchmarks.sounds accuracy ../shared/recordings/sounds/*.wav
python -m benchmarks.sounds hour
"""

import csv
import resource
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import soundfile

from extract_engine import Recording, extract, read_recording
from extract_engine.core.arrays import Floats, Interval
from extract_engine.evaluation.metrics import pair_up

from .annotator import SLIP

TRIES = 4
HOUR_RATE, CALL_SECONDS, CALL_EVERY = 48_000, 0.2, 5


def true_regions(path: Path, rate: float) -> list[Interval]:
    """Of the file's most frequent label."""
    rows = list(csv.DictReader(path.with_suffix(".truth.csv").read_text().splitlines()))
    label = Counter(row["label"] for row in rows).most_common(1)[0][0]
    own = (row for row in rows if row["label"] == label)
    return [(round(float(row["start"]) * rate), round(float(row["end"]) * rate)) for row in own]


def from_example(
    sound: Recording, truth: list[Interval], index: int, rng: np.random.Generator
) -> tuple[Counter[str], list[int]]:
    """The counts at IoU 0.5 without the example, and how far off each paired edge is."""
    true = np.array(truth[index])
    start, end = np.clip(true + SLIP * np.ptp(true) * rng.normal(size=2), 0, len(sound.values))
    example = round(start), round(end)
    found = [(own.start, own.end) for own in extract(sound, examples=[example]).regions]
    found.remove(example)
    others = truth[:index] + truth[index + 1 :]
    pairs = pair_up(found, others, 0.5)
    errors = [abs(found[own][side] - others[true][side]) for own, true in pairs for side in (0, 1)]
    return Counter(proposed=len(found), true=len(others), right=len(pairs)), errors


def summary(counts: Counter[str]) -> str:
    score = 2 * counts["right"] / (counts["proposed"] + counts["true"])
    return f"F1 {score:.2f} ({counts['right']} of {counts['true']}, {counts['proposed']} proposed)"


def accuracy(paths: list[Path]) -> None:
    rng, pooled = np.random.default_rng(0), Counter[str]()
    for path in paths:
        sound = read_recording(path, audio="waveform")
        rate, total, errors = sound.rate or 1, Counter[str](), []
        truth = true_regions(path, rate)
        for index in np.unique(np.linspace(0, len(truth) - 1, TRIES).round().astype(int)):
            counts, own = from_example(sound, truth, index, rng)
            total += counts
            errors += own
        pooled += total
        edges = f", median edge {1000 * np.median(errors) / rate:.2f} ms off" if errors else ""
        print(f"{path.stem:16}{summary(total)}{edges}", flush=True)
    print(f"{'pooled':16}{summary(pooled)}")


def write_hour(path: Path) -> list[Interval]:
    """Generated: noise, and every few seconds a falling whistle of varied length and loudness."""
    rng, truth, size = np.random.default_rng(0), [], CALL_EVERY * HOUR_RATE
    with soundfile.SoundFile(path, "w", HOUR_RATE, 1, "PCM_16") as file:
        for first in range(0, 3600 * HOUR_RATE, size):
            part: Floats = 0.02 * rng.standard_normal(size, np.float32)
            length = round(CALL_SECONDS * HOUR_RATE * rng.uniform(0.85, 1.15))
            start = int(rng.integers(size - length))
            phases = 2 * np.pi * np.cumsum(np.linspace(6000, 3000, length)) / HOUR_RATE
            part[start : start + length] += rng.uniform(0.03, 0.2) * np.sin(phases)
            file.write(part)
            truth.append((first + start, first + start + length))
    return truth


def hour() -> None:
    with tempfile.TemporaryDirectory() as folder:
        truth = write_hour(path := Path(folder) / "hour.wav")
        started = time.perf_counter()
        sound = read_recording(path, audio="waveform")
    print(f"read in {time.perf_counter() - started:.1f} s")
    started, used = time.perf_counter(), time.process_time()
    counts, _ = from_example(sound, truth, len(truth) // 2, np.random.default_rng(0))
    seconds, used = time.perf_counter() - started, time.process_time() - used
    print(f"proposed in {seconds:.1f} s ({used:.1f} s of CPU): {summary(counts)}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"peak memory {peak / (2**30 if sys.platform == 'darwin' else 2**20):.2f} GB")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["accuracy", *files] if files:
            accuracy([*map(Path, files)])
        case ["hour"]:
            hour()
        case _:
            sys.exit(__doc__)

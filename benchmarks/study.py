"""A whole study: the scores of `extract_all`, and a batch's time on one core and on two.

python -m benchmarks.study scores ../shared
python -m benchmarks.study cores [--recordings N]
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from .generated import planted

SUITES = ("field_*", "digits", "gestures_imu", "wide_rehab", "wide_ludb")
EVENTS, SAMPLES, CHANNELS = 2, 3000, 3


def scores(shared: Path) -> None:
    """By the reference script, which is kept with the recordings."""
    suites = [own for name in SUITES for own in sorted((shared / "recordings").glob(name))]
    for setting in ("sheet", "sheet+1"):
        print(setting, flush=True)
        subprocess.run([sys.executable, shared / "study_scoring.py", setting, *suites], check=True)


def write_study(folder: Path, recordings: int) -> None:
    """Generated: a folder for each subject, and a sheet with counts and one example an event."""
    rows, subjects = ["subject,file,activity,repetitions,start,end"], -(-recordings // EVENTS)
    for event in range(EVENTS):
        case = planted(SAMPLES * subjects, CHANNELS, seed=event, spacing=3)
        for subject, values in enumerate(np.split(case.values, subjects)):
            (folder / f"S{subject}").mkdir(parents=True, exist_ok=True)
            np.savetxt(folder / f"S{subject}" / f"task{event}.csv", values, "%.3f", ",")
            count = sum(start // SAMPLES == subject for start, _ in case.truth)
            rows.append(f"S{subject},task{event},event {event},{count},,")
        rows.append("S0,task{0},event {0},,{1},{2}".format(event, *case.truth[0]))
    (folder / "sheet.csv").write_text("\n".join(rows))


def seconds(study: Path, output: Path, cores: list[int]) -> float:
    """Of the whole command, from its start, held to these cores."""
    line = [sys.executable, "-m", "extract_engine.command", "propose", study, "-o", f"{output}/"]
    line += ["--labels", study / "sheet.csv", "--labels-status", "accepted"]
    start = time.perf_counter()
    subprocess.run(
        line, check=True, capture_output=True, preexec_fn=lambda: os.sched_setaffinity(0, cores)
    )
    return time.perf_counter() - start


def speed_up(recordings: int) -> None:
    cores = sorted(os.sched_getaffinity(0))[:2]
    if len(cores) < 2:
        sys.exit("This needs two cores.")
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_study(folder / "small", 8)
        seconds(folder / "small", folder / "compiled", cores[:1])
        write_study(folder / "study", recordings)
        one, two = (seconds(folder / "study", folder / f"on {n}", cores[:n]) for n in (1, 2))
    print(
        f"{recordings:,} recordings of {SAMPLES:,} × {CHANNELS}: {one:.1f} s on one core, "
        f"{two:.1f} s on two, {one / two:.2f} times faster"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("scores").add_argument("shared", type=Path)
    commands.add_parser("cores").add_argument("--recordings", type=int, default=500)
    parsed = parser.parse_args()
    if parsed.command == "scores":
        scores(parsed.shared)
    else:
        speed_up(parsed.recordings)


if __name__ == "__main__":
    main()

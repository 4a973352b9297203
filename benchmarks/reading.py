"""How long reading a generated CSV takes, and how much memory. Linux and macOS only.

python benchmarks/reading.py [--megabytes 100]
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl

# The channels beside the time column, and how lines end.
LAYOUTS = {"1 channel": (1, "\n"), "12 channels": (12, "\n"), "12 channels, CRLF": (12, "\r\n")}
MEGABYTE = 10**6


def write(path: Path, megabytes: int, channels: int, line_end: str) -> None:
    rows = megabytes * MEGABYTE // (11 + 7.5 * channels)
    values = np.random.default_rng(0).normal(size=(int(rows), channels))
    frame = pl.from_numpy(values).insert_column(0, pl.Series("time", np.arange(len(values)) / 100))
    frame.write_csv(path, float_precision=4, line_terminator=line_end)


def peak_bytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss starts at the parent's size
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure(path: Path) -> None:
    from extract_engine import read_recording

    before, start = peak_bytes(), time.perf_counter()
    recording = read_recording(path)
    print(json.dumps([time.perf_counter() - start, peak_bytes() - before, recording.values.nbytes]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=100)
    parser.add_argument("--measure", type=Path, help="read this file in this process")
    parsed = parser.parse_args()
    if parsed.measure:
        measure(parsed.measure)
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "generated.csv")
        for title, layout in LAYOUTS.items():
            write(path, parsed.megabytes, *layout)
            output = subprocess.check_output([sys.executable, __file__, "--measure", path])
            seconds, peak, array = json.loads(output)
            size = path.stat().st_size
            print(
                f"{title}: {size / MEGABYTE:.0f} MB in {seconds:.2f} s and {peak / MEGABYTE:.0f} "
                f"MB, {peak / max(size, array):.1f} times the larger of file and array"
            )


if __name__ == "__main__":
    main()

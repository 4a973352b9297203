"""The time and memory that large generated files take. Linux and macOS only.

python benchmarks/reading.py [--megabytes 100]    # CSV files
python benchmarks/reading.py --long               # two channels of an EDF, and a sound's export
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import edfio
import numpy as np
import polars as pl
import soundfile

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


def write_long(folder: str) -> list[Path]:
    """Eight hours of 64 channels at 256 Hz, and twenty minutes of sound."""
    night, sound, rng = (
        Path(folder, "night.edf"),
        Path(folder, "sound.wav"),
        np.random.default_rng(0),
    )
    signals = [edfio.EdfSignal(rng.normal(size=256 * 60), 256, label=f"{n}") for n in range(64)]
    minute, start = edfio.Edf(signals).to_bytes(), 65 * 256
    with night.open("wb") as file:
        file.writelines([minute[:236], b"28800   ", minute[244:], *[minute[start:]] * 479])
    soundfile.write(sound, rng.integers(-999, 999, 1200 * 44_100, np.int16), 44_100)
    return [night, sound]


def measure(path: Path) -> None:
    from extract_engine import Label, read_recording, write_labels

    options = {".edf": {"channels": ["3", "40"]}, ".wav": {"audio": "waveform"}}
    before, start = peak_bytes(), time.perf_counter()
    recording = read_recording(path, **options.get(path.suffix, {}))
    if path.suffix == ".wav":
        write_labels(
            os.devnull, [Label("call", 5, 900, "accepted")], recording, format="label-column"
        )
    print(json.dumps([time.perf_counter() - start, peak_bytes() - before, recording.values.nbytes]))


def report(title: str, path: Path) -> None:
    output = subprocess.check_output([sys.executable, __file__, "--measure", path])
    (seconds, peak, array), size = json.loads(output), path.stat().st_size
    print(
        f"{title}: {size / MEGABYTE:.0f} MB in {seconds:.2f} s and {peak / MEGABYTE:.0f} "
        f"MB, {peak / max(size, array):.1f} times the larger of file and array"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=100)
    parser.add_argument("--long", action="store_true")
    parser.add_argument("--measure", type=Path, help="read this file in this process")
    parsed = parser.parse_args()
    if parsed.measure:
        measure(parsed.measure)
        return
    with tempfile.TemporaryDirectory() as folder:
        for path in write_long(folder) if parsed.long else ():
            report(path.name, path)
        for title, layout in () if parsed.long else LAYOUTS.items():
            write(path := Path(folder, "generated.csv"), parsed.megabytes, *layout)
            report(title, path)


if __name__ == "__main__":
    main()

"""The paper's three plots of running time, on generated recordings of one channel.

python -m benchmarks.scaling [--plot FILE.png]
"""

import argparse
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from .generated import planted
from .methods import method_named
from .plotting import STYLES, save
from .speed import best_time

# Each point is (its value on the axis, samples, shortest length, longest length).
SWEEPS = {
    "Samples N": [(n, n, 100, 150) for n in (2000, 4000, 8000, 16_000, 32_000)],
    "Longest length M_max": [(m, 5000, m - 50, m) for m in (100, 150, 200, 300, 400)],
    "Width of the range": [(w, 5000, 150 - w // 2, 150 + w // 2) for w in (10, 50, 100, 150, 200)],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path)
    plot = parser.parse_args().plot
    figure = Figure(figsize=(11, 3), layout="constrained")
    for axes, (title, points) in zip(
        figure.subplots(1, 3, sharey=True), SWEEPS.items(), strict=True
    ):
        for name in ("auto", "paper", "dist", "mdl"):
            seconds = [
                best_time(
                    partial(
                        method_named(name),
                        planted(n, 1, (low + high) // 2).values,
                        length=(low, high),
                    ),
                    2,
                )
                for _, n, low, high in points
            ]
            print(f"{title:22}{name:6}", *(f"{each:7.3f}" for each in seconds), flush=True)
            axes.plot([point[0] for point in points], seconds, marker=".", **STYLES[name])
        axes.set(xlabel=title, yscale="log")
    figure.axes[0].set_ylabel("Seconds")
    if plot:
        save(figure, plot)


if __name__ == "__main__":
    main()

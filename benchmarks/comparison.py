"""The paper's Table 1 and its plot of F1 against overlap, with the length given.

python -m benchmarks.comparison FOLDER [--plot FILE.png]
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from .methods import NAMES, method_named
from .plotting import STYLES, save
from .suites import Score, load_suite, score_suite

# The paper's data sets, and the suites that stand in for them.
SUITES = {"Dishwasher": "dishwasher_ampds", "TIDIGITS": "digits", "MSRC-12": "msrc12", "UCR": "ucr"}
OVERLAPS = np.linspace(0.05, 0.95, 19)


def f1(suite: str, score: Score, overlap: float) -> float:
    return score.f1_by_count() if suite == "msrc12" else score.f1(overlap)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    figure = Figure(figsize=(11, 2.9), layout="constrained")
    print(f"F1@0.25 / F1@0.5 of {', '.join(NAMES)}")
    for axes, (title, suite) in zip(
        figure.subplots(1, len(SUITES), sharey=True), SUITES.items(), strict=True
    ):
        cases = load_suite(options.folder / suite)
        scores = {name: score_suite(method_named(name), "length", cases) for name in NAMES}
        cells = [
            f"{f1(suite, score, 0.25):.2f} / {f1(suite, score, 0.5):.2f}"
            for score in scores.values()
        ]
        print(f"| {title} | `{suite}` | {' | '.join(cells)} |", flush=True)
        for name, score in scores.items():
            axes.plot(OVERLAPS, [f1(suite, score, overlap) for overlap in OVERLAPS], **STYLES[name])
        axes.set(title=suite, xlabel="Overlap needed (IoU)", ylim=(0, 1.03))
    figure.axes[0].set_ylabel("F1")
    if options.plot:
        save(figure, options.plot)


if __name__ == "__main__":
    main()

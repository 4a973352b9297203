"""One look for the benchmarks' plots. Lines differ by dash as well as by colour."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

STYLES: dict[str, dict[str, Any]] = {
    "auto": {"label": "auto", "color": "#0072B2", "linewidth": 2.5},
    "paper": {"label": "paper", "color": "#009E73"},
    "dist": {"label": "Dist", "color": "#D55E00", "linestyle": "--"},
    "mdl": {"label": "MDL", "color": "#CC79A7", "linestyle": "-."},
    "stumpy": {"label": "STUMPY", "color": "#555555", "linestyle": ":"},
}


def save(figure: Figure, path: Path) -> None:
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        axes.locator_params(axis="x", nbins=5)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center")
    figure.savefig(path, dpi=100)

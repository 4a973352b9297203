"""Divide a frequency range into bands, and name them so that a clip says what it holds."""

import re
from collections.abc import Sequence

import numpy as np

from .arrays import Floats
from .labels import Band

SHORTEST_WINDOW, WINDOW_STEPS = 16, 2
KNEE = 1 / 4  # of the highest frequency: bands are even below it, and widen in proportion above
_NAME = re.compile(r"(\d+(?:\.\d+)?)–(\d+(?:\.\d+)?) Hz")


def filter_bank(band: Band, rate: float, step: int, most: int) -> tuple[Floats, Floats]:
    """The edges, and bins × bands. Each band is a triangle from one edge to the next but one."""
    width = max(SHORTEST_WINDOW, WINDOW_STEPS * step)
    (low, high), knee = band, KNEE * band[1]
    count = int(np.clip((high - low) * width / rate / 2, 1, most))
    edges = np.geomspace(low + knee, high + knee, count + 2) - knee
    edges[[0, -1]] = band
    frequencies = np.fft.rfftfreq(width, 1 / rate)
    filters = np.column_stack([np.interp(frequencies, edges, y) for y in np.eye(count + 2)[1:-1]])
    for index in np.flatnonzero(~filters.any(axis=0)):  # it lies between two bins
        filters[np.abs(frequencies - edges[index + 1]).argmin(), index] = 1
    return edges, filters.astype(np.float32)


def band_names(edges: Floats) -> list[str]:
    texts = [np.format_float_positional(edge, 6, fractional=False, trim="-") for edge in edges]
    return [f"{low}–{high} Hz" for low, high in zip(texts, texts[2:], strict=False)]


def named_bands(names: Sequence[str]) -> Floats | None:
    """Bands × (low, high), or None if these are not the names of bands."""
    found = [own.groups() for name in names if (own := _NAME.fullmatch(name))]
    return np.array(found, float) if len(found) == len(names) else None


def bands_meet(first: Band, second: Band) -> bool:
    return first[0] < second[1] and second[0] < first[1]

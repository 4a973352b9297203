"""How a trait or a channel runs over an instance and a little context, stretched to one length."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints, spread_evenly
from ...core.peaks import ranked_peaks
from ...core.signal import runs
from ...proposing.explanation import Row

CONTEXT = 0.25  # of an instance's length, on each side
COLUMNS, WAVEFORM_COLUMNS = 48, 192
MARGIN = round(COLUMNS * CONTEXT / (1 + 2 * CONTEXT))  # the context, in columns
MOST_INSTANCES = 200  # enough for what is typical
OCCURS = 0.7  # of the instances' median likeness to the typical course
SPREAD = 0.25, 0.75  # the quantiles of a waveform's band
CANCELLED = 0.5  # of its energy: a mean that keeps less is of curves that go both ways
ALIKE = 0.6  # the median correlation, either way, that shows them to have one shape


@dataclass(frozen=True, eq=False)
class Course:
    """A trait's, over all instances."""

    typical: Floats
    spread: Floats
    middles: Floats  # sorted samples: of each stretch of the recording in which it runs so
    places: Floats  # pairs of samples: the part of each stretch where it stands out most
    is_two_way: bool  # some instances were turned over

    def facing(self, course: Floats) -> Floats:
        """One instance's, turned as those of the typical one were."""
        return -course if self.is_two_way and course @ self.typical < 0 else course

    @property
    def heat(self) -> Floats:
        """0 to 1: how far the instances agree in being unlike the rest of the recording."""
        size = np.abs(self.typical)
        return np.asarray(size**2 / (size**2 + self.spread**2 + 0.1 * size.max() ** 2 + 1e-9))


def course_of(row: Row, step: int, instances: Ints) -> Course:
    courses = stretch(row.values, step, spread_evenly(instances, MOST_INSTANCES))
    turned = turned_over(courses)
    courses[turned] *= -1
    # A shape is there or not, so its mean is the share of the instances that have it.
    typical = courses.mean(axis=0) if len(row.shape) else np.median(courses, axis=0)
    middles = _like_middles(row.values, step, instances, typical, either_way=bool(turned.any()))
    places = middles[:, None] + (_main_part(typical) - 0.5) * np.median(np.diff(instances))
    return Course(typical, courses.std(axis=0), middles, places, bool(turned.any()))


def turned_over(curves: Floats) -> Bools:
    """Which to negate, if one shape goes both ways, as a saccade does. Most stay as they are."""
    known = np.nan_to_num(curves)
    norms = np.linalg.norm(known, axis=1, keepdims=True)
    units = known / np.where(norms > 0, norms, 1)
    likeness = units @ np.linalg.svd(units, full_matrices=False)[2][0]
    turned = likeness < 0 if np.median(likeness) >= 0 else likeness > 0
    cancels = likeness.mean() ** 2 < CANCELLED * np.abs(likeness).mean() ** 2
    return np.asarray(turned & cancels & (np.median(np.abs(likeness)) > ALIKE))


def stretch(values: Floats, step: int, instances: Ints) -> Floats:
    """Instances × COLUMNS, from one value a step."""
    edges = _column_edges(instances, COLUMNS)
    steps = ((edges[:, 1:] + edges[:, :-1]) / (2 * step)).astype(np.int64)
    return np.asarray(values[steps.clip(0, len(values) - 1)])


def waveforms(values: Floats, instances: Ints) -> Floats:
    """Instances × (lowest, highest) × WAVEFORM_COLUMNS, each less its median. NaN is missing."""
    curves = np.full((len(instances), 2, WAVEFORM_COLUMNS), np.nan)
    for curve, edges in zip(curves, _column_edges(instances, WAVEFORM_COLUMNS), strict=True):
        inside = (edges[:-1] >= 0) & (edges[:-1] < len(values))
        starts = edges[:-1][inside].astype(np.int64)
        part = np.array(values[starts[0] : int(edges[-1]) + 1], float)
        known = np.isfinite(part)
        if not known.any():
            continue
        part = np.where(known, part - np.median(part[known]), np.nan)
        if edges[1] - edges[0] < 1:  # fewer samples than columns
            curve[:, inside] = np.interp(edges[:-1][inside] - starts[0], range(len(part)), part)
        else:
            curve[:, inside] = [
                own.reduceat(part, starts - starts[0]) for own in (np.fmin, np.fmax)
            ]
    return curves


def typical_waveform(values: Floats, instances: Ints) -> tuple[Floats, Floats, int]:
    """The median waveform and the band round it, each as (lowest, highest) × columns.

    Also how many of the instances were turned over.
    """
    curves = waveforms(values, spread_evenly(instances, MOST_INSTANCES))
    turned = turned_over(curves.mean(axis=1))
    curves[turned] = -curves[turned, ::-1]
    curves.sort(axis=0)
    last = np.maximum(np.isfinite(curves).sum(axis=0, keepdims=True) - 1, 0)  # NaN sorts last
    low, middle, high = (
        np.take_along_axis(curves, np.rint(share * last).astype(np.int64), axis=0)[0]
        for share in (SPREAD[0], 0.5, SPREAD[1])
    )
    return middle, np.array([low[0], high[1]]), round(turned.mean() * len(instances))


def _column_edges(instances: Ints, columns: int) -> Floats:
    shares = np.linspace(-CONTEXT, 1 + CONTEXT, columns + 1)
    return np.asarray(instances[:, :1] + shares * np.diff(instances))


def _main_part(typical: Floats) -> Floats:
    """From 0 to 1: round the peak, down to half of it. Whole instances may touch, and so merge."""
    core = typical[MARGIN:-MARGIN]
    peak = np.abs(core).argmax()
    parts = runs(core * core[peak] >= core[peak] ** 2 / 2)
    return np.asarray(parts[parts[:, 1] > peak][0] / len(core))


def _like_middles(
    values: Floats, step: int, instances: Ints, typical: Floats, *, either_way: bool
) -> Floats:
    """Where the values are about as like the typical course as they are in the instances."""
    length = float(np.median(np.diff(instances)))
    width = max(1, round((1 + 2 * CONTEXT) * length / step))
    wanted = np.interp(np.linspace(0, COLUMNS - 1, width), range(COLUMNS), typical)
    padded = np.pad(values.astype(float), (width // 2, (width - 1) // 2))
    sums = np.concatenate(([0], np.cumsum(padded**2)))
    sizes = sums[width:] - sums[:-width] + wanted @ wanted
    likeness = 2 * np.correlate(padded, wanted) / np.maximum(sizes, 1e-9)
    likeness = np.abs(likeness) if either_way else likeness
    own = spread_evenly(instances, MOST_INSTANCES) // step
    usual = np.median([likeness[start : end + 1].max() for start, end in own])
    peaks = ranked_peaks(likeness - OCCURS * max(usual, 0), max(1, round(0.75 * length / step)))
    return (np.sort(peaks) + 0.5) * step

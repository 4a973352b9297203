"""The engine's explanation of a label's instances, in the form that a page shows."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.arrays import Bytes, Floats, Interval, Ints, spread_evenly
from ...core.recording import Recording
from ...core.signal import runs
from ...proposing.explanation import Explanation, Row
from ...states.explanation import StateExplanation
from ...storage.catalog import Entry
from ..lengths import duration_text
from .courses import CONTEXT, MARGIN, Course, course_of, stretch, typical_waveform, waveforms
from .subjects import Kind, Subject

FULL = 255
HIGH = 0.5  # standard deviations above its mean, where a row of states is said to occur
MOST_SHAPE_POINTS = 32
UNUSUAL = 1.5  # spreads of the instances, as a root mean square over the course
LEAST_SPREAD = 0.2  # of a course's peak, or near-identical instances would make any other odd
SAME_LENGTH = 0.1


@dataclass(frozen=True, eq=False)
class Picture:
    """Channels are indices in the recording, whichever of them were searched."""

    signal: str | None  # as in the recording's entry
    label: int
    instances: Ints  # sorted pairs
    rows: list[Row]
    courses: list[Course]  # one a row, but none for states
    shares: dict[int, float]
    match: Bytes
    step: int  # samples in a step of `match` and of a row's values
    kind: Kind
    quartiles: dict[str, Floats]  # for states: see `StateExplanation`
    pool: Recording | None = None  # the samples, if other recordings' instances follow its own
    recordings: int = 1

    @property
    def typical_length(self) -> float:
        return float(np.median(np.diff(self.instances)))

    def places(self) -> list[Floats]:
        """For each row, the pairs of samples between which it occurs."""
        if self.kind == "state":
            return [runs(row.values > HIGH) * float(self.step) for row in self.rows]
        return [course.places for course in self.courses]

    def ranked_channels(self) -> list[tuple[int, float]]:
        """Each channel that counts at all, with its share, the largest first."""
        counted = [(channel, share) for channel, share in self.shares.items() if share > 0]
        return sorted(counted, key=lambda item: -item[1])


def draw_picture(explanation: Explanation, entry: Entry, subject: Subject) -> Picture:
    channels = entry.settings.searched_channels()
    edges, step = np.array(sorted(subject.instances)), explanation.match_step
    rows = [
        row if row.channel is None else replace(row, channel=channels[row.channel])
        for row in explanation.rows
    ]
    return Picture(
        entry.signal,
        subject.label,
        edges,
        rows,
        [] if subject.kind == "state" else [course_of(row, step, edges) for row in rows],
        dict(zip(channels, map(float, explanation.channel_shares), strict=True)),
        np.asarray(np.clip(explanation.match, 0, 1) * FULL, np.uint8),
        step,
        subject.kind,
        explanation.quartiles if isinstance(explanation, StateExplanation) else {},
    )


def describe_picture(picture: Picture, recording: Recording) -> dict[str, Any]:
    rows = [
        {
            "name": row.name,
            "channel": row.channel,
            "share": row.share,
            "shape": _listed(spread_evenly(row.shape, MOST_SHAPE_POINTS)),
            "quartiles": {label: _listed(own[place]) for label, own in picture.quartiles.items()},
        }
        for place, row in enumerate(picture.rows)
    ]
    for row, course in zip(rows, picture.courses, strict=False):
        holders = _holders(picture.instances, course.middles)
        row |= {
            "typical": _listed(course.typical),
            "heat": _listed(course.heat),
            "inside": len(np.unique(holders[holders >= 0])),
            "elsewhere": int(np.sum(holders < 0)),
        }
    length = picture.typical_length / (2 if picture.kind == "point" else 1)
    return {
        "kind": picture.kind,
        "subject": picture.label,
        "rows": rows,
        "ranked": [channel for channel, _ in picture.ranked_channels()],
        "shares": [share for _, share in picture.ranked_channels()],
        "instances": len(picture.instances),
        "recordings": picture.recordings,
        "samples": length,  # of an instance, or on each side of a point
        "length": duration_text(length, recording.rate),
        "context": CONTEXT,
    }


def describe_waveform(picture: Picture, values: Floats, name: str) -> dict[str, Any]:
    """Of a channel that is not searched, only this recording's instances are at hand."""
    if picture.pool and name in picture.pool.channels:
        values = picture.pool.values[:, picture.pool.channels.index(name)]
    instances = picture.instances[picture.instances[:, 1] <= len(values)]
    if not len(instances):
        return {}
    typical, spread, turned = typical_waveform(values, instances)
    return {"typical": _listed(typical), "spread": _listed(spread), "turned": turned}


def describe_instance(picture: Picture, values: Floats, span: Interval) -> dict[str, Any]:
    """Any stretch's own waveform and courses, and how it differs from the instances."""
    edges = np.array([span])
    courses = [
        course.facing(stretch(row.values, picture.step, edges)[0])
        for row, course in zip(picture.rows, picture.courses, strict=False)
    ]
    oddness = [_oddness(*pair) for pair in zip(courses, picture.courses, strict=True)]
    odd = int(np.argmax(oddness)) if max(oddness, default=0) > UNUSUAL else None
    ratio, differences = (span[1] - span[0]) / picture.typical_length, []
    if abs(ratio - 1) > SAME_LENGTH:
        differences.append(f"{abs(ratio - 1):.0%} {'longer' if ratio > 1 else 'shorter'}")
    if odd is not None:
        differences.append(f"unusual {picture.rows[odd].name}")
    return {
        "waveform": _listed(waveforms(values, edges)[0]),
        "courses": [_listed(course) for course in courses],
        "odd": odd,
        "difference": ", ".join(differences) or "typical",
    }


def evidence(picture: Picture, span: Interval, columns: int) -> Bytes:
    """The match score and then where each row occurs, in each of `columns` equal parts."""
    edges = np.linspace(*span, columns + 1)
    steps = np.clip((edges / picture.step).astype(np.int64), 0, len(picture.match) - 1)
    strips = [np.maximum.reduceat(picture.match[: steps[-1] + 1], steps[:-1])]
    for starts, ends in (places.T for places in picture.places()):
        occurs = np.searchsorted(starts, edges[1:]) > np.searchsorted(ends, edges[:-1], "right")
        strips.append(occurs.astype(np.uint8) * np.uint8(FULL))
    return np.array(strips)


def _holders(instances: Ints, samples: Floats) -> Ints:
    """For each sample, the instance that holds it, or -1."""
    before = np.searchsorted(instances[:, 0], samples, side="right") - 1
    return np.where(samples < instances[before, 1], before, -1)


def _oddness(own: Floats, course: Course) -> float:
    spread = np.hypot(course.spread, LEAST_SPREAD * np.abs(course.typical).max() + 1e-6)
    return float(np.sqrt(np.mean(((own - course.typical) / spread)[MARGIN:-MARGIN] ** 2)))


def _listed(values: Floats) -> list[Any]:
    """For JSON, which has no NaN."""
    if values.ndim > 1:
        return [_listed(row) for row in values]
    return [float(f"{value:.4g}") if np.isfinite(value) else None for value in values]

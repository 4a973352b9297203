"""Weak labels from the annotations and markers that a file keeps beside its samples."""

import numpy as np
import polars as pl

from ...core.arrays import Floats
from ...core.labels import DEFAULT_LABEL, Label
from .cells.numbers import to_numbers
from .label_column import mark_if_brief
from .table import Event, Table, counted
from .timing.column import TimeColumn
from .timing.lookup import Timing

EVENTS = "annotations"  # what they are called where a label column would be named


def event_labels(table: Table, axis: Floats | float) -> list[Label]:
    """`axis` has each sample's time, or is the rate."""
    events = sorted(table.events, key=lambda event: event.start)
    times = np.array([(own.start, own.start + own.duration) for own in events]).reshape(-1, 2)
    samples, labels = len(table), []
    for event, (start, end) in zip(events, Timing("", times, axis).samples(times), strict=True):
        if start < samples and (end > 0 or start == 0):
            name = event.name.strip() or DEFAULT_LABEL
            labels.append(mark_if_brief(name, int(max(start, 0)), int(min(end, samples))))
    if lost := len(events) - len(labels):
        table.warnings.append(f"Left out {counted(lost, 'annotation')} outside the recording.")
    return labels


def without_event_rows(
    table: Table, time: TimeColumn, time_names: list[str]
) -> tuple[Table, TimeColumn, list[Event]]:
    """Rows with a time and a text but no value are no samples. The events count in clock ticks."""
    others = [own for own in table.columns if own.name not in time_names and not own.unused]
    for column in others:
        if not column.is_text or not 0 < column.cells.count() < len(table) / 4:
            continue
        rows = column.cells.is_not_null().arg_true()
        texts = column.cells.gather(rows)
        is_alone = not any(own.cells.gather(rows).count() for own in others if own is not column)
        if is_alone and len(others) > 1 and not to_numbers(texts, None).count():
            kept = column.cells.is_null().arg_true().to_numpy()
            ticks = (time.instants.gather(rows) - time.instants.gather(kept).min()).cast(pl.Float64)
            events = [Event(*own) for own in zip(texts, ticks, strict=True)]
            return table.with_unused({column.name: EVENTS}).take(kept), time.take(kept), events
    return table, time, []

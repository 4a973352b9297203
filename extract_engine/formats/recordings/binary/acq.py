"""BIOPAC's AcqKnowledge files, through bioread."""

import io
from dataclasses import replace

import bioread

from ...limits import check_shape
from ..options import ReadOptions
from ..table import Event, Table
from .signals import Signal, signal_table


def read(data: bytes, options: ReadOptions) -> Table:
    check_shape(sum(own.point_count for own in bioread.read_headers(io.BytesIO(data)).channels), 1)
    file = bioread.read(io.BytesIO(data))
    signals = [Signal(own.name, own.data, own.samples_per_second) for own in file.channels]
    # Every recording opens with a marker for its first segment.
    events = [
        Event(own.text or own.type or "", own.sample_index / file.samples_per_second)
        for own in file.event_markers or ()
        if own.sample_index > 0
    ]
    return replace(signal_table(signals, "acqknowledge", options), events=events)

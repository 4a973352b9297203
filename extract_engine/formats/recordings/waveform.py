"""From a sound's table to a recording. Its columns need none of the guesses that others get."""

from dataclasses import replace

import numpy as np

from ...core.recording import Recording
from ...errors import InputError
from .events import EVENTS, event_labels
from .options import find_name, is_none
from .report import NOT_CHOSEN, ColumnReport, Opened, ReadReport, describe
from .table import Table


def assemble_waveform(table: Table, values: np.ndarray) -> Opened:
    options, names = table.options, [column.name for column in table.columns]
    unused = {find_name(name, names, "channel") for name in options.unused or ()}
    chosen = [find_name(name, names, "channel") for name in options.channels or ()]
    chosen = list(dict.fromkeys(chosen)) or [own for own in range(len(names)) if own not in unused]
    if not chosen:
        raise InputError("Every channel of the sound is left out. Keep at least one.")
    columns = [
        ColumnReport(name, "channel") if own in chosen else ColumnReport(name, "unused", NOT_CHOSEN)
        for own, name in enumerate(names)
    ]
    labels = []
    if table.events and not is_none(options.label_column):
        labels = event_labels(table, table.rate or 1.0)
        options = replace(options, label_column=EVENTS)
        columns.append(ColumnReport(EVENTS, "label"))
    recording = Recording(
        values if chosen == list(range(len(names))) else values.T[chosen].T,
        [names[index] for index in chosen],
        table.rate,
        table.warnings,
        weak_labels=labels,
        _origin=table.origin,
    )
    facts = [("Format", table.format), *describe(recording, options)]
    return Opened(recording, ReadReport(table.format, facts, columns, table.tables, options))

"""From a table to a recording, with a report of what became of each column."""

from dataclasses import replace

from ...core.recording import Clock, Recording
from ...errors import InputError
from .cells.numbers import present_text
from .channels import Channel, as_channel, as_chosen_channel, stacked
from .label_column import INSTANCE_COLUMN, find_label_column, labels_in
from .long_format import widened
from .report import ColumnReport, Opened, ReadReport, describe
from .table import Column, Table
from .timing.clock import build_clock, without_untimed_rows
from .timing.column import find_time
from .timing.respelling import with_known_spellings


def assemble(table: Table) -> Opened:
    if len(table) == 0:
        raise InputError("The file holds no samples. Check that it was exported in full.")
    table, clock, time_names = in_time(table)
    label_column = find_label_column(table)
    labels = [] if label_column is None else labels_in(label_column, table)

    reports = {name: ColumnReport(name, "time") for name in time_names}
    if label_column is not None:
        reports[label_column.name] = ColumnReport(label_column.name, "label")
        for column in table.columns:
            if column.words == INSTANCE_COLUMN:
                reports[column.name] = ColumnReport(column.name, "unused", "numbers the instances")
    channels = _channels(table, reports)

    recording = Recording(
        stacked(channels),
        [channel.name for channel in channels],
        table.rate,
        table.warnings,
        {index: own.categories for index, own in enumerate(channels) if own.categories},
        clock,
        weak_labels=labels,
    )
    used = replace(table.options, label_column=label_column.name if label_column else None)
    columns = [reports[column.name] for column in table.columns if not _is_padding(column)]
    facts = [("Format", table.format), *describe(recording, used)]
    return Opened(recording, ReadReport(table.format, facts, columns, table.tables, used))


def in_time(table: Table) -> tuple[Table, Clock | None, list[str]]:
    """The table with a row for each sample, in order; its clock; and the columns of time."""
    table = with_known_spellings(table)
    time, names = find_time(table)
    if time is not None:
        table, time = without_untimed_rows(table, time)
        if (wide := widened(table, time, names)) is not None:
            options = replace(table.options, time_column=time.name, date_order=time.date_order)
            table = replace(wide, options=options)
            time, _ = find_time(table)
    if time is None:
        return replace(table, rate=table.options.rate or table.rate), None, names
    return *build_clock(table, time), names


def _channels(table: Table, reports: dict[str, ColumnReport]) -> list[Channel]:
    """The channels. Adds a report for each column that has none yet."""
    chosen = table.options.channels
    channels = [as_chosen_channel(table.column(name), table) for name in chosen or ()]
    for column in table.columns:
        if column.name not in reports:
            channel = "not chosen" if chosen else as_channel(column, table)
            if isinstance(channel, str):
                reports[column.name] = ColumnReport(column.name, "unused", channel)
            else:
                channels.append(channel)
    if not channels:
        roles = [f"'{own.name}' is {own.note or own.role}" for own in reports.values()]
        raise InputError(
            f"The file has no column of measurements: {', '.join(roles[:8])}. Name the channels "
            "to use, or set the separator."
        )
    for channel in channels:
        reports[channel.name] = ColumnReport(channel.name, "channel", _note(channel))
    lost = (own for own in table.columns if reports[own.name].note in ("empty", "free text"))
    if names := [own.name for own in lost if not _is_padding(own)]:
        table.warnings.append(f"Left out, being empty or free text: {', '.join(names[:10])}.")
    return channels


def _note(channel: Channel) -> str:
    notes = [f"{len(channel.categories)} categories"] if channel.categories else []
    if missing := channel.values.null_count() + channel.values.is_nan().sum():
        notes.append(f"{missing:,} missing")
    return ", ".join(notes)


def _is_padding(column: Column) -> bool:
    """What a separator at the end of each line leaves."""
    cells = column.cells
    return not column.is_named and (present_text(cells) if column.is_text else cells).count() == 0

"""From a table to a recording, with a report of what became of each column."""

from dataclasses import replace

from ...core.arrays import Floats
from ...core.labels import Label
from ...core.recording import Clock, Recording
from ...errors import InputError
from .cells.numbers import present_text
from .channels import SECOND_CLOCK, Channel, as_channel, as_chosen_channel, stacked
from .doubts import doubts
from .events import EVENTS, event_labels, without_event_rows
from .label_column import INSTANCE_COLUMN, find_label_columns, labels_in
from .long_format import widened, with_own_clocks_joined
from .options import find_name, is_none
from .report import NOT_CHOSEN, ColumnReport, Opened, ReadReport, Role, describe
from .table import Column, Table, listed
from .timing.clock import build_clock, without_untimed_rows
from .timing.column import find_time
from .timing.respelling import FRACTION, with_known_spellings

_ROLES: dict[str, Role] = {FRACTION: "fraction", EVENTS: "label"}


def assemble(table: Table) -> Opened:
    """This uses the table up: the cells of its columns are freed as they are converted."""
    if len(table) == 0 and table.events:
        raise InputError("The file holds only annotations. Import it as its recording's labels.")
    if len(table) == 0:
        raise InputError("The file holds no samples. Check that it was exported in full.")
    names, stated_rate = [column.name for column in table.columns], table.rate
    # A sound's columns need none of the guesses that others get.
    table, clock, time_names = in_time(table) if table.waveform is None else (table, None, [])
    for name in table.options.unused or ():
        find_name(name, list(dict.fromkeys(names + [own.name for own in table.columns])), "column")
    shown = [column.name for column in table.columns if not is_padding(column)]
    reports = {name: ColumnReport(name, "time") for name in time_names}
    for column in table.columns:
        if column.unused in _ROLES:
            reports[column.name] = ColumnReport(column.name, _ROLES[column.unused])
        if column.name in time_names and not table.options.channels:
            column.release()
    labels, label_source = _labels(table, clock, stated_rate, reports)
    if table.waveform is None:
        channels = _channels(table, clock, reports, shown)
        values = stacked(channels)
    else:
        channels, values = _sound_channels(table, table.waveform, reports)
    is_plain = table.origin.is_plain and (table.lines is None or isinstance(table.lines, range))

    recording = Recording(
        values,
        [channel.name for channel in channels],
        table.rate,
        list(dict.fromkeys(table.warnings)),
        {index: own.categories for index, own in enumerate(channels) if own.categories},
        clock,
        weak_labels=labels,
        _origin=replace(table.origin, is_plain=is_plain),
    )
    if table.origin.sound_rate is None:
        recording.warnings.extend(doubts(recording))
    used = replace(table.options, label_column=label_source)
    columns = [reports[name] for name in shown]
    if used.split_column in names and used.split_column not in shown:
        columns.append(ColumnReport(used.split_column, "split"))
    if label_source == EVENTS and EVENTS not in shown:
        columns.append(ColumnReport(EVENTS, "label"))
    facts = [("Format", table.format), *describe(recording, used)]
    report = ReadReport(table.format, facts, columns, table.tables, used, table.annotators)
    return Opened(recording, report)


def in_time(table: Table) -> tuple[Table, Clock | None, list[str]]:
    """The table with a row for each sample, in order; its clock; and the columns of time."""
    table = with_known_spellings(_without_unused(table))
    time, names = find_time(table)
    if (wide := with_own_clocks_joined(table, names)) is None:
        if time is not None:
            table, time = without_untimed_rows(table, time)
            options = replace(table.options, time_column=time.name, date_order=time.date_order)
            table = replace(table, options=options)
        wide = widened(table, time, names)
    if wide is not None:
        table = _without_unused(wide)
        time, names = find_time(table) if time else (None, names)
    if time is None:
        return replace(table, rate=table.options.rate or table.rate), None, names
    table, time, events = without_event_rows(table, time, names)
    table, clock = build_clock(table, time)
    events = [event._replace(start=event.start * clock.tick) for event in events]
    return replace(table, events=table.events + events), clock, names


def _without_unused(table: Table) -> Table:
    unused = {name.strip().casefold() for name in table.options.unused or ()}
    own = (column.name for column in table.columns)
    return table.with_unused({name: NOT_CHOSEN for name in own if name.casefold() in unused})


def _labels(
    table: Table, clock: Clock | None, stated_rate: float | None, reports: dict[str, ColumnReport]
) -> tuple[list[Label], str | None]:
    """The weak labels, and the name of their source. Adds a report for each column used."""
    wanted = table.options.label_column
    columns = [] if table.events and wanted == EVENTS else find_label_columns(table)
    labels = labels_in(columns, table)
    reports |= {column.name: ColumnReport(column.name, "label") for column in columns}
    for column in table.columns:
        if columns and column.words == INSTANCE_COLUMN:
            reports[column.name] = ColumnReport(column.name, "unused", "numbers the instances")
    if table.events and not is_none(wanted):
        labels += event_labels(table, (stated_rate or 1.0) if clock is None else clock.seconds)
        return labels, columns[0].name if columns else EVENTS
    return labels, columns[0].name if columns else None


def _channels(
    table: Table, clock: Clock | None, reports: dict[str, ColumnReport], shown: list[str]
) -> list[Channel]:
    """The channels. Adds a report for each column that has none yet."""
    chosen = table.options.channels
    channels = [as_chosen_channel(table.column(name), table) for name in chosen or ()]
    left = [column for column in table.columns if column.name not in reports]
    for column in left:
        # The only column that there is to show is not taken for a second clock.
        channel = NOT_CHOSEN if chosen else as_channel(column, table, clock if left[1:] else None)
        if isinstance(channel, str):
            reports[column.name] = ColumnReport(column.name, "unused", channel)
        else:
            channels.append(channel)
            column.release()
    if not channels:
        roles = [f"'{own.name}' is {own.note or own.role}" for own in reports.values()]
        raise InputError(
            f"The file has no column of measurements: {', '.join(roles[:8])}. Name the channels "
            "to use, or set the separator."
        )
    for channel in channels:
        reports[channel.name] = ColumnReport(channel.name, "channel", _note(channel))
    for reasons in (("empty", "free text"), (SECOND_CLOCK,)):
        if names := [name for name in shown if reports[name].note in reasons]:
            table.warnings.append(f"Left out, being {' or '.join(reasons)}: {listed(names)}.")
    return channels


def _sound_channels(
    table: Table, sound: Floats, reports: dict[str, ColumnReport]
) -> tuple[list[Channel], Floats]:
    """With all channels, the sound is not copied."""
    names, columns = [own.name for own in table.columns], _without_unused(table).columns
    chosen = [find_name(name, names, "channel") for name in table.options.channels or ()]
    chosen = [*dict.fromkeys(chosen)] or [n for n, own in enumerate(columns) if not own.unused]
    if not chosen:
        raise InputError("Every channel of the sound is left out. Keep at least one.")
    reports |= {name: ColumnReport(name, "unused", NOT_CHOSEN) for name in names}
    reports |= {names[own]: ColumnReport(names[own], "channel") for own in chosen}
    channels = [Channel(names[own], columns[own].cells, []) for own in chosen]
    return channels, sound if chosen == list(range(len(names))) else sound.T[chosen].T


def _note(channel: Channel) -> str:
    notes = [f"{len(channel.categories)} categories"] if channel.categories else []
    if missing := channel.values.null_count() + channel.values.is_nan().sum():
        notes.append(f"{missing:,} missing")
    return ", ".join(notes)


def is_padding(column: Column) -> bool:
    """What a separator at the end of each line leaves."""
    cells = column.cells
    if column.is_named or present_text(cells.head(1)).count():
        return False
    return (present_text(cells) if column.is_text else cells).count() == 0

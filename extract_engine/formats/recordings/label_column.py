"""Weak labels from a recording's own label or marker column."""

import re

import numpy as np
import polars as pl

from ...core.labels import DEFAULT_LABEL, Label
from ..limits import check_memory
from ..spreadsheet import from_cell
from .cells.numbers import present_text
from .options import is_none
from .table import Column, Table, words

INSTANCE_COLUMN = "instance"  # numbers the instances, so that touching ones stay apart
BACKGROUND = ("0", "none", "false", "no", "background", "unlabelled", "unlabeled")
NO_BREAK_SPACE = "[\u00a0\u2007\u202f]"
MOST_NUMERIC_LABELS = 256
BYTES_A_LABEL = 400
_LABEL_NAME = re.compile(
    r"(weak |event |activity |class )?(label|annotation|class|event)s?( n| txt)?"
)
_FLAGS = ["1", "true", "yes", "x"]
_MARKER_NAME = re.compile(r"(event )?(mark|marker|trigger|button)s?( channel| press(ed)?)?")
# A stretch shorter than the shortest event cannot hold one.
LONGEST_MARK = 3
# A held button fills a little of a marker column; stretches that fill more are spans.
MARKER_SHARE = 0.2


def is_label_name(name: str) -> bool:
    return bool(_LABEL_NAME.fullmatch(words(name)) or _MARKER_NAME.fullmatch(words(name)))


def find_label_columns(table: Table) -> list[Column]:
    """The column of names, and those that each flag one label, such as "label_walk"."""
    if (wanted := table.options.label_column) is not None:
        return [] if is_none(wanted) else [table.column(wanted)]
    chosen = table.options.channels or ()
    free = [own for own in table.columns if own.name not in chosen and not own.unused]
    is_numbered = _instances(table) is not None
    named = [
        own for own in free if is_label_name(own.name) and (is_numbered or not _is_measured(own))
    ]
    return [*named[:1], *filter(_is_flag_column, free)] if len(table.columns) > 1 else []


def labels_in(columns: list[Column], table: Table) -> list[Label]:
    """A span for each run of one label, or a mark for each if the runs are brief."""
    flagging = {own.name: own.name[5:].strip(" _-:") for own in filter(_is_flag_column, columns)}
    groups = {name.partition("_")[0] for name in flagging.values()}
    if len(groups) == 1 < len(flagging) and all("_" in name for name in flagging.values()):
        flagging = {key: name.partition("_")[2] for key, name in flagging.items()}
    labels = []
    for column in columns:
        labels += _runs(column, _instances(table), flagging.get(column.name, DEFAULT_LABEL))
    return sorted(labels, key=lambda label: label.start)


def mark_if_brief(name: str, start: int, end: int, *, is_marker: bool = False) -> Label:
    if is_marker or end - start <= LONGEST_MARK:
        start = end = max(start, (start + end - 1) // 2)
    return Label(name, start, end)


def _instances(table: Table) -> pl.Series | None:
    return next((own.cells for own in table.columns if own.words == INSTANCE_COLUMN), None)


def _runs(column: Column, instances: pl.Series | None, flag_name: str) -> list[Label]:
    is_trigger = _MARKER_NAME.fullmatch(column.words) is not None
    names = _names(column.cells, has_idle_level=is_trigger)
    # Where just the labelled rows are numbered, as in our export, "0" and "NA" are names too.
    written = column.cells.cast(pl.String)
    is_exact = instances is not None and (instances.is_null() == written.is_null()).all()
    is_exact = is_exact and column.is_text
    names = written if is_exact else names
    parts = [names] if instances is None else [names, instances]
    changes = np.any([cells.ne_missing(cells.shift()).to_numpy() for cells in parts], axis=0)
    starts = np.flatnonzero(changes)
    check_memory(BYTES_A_LABEL * len(starts))
    ends = np.append(starts, len(names))[1:]
    runs = pl.DataFrame({"name": names.gather(starts), "start": starts, "end": ends}).drop_nulls()
    is_flag = runs["name"].str.to_lowercase().is_in(_FLAGS).all()
    is_marker = is_trigger and names.count() < MARKER_SHARE * len(names)
    return [
        Label(from_cell(name), start, end)
        if is_exact
        else mark_if_brief(
            flag_name if is_flag else from_cell(name), start, end, is_marker=is_marker
        )
        for name, start, end in runs.iter_rows()
    ]


def _names(cells: pl.Series, *, has_idle_level: bool = False) -> pl.Series:
    """Each row's label, null for the background."""
    text = present_text(cells).str.replace(r"^(-?\d+)[.,]0+$", "$1")
    text = text.str.replace_all(NO_BREAK_SPACE, " ").str.normalize("NFC")
    text = text.set(text.str.to_lowercase().is_in(BACKGROUND).fill_null(False), None)
    if has_idle_level and text.count():  # a trigger line need not rest at 0
        is_idle = (text == text.drop_nulls().mode()[0]).fill_null(False)
        if is_idle.sum() > (1 - MARKER_SHARE) * len(text):
            return text.set(is_idle, None)
    return text


def _is_flag_column(column: Column) -> bool:
    if not column.words.startswith("label ") or is_label_name(column.name):
        return False
    return _names(column.cells).drop_nulls().str.to_lowercase().is_in(_FLAGS).all()


def _is_measured(column: Column) -> bool:
    """A signal that happens to bear a label's name, such as a trigger's voltage."""
    numbers = column.cells.cast(pl.Float64, strict=False).drop_nulls().drop_nans()
    if 2 * len(numbers) <= column.cells.count():
        return False
    return numbers.n_unique() > MOST_NUMERIC_LABELS or bool((numbers != numbers.floor()).any())

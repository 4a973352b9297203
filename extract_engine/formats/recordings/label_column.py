"""Weak labels from a recording's own label or marker column."""

import re

import numpy as np
import polars as pl

from ...core.labels import DEFAULT_LABEL, Label
from ..spreadsheet import from_cell
from .cells.numbers import present_text
from .options import NO_COLUMN
from .table import Column, Table

INSTANCE_COLUMN = "instance"  # numbers the instances, so that touching ones stay apart
BACKGROUND = ("0", "none", "false", "no", "background", "unlabelled", "unlabeled")
MOST_NUMERIC_LABELS = 256
_LABEL_NAME = re.compile(r"(weak |event |activity |class )?(label|annotation|class|event)s?")
_MARKER_NAME = re.compile(r"(event )?(mark|marker|trigger|button)s?( channel| press(ed)?)?")
# A stretch shorter than the shortest event cannot hold one.
LONGEST_MARK = 3
# A held button fills a little of a marker column; stretches that fill more are spans.
MARKER_SHARE = 0.2


def is_label_name(column: Column) -> bool:
    return bool(_LABEL_NAME.fullmatch(column.words) or _MARKER_NAME.fullmatch(column.words))


def find_label_column(table: Table) -> Column | None:
    wanted = table.options.label_column
    if wanted is not None:
        return None if wanted.casefold() == NO_COLUMN else table.column(wanted)
    for column in table.columns:
        is_free = column.name not in (table.options.channels or ()) and len(table.columns) > 1
        if is_free and is_label_name(column) and not _is_measured(column):
            return column
    return None


def labels_in(column: Column, table: Table) -> list[Label]:
    """A span for each run of one label, or a mark for each if the runs are brief."""
    names = _names(column.cells)
    parts = [names, *(c.cells for c in table.columns if c.words == INSTANCE_COLUMN)]
    changes = np.any([cells.ne_missing(cells.shift()).to_numpy() for cells in parts], axis=0)
    starts = np.flatnonzero(changes)
    ends = np.append(starts, len(names))[1:]
    runs = pl.DataFrame({"name": names.gather(starts), "start": starts, "end": ends}).drop_nulls()
    is_flag = set(runs["name"].str.to_lowercase()) <= {"1", "true", "yes", "x"}
    is_marker = _MARKER_NAME.fullmatch(column.words) and names.count() < MARKER_SHARE * len(names)
    labels = []
    for name, start, end in runs.iter_rows():
        if is_marker or end - start <= LONGEST_MARK:
            start = end = (start + end - 1) // 2
        labels.append(Label(DEFAULT_LABEL if is_flag else from_cell(name), start, end))
    return labels


def _names(cells: pl.Series) -> pl.Series:
    """Each row's label, null for the background."""
    text = present_text(cells).str.replace(r"^(-?\d+)[.,]0+$", "$1")
    return text.set(text.str.to_lowercase().is_in(BACKGROUND).fill_null(False), None)


def _is_measured(column: Column) -> bool:
    """A signal that happens to bear a label's name, such as a trigger's voltage."""
    numbers = column.cells.cast(pl.Float64, strict=False).drop_nulls().drop_nans()
    if 2 * len(numbers) <= column.cells.count():
        return False
    return numbers.n_unique() > MOST_NUMERIC_LABELS or bool((numbers != numbers.floor()).any())

"""Open a recording, whatever its format."""

from collections.abc import Sequence
from os import PathLike

from ...core.recording import Recording
from ..files import out_of_memory
from .assembly import assemble
from .options import OPTION_HELP, ReadOptions
from .report import Opened
from .sources import read_table


def read_recording(
    path: str | PathLike[str],
    *,
    time_column: str | None = None,
    time_unit: str | None = None,
    date_order: str | None = None,
    rate: float | None = None,
    channels: Sequence[str] | None = None,
    label_column: str | None = None,
    table: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_lines: int | None = None,
    names_line: int | None = None,
    first_line: int | None = None,
    fraction_column: str | None = None,
    split_column: str | None = None,
    unused: Sequence[str] | None = None,
    audio: str | None = None,
    annotator: str | None = None,
) -> Recording:
    """Read a table, an array, a sound or an instrument's file, also gzipped or zipped.

    The format is told from the content. Each option that is left out is worked out from the file.

    Args:
        path: the file.
        time_column: the name of the column that holds the time, or "none".
        time_unit: of a numeric time column: "ns", "us", "ms", "s", "min", "h" or "d".
        date_order: "ymd", "dmy" or "mdy".
        rate: samples a second. A sound keeps its own.
        channels: the names of the columns to use as channels, in this order.
        label_column: the name of the column that holds weak labels or markers, or "none".
        table: the name of the sheet, variable or archive member to read.
        separator: "comma", "semicolon", "tab", "bar" or "space".
        decimal: "point" or "comma".
        encoding: of a text file, such as "cp1252".
        skip_lines: how many lines to ignore at the top of a text file or sheet.
        names_line: the line that holds the columns' names, counted from 1, or 0 if none does.
        first_line: the line that holds the first sample, counted from 1.
        fraction_column: the column that adds a fraction of a second to the time, or "none".
        split_column: the column that says which sensor a row belongs to, or "none".
        unused: the names of columns to leave out.
        audio: "waveform" for a sound's own samples, or "mfcc" (the default) for its MFCCs.
        annotator: the suffix of the WFDB annotation file to read, such as "atr".

    Raises:
        InputError: if the file cannot be read or is ambiguous, with the cause and the remedy.
    """
    given = locals()
    options = ReadOptions(**{option: given[option] for option in OPTION_HELP})
    return open_recording(path, options).recording


def open_recording(path: str | PathLike[str], options: ReadOptions | None = None) -> Opened:
    """The recording, with a report of how it was read."""
    try:
        return assemble(read_table(path, options or ReadOptions()))
    except MemoryError:
        raise out_of_memory() from None

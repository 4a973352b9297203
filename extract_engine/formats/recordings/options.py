"""What a user may say about how a recording is read."""

import codecs
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from ...errors import InputError

NO_COLUMN = "none"
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
TIME_UNITS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
DATE_ORDERS = ("ymd", "dmy", "mdy")

CHOICES = {
    "time_unit": tuple(TIME_UNITS),
    "date_order": DATE_ORDERS,
    "separator": tuple(SEPARATORS),
    "decimal": ("point", "comma"),
    "audio": ("mfcc", "waveform"),
}
_LEAST_LINES = {"skip_lines": 0, "names_line": 0, "first_line": 1}
_SYMBOLS = {
    "separator": {symbol: name for name, symbol in SEPARATORS.items()},
    "decimal": {".": "point", ",": "comma"},
}


class AmbiguousFileError(InputError):
    """The file can be read in several ways. Setting `option` to one of `choices` settles it."""

    def __init__(self, message: str, option: str, choices: Sequence[str]) -> None:
        super().__init__(message, option, tuple(choices))
        self.option = option
        self.choices = tuple(choices)

    def __str__(self) -> str:
        return f"{self.args[0]} Set the {self.option.replace('_', ' ')} to {_either(self.choices)}."


def _option(meaning: str) -> Any:
    return field(default=None, metadata={"help": meaning})


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to the reader."""

    time_column: str | None = _option(f"the column that holds the time, or '{NO_COLUMN}'")
    time_unit: str | None = _option("the unit of a numeric time column")
    date_order: str | None = _option("the order of year, month and day in dates")
    rate: float | None = _option("samples a second")
    channels: Sequence[str] | None = _option("the columns to use as channels")
    label_column: str | None = _option(
        f"the column that holds weak labels or markers, or '{NO_COLUMN}'"
    )
    table: str | None = _option("the sheet, variable or archive member to read")
    separator: str | None = _option("what separates the columns of a text file")
    decimal: str | None = _option("the decimal mark of a text file")
    encoding: str | None = _option("the encoding of a text file, such as cp1252")
    skip_lines: int | None = _option("how many lines to ignore at the top of a text file or sheet")
    names_line: int | None = _option("the line that holds the columns' names, or 0 if none does")
    first_line: int | None = _option("the line that holds the first sample")
    fraction_column: str | None = _option(
        f"the column that adds a fraction of a second to the time, or '{NO_COLUMN}'"
    )
    split_column: str | None = _option(
        f"the column that says which sensor a row belongs to, or '{NO_COLUMN}'"
    )
    unused: Sequence[str] | None = _option("a column to leave out")
    audio: str | None = _option(
        "what a sound is read as: its own samples, or 13 MFCCs at 100 frames a second"
    )
    annotator: str | None = _option("the suffix of the WFDB annotation file to read, such as atr")

    def __post_init__(self) -> None:
        for option in OPTION_HELP:
            if (value := getattr(self, option)) is not None:
                object.__setattr__(self, option, _checked(option, value))
        if self.names_line and self.first_line and self.names_line >= self.first_line:
            raise InputError("The line of the names must come before that of the first sample.")
        if self.encoding is not None:
            _check_encoding(self.encoding)


OPTION_HELP: dict[str, str] = {own.name: own.metadata["help"] for own in fields(ReadOptions)}


def find_name(wanted: str, names: Sequence[str], subject: str) -> int:
    """The index of a name that the user gave, in any letter case."""
    for spell in (str, lambda name: name.strip().casefold()):
        spelled = [spell(name) for name in names]
        if spell(wanted) in spelled:
            return spelled.index(spell(wanted))
    raise InputError(f"The file has no {subject} '{wanted}'. Choose {_either(names)}.")


def _either(choices: Sequence[str], most: int = 20) -> str:
    quoted = [f"'{choice}'" for choice in choices[:most]] + ["another"] * (len(choices) > most)
    return " or ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))


def is_none(column: str | None) -> bool:
    """Whether the user said that there is no such column."""
    return column is not None and column.casefold() == NO_COLUMN


def _checked(option: str, value: object) -> object:
    title, is_text = option.replace("_", " "), isinstance(value, str)
    if (least := _LEAST_LINES.get(option)) is not None:
        line = int(value) if isinstance(value, str) and value.isdecimal() else value  # from a form
        if isinstance(line, Integral) and int(line) >= least:
            return int(line)
        raise InputError(f"The {title} cannot be {value!r}. Give a whole number, {least} or more.")
    if option in ("unused", "channels"):
        names = tuple(dict.fromkeys(map(str, value))) if isinstance(value, Iterable) else None
        if names is not None and (option == "unused" or (names and not is_text)):
            return (value,) if is_text else names
        raise InputError(f"The {title} must be a list of one or more names, not {value!r}.")
    if option == "rate":
        if isinstance(value, Real) and 0 < float(value) < math.inf:
            return value
        raise InputError(f"The rate is {value!r}. Give the samples a second, above 0.")
    if not isinstance(value, str):
        raise InputError(f"The {title} must be text, not {value!r}.")
    value = _SYMBOLS.get(option, {}).get(value, value)
    if option in CHOICES and value not in CHOICES[option]:
        raise InputError(f"There is no {title} '{value}'. Use {_either(CHOICES[option])}.")
    return value


def _check_encoding(encoding: str) -> None:
    try:
        "a".encode(codecs.lookup(encoding).name)
    except (LookupError, ValueError):
        raise InputError(
            f"There is no text encoding '{encoding}'. Use a name such as utf-8 or cp1252."
        ) from None

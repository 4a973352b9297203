"""What one cell of a text file looks like."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum, auto

from ..options import AmbiguousFileError
from .spellings import usual_spelling
from .stamps import is_stamp

MISSING = frozenset(
    {"", "-", "--", "?", ".", "na", "n/a", "nan", "-nan", "nat", "null", "<na>"}
    | {"#n/a", "#value!", "#div/0!", "#num!", "#ref!", "#name?", "#null!"}
)
GROUP_MARKS = " \u00a0\u202f'’"
UNIT = r"(?:[^\W\d_]|[°%Ω℃])[^\s,;|]{0,11}"
_DIGITS = (
    rf"(?:\d{{1,3}}(?:[.,{GROUP_MARKS}]\d{{3}})+(?!\d)(?:[.,]\d*)?|\d+(?:[.,]\d*)?|[.,]\d+)"
    r"(?:[eE][-+]?\d+)?"
)
_NUMBER = re.compile(rf"[-+−]?{_DIGITS}-?|\({_DIGITS}\)|[-+]?(?i:inf|infinity)")
_QUANTITY = re.compile(rf"[-+−]?{_DIGITS}\s?{UNIT}")
_COMMENT = re.compile(r"\s*(#|%|//|```)")


class Kind(Enum):
    EMPTY = auto()
    NUMBER = auto()  # or a time stamp
    QUANTITY = auto()  # a number with its unit
    TEXT = auto()


VALUES = (Kind.NUMBER, Kind.QUANTITY)


def kind_of(cell: str) -> Kind:
    if cell.casefold() in MISSING:
        return Kind.EMPTY
    if len(cell) > 100:
        return Kind.TEXT
    if _NUMBER.fullmatch(unicodedata.normalize("NFKC", cell)) or is_stamp(usual_spelling(cell)):
        return Kind.NUMBER
    return Kind.QUANTITY if _QUANTITY.fullmatch(cell) else Kind.TEXT


def is_comment(first_cell: str) -> bool:
    return bool(_COMMENT.match(first_cell)) and first_cell.strip().casefold() not in MISSING


def grouped_pattern(mark: str) -> str:
    """Matches a number whose thousands are set apart by `mark`, a point or a comma."""
    other = "." if mark == "," else ","
    return rf"^[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{other}]\d*)?$"


def decimal_mark(
    cells: Iterable[tuple[int, str]], separator: str | None, warnings: list[str]
) -> str:
    """The name of the decimal mark, from cells with their line numbers."""
    points = commas = 0
    doubts: dict[str, str] = {}  # for each mark, its first cell that proves nothing
    for line, cell in cells:
        number = re.match(rf"[-+−(]?({_DIGITS})", cell)
        if number is None or is_stamp(cell):
            continue
        digits = number[1]
        last = max(digits.rfind("."), digits.rfind(","))
        if last < 0:
            continue
        if not re.match(grouped_pattern(digits[last]), digits):
            points += digits[last] == "."
            commas += digits[last] == ","
        else:
            doubts.setdefault(digits[last], f"Line {line} holds {cell}")
    if not points and not commas and "." in doubts and separator == "semicolon":
        warnings.append(f"{doubts['.']}, read with a decimal point. If not, set the decimal mark.")
    if points or commas or "," not in doubts:
        return "comma" if commas > points else "point"
    # Programs that write a decimal comma separate by semicolons, never by commas.
    if separator in ("comma", "semicolon"):
        return "point" if separator == "comma" else "comma"
    raise AmbiguousFileError(
        f"{doubts[',']}, where the comma may mark decimals or thousands.",
        "decimal",
        ("comma", "point"),
    )

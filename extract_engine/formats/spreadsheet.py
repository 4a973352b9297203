"""Keep text from being run as a formula when a spreadsheet opens it."""

import re

# Apostrophes in front are escaped too, so that every text reads back as it was.
_NEEDS_GUARD = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


def to_cell(text: str) -> str:
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def from_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _NEEDS_GUARD.match(cell) else cell

"""The rarer spellings of time, and how each is rewritten into one that the parser knows."""

import re

from .stamps import is_stamp

Respelling = tuple[str, str]  # a pattern, and its replacement as Polars writes it

_DAY = r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)"
# In this order, each on the result of the one before.
RESPELLINGS = (
    (r"^'(.*)'$", "${1}"),
    (r"^\[(.*)\]$", "${1}"),
    (r"^(.*\S) ?\[[A-Za-z][\w/+-]*\]$", "${1}"),  # Java adds the zone's name to its offset
    (r"^(.* GMT[-+]\d{4}) \(.*\)$", "${1}"),  # and so does JavaScript
    (r"^(\d\d?:\d\d:[\d.]+) (\d+[-/.]\d+[-/.]\d+)$", "${2} ${1}"),
    (rf"^{_DAY}[T_ -]?([0-2]\d)([0-5]\d)([0-5]\d)\b", "${1}-${2}-${3}T${4}:${5}:${6}"),
    (rf"^{_DAY}T([0-2]\d)([0-5]\d)([0-5]\d)Z$", "${1}-${2}-${3}T${4}:${5}:${6}Z"),
    (rf"^{_DAY}([0-2]\d)([0-5]\d)$", "${1}-${2}-${3}T${4}:${5}"),
    (r"^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? (.*\d)", "${1}"),
    (r"^([A-Z][a-z]{2}) +(\d\d?) ([\d:.]+(?: \S+)?) (\d{4})$", "${2} ${1} ${4} ${3}"),  # ctime
    (r"^\d+ days? (\d\d:\d\d:\d\d)", "${1}"),  # a pandas timedelta; the days return at midnight
    (r"^([12]\d{3})([-/])(0[1-9]|1[0-2])$", "${1}${2}${3}${2}01"),
)
# Eight digits may well be milliseconds, unless the column calls itself a date.
DATE_RESPELLING = rf"^{_DAY}$", "${1}-${2}-${3}"


def respelled(
    given: list[str], choices: tuple[Respelling, ...]
) -> tuple[list[Respelling], list[str]]:
    """The choices that turn all of these cells into stamps, or none; and the cells after them."""
    used, cells = [], given
    for pattern, spelling in choices:
        if all(re.match(pattern, cell) for cell in cells):
            template = re.sub(r"\$\{(\d)\}", r"\\g<\1>", spelling)
            cells = [re.sub(pattern, template, cell) for cell in cells]
            used.append((pattern, spelling))
    return (used, cells) if used and any(map(is_stamp, cells)) else ([], given)


def usual_spelling(cell: str) -> str:
    """Of a stamp in one of the rarer spellings. Any other text stays as it is."""
    return respelled([cell], RESPELLINGS)[1][0] if re.search(r"\d[-/:]\d", cell) else cell

"""Dates and times of day, in the ways that people and devices write them."""

import re
from datetime import datetime, timedelta
from decimal import Decimal

import polars as pl

NANOSECONDS = 10**9
MOST_SPELLINGS = 8  # within one column

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DATE = (
    rf"(?=\d+(?P<mark>[-/.])\d+(?P=mark)\d|.{{0,3}}{_MONTH})"
    rf"(?P<first>\d{{1,4}}|{_MONTH})[-/. ](?P<second>\d\d?|{_MONTH})[-/., ] ?(?P<third>\d{{1,4}})"
)
_TIME = (
    r"(?P<hour>\d{1,3}):(?P<minute>\d\d?)(?::(?P<seconds>\d\d?))?"
    r"(?P<fraction>(?(seconds)[.,:]|[.,])\d+)?(?:\s?(?P<half>[ap]m))?"
)
_ZONE = r"(?:\s?(?P<zone>z|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?|(?-i:[A-Z]{3,4})))?"
_DATED = re.compile(rf"{_DATE}(?:(?:[t_]|,? +){_TIME}{_ZONE})?", re.IGNORECASE | re.ASCII)
_TIME_OF_DAY = re.compile(_TIME, re.IGNORECASE | re.ASCII)
_TIME_FIELDS = {"hour": "%H", "minute": "%M", "seconds": "%S", "half": "%p"}


def is_stamp(text: str) -> bool:
    text = text.replace("\u202f", " ")
    return has_date(text) or is_time_of_day(text)


def has_date(text: str) -> bool:
    return _DATED.fullmatch(text) is not None


def is_time_of_day(text: str) -> bool:
    return _TIME_OF_DAY.fullmatch(text) is not None


def zone_seconds(stamp: str) -> int | None:
    """How far a stamp's clock is ahead of UTC, or None if the stamp does not say."""
    match = _DATED.fullmatch(stamp)
    zone = ((match and match["zone"]) or "").upper()
    if offset := re.search(r"([-+])(\d\d):?(\d\d)?", zone):
        return int(f"{offset[1]}1") * (3600 * int(offset[2]) + 60 * int(offset[3] or 0))
    return 0 if zone in ("Z", "UTC", "GMT") else None


def possible_orders(stamp: str) -> tuple[str, ...]:
    """The date orders that a stamp's spelling allows, the most usual first."""
    match = _DATED.fullmatch(stamp)
    if match is None:
        return ()
    if match["first"].isalpha():
        return ("mdy",)
    if len(match["first"]) > 2:
        return ("ymd",)
    if match["second"].isalpha():
        return ("dmy",)
    orders = ("mdy", "dmy") if match["mark"] == "/" else ("dmy", "mdy")
    return orders if len(match["third"]) > 2 else (*orders, "ymd")


def parse_dates(stamps: pl.Series, order: str) -> pl.Series:
    """Nanoseconds since 1970, null where there is no date. A stamp with no offset counts as UTC."""
    instants = pl.repeat(None, len(stamps), dtype=pl.Int64, eager=True)
    if stamps.head(100).str.contains(r":\d\d:\d\d[,:]\d").any():
        stamps = stamps.str.replace(r"(:\d\d:\d\d)[,:](\d)", "$1.$2")
    tried: set[str | None] = {None}
    for _ in range(MOST_SPELLINGS):
        rows = (instants.is_null() & stamps.is_not_null()).arg_true()
        formats = (_format_of(stamp, order) for stamp in stamps.gather(rows.head(200)))
        spelling = next((spelling for spelling in formats if spelling not in tried), None)
        if spelling is None:
            break
        tried.add(spelling)
        try:
            dates = stamps.gather(rows).str.to_datetime(
                spelling, time_unit="ns", strict=False, cache=False
            )
        except pl.exceptions.PolarsError:
            continue
        instants = instants.scatter(rows, dates.dt.epoch("ns"))
    return instants


def parse_times_of_day(stamps: pl.Series) -> pl.Series:
    """Nanoseconds since midnight. "1:02.5" is minutes and seconds, and hours may pass 24."""
    pattern = r"(?i)^(\d{1,3}):(\d\d?)(?::(\d\d?))?(?:[.,:](\d{1,9})\d*)?\s?([ap]m)?$"
    parts = stamps.str.extract_groups(pattern).struct.unnest()
    first, second, third = (pl.col(name).cast(pl.Int64, strict=False) for name in "123")
    fraction = pl.col("4").str.pad_end(9, "0").cast(pl.Int64, strict=False)
    half = pl.col("5").str.to_lowercase()
    hour = pl.when(half.is_null()).then(first).otherwise(first % 12 + 12 * (half == "pm"))
    seconds = (
        pl.when(third.is_null() & fraction.is_not_null())
        .then(60 * first + second)
        .otherwise(3600 * hour + 60 * second + third.fill_null(0))
    )
    return parts.select(seconds * NANOSECONDS + fraction.fill_null(0)).to_series()


def later_stamp(stamp: str, seconds: float, *, tick: float, order: str | None) -> str:
    """The stamp that follows after `seconds`, spelled the same way."""
    if match := _DATED.fullmatch(stamp) or _TIME_OF_DAY.fullmatch(stamp):
        return _later_date_or_time(match, seconds, order)
    number = Decimal(stamp)
    step = Decimal(f"{seconds / tick:.9g}")
    rounded = round(step, max(0, min(18, -int(number.as_tuple().exponent))))
    return format(number + (rounded if 0.7 < rounded / step < 1.3 else step), "f")


def _fields(match: re.Match[str], order: str | None) -> dict[str, str]:
    """The strftime code of each of a stamp's parts."""
    parts = match.groupdict()
    fields = {name: code for name, code in _TIME_FIELDS.items() if parts[name]}
    if parts["half"]:
        fields["hour"] = "%I"
    if orders := possible_orders(match[0]):
        own_order = order if order in orders else orders[0]
        for name, letter in zip(("first", "second", "third"), own_order, strict=True):
            if parts[name].isalpha():
                fields[name] = "%b" if len(parts[name]) == 3 else "%B"
            else:
                fields[name] = "%Y" if letter == "y" and len(parts[name]) > 2 else f"%{letter}"
    return fields


def _replaced(match: re.Match[str], parts: dict[str, str]) -> str:
    text = match[0]
    for name in sorted(parts, key=match.start, reverse=True):
        text = text[: match.start(name)] + parts[name] + text[match.end(name) :]
    return text


def _format_of(stamp: str, order: str) -> str | None:
    match = _DATED.fullmatch(stamp)
    if match is None or (match["fraction"] and not match["seconds"]):
        return None
    fields = _fields(match, order)
    if match["seconds"]:
        fields["seconds"] = "%S%.f"
    if match["fraction"]:
        fields["fraction"] = ""
    if offset := re.fullmatch(r"(\D*)[-+].*", match["zone"] or ""):
        fields["zone"] = f"{offset[1]}%#z"
    return _replaced(match, fields)


def _later_date_or_time(match: re.Match[str], seconds: float, order: str | None) -> str:
    stamp = pl.Series([match[0]])
    is_dated = match.re is _DATED
    now = (parse_dates(stamp, order or "ymd") if is_dated else parse_times_of_day(stamp))[0]
    digits = min(9, len(match["fraction"] or ".") - 1)
    while digits < 9 and not 0.7 < round(seconds, digits) / seconds < 1.3:
        digits += 1
    whole, fraction = divmod(now + round(round(seconds, digits) * NANOSECONDS), NANOSECONDS)
    moment = datetime(1970, 1, 1) + timedelta(seconds=whole + (zone_seconds(match[0]) or 0))
    decimals = f"{(match['fraction'] or '.')[0]}{fraction:09d}"[: digits + 1] if digits else ""

    parts = {name: moment.strftime(code) for name, code in _fields(match, order).items()}
    if not is_dated and match["fraction"] and not match["seconds"]:
        parts = {"hour": f"{whole // 60:02d}", "minute": f"{whole % 60:02d}"}
    elif not is_dated and int(match["hour"]) > 23:
        parts["hour"] = str(whole // 3600)
    if match["fraction"]:
        parts["fraction"] = decimals
    elif match["seconds"]:
        parts["seconds"] += decimals
    elif match["minute"] and (moment.second or digits):
        parts["minute"] += f":{moment:%S}{decimals}"
    elif not match["minute"] and (whole % 86400 or digits):
        parts["third"] += f" {moment:%H:%M:%S}{decimals}"
    return _replaced(match, parts)

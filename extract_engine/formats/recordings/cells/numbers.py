"""Turn a column of text into numbers, however they are written."""

import polars as pl

from .kinds import GROUP_MARKS, MISSING, UNIT, grouped_pattern

# The longer first, or "MiB" would be mega-"iB".
PREFIXES = {"Ki": 2.0**10, "Mi": 2.0**20, "Gi": 2.0**30, "Ti": 2.0**40, "T": 1e12, "G": 1e9}
PREFIXES |= {"M": 1e6, "K": 1e3, "k": 1e3, "m": 1e-3, "u": 1e-6, "μ": 1e-6, "n": 1e-9, "": 1.0}


def present_text(cells: pl.Series) -> pl.Series:
    """Trimmed text, null where a cell is empty or says that it is missing."""
    text = cells.cast(pl.String).str.strip_chars()
    return text.set(text.str.to_lowercase().is_in(list(MISSING)).fill_null(False), None)


def plain_numbers(cells: pl.Series, decimal: str | None) -> pl.Series:
    """Text in which numbers have a decimal point, a leading minus and no thousands marks."""
    text = cells.cast(pl.String)
    mark = "." if decimal == "comma" else ","
    if decimal != "comma" and text.cast(pl.Float64, strict=False).null_count() == text.null_count():
        return text
    text = text.str.strip_chars()
    if text.str.contains(r"[^-+.,\deE]|\d-|[^\x00-\x7f]").any():
        text = (
            text.str.normalize("NFKC")
            .str.replace("−", "-", literal=True)
            .str.strip_suffix(";")
            .str.replace(r"^\(([\d.,]+)\)$", "-$1")
            .str.replace(r"^([\d.,]+)-$", "-$1")
            .str.replace_all(rf"[{GROUP_MARKS}](\d{{3}})\b", "$1")
        )
    if text.str.contains(r"\d\.\d{3},\d").any():
        mark = "."  # this column shows its own marks, whatever the others use
    marked = text.filter(text.str.contains(mark, literal=True))
    marked = marked.str.replace(rf"\s?{UNIT}$", "").filter(marked.str.contains(r"^[-+]?\d"))
    if len(marked) and marked.str.contains(grouped_pattern(mark)).all():
        text = text.str.replace_all(mark, "", literal=True)
    return text.str.replace(",", ".", literal=True)


def to_numbers(cells: pl.Series, decimal: str | None) -> pl.Series:
    """Floats, null where a cell holds no number."""
    if cells.dtype != pl.String:
        return cells.cast(pl.Float64)
    text = plain_numbers(cells, decimal)
    numbers = text.cast(pl.Float64, strict=False)
    if numbers.null_count() > text.null_count():
        numbers = _with_quantities(text, numbers)
    return numbers


def _with_quantities(text: pl.Series, numbers: pl.Series) -> pl.Series:
    """Read "900 MiB" and "1.2 GiB" in the column's commonest unit."""
    rows = (numbers.is_null() & text.is_not_null()).arg_true()
    pattern = rf"^(?<size>[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)\s?(?<unit>{UNIT})$"
    parts = text.gather(rows).str.extract_groups(pattern).struct.unnest()
    units = parts["unit"].drop_nulls()
    if len(units) <= numbers.count():
        return numbers  # among plain numbers, "12 kg" is a stray note
    main = units.mode().sort()[0]
    factors = {unit: _factor(unit, main) for unit in units.unique().head(len(PREFIXES) * 4)}
    factors[main] = 1.0
    scale = parts["unit"].replace_strict(factors, default=None, return_dtype=pl.Float64)
    return numbers.clone().scatter(rows, parts["size"].cast(pl.Float64, strict=False) * scale)


def _factor(unit: str, main: str) -> float | None:
    for prefix, size in PREFIXES.items():
        for main_prefix, main_size in PREFIXES.items():
            fits = unit.startswith(prefix) and main.startswith(main_prefix)
            if fits and unit[len(prefix) :] == main[len(main_prefix) :] != "":
                return size / main_size
    return None

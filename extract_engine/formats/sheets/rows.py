"""What the rows of a study's sheet say about each recording."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...core.labels import DEFAULT_LABEL, Label, Status
from ...core.recording import Recording
from ...errors import InputError
from ..labels.columns import label_columns
from ..labels.dialects import Cells
from ..labels.entries import Entry, label_name
from ..labels.placing import place
from ..labels.tables import by_meaning, is_aside, read_rows
from ..recordings.cells.kinds import MISSING
from ..recordings.options import SEPARATORS
from ..recordings.table import counted, first_spellings, words
from ..recordings.timing.units import named_unit
from ..spreadsheet import Row
from .reading import StudySheet
from .roles import Role, named_roles

# "10", "~10", "about 10", "10x", "10 reps", "8-12"
_COUNT = re.compile(r"[^\d-]*(\d{1,9})(?:[.,]0{1,2})?(?:\s*(?:-|–|to|or)\s*(\d{1,9}))?\D*")


@dataclass
class RecordingRows:
    """A row with no start is an entry with no bounds: it is about the whole recording."""

    entries: list[Entry] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)  # by the column's name

    def labels(
        self,
        recording: Recording,
        warnings: list[str],
        *,
        status: Status = "weak",
        unit: str | None = None,
    ) -> list[Label]:
        """`status` and `unit` are for the rows that have a start, as in `place`.

        A count of 0 says that there is no instance, so its stretch is reviewed.
        """
        parts = [own for own in self.entries if own.bounds]
        placed = place(parts, recording, warnings, status=status, unit=unit)
        return self.whole_labels(len(recording.values)) + list(map(_reviewed_if_none, placed))

    def whole_labels(self, samples: int) -> list[Label]:
        """Of the rows that have no start. For these, the recording need not be opened."""
        whole = (own for own in self.entries if not own.bounds)
        return [_reviewed_if_none(Label(own.label, 0, samples, count=own.count)) for own in whole]


def _reviewed_if_none(label: Label) -> Label:
    return replace(label, status="reviewed", count=None) if label.count == 0 else label


def rows_by_recording(
    sheet: StudySheet, roles: list[Role], partners: Sequence[str | None], warnings: list[str]
) -> dict[str, RecordingRows]:
    """`partners` has each row's path. Rows that differ in an attribute give all their values."""
    rows = [row for row, path in zip(sheet.rows, partners, strict=True) if path is not None]
    entries = _entries(sheet, rows, roles, warnings)
    recordings: dict[str, RecordingRows] = defaultdict(RecordingRows)
    values: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    above = [""] * len(roles)
    for (line, cells), path in zip(sheet.rows, partners, strict=True):
        above = [
            cell or (last if role == "folder" and last in (path or "") else "")
            for cell, last, role in zip(cells, above, roles, strict=True)
        ]
        if path is not None:
            recordings[path].entries += [entries[line]] if line in entries else []
            for name, cell, role in zip(sheet.names, above, roles, strict=True):
                if cell and role in ("attribute", "folder"):
                    values[path, name][cell] = None
    for (path, name), own in values.items():
        recordings[path].attributes[name] = ", ".join(own)
    repeated = [path for path, own in recordings.items() if _join_whole_rows(own.entries)]
    if repeated:
        warnings.append(
            "Counts were added up where a label has several rows: in "
            f"{counted(len(repeated), 'recording')}, such as {repeated[0]}."
        )
    return dict(recordings)


def _entries(
    sheet: StudySheet, rows: list[Row], roles: list[Role], warnings: list[str]
) -> dict[int, Entry]:
    def column(role: Role, default: str = "") -> list[str]:
        own = [cells[roles.index(role)] if role in roles else default for _, cells in rows]
        return ["" if cell.casefold() in MISSING else cell for cell in own]

    regions = _regions(
        sheet, [row for row, own in zip(rows, column("start"), strict=True) if own], roles, warnings
    )
    names = _one_spelling(column("label", DEFAULT_LABEL), warnings)
    entries, doubts = {}, defaultdict(list)
    for (line, _), name, count, end in zip(
        rows, names, column("count"), column("end"), strict=True
    ):
        entry = regions.get(f"Line {line}", Entry(f"Line {line}", ()))
        if not name and not entry.bounds and not count:
            doubts["no label"].append(line)
            continue
        if end and not entry.bounds:
            doubts["an end but no start, taken as the whole recording"].append(line)
        match = _COUNT.fullmatch(re.sub(r"(?<=\d)[,. '’](?=\d{3}\b)", "", count))
        if count and match is None:
            doubts["a count that is no whole number, taken as unknown"].append(line)
        number = (int(match[1]) + int(match[2] or match[1])) // 2 if match else None
        entries[line] = replace(entry, label=label_name(name), count=number)
    for doubt, lines in doubts.items():
        warnings.append(f"{counted(len(lines), 'row')} with {doubt}, first at line {lines[0]}.")
    return entries


def _regions(
    sheet: StudySheet, rows: list[Row], roles: list[Role], warnings: list[str]
) -> dict[str, Entry]:
    """The starts and ends, read as a label table's, by their place."""
    if not rows:
        return {}
    edges = [roles.index(role) for role in ("start", "end", "duration") if role in roles][:2]
    header = [sheet.names[at] for at in edges]
    if named_roles(header) != [roles[at] for at in edges]:  # the caller chose them
        header = [_edge_name(roles[at], sheet.names[at]) for at in edges]
    notes = [
        at for at, name in enumerate(sheet.names) if re.fullmatch("(note|comment)s?", words(name))
    ]
    columns = label_columns([*header, "note"], SEPARATORS[sheet.separator])
    if columns is None:
        raise _no_start(rows[0], edges[0])
    plain: list[Cells] = []
    for line, cells in rows:
        kept = [" ".join(cells[at].splitlines()) for at in edges + notes[:1]]
        if is_aside(kept, columns, plain):
            raise _no_start((line, cells), edges[0])
        plain.append(by_meaning(line, kept, columns))
    table = read_rows(plain, columns, sheet.separator)
    warnings += table.warnings
    return {own.place: own for own in table.entries}


def _no_start(row: Row, column: int) -> InputError:
    return InputError(f"Line {row[0]} starts at '{row[1][column]}'. Give samples or a time.")


def _edge_name(role: Role, name: str) -> str:
    unit = "sample" if re.search(r"sample|frame|index", words(name)) else named_unit(words(name))
    return f"{ {'start': 'begin', 'end': 'stop'}.get(role, role) } {unit or ''}".strip()


def _one_spelling(names: list[str], warnings: list[str]) -> list[str]:
    """ "Squat" and "squat" are one label, spelled as most rows do."""
    usual = first_spellings(name for name, _ in Counter(sorted(names, key=len)).most_common())
    warnings += [f"'{name}' was taken as '{own}'." for name, own in usual.items() if own != name]
    return [usual[name] for name in names]


def _join_whole_rows(entries: list[Entry]) -> bool:
    """Leave a label one entry for the whole recording. True if counts were added up."""
    whole: dict[str, list[Entry]] = defaultdict(list)
    for entry in (own for own in entries if not own.bounds):
        whole[entry.label].append(entry)
    joined, is_added = [], False
    for own in whole.values():
        counts = [entry.count for entry in own if entry.count is not None]
        joined.append(replace(own[0], count=sum(counts) if len(counts) == len(own) else None))
        is_added |= len(counts) == len(own) > 1
    entries[:] = joined + [own for own in entries if own.bounds]
    return is_added

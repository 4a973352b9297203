"""Which recording each row of a label file is for."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from sqlite3 import Connection

from ...formats.labels.entries import LabelSheet
from ...formats.sheets.paths import PathIndex
from ...storage import catalog
from ...storage.catalog import Entry
from ...storage.studies import read_studies


@dataclass(frozen=True)
class Routes:
    sheets: dict[str, LabelSheet]  # by recording: its rows, which no longer name one
    homeless: dict[str, int]  # how many rows name each recording that is not here, or not one


class Addresses:
    """Finds recordings by name, as near to the one that is open as the name allows."""

    def __init__(self, db: Connection, near: Entry) -> None:
        folders = {study.id: study.name for study in read_studies(db)}
        entries = catalog.read_entries(db)
        self._near = near
        self._everywhere: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            self._everywhere[f"{folders[entry.study]}/{entry.name}"].append(entry)
        self._in_study = {entry.name: [entry] for entry in entries if entry.study == near.study}
        self._indexes = [(PathIndex(own), own) for own in (self._everywhere, self._in_study)]

    def named(self, name: str) -> Entry | None:
        for index, entries in self._indexes:
            found = [entry for path in index.find(name) for entry in entries[path]]
            found = [entry for entry in found if entry.study == self._near.study] or found
            if found:
                return found[0] if len(found) == 1 else None
        return None

    def of_file(self, path: str) -> Entry | None:
        return next(filter(None, map(self.named, stems(path))), None)


def stems(path: str) -> list[str]:
    """A file is named after a recording if only endings follow: walk.v2.labels.csv."""
    folder, slash, name = path.rpartition("/")
    ends = [match.start() for match in re.finditer(r"[._ -]", name)]
    return [folder + slash + name[:end] for end in reversed(ends) if end]


def route(db: Connection, near: Entry, sheet: LabelSheet, path: str, *, here: bool) -> Routes:
    """Rows that name no recording go to the file's namesake, or else to `near`.

    With `here`, a file that is about one recording goes to `near` whatever it is called.
    """
    addresses, names = Addresses(db, near), sheet.recordings
    is_here = here and len(names) <= 1
    owner = near if is_here else addresses.of_file(path) or near
    targets = {name: near if is_here else addresses.named(name) for name in names}
    warnings = list(sheet.warnings)
    if len(names) == 1 and targets[names[0]] is None:  # it has been renamed since
        targets[names[0]] = owner
        warnings.append(f"The labels were made for {names[0]}, and are used for {owner.name}.")
    rows, homeless = defaultdict(list), defaultdict[str, int](int)
    for row in sheet.entries:
        if target := targets[row.recording] if row.recording else owner:
            rows[target.id].append(replace(row, recording=""))
        else:
            homeless[row.recording] += 1
    groups = dict(rows) if sheet.entries else {owner.id: sheet.entries}
    sheets = {key: replace(sheet, entries=own, warnings=warnings) for key, own in groups.items()}
    return Routes(sheets, dict(homeless))

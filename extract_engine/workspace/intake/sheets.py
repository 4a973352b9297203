"""A study's sheet: what it would do, and taking it.

It stays with the study, for the recordings that come later or cannot be read yet.
"""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from sqlite3 import Connection
from typing import Any, Literal

from pydantic import BaseModel

from ...core.labels import DEFAULT_LABEL, Label
from ...errors import InputError
from ...formats.sheets.pairing import Pairing, pair_sheet
from ...formats.sheets.reading import StudySheet
from ...formats.sheets.roles import Role
from ...formats.sheets.rows import RecordingRows
from ...storage import arrivals, catalog, searches, studies
from ...storage.database import Workspace
from ...storage.files import load_recording
from ...storage.labels import labels_named, labels_shown, placeholder_id
from ..edits.naming import rename_here
from ..jobs.searching import Searching
from .label_files import SHEET_WINDOW, place_sheet_rows
from .partners import Partner, folder_of, read_partners

SHOWN_ROWS, MOST_LISTED, MOST_WARNINGS, MOST_NAMES = 20, 200, 8, 5


class SheetChoices(BaseModel):
    roles: dict[str, Role] = {}  # by a column's name, where the guess is not taken
    status: Literal["weak", "accepted"] = "weak"  # of the rows that have a start
    unit: Literal["", "samples", "seconds"] = ""


class Sheet(BaseModel):
    path: str
    table: StudySheet
    choices: SheetChoices = SheetChoices()


@dataclass
class Outcome:
    """Recordings are named by their paths."""

    pairing: Pairing
    partners: Mapping[str, Partner]
    says_what: bool  # unlike a sheet of subjects and their ages alone
    labels: dict[str, list[Label]] = field(default_factory=dict)
    namings: dict[str, str] = field(default_factory=dict)  # for examples that have no name yet
    superseded: set[str] = field(default_factory=set)  # the paths of earlier sheets
    warnings: list[str] = field(default_factory=list)

    @property
    def cleared(self) -> list[str]:
        """Those that a superseded sheet named, and this one does not."""
        others = (path for path in self.partners if path not in self.pairing.recordings)
        return [path for path in others if self.partners[path].sheet in self.superseded]


def study_for_sheet(db: Connection, sheet: Sheet) -> str:
    """For one that is dropped on the first page: the study with the most files that it names."""
    named = {
        study.id: len(_paired(sheet, read_partners(db, study.id)).recordings)
        for study in reversed(studies.read_studies(db))
    }
    if not any(named.values()):
        raise InputError("This sheet names no recording that is here. Drop their folder first.")
    return max(named, key=named.__getitem__)


def describe_sheet(workspace: Workspace, study: str, sheet: Sheet) -> dict[str, Any]:
    table, roles = sheet.table, sheet.choices.roles
    shown = {
        "path": sheet.path,
        "names": table.names,
        "roles": [roles.get(*own) for own in zip(table.names, table.roles, strict=True)],
        "rows": [cells for _, cells in table.rows[:SHOWN_ROWS]],
        "rowCount": len(table.rows),
    }
    try:
        with workspace.reading() as db:
            outcome = _outcome(workspace, db, sheet, read_partners(db, study))
    except InputError as error:
        return shown | {"problem": str(error)}
    pairing = outcome.pairing
    return shown | {
        "roles": pairing.roles,
        "problem": "" if pairing.recordings else "No row names a recording of this study.",
        "summary": _summary(outcome),
        "warnings": _told(outcome),
        "unpairedRows": [str(row) for row in pairing.unpaired_rows[:MOST_LISTED]],
        "unpairedRowCount": len(pairing.unpaired_rows),
        "unpairedFiles": sorted(pairing.unpaired_paths)[:MOST_LISTED],
        "unpairedFileCount": len(pairing.unpaired_paths),
    }


def take_sheet(
    workspace: Workspace, searching: Searching, study: str, sheet: Sheet, author: str = ""
) -> Outcome:
    """All of it, or nothing."""
    with workspace.writing() as db, searches.sparing_sample(db, study):
        outcome = _outcome(workspace, db, sheet, read_partners(db, study))
        if not outcome.pairing.recordings:
            raise InputError("No row names a recording of this study.")
        _apply(db, searching, study, sheet, outcome, outcome.pairing.recordings, author)
        for path in outcome.cleared:
            _give_rows(db, searching, outcome.partners[path].id, "", [], author)
        for path in outcome.superseded:
            arrivals.remove_sheet(db, study, path)
        arrivals.store_sheet(db, study, sheet.path, sheet.model_dump_json())
    return outcome


def catch_up(workspace: Workspace, searching: Searching, study: str) -> int:
    """Give the rows of the study's sheets to the recordings that have none. Returns how many."""
    given: set[str] = set()
    with workspace.writing() as db:
        sheets = list(map(Sheet.model_validate_json, arrivals.read_sheets(db, study)))
        partners = read_partners(db, study) if sheets else {}
        waiting = {path for path, own in partners.items() if not own.sheet}
        for sheet in sheets if waiting else ():
            try:
                outcome = _outcome(workspace, db, sheet, partners, waiting)
            except InputError:  # in a row that had no partner when the sheet was taken
                continue
            _apply(db, searching, study, sheet, outcome, waiting & {*outcome.pairing.recordings})
            given.update(outcome.labels)
    return len(given)


def remarks_on(outcome: Outcome) -> list[str]:
    """For a terminal, which has no preview."""
    rows = outcome.pairing.unpaired_rows
    more = [f"{len(rows) - MOST_WARNINGS:,} more rows found no recording."]
    files = outcome.pairing.unpaired_paths
    without = [f"Recordings without a row: {len(files):,}, such as {min(files)}."] if files else []
    listed = [*map(str, rows[:MOST_WARNINGS]), *more * (len(rows) > MOST_WARNINGS)]
    return [_summary(outcome), *_told(outcome), *listed, *without]


def _paired(sheet: Sheet, paths: Iterable[str]) -> Pairing:
    """A sheet among recordings is about those of its own folder."""
    folder, every = folder_of(sheet.path), list(paths)
    while not (near := [path for path in every if path.startswith(folder)]) and folder:
        folder = folder_of(folder[:-1])
    return pair_sheet(sheet.table, near, sheet.choices.roles)


def _outcome(
    workspace: Workspace,
    db: Connection,
    sheet: Sheet,
    partners: Mapping[str, Partner],
    only: set[str] | None = None,
) -> Outcome:
    pairing = _paired(sheet, partners)
    says_what = not {"label", "count", "start"}.isdisjoint(pairing.roles)
    outcome = Outcome(pairing, partners, says_what, warnings=list(pairing.warnings))
    if not says_what:
        return outcome
    samples = dict(db.execute("SELECT id, samples FROM recordings"))
    for path, rows in pairing.recordings.items():
        key, doubts = partners[path].id, list[str]()
        if not partners[path].is_readable or (only is not None and path not in only):
            continue
        try:
            outcome.labels[path] = (
                _placed(workspace, db, key, rows, sheet.choices, doubts)
                if any(entry.bounds for entry in rows.entries)
                else rows.whole_labels(samples[key])
            )
        except InputError as error:
            doubts.append(f"Its rows are left out. {error}")
        outcome.warnings += [f"{path}: {doubt}" for doubt in doubts]
        if name := _name_for_examples(db, key, outcome.labels.get(path, [])):
            outcome.namings[path] = name
    had = Counter(own.sheet for own in partners.values())
    again = Counter(partners[path].sheet for path in pairing.recordings)
    # A corrected sheet often has another name, but it is about the same recordings.
    outcome.superseded = {own for own in had if own == sheet.path or 2 * again[own] > had[own]}
    outcome.superseded.discard("")
    return outcome


def _name_for_examples(db: Connection, recording_id: str, rows: list[Label]) -> str | None:
    """If they were drawn before their event had a name, and the sheet says it is the only one."""
    names = {row.label for row in rows if row.status == "weak"}
    if len(names) != 1 or DEFAULT_LABEL in names or any(row.is_instance for row in rows):
        return None
    if not (shown := labels_shown(db, recording_id)):
        return None
    unnamed = placeholder_id(db, catalog.find_entry(db, recording_id).study)
    return names.pop() if shown == {unnamed} else None


def _placed(
    workspace: Workspace,
    db: Connection,
    recording_id: str,
    rows: RecordingRows,
    choices: SheetChoices,
    warnings: list[str],
) -> list[Label]:
    recording = load_recording(workspace, catalog.find_entry(db, recording_id))
    return rows.labels(recording, warnings, status=choices.status, unit=choices.unit or None)


def _apply(
    db: Connection,
    searching: Searching,
    study: str,
    sheet: Sheet,
    outcome: Outcome,
    paths: Iterable[str],
    author: str = "",
) -> None:
    labels_named(db, study, (row.label for rows in outcome.labels.values() for row in rows))
    for path in paths:
        entry = catalog.find_entry(db, outcome.partners[path].id)
        kept = {key: own for key, own in entry.attributes.items() if key not in sheet.table.names}
        if (attributes := kept | outcome.pairing.recordings[path].attributes) != entry.attributes:
            catalog.update_entry(db, entry.id, attributes=json.dumps(attributes))
        if path in outcome.namings:
            (unnamed,) = labels_shown(db, entry.id)
            rename_here(db, entry, unnamed, outcome.namings[path], SHEET_WINDOW)
            searching.teach(db, entry, [unnamed])
        if path in outcome.labels:
            _give_rows(db, searching, entry.id, sheet.path, outcome.labels[path], author)


def _give_rows(
    db: Connection,
    searching: Searching,
    recording_id: str,
    sheet: str,
    labels: list[Label],
    author: str,
) -> None:
    db.execute("UPDATE recordings SET sheet = ? WHERE id = ?", (sheet, recording_id))
    entry = catalog.find_entry(db, recording_id)
    if changed := place_sheet_rows(db, entry, labels, author):
        searching.request(db, entry.id)
        searching.teach(db, entry, changed)
    if labels and all(label.status == "reviewed" for label in labels):  # nothing is in it
        searching.stop(db, entry.id)


def _summary(outcome: Outcome) -> str:
    paired = outcome.pairing.recordings
    where = f"{len(paired):,} recording{'s' * (len(paired) != 1)}"
    if not outcome.says_what:
        return f"No column is a label, a count or a start, so {where} get attributes alone."
    rows = sum(len(own.entries) for own in paired.values())
    names = list(dict.fromkeys(row.label for own in paired.values() for row in own.entries))
    more = len(names) - MOST_NAMES
    some = ", ".join(names[:MOST_NAMES]) + f" and {more:,} more" * (more > 0)
    go = "1 row goes" if rows == 1 else f"{rows:,} rows go"
    return f"{go} to {where}{f': {some}' * bool(some)}."


def _told(outcome: Outcome) -> list[str]:
    paired = [outcome.partners[path] for path in outcome.pairing.recordings]
    counts = {
        "Recordings in which these rows replace an earlier sheet's": outcome.says_what
        * sum(bool(own.sheet) for own in paired),
        "Recordings that lose the earlier sheet's rows, as this one does not name them": len(
            outcome.cleared
        ),
        f"Recordings whose regions of “{DEFAULT_LABEL}” take the sheet's label": len(
            outcome.namings
        ),
        "Files that get their rows once they can be read": sum(
            not own.is_readable for own in paired
        ),
    }
    warnings = outcome.warnings[:MOST_WARNINGS]
    counts["Further remarks"] = len(outcome.warnings) - len(warnings)
    return warnings + [f"{text}: {count:,}." for text, count in counts.items() if count]

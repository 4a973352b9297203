"""A label file, read for each recording that it is about, and then taken."""

import json
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, field_validator

from ...core.labels import Label
from ...errors import InputError
from ...formats.labels.entries import EXCLUDED_NAME, LabelSheet
from ...formats.labels.extras import (
    Use,
    further_columns,
    is_bad,
    offers,
    with_columns,
    with_exclusions,
)
from ...formats.labels.importing import import_sheet, read_as_written
from ...formats.recordings.table import listed
from ...storage import catalog
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.files import load_recording
from .label_routes import route

MOST_NAMED = 5  # recordings in one remark


class ImportOptions(BaseModel):
    name: str = ""  # the file's, with the folders that it came in
    status: Literal["weak", "accepted", "second"] = "weak"  # of rows that have none
    unit: Literal["", "samples", "seconds"] = ""
    observation: str | None = None  # of several that the file holds
    here: bool = False  # into the open recording, whichever the file names
    window: str = "page"
    author: str = ""
    columns: dict[str, Use] = {}  # a further column that is not here is taken as suggested
    exclude_bad: bool = True

    @field_validator("columns", mode="before")
    @classmethod
    def _from_address(cls, value: object) -> object:
        return json.loads(value) if isinstance(value, str) else value


@dataclass
class Import:
    parts: list[tuple[Entry, list[Label]]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def counts(self) -> str:
        statuses = Counter(label.status for _, labels in self.parts for label in labels)
        return ", ".join(f"{count:,} {status}" for status, count in statuses.items()) or "none"


def read_import(workspace: Workspace, near: Entry, path: Path, options: ImportOptions) -> Import:
    return place_sheet(workspace, near, read_as_written(path, options.observation), options)


def describe_extras(sheet: LabelSheet, options: ImportOptions) -> dict[str, Any]:
    """What there is to choose about it: its further columns, and how many rows mark bad time."""
    columns = [
        {"name": name, "use": options.columns.get(name, suggested), "canBePart": can_be_part}
        for name, suggested, can_be_part in offers(sheet)
    ]
    bad = sum(is_bad(own) and own.label != EXCLUDED_NAME for own in sheet.entries)
    return {"columns": columns, "bad": bad}


def with_suggestions(sheet: LabelSheet, options: ImportOptions) -> ImportOptions:
    """A column that is left out without anyone choosing so is still named in a warning."""
    suggested = {own.name: own.suggested for own in offers(sheet) if own.suggested != "ignore"}
    return options.model_copy(update={"columns": suggested | options.columns})


def as_chosen(sheet: LabelSheet, options: ImportOptions) -> LabelSheet:
    uses = {
        name: options.columns[name] for name in further_columns(sheet) if name in options.columns
    }
    return with_exclusions(with_columns(sheet, uses), exclude_bad=options.exclude_bad)


def place_sheet(
    workspace: Workspace, near: Entry, sheet: LabelSheet, options: ImportOptions
) -> Import:
    """The rows of one recording that cannot be placed do not hold up those of the others."""
    found, sheet = Import(), as_chosen(sheet, with_suggestions(sheet, options))
    status = "accepted" if options.status == "second" else options.status
    with workspace.reading() as db:
        routes = route(db, near, sheet, options.name, here=options.here)
        entries = [catalog.find_entry(db, key) for key in routes.sheets]
    for entry in sorted(entries, key=lambda entry: entry.id != near.id):
        try:
            recording = load_recording(workspace, entry)
            own = import_sheet(
                routes.sheets[entry.id], recording, None, status, options.unit or None
            )
        except InputError as error:
            if len(entries) == 1:
                raise
            found.warnings.append(f"The rows for {entry.name} are left out. {error}")
            continue
        found.parts.append((entry, own.labels))
        found.warnings += own.warnings
    if routes.homeless:
        names = listed([*routes.homeless], MOST_NAMED)
        found.warnings.append(
            f"{sum(routes.homeless.values()):,} rows are left out, since no one recording here "
            f"has their name: {names}."
        )
    if not found.parts:
        raise InputError(" ".join(found.warnings[:MOST_NAMED]))
    found.warnings = list(dict.fromkeys(found.warnings))
    return found

"""The annotator's choices on how a file is read: a column's role, and those made before."""

from collections.abc import Mapping
from pathlib import Path, PurePath
from sqlite3 import Connection
from typing import Any

from ...errors import InputError
from ...formats.recordings.events import EVENTS
from ...formats.recordings.options import NO_COLUMN, OPTION_HELP, ReadOptions
from ...formats.recordings.preview import fingerprint, first_lines, preview
from ...storage import catalog
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.files import original_path

Options = dict[str, Any]
HEADER = "header"  # in a stored report: the fingerprint of a file that was read with choices
ROLE_OPTIONS = {role: f"{role}_column" for role in ("time", "fraction", "label", "split")}
ROLES = (*ROLE_OPTIONS, "channel", "only", "unused")


def checked(options: Mapping[str, Any]) -> ReadOptions:
    if unknown := options.keys() - OPTION_HELP.keys():
        raise InputError(f"There is no option '{min(unknown)}'.")
    return ReadOptions(**options)


def keeping_audio(entry: Entry, options: Mapping[str, Any]) -> Options:
    """A sound stays what it was read as, until the annotator chooses the other."""
    kept = entry.reading.options.get("audio")
    return {**options, "audio": options.get("audio") or kept} if kept else dict(options)


def with_role(path: Path, options: Options, column: str, role: str) -> Options:
    """The fewest options that give the column this role. The rest stays the reader's to choose."""
    if role not in ROLES:
        raise InputError(f"There is no role '{role}'. Use one of {', '.join(ROLES)}.")
    checked(options)
    options = _without(options, column)
    if column == EVENTS and role in ("label", "unused"):  # a file's own, which are in no column
        return options | {"label_column": column if role == "label" else NO_COLUMN}
    if role == "only":  # others are then added one by one
        return options | {"channels": [column]}
    if role == "split":
        options.pop("channels", None)  # each will be named after its sensor
    if role == "unused":
        return options | {"unused": [*options.get("unused", ()), column]}
    if role in ROLE_OPTIONS:
        options[ROLE_OPTIONS[role]] = column
    shown = preview(path, checked(options))
    for other, option in ROLE_OPTIONS.items():
        if other != role and shown.report and getattr(shown.report.options, option) == column:
            options[option] = NO_COLUMN
            shown = preview(path, checked(options))
    has_role = any(own.name == column and own.role == role for own in shown.columns)
    if role == "channel" and not (has_role and shown.recording):
        wanted = [*(shown.recording.channels if shown.recording else ()), column]
        places = {own.name: place for place, own in enumerate(shown.columns)}
        options["channels"] = sorted(wanted, key=lambda name: places.get(name, len(places)))
    return options


def offer(workspace: Workspace, entry: Entry) -> dict[str, Any] | None:
    """The latest choices for another file with this header, unless this one has its own."""
    with workspace.reading() as db:
        mended = [
            other
            for other in catalog.read_entries(db)
            if _header(other) and _suffix(other) == _suffix(entry)
        ]
    if _header(entry) or not mended:
        return None
    header = fingerprint(original_path(workspace, entry.id))
    for other in reversed(mended):
        if _header(other) == header and other.reading.options not in ({}, entry.reading.options):
            return {"name": other.name, "options": other.reading.options}
    return None


def labels_for(db: Connection, entry: Entry, path: Path) -> str | None:
    """The recording whose labels this file might be instead: its namesake, or else the latest."""
    if entry.signal and not first_lines(path):
        return None
    others = [own for own in catalog.read_entries(db) if own.signal and own.id != entry.id]
    others = [own for own in others if own.study == entry.study] or others
    namesakes = [own for own in others if entry.name.startswith(PurePath(own.name).stem)]
    return (namesakes or others)[-1].id if others else None


def _header(entry: Entry) -> str:
    return str((entry.reading.report or {}).get(HEADER, ""))


def _suffix(entry: Entry) -> str:
    return PurePath(entry.file_name).suffix.lower()


def _without(options: Options, column: str) -> Options:
    kept = {
        name: value
        for name, value in options.items()
        if not (name in ROLE_OPTIONS.values() and value == column)
    }
    for name in ("channels", "unused"):
        if others := [own for own in kept.pop(name, None) or () if own != column]:
            kept[name] = others
    return kept

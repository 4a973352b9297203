"""The label files of a dropped folder, which are shown together and taken together."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from sqlite3 import Connection
from typing import Any, NamedTuple

from ...core.labels import Label
from ...errors import InputError
from ...formats.labels.entries import Entry, LabelSheet
from ...formats.labels.importing import import_sheet
from ...storage import arrivals, catalog
from ...storage.database import Workspace
from ...storage.files import load_recording
from ..jobs.searching import Searching
from .folders import is_video
from .label_files import take_labels
from .label_import import ImportOptions, as_chosen, describe_extras, with_suggestions
from .partners import Namesakes, folder_of, read_partners

MOST_LISTED = 200


class LabelFile(NamedTuple):
    path: str
    digest: str
    sheet: LabelSheet

    @property
    def arrival(self) -> tuple[str, str]:
        """Not its plain digest, since it may yet have rows for a recording that comes later."""
        return self.path, f"{self.digest} labels"


class Part(NamedTuple):
    """A file's rows for one recording."""

    file: LabelFile
    path: str
    recording_id: str
    entries: list[Entry]

    @property
    def arrival(self) -> tuple[str, str]:
        return self.file.path, f"{self.file.digest} {self.recording_id}"


@dataclass
class Batch:
    parts: list[Part] = field(default_factory=list)
    problems: list[tuple[str, str]] = field(default_factory=list)  # a file, and what is wrong
    known: int = 0  # files whose rows have all been taken before


def route_files(db: Connection, study: str, files: Iterable[LabelFile]) -> Batch:
    """Rows that a recording has had are left out, since they may have been corrected since."""
    batch, partners = Batch(), read_partners(db, study)
    namesakes = Namesakes(partners)
    for file in files:
        parts, was_taken = [], arrivals.has_arrived(db, study, *file.arrival)
        for path, entries in _routes(namesakes, file).items():
            if path is None and was_taken:  # the recording has been deleted, or that was told
                continue
            if path is None:
                names = ", ".join(replace(file.sheet, entries=entries).recordings[:5])
                whose = f"the name that its rows give: {names}" if names else "its name"
                batch.problems.append((file.path, f"No one recording has {whose}."))
            elif not partners[path].is_readable:
                remedy = "Mend that, and drop the folder again."
                batch.problems.append((file.path, f"{path} cannot be read yet. {remedy}"))
            else:
                parts.append(Part(file, path, partners[path].id, entries))
        new = [part for part in parts if not arrivals.has_arrived(db, study, *part.arrival)]
        batch.parts += new
        batch.known += was_taken and not new
    return batch


def describe_batch(workspace: Workspace, batch: Batch, options: ImportOptions) -> dict[str, Any]:
    placed, remarks = _placed(workspace, batch, options)
    rows = [
        [part.file.path, part.path, f"{len(labels):,}", _names(labels)]
        for part, labels in placed[:MOST_LISTED]
    ]
    return {
        **describe_extras(_joined(batch), options),
        "summary": _summary(placed),
        "problem": "" if placed else "None of the files has rows that can be placed.",
        "rows": rows,
        "rowCount": len(placed),
        "remarks": remarks[:MOST_LISTED],
        "remarkCount": len(remarks),
    }


def take_batch(
    workspace: Workspace, searching: Searching, study: str, batch: Batch, options: ImportOptions
) -> tuple[str, list[str]]:
    """All that can be placed, or nothing. Returns a summary, and remarks on single files."""
    (placed, remarks), left_out = _placed(workspace, batch, options), 0
    with workspace.writing() as db:
        for part, labels in placed:
            entry = catalog.find_entry(db, part.recording_id)
            left_out += take_labels(db, searching, entry, labels, options.window, options.author)
            arrivals.note_arrival(db, study, *part.arrival)
            arrivals.note_arrival(db, study, *part.file.arrival)
    clashes = f" {left_out:,} left out for overlapping an accepted region of the same label."
    return _summary(placed) + clashes * bool(left_out), remarks


def _routes(namesakes: Namesakes, file: LabelFile) -> dict[str | None, list[Entry]]:
    """A name in a row is sought in the file's own folder first."""
    names, namesake = file.sheet.recordings, namesakes.of_file(file.path)
    # Another tool may have been shown the recording's film.
    spelled = {name: name.rpartition(".")[0] if is_video(name) else name for name in names}
    targets = {
        name: namesakes.named(folder_of(file.path) + own)
        or (namesake if len(names) == 1 else None)
        or namesakes.named(own)
        for name, own in spelled.items()
    }
    targets[""] = namesake or namesakes.beside(file.path)
    routes = defaultdict(list)
    for entry in file.sheet.entries:
        routes[targets[entry.recording]].append(entry)
    return routes


def _joined(batch: Batch) -> LabelSheet:
    """So that a column is taken in the same way in every file."""
    rows = [replace(own, recording=part.path) for part in batch.parts for own in part.entries]
    return LabelSheet("table", rows, [])


def _placed(
    workspace: Workspace, batch: Batch, options: ImportOptions
) -> tuple[list[tuple[Part, list[Label]]], list[str]]:
    placed, told = [], defaultdict(list)
    options = with_suggestions(_joined(batch), options)
    status = "accepted" if options.status == "second" else options.status
    with workspace.reading() as db:
        for part in batch.parts:
            rows = [replace(entry, recording="") for entry in part.entries]
            try:
                sheet = as_chosen(replace(part.file.sheet, entries=rows), options)
                recording = load_recording(workspace, catalog.find_entry(db, part.recording_id))
                found = import_sheet(sheet, recording, None, status, options.unit or None)
            except InputError as error:
                told[f"Left out. {error}"].append(part.file.path)
                continue
            placed.append((part, found.labels))
            for warning in found.warnings:
                told[warning].append(part.file.path)
    return placed, [f"{_some(list(dict.fromkeys(own)))}: {text}" for text, own in told.items()]


def _some(paths: Sequence[str]) -> str:
    return paths[0] + f" and {len(paths) - 1:,} more" * (len(paths) > 1)


def _names(labels: Sequence[Label]) -> str:
    return ", ".join(name for name, _ in Counter(own.label for own in labels).most_common(5))


def _summary(placed: Sequence[tuple[Part, list[Label]]]) -> str:
    statuses = Counter(label.status for _, labels in placed for label in labels)
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.items()) or "none"
    recordings = len({part.recording_id for part, _ in placed})
    return f"Labels for {recordings:,} recording{'s' * (recordings != 1)}: {counts}."

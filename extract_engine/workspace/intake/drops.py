"""Many files on their way into one study, from the page, the command or a demo."""

import filecmp
import hashlib
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from ...errors import InputError
from ...formats.labels.importing import read_as_written
from ...formats.labels.kinds import file_kind
from ...formats.recordings.preview import preview
from ...formats.sheets.reading import is_study_sheet, read_study_sheet
from ...storage import arrivals, catalog
from ...storage.database import Workspace
from ...storage.disk import COPY_BUFFER
from ...storage.errors import NotFoundError, StorageError
from ...storage.files import original_path
from ...storage.regions import new_id
from ..jobs.searching import Searching
from . import alike, bundles, sheets, uploads
from .films import Films
from .folders import Parcel, Plan, is_video
from .label_batches import Batch, LabelFile, route_files, take_batch
from .label_import import ImportOptions
from .partners import Namesakes, read_partners
from .sheets import Outcome, Sheet, SheetChoices

# A page that was closed never ends its drop.
HELD_SECONDS, KEPT_SECONDS = 120, 86400
RECORDING = "recording"  # noted in place of a digest: the path was a recording's
TOLD = {
    "added": "Recordings added",
    "changed": "Of these, beside another file of the same path",
    "videos": "Videos added",
    "read": "Other files read the same way",
    "rows": "Recordings given their rows from the sheet",
    "known": "Files that were here already",
    "deleted": "Left out, since you deleted them before",
    "documents": "Documents and pictures passed over",
}


class Drop:
    """Recordings go in as they come. Sheets and label files wait until all of those are there."""

    def __init__(self, workspace: Workspace, searching: Searching, plan: Plan) -> None:
        self._workspace, self._searching = workspace, searching
        self.id, self.study, self.parcels = new_id(), plan.study, plan.parcels
        self.touched = time.monotonic()
        self.unsearched: set[str] = set()  # their sheet may still come
        self.problems: list[dict[str, str]] = []
        self.sheets: list[Sheet] = []
        self.batch = Batch()
        self._label_files: list[LabelFile] = []
        self._digests: dict[str, str] = {}  # of the sheets, by path
        self._counts = Counter(documents=len(plan.documents))

    def take(self, parcel: Parcel, streams: Sequence[IO[bytes]]) -> None:
        """The streams of a parcel of several files must be seekable."""
        if len(streams) > 1:
            with self.listing_problems(parcel.path):
                if self._take_together(parcel, streams):
                    return
        for path, stream in zip(parcel.members.values(), streams, strict=True):
            with self.listing_problems(path):
                if len(streams) > 1:
                    stream.seek(0)
                self._take_alone(path, stream)

    def read_like(self, model: str, recording_id: str) -> None:
        """Read one of the study's files with the options of another."""
        with self._workspace.reading() as db:
            options = catalog.find_entry(db, model).reading.options
            entry = catalog.find_entry(db, recording_id)
        if entry.signal and entry.reading.options == options:
            return
        self.unsearched.add(entry.id)
        with self.listing_problems(entry.name, entry.id):
            uploads.read_again(self._workspace, entry.id, options, may_copy=False)
            self._counts["read"] += self._check_readable(entry.id)

    @contextmanager
    def listing_problems(self, path: str, recording_id: str = "") -> Iterator[None]:
        """A bad file does not stop the rest, but a full disk does."""
        try:
            yield
        except StorageError:
            raise
        except InputError as error:
            self.problems.append({"path": path, "reason": str(error), "recording": recording_id})

    def finish(self) -> dict[str, Any]:
        """No more files come. Returns what to tell, and what is left to preview."""
        self._counts["rows"] += sheets.catch_up(self._workspace, self._searching, self.study)
        with self._workspace.reading() as db:
            self.batch = route_files(db, self.study, self._label_files)
        self._label_files = []
        self._counts["known"] += self.batch.known
        self.problems += [{"path": path, "reason": why} for path, why in self.batch.problems]
        told = [f"{TOLD[key]}: {self._counts[key]:,}." for key in TOLD if self._counts[key]]
        return {
            "drop": self.id,
            "study": self.study,
            "summary": " ".join(told),
            "problems": self.problems,
            "sheets": len(self.sheets),
            "hasLabels": bool(self.batch.parts),
        }

    def sheet(self, number: int, choices: SheetChoices) -> Sheet:
        if number >= len(self.sheets):
            raise NotFoundError("There is no such sheet. Drop it again.")
        return self.sheets[number].model_copy(update={"choices": choices})

    def take_sheet(self, sheet: Sheet, author: str = "") -> Outcome:
        outcome = sheets.take_sheet(self._workspace, self._searching, self.study, sheet, author)
        if sheet.path in self._digests:
            self._note(sheet.path, self._digests[sheet.path])
        return outcome

    def take_labels(self, options: ImportOptions) -> tuple[str, list[str]]:
        return take_batch(self._workspace, self._searching, self.study, self.batch, options)

    def _take_together(self, parcel: Parcel, streams: Sequence[IO[bytes]]) -> bool:
        """False if the files turn out to be many recordings."""
        files = zip(parcel.members.values(), streams, strict=True)
        with bundles.bundled(self._workspace, files) as upload:
            digest = _digest_of(upload)
            if not self._is_known(parcel.path, digest):
                if (question := preview(upload).question) and question[0] == "table":
                    return False
                self._add(parcel.path, upload, digest)
        return True

    def _take_alone(self, path: str, stream: IO[bytes]) -> None:
        digest = _digest(stream) if stream.seekable() else ""  # spares a known file its copy
        is_alone = len(self.parcels) == 1
        if digest and not is_alone and self._is_known(path, digest):
            return
        with uploads.received(self._workspace, stream) as upload:
            digest, is_sheet = digest or _digest_of(upload), is_study_sheet(upload)
            if not (is_sheet and is_alone) and self._is_known(path, digest):
                return
            if is_sheet:
                self.sheets.append(Sheet(path=path, table=read_study_sheet(upload)))
                self._digests[path] = digest
            elif self._holds_labels(path, upload):
                self._label_files.append(LabelFile(path, digest, read_as_written(upload)))
            elif is_video(path) and self._films.attach(path, upload):
                self._counts["videos"] += 1
                self._note(path, digest)
            else:
                self._add(path, upload, digest)

    def _is_known(self, path: str, digest: str) -> bool:
        with self._workspace.reading() as db:
            if not arrivals.has_arrived(db, self.study, path, digest):
                return False
            query = "SELECT 1 FROM recordings WHERE study = ? AND path = ? AND deleted_at IS NULL"
            is_here = db.execute(query, (self.study, path)).fetchone()
            was_recording = arrivals.has_arrived(db, self.study, path, RECORDING)
        self._counts["deleted" if was_recording and not is_here else "known"] += 1
        return True

    def _add(self, path: str, upload: Path, digest: str) -> None:
        with self._workspace.reading() as db:
            query = "SELECT id, deleted_at FROM recordings WHERE study = ? AND path = ?"
            namesakes = dict(db.execute(query, (self.study, path)))
        for key, deleted_at in namesakes.items():  # one that came alone has no digest
            original = original_path(self._workspace, key)
            if original.is_file() and filecmp.cmp(upload, original, shallow=False):
                self._counts["deleted" if deleted_at else "known"] += 1
                break
        else:
            self.unsearched.add(upload.parent.name)
            options = alike.options_for(self._workspace, self.study, path, upload)
            added = uploads.add_recording(self._workspace, upload, path, options, self.study)
            if self._check_readable(added):
                self._counts.update(added=1, changed=None in namesakes.values())
        self._note(path, digest, RECORDING)

    def _check_readable(self, recording_id: str) -> bool:
        with self._workspace.reading() as db:
            entry = catalog.find_entry(db, recording_id)
        if not entry.signal:
            problem = {"path": entry.name, "reason": entry.reading.problem, "recording": entry.id}
            self.problems.append(problem)
        return bool(entry.signal)

    def _holds_labels(self, path: str, upload: Path) -> bool:
        """A file that could be either holds labels if it is named after another."""
        if (kind := file_kind(upload)) == "either":
            return self._all_files.of_file(path) is not None
        return kind == "labels"

    @cached_property
    def _all_files(self) -> Namesakes:
        with self._workspace.reading() as db:
            paths = {*read_partners(db, self.study), *(parcel.path for parcel in self.parcels)}
        return Namesakes(paths)

    @cached_property
    def _films(self) -> Films:
        """Made for the first video, when all recordings are there."""
        return Films(self._workspace, self.study)

    def _note(self, path: str, *digests: str) -> None:
        with self._workspace.writing() as db:
            for digest in digests:
                arrivals.note_arrival(db, self.study, path, digest)


class Drops:
    """Those that are under way."""

    def __init__(self, workspace: Workspace, searching: Searching) -> None:
        self.workspace, self._searching = workspace, searching
        self._open: dict[str, Drop] = {}
        searching.postponed = self._unsearched

    def begin(self, plan: Plan) -> Drop:
        for old in list(self._open.values()):
            if time.monotonic() - old.touched > KEPT_SECONDS:
                self.end(old.id)
        drop = Drop(self.workspace, self._searching, plan)
        self._open[drop.id] = drop
        return drop

    def find(self, drop_id: str) -> Drop:
        if (drop := self._open.get(drop_id)) is None:
            raise NotFoundError("The server has been restarted meanwhile. Drop the files again.")
        drop.touched = time.monotonic()
        return drop

    def end(self, drop_id: str) -> None:
        self._open.pop(drop_id, None)
        self._searching.resume()

    def begin_with_sheet(self, file: Path, name: str, study: str | None) -> Drop:
        sheet = Sheet(path=catalog.check_name(name), table=read_study_sheet(file))
        with self.workspace.reading() as db:
            drop = self.begin(Plan(study or sheets.study_for_sheet(db, sheet), [], []))
        drop.sheets.append(sheet)
        return drop

    def _unsearched(self) -> set[str]:
        drops = list(self._open.values())
        live = (own for own in drops if time.monotonic() - own.touched < HELD_SECONDS)
        return set().union(*(own.unsearched for own in live))


def _digest(stream: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while block := stream.read(COPY_BUFFER):
        digest.update(block)
    stream.seek(0)
    return digest.hexdigest()


def _digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return _digest(file)

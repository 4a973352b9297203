"""A workspace with the engine attached: what the page's requests are translated into."""

import filecmp
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from ..core.recording import Recording
from ..core.steps import Steps
from ..errors import InputError
from ..formats.labels.importing import is_label_file
from ..formats.labels.kinds import file_kind
from ..formats.recordings.preview import preview
from ..formats.sheets.reading import is_study_sheet
from ..storage import catalog, searches
from ..storage.catalog import Entry
from ..storage.database import Workspace
from ..storage.files import load_recording, original_path
from ..storage.housekeeping import Housekeeper, interrupted_uploads, strays
from ..storage.lock import ServerLock
from ..storage.regions import StoredRegion, read_regions
from ..storage.settings import ChannelSettings
from .arranging import arrange
from .channels import Channels
from .edits.applying import apply_edit
from .edits.edit import Edit
from .edits.naming import give_label
from .intake import bundles, sheets, uploads
from .intake.drops import Drops
from .intake.label_files import place_second_opinion, take_labels
from .intake.label_import import Import, ImportOptions, read_import
from .jobs.queue import Job, JobQueue, Urgency
from .jobs.recutting import recut
from .jobs.searching import Searching
from .presence import Presence
from .views.picture_cache import PictureCache
from .views.pooling import parts_of
from .views.snapshot import describe_changes
from .views.subjects import subject_of
from .warm_up import exercise_engine

WARMING = "warming"
SAMPLING = "No search runs while a sample is being checked. Press Propose when it has ended."
SAMPLING_CHANNELS = "What is searched cannot change while a sample is being checked. End it first."


class Workbench:
    def __init__(self, folder: Path) -> None:
        with ExitStack() as stack:
            self.lock = ServerLock(folder)
            stack.callback(self.lock.release)
            self.workspace = Workspace(folder)
            stack.callback(self.workspace.close)
            stack.callback(Housekeeper(self.workspace).stop)
            self.jobs = JobQueue()
            stack.callback(self.jobs.close)
            self.pictures = PictureCache(self.workspace, self.jobs)
            self._opened = stack.pop_all()
        self.presence = Presence()
        self.searching = Searching(self.workspace, self.jobs, self.presence)
        self.drops = Drops(self.workspace, self.searching)
        for recording_id in interrupted_uploads(self.workspace):
            with suppress(InputError):  # then the first page offers to take it in
                uploads.take_in_again(self.workspace, recording_id)
        self.searching.resume()

    def close(self) -> None:
        self._opened.close()

    def warm_up(self) -> None:
        """Load or compile the engine's kernels before the first upload needs them."""
        self.jobs.submit(Job((WARMING, ""), exercise_engine, Urgency.BATCH))

    def entry(self, recording_id: str | None) -> Entry:
        with self.workspace.reading() as db:
            return catalog.find_entry(db, recording_id)

    def recording(self, recording_id: str | None) -> Recording:
        return load_recording(self.workspace, self.entry(recording_id))

    def channels(self, recording_id: str | None) -> Channels:
        return Channels(self.workspace, self.entry(recording_id))

    def take_file(
        self, stream: IO[bytes], name: str, study: str | None = None, *, is_recording: bool = False
    ) -> str | None:
        """Add a recording and start its search. Returns its id, or None if it is a label file."""
        with uploads.received(self.workspace, stream) as upload:
            if not is_recording and (is_study_sheet(upload) or is_label_file(upload)):
                return None
            recording_id = uploads.add_recording(self.workspace, upload, name, study=study)
        self.searching.resume()
        return recording_id

    def take_together(self, files: Iterable[tuple[str, IO[bytes]]], name: str) -> str | None:
        """Add named files as one recording. Returns its id, or None if they turn out to be many."""
        with bundles.bundled(self.workspace, files) as upload:
            if (question := preview(upload).question) and question[0] == "table":
                return None
            recording_id = uploads.add_recording(self.workspace, upload, name)
        self.searching.resume()
        return recording_id

    def take_labels(self, near: str, stream: IO[bytes], options: ImportOptions) -> list[str]:
        """Add a label file's rows to their recordings, all or none. Returns what to tell."""
        with uploads.received(self.workspace, stream) as path:
            found = read_import(self.workspace, self.entry(near), path, options)
        place = self._place_second_opinions if options.status == "second" else self._place_labels
        remarks = place(found, options)
        if len(found.parts) > 1:
            remarks.append(f"They went to {len(found.parts):,} recordings.")
        elif found.parts[0][0].id != near:
            remarks.append(f"They went to {found.parts[0][0].name}.")
        return [*remarks, *found.warnings]

    def open_file(self, path: Path) -> str:
        """The id of the recording with this file's name and content, which is added if need be."""
        try:
            with ExitStack() as stack:
                source, name = path, path.name
                if parts := bundles.record_beside(path):
                    files = [(own.name, stack.enter_context(own.open("rb"))) for own in parts]
                    source = stack.enter_context(bundles.bundled(self.workspace, files))
                    name = f"{path.stem}.zip"
                added = self._open(source, name)
        except OSError as error:
            raise InputError(f"{path} cannot be opened ({error.strerror}).") from error
        if added is None:
            raise InputError(f"{path} holds labels. Import it on its recording's page.")
        return added

    def take_in_strays(self) -> list[str]:
        """Add the recordings that the database has lost. Returns their ids."""
        found = strays(self.workspace)
        for recording_id in found:
            uploads.take_in_again(self.workspace, recording_id)
        self.searching.resume()
        return found

    def read_again(self, recording_id: str, options: Mapping[str, Any]) -> str:
        result = uploads.read_again(self.workspace, recording_id, options)
        sheets.catch_up(self.workspace, self.searching, self.entry(result).study)
        self.searching.resume()
        return result

    def edit(self, recording_id: str, edit: Edit) -> dict[str, Any]:
        """A recording in the bin takes edits too, so that it has them if it is restored."""
        with self.workspace.writing() as db:
            entry = catalog.find_entry(db, recording_id, even_deleted=True)
            recording = load_recording(self.workspace, entry)
            applied = apply_edit(db, entry, recording, edit)
            if applied.searches and searches.is_sampling(db, entry.study):
                update = False  # were it to run at the end, the estimates would be outdated at once
                applied.refusals += [SAMPLING] * (not edit.changes)
            elif applied.searches or (applied.corrects and not searches.holds_still(db, entry)):
                self.searching.request(db, entry.id)
                update = searches.is_due(db, entry.id)
            else:
                update = False
                if applied.changes and edit.action != "change":
                    self.searching.stop(db, entry.id)
            self.searching.teach(db, entry, applied.taught)
            reply = describe_changes(db, entry, recording, edit.window, applied.changes)
        if update:
            self.searching.start(recording_id, edit.window)
        self.searching.resume()
        return reply | {
            "searching": update,
            "refusals": applied.refusals,
            "hasSettings": applied.has_settings,
            "label": applied.label,
        }

    def propose(self, recording_id: str, window: str = "page") -> None:
        """Update the proposals in the background."""
        with self.workspace.writing() as db:
            self.searching.request(db, catalog.find_entry(db, recording_id).id)
        self.searching.start(recording_id, window)

    def finish_review(self, recording_id: str, window: str) -> None:
        """Accepting starts no search, so until now the engine has not heard all of the verdicts."""
        with self.workspace.writing() as db:
            entry = catalog.find_entry(db, recording_id)
            self.searching.teach(db, entry)
            is_held = searches.holds_still(db, entry)
        self.searching.resume()
        if not is_held:
            self.propose(recording_id, window)

    def give_label(self, recording_ids: Iterable[str], label: int) -> None:
        """These recordings are searched for the label too, with what their study knows of it."""
        with self.workspace.writing() as db:
            for recording_id in recording_ids:
                give_label(db, catalog.find_entry(db, recording_id), label)
                self.searching.request(db, recording_id)
        self.searching.resume()

    def delete(self, recording_id: str) -> None:
        """It goes to the bin, and teaches no more."""
        with self.workspace.writing() as db:
            self.searching.stop(db, recording_id)
            self.searching.teach(db, catalog.find_entry(db, recording_id))
            catalog.delete(db, recording_id)
        self.searching.resume()

    def restore(self, recording_id: str) -> None:
        with self.workspace.writing() as db:
            catalog.restore(db, recording_id)
            self.searching.teach(db, catalog.find_entry(db, recording_id))
        self.searching.resume()

    def recut(self, recording_id: str, label: int, window: str = "page") -> None:
        """Move the label's accepted regions to its seed's edges, in the background."""
        work = partial(recut, self.workspace, recording_id, label, window)
        self.searching.submit(recording_id, work)

    def cancel(self, recording_id: str) -> None:
        with self.workspace.writing() as db:
            self.searching.stop(db, recording_id)

    def arrange_channels(
        self,
        recording_id: str,
        channels: list[ChannelSettings],
        steps: Steps | None = None,
        *,
        everywhere: bool = False,
    ) -> None:
        """For this recording, or `everywhere` in its study. With no `steps`, they stay."""
        with self.workspace.writing() as db:
            entry = catalog.find_entry(db, recording_id)
            steps = entry.settings.steps if steps is None else steps
            changed = arrange(self.workspace, db, entry, channels, steps, everywhere=everywhere)
            if changed and searches.is_sampling(db, entry.study):
                raise InputError(SAMPLING_CHANNELS)
            for own in changed:
                self.searching.teach(db, own)
                if own.id == entry.id or not (own.done or searches.holds_still(db, own)):
                    self.searching.request(db, own.id)
        self.searching.attend(recording_id)

    def instances(self, recording_id: str, label: int) -> list[StoredRegion]:
        with self.workspace.reading() as db:
            regions = read_regions(db, recording_id).values()
        return [region for region in regions if region.label == label and region.is_kept]

    def explain(self, recording_id: str, label: int, *, everywhere: bool = False) -> dict[str, str]:
        """The state of the picture of the label's instances as they are now. Asking starts it."""
        with self.workspace.reading() as db:
            entry = catalog.find_entry(db, recording_id)
            subject = subject_of(db, entry, load_recording(self.workspace, entry), label)
            is_pooled = everywhere and subject.kind == "interval"
            others = parts_of(self.workspace, db, entry, subject.label) if is_pooled else []
        return self.pictures.ask(entry, subject, others)

    def _open(self, path: Path, name: str) -> str | None:
        with self.workspace.reading() as db:
            namesakes = [entry for entry in catalog.read_entries(db) if entry.file_name == name]
        for entry in namesakes:
            original = original_path(self.workspace, entry.id)
            if original.is_file() and filecmp.cmp(path, original, shallow=False):
                return entry.id
        is_meant = file_kind(path) == "either" and not is_study_sheet(path)  # it was named as one
        with path.open("rb") as file:
            return self.take_file(file, name, is_recording=is_meant)

    def _place_labels(self, found: Import, options: ImportOptions) -> list[str]:
        left_out = 0
        with self.workspace.writing() as db:
            for entry, labels in found.parts:
                own = catalog.find_entry(db, entry.id), labels, options.window, options.author
                left_out += take_labels(db, self.searching, *own)
            searched = [entry.id for entry, _ in found.parts if searches.is_due(db, entry.id)]
        if searched:
            self.searching.start(searched[0], options.window)
        self.searching.resume()
        clashes = f"{left_out:,} left out for overlapping an accepted region of the same label."
        return [f"Labels read: {found.counts()}.", *[clashes] * (left_out > 0)]

    def _place_second_opinions(self, found: Import, options: ImportOptions) -> list[str]:
        count = 0
        with self.workspace.writing() as db:
            for entry, labels in found.parts:
                count += place_second_opinion(db, entry, labels, options.window)
            if not count:
                raise InputError("The file holds no instances, so there is nothing to compare.")
        return [f"Instances to compare: {count:,}."]

"""A folder on this machine, taken in as a dropped one is, but with no previews."""

import io
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple

from ...errors import InputError
from ...formats.sheets.reading import is_study_sheet
from ...storage.catalog import find_entry
from ...storage.database import Workspace
from ...storage.files import scratch_folder
from ...storage.studies import add_study
from ..jobs.searching import Searching
from ..video.attaching import attach_video
from .bundles import HEADER_BYTES, HEADER_SUFFIX
from .demos import DEMOS, STUDY_NAME, study_files
from .drops import Drops
from .folders import HIDDEN, Plan, plan_drop
from .label_files import take_labels
from .label_import import ImportOptions
from .sheets import remarks_on
from .uploads import add_recording, received


class LocalStudy(NamedTuple):
    plan: Plan
    files: dict[str, Path]  # by the path that a browser would give each


def study_in(
    workspace: Workspace, given: Sequence[Path], study: str | None = None
) -> LocalStudy | None:
    """None for loose recordings, with neither a folder nor a sheet among them."""
    if not any(path.is_dir() or is_study_sheet(path) for path in given):
        return None
    files = dict(pair for top in given for pair in _files_in(top, workspace.folder))
    sizes, headers = dict.fromkeys(files, 0), {}
    for path, file in files.items():
        with suppress(OSError):  # that is told in its turn
            sizes[path] = file.stat().st_size
            if file.suffix == HEADER_SUFFIX:
                with file.open(errors="replace") as header:
                    headers[path] = header.read(HEADER_BYTES)
    return LocalStudy(plan_drop(workspace, sizes, headers, study), files)


def take_all(drops: Drops, study: LocalStudy, before_each: Callable[[int], None]) -> list[str]:
    """Returns what to tell. `before_each` gets how many are done, and may raise to stop it."""
    drop = drops.begin(study.plan)
    try:
        for done, parcel in enumerate(drop.parcels):
            before_each(done)
            sources = [study.files[dropped] for dropped in parcel.members]
            with drop.listing_problems(parcel.path), _opened(sources) as streams:
                drops.find(drop.id).take(parcel, streams)
        told = [drop.finish()["summary"]]
        for sheet in drop.sheets:
            with drop.listing_problems(sheet.path):
                told += [f"{sheet.path}: {remark}" for remark in remarks_on(drop.take_sheet(sheet))]
        if drop.batch.parts:
            summary, remarks = drop.take_labels(ImportOptions())
            told += [summary, *remarks]
    finally:
        drops.end(drop.id)
    return [*filter(None, told), *(f"{own['path']}: {own['reason']}" for own in drop.problems)]


def add_demo(workspace: Workspace, searching: Searching, key: str) -> str:
    """With its examples and its video, in a study of its own. Returns the recording's id."""
    demo, name = DEMOS[key], f"generated-{key}"
    with workspace.writing() as db:
        study = add_study(db, name, "demo")
    with received(workspace, io.BytesIO(demo.as_csv())) as upload:
        added = add_recording(workspace, upload, f"{name}.csv", study=study)
    if examples := demo.examples():
        with workspace.writing() as db:
            take_labels(db, searching, find_entry(db, added), examples, "demo")
    searching.resume()
    if demo.filmed:
        attach_video(workspace, added, io.BytesIO(demo.as_video()), f"{name}.webm", None)
    return added


def add_demo_study(drops: Drops) -> str:
    """Returns its id."""
    with drops.workspace.writing() as db:
        study = add_study(db, STUDY_NAME, "demo")
    with scratch_folder(drops.workspace) as scratch:
        for path, content in study_files().items():
            (file := scratch / STUDY_NAME / path).parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
        if found := study_in(drops.workspace, [scratch / STUDY_NAME], study):
            take_all(drops, found, lambda _: None)
    return study


def _files_in(top: Path, workspace: Path) -> Iterator[tuple[str, Path]]:
    if not top.is_dir():
        yield top.name, top
    name = top.resolve().name.lstrip(".") or "study"
    for folder, below, names in os.walk(top):
        below[:] = [
            own
            for own in below
            if not HIDDEN.search(f"{own}/") and Path(folder, own).resolve() != workspace
        ]
        for file in filter(os.path.isfile, (Path(folder, own) for own in names)):
            yield f"{name}/{file.relative_to(top).as_posix()}", file


@contextmanager
def _opened(paths: Sequence[Path]) -> Iterator[list[IO[bytes]]]:
    with ExitStack() as stack:
        try:
            streams: list[IO[bytes]] = [stack.enter_context(path.open("rb")) for path in paths]
        except OSError as error:
            raise InputError(f"It cannot be opened ({error.strerror}).") from error
        yield streams

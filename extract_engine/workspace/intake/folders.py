"""From the paths of dropped folders to a study, and to what is taken in, in which order."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from sqlite3 import Connection
from typing import NamedTuple

from ...errors import InputError
from ...formats.names import VIDEO_SUFFIX
from ...storage import studies
from ...storage.catalog import LONGEST_NAME
from ...storage.database import Workspace
from ...storage.files import original_path
from .bundles import bundles_among

HIDDEN = re.compile(
    r"(?i)(^|/)(\.|~\$|(__MACOSX|__pycache__|\$RECYCLE\.BIN|System Volume Information)/"
    r"|(Thumbs\.db|desktop\.ini|Icon\r)$)"
)
# A device may give its files any ending, so all but these are tried.
_DOCUMENT = re.compile(
    r"(?i)(^|/)((readme|licen[cs]e|changelog)[^/]*|RECORDS|ANNOTATORS|(MD5|SHA\d+)SUMS[^/]*)$"
    r"|\.(pdf|docx?|odt|rtf|pptx?|md|html?|png|jpe?g|gif|svg|tiff?|bmp|heic|py|ipynb|m|r|sh|exe"
    r"|lnk|url|bak|tmp)$"
)


class Parcel(NamedTuple):
    """One file, or several that may be one recording."""

    path: str  # in the study
    members: dict[str, str]  # each file's path as it was dropped, and in the study


class Plan(NamedTuple):
    study: str
    parcels: list[Parcel]  # videos come last, when their recordings are there
    documents: list[str]


def is_video(path: str) -> bool:
    return bool(VIDEO_SUFFIX.search(path))


def plan_drop(
    workspace: Workspace, sizes: Mapping[str, int], headers: Mapping[str, str], study: str | None
) -> Plan:
    """`sizes` has each file's path, from the dropped folder's own name on.

    `headers` has the text of each WFDB header. Without a `study`, one is found or added.
    """
    dropped = {path: _tidied(path) for path in sizes if not HIDDEN.search(path)}
    if all(map(_DOCUMENT.search, dropped.values())):
        raise InputError("There are no recordings, sheets or label files in it.")
    tops = sorted({path.partition("/")[0] for path in dropped.values() if "/" in path})
    with workspace.writing() as db:
        if not study:
            sized = {own: sizes[path] for path, own in dropped.items()}
            study = _study_of(workspace, db, tops, sized)
        name = studies.find_study(db, study).name
    root = f"{tops[0]}/" if len(tops) == 1 and _title(tops) == name else ""
    paths = {path: own.removeprefix(root) for path, own in dropped.items()}
    documents = sorted(own for own in paths.values() if _DOCUMENT.search(own))
    wanted = {path: own for path, own in paths.items() if not _DOCUMENT.search(own)}
    parcels = sorted(_parcels(wanted, headers), key=lambda own: (is_video(own.path), own.path))
    return Plan(study, parcels, documents)


def _tidied(path: str) -> str:
    """As `uploads.add_recording` stores it. macOS writes an accent apart from its letter."""
    text = unicodedata.normalize("NFC", path.replace("\\", "/"))
    kept = "".join(own for own in text if unicodedata.category(own) not in ("Cc", "Cs"))
    return "/".join(part.strip() for part in kept.split("/") if part.strip(". "))


def _title(tops: Sequence[str]) -> str:
    title = f"{tops[0]} to {tops[-1]}" if len(tops) > 2 else " and ".join(tops)
    return title[:LONGEST_NAME].strip() or "files"


def _study_of(
    workspace: Workspace, db: Connection, tops: Sequence[str], sizes: Mapping[str, int]
) -> str:
    """Several folders have no one name, and other studies have an S01 too, so their files tell."""
    for study in reversed(studies.read_studies(db)):
        if study.origin == "folder" and (
            _holds(workspace, db, study.id, sizes) if len(tops) > 1 else study.name == _title(tops)
        ):
            return study.id
    return studies.add_study(db, _title(tops), "folder")


def _holds(workspace: Workspace, db: Connection, study: str, sizes: Mapping[str, int]) -> bool:
    """Whether most of the paths that the study has too are of files of the same size."""
    same = []
    for key, path in db.execute("SELECT id, path FROM recordings WHERE study = ?", (study,)):
        if path in sizes:
            with suppress(OSError):
                same.append(original_path(workspace, key).stat().st_size == sizes[path])
        elif f"{path.removesuffix('.zip')}.hea" in sizes:  # a WFDB record is kept as an archive
            same.append(True)
    return 2 * sum(same) > len(same)


def _parcels(paths: Mapping[str, str], headers: Mapping[str, str]) -> Iterator[Parcel]:
    folders: dict[str, dict[str, str]] = defaultdict(dict)
    for dropped, path in paths.items():
        folder, slash, name = path.rpartition("/")
        if is_video(path) or name in folders[folder + slash]:
            yield Parcel(path, {dropped: path})
        else:
            folders[folder + slash][name] = dropped
    for folder, files in folders.items():
        texts = {name: headers[dropped] for name, dropped in files.items() if dropped in headers}
        bundles = bundles_among(list(files), texts)
        together = {name for members in bundles.values() for name in members}
        alone = [(name, [name]) for name in files if name not in together]
        for title, members in [*bundles.items(), *alone]:
            yield Parcel(folder + title, {files[name]: folder + name for name in members})

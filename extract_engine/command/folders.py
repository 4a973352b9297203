"""Find the recordings in folders, and keep a folder of results that a later run can resume."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath

from ..errors import InputError
from ..formats.files import write_file
from ..formats.labels.catalogue import EXPORT_FORMATS
from ..formats.labels.importing import is_label_file
from ..formats.recordings.archives import RECORDING_SUFFIXES
from ..formats.sheets.reading import is_study_sheet
from .job import Job, States

JOURNAL_NAME = ".extract-labeler.jsonl"
JOURNAL_VERSION = 1


def find_recordings(paths: Sequence[Path]) -> dict[str, Path]:
    """Each recording by its name: its path within the folder that was given, or its file name."""
    found = []
    for path in dict.fromkeys(paths):
        if not path.is_dir():
            found.append((path.name, path))
            continue
        inside = [(own.relative_to(path).as_posix(), own) for own in sorted(path.rglob("*"))]
        if not (recordings := [own for own in inside if _is_recording(*own)]):
            raise InputError(f"{path} holds no recordings. Name files of other types one by one.")
        found += recordings
    names = Counter(name for name, _ in found)
    return {name if names[name] == 1 else _full_name(path): path for name, path in found}


class ResultFolder:
    """A result for each recording, and a journal of the input and settings that each came from."""

    def __init__(
        self, folder: Path, jobs: Sequence[Job], teachers: Callable[[Job], Sequence[str]]
    ) -> None:
        self._journal = folder / JOURNAL_NAME
        self._paths = {name: folder / own for name, own in _result_names(jobs).items()}
        own = {job.name: _key(job) for job in jobs}
        self._keys = {
            job.name: _joined(own[job.name], [own[name] for name in teachers(job)]) for job in jobs
        }
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._journal.touch()
            self._done = _read_journal(self._journal)
        except OSError as error:
            raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error

    def path(self, job: Job) -> Path:
        return self._paths[job.name]

    def is_done(self, job: Job) -> bool:
        return (
            self._done.get(self._entry_name(job)) == self._keys[job.name]
            and self.path(job).exists()
        )

    def store(self, job: Job, data: bytes) -> None:
        entry = {"version": JOURNAL_VERSION, "result": self._entry_name(job)}
        try:
            self.path(job).parent.mkdir(parents=True, exist_ok=True)
            # The old entry is voided first, so that an interruption cannot leave it standing.
            self._append(entry | {"key": None})
            write_file(self.path(job), data)
            self._append(entry | {"key": self._keys[job.name]})
        except OSError as error:
            raise InputError(f"Cannot write {self.path(job)}: {error.strerror}.") from error

    def _entry_name(self, job: Job) -> str:
        return self.path(job).relative_to(self._journal.parent).as_posix()

    def _append(self, entry: dict[str, object]) -> None:
        with self._journal.open("a") as journal:
            journal.write(f"\n{json.dumps(entry)}")


def _is_recording(name: str, path: Path) -> bool:
    is_hidden = any(part.startswith(".") for part in name.split("/"))
    is_result = name.endswith(tuple(own.suffix for own in EXPORT_FORMATS.values()))
    is_known = path.suffix.lower() in RECORDING_SUFFIXES and path.stem.lower() != "readme"
    if not is_known or is_hidden or is_result or not path.is_file():
        return False
    return not (is_label_file(path) or is_study_sheet(path))


def _full_name(path: Path) -> str:
    """For a name that two recordings share. It never leads out of the result folder."""
    own = path.resolve() if ".." in path.parts else path
    return own.relative_to(own.anchor).as_posix()


def _result_names(jobs: Sequence[Job]) -> dict[str, str]:
    """walk.csv gives walk.labels.csv, or walk.csv.labels.csv if there is also a walk.wav."""
    stems = {job.name: str(PurePosixPath(job.name).with_suffix("")) for job in jobs}
    claims = Counter(own.casefold() for name, stem in stems.items() for own in {name, stem})
    return {
        job.name: (stems[job.name] if claims[stems[job.name].casefold()] == 1 else job.name)
        + EXPORT_FORMATS[job.settings.format].suffix
        for job in jobs
    }


def _key(job: Job) -> str:
    """Changes with the recording's file, its labels and the settings."""
    try:
        status = job.path.stat()
    except OSError:
        return ""
    bounds = [(own.bounds, own.label, own.status, own.count) for own in job.entries]
    facts = job.name, status.st_size, status.st_mtime_ns, bounds, job.settings
    seed = [job.settings.seed] if job.settings.seed else []
    bands = filter(None, (job.settings.band, *(own.band for own in job.entries)))
    remarks = [(own.bounds, own.note, own.unsure) for own in job.entries if own.note or own.unsure]
    states = [job.settings.states] if job.settings.states != States() else []
    more = [
        (own.bounds, own.state, own.attributes)
        for own in job.entries
        if own.state or own.attributes
    ]
    return hashlib.sha256(
        ascii((*facts, *seed, *bands, *remarks, *states, *more)).encode()
    ).hexdigest()


def _joined(key: str, teachers: list[str]) -> str:
    """A result is also outdated by a change in a recording that it learned from."""
    return hashlib.sha256(" ".join([key, *teachers]).encode()).hexdigest() if teachers else key


def _read_journal(path: Path) -> dict[str, str]:
    done = {}
    for line in path.read_bytes().splitlines():
        try:
            entry = json.loads(line)
            if entry["version"] == JOURNAL_VERSION:
                done[entry["result"]] = entry["key"]
        except (ValueError, LookupError, TypeError):
            continue  # cut off by an interruption
    return done

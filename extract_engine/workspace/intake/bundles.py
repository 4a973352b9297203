"""Files that are one recording together. They are kept as one zip archive, as the reader wants."""

import re
import shutil
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import IO

from ...formats.recordings.sources import annotation_files
from ...storage.database import Workspace
from ...storage.disk import durable_file
from ...storage.files import ORIGINAL, scratch_folder

HEADER_SUFFIX, HEADER_BYTES = ".hea", 2**16
_SENSOR = re.compile(
    r"(?<![a-z])((linear|total)[ _]?)?(acc(el(erometer|eration)?)?|gyro?(scope)?|mag(netometer)?"
    r"|gravity|orientation|barometer|pressure|compass|location|light|proximity|pedometer"
    r"|bvp|eda|temp|hr)([ _]?uncalibrated)?(?![a-z])"
)
_COMPANIONS = ("annotation.csv", "metadata.csv")  # of sensors' files that have no other name


def bundles_among(names: Sequence[str], headers: Mapping[str, str]) -> dict[str, list[str]]:
    """The files that may belong together, by a name for the whole.

    These are a WFDB header, whose text is in `headers`, with its data and annotations; and files
    whose names differ only in the sensor.
    """
    names = [name for name, count in Counter(names).items() if count == 1]
    found, by_front = {}, defaultdict(list)
    for name in names:
        by_front[name.partition(".")[0]].append(name)
    for header in filter(headers.__contains__, names):
        fronts = {header.partition(".")[0], *re.findall(r"\w[\w-]*", headers[header])}
        near = [name for front in fronts for name in by_front.get(front, ())]
        if others := _parts(header, headers[header], near):
            found[f"{PurePath(header).stem}.zip"] = [header, *others]
    taken = {name for members in found.values() for name in members}
    alike = defaultdict(list)
    for name in names:
        rest, sensors = _SENSOR.subn("*", name.lower())
        if sensors and name not in taken:
            alike[rest].append(name)
    for rest, members in alike.items():
        if len(members) > 1:
            title = re.sub(r"[ _-]*\*", "", PurePath(rest).stem).strip(" _-.")
            companions = [] if title else [name for name in names if name.lower() in _COMPANIONS]
            found.setdefault(f"{title or 'sensors'}.zip", members + companions)
    return found


def record_beside(path: Path) -> list[Path]:
    """The files of the WFDB record that this one is part of, if it is."""
    header = path.with_suffix(HEADER_SUFFIX)
    if not header.is_file():
        return []
    beside = [own.name for own in path.parent.iterdir() if own.is_file()]
    with header.open(errors="replace") as file:
        parts = [header.name, *_parts(header.name, file.read(HEADER_BYTES), beside)]
    return [path.parent / name for name in parts] if path.name in parts else []


@contextmanager
def bundled(workspace: Workspace, files: Iterable[tuple[str, IO[bytes]]]) -> Iterator[Path]:
    """As `uploads.received`. The same files give the same bytes."""
    with scratch_folder(workspace) as folder:
        with durable_file(folder / ORIGINAL) as target, zipfile.ZipFile(target, "w") as archive:
            for name, stream in sorted(dict(files).items()):
                member = zipfile.ZipInfo(re.split(r"[/\\]", name)[-1] or "unnamed")
                with archive.open(member, "w", force_zip64=True) as packed:
                    shutil.copyfileobj(stream, packed)
        yield folder / ORIGINAL


def _parts(header: str, text: str, names: Sequence[str]) -> list[str]:
    """Each line of a header after its first begins with the name of a data file."""
    named = re.findall(r"^[ \t]*(\w[\w.-]{0,200})[ \t]", text, re.MULTILINE)[1:]
    parts = dict.fromkeys([*named, *annotation_files(header, names).values()])
    return [name for name in parts if name != header and name in names]

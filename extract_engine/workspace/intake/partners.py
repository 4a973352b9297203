"""A study's recordings by their paths, for the sheets, label files and videos that name them."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from sqlite3 import Connection
from typing import NamedTuple

from ...formats.sheets.paths import PathIndex
from .label_routes import stems

# Such a folder lies beside those of the recordings, and repeats their layout.
_SIDE_FOLDER = re.compile(r"(?i)(?<![^/])(labels?|annotations?|events|videos?|films?|movies)/")


class Partner(NamedTuple):
    id: str
    is_readable: bool
    sheet: str  # the path of the sheet that gave it its rows, or ""


def read_partners(db: Connection, study: str) -> dict[str, Partner]:
    """By path, which outlasts a renaming. Files that came under one path go by their names."""
    rows = db.execute(
        "SELECT path, name, id, signal != '', sheet FROM recordings "
        "WHERE study = ? AND deleted_at IS NULL ORDER BY rowid",
        (study,),
    ).fetchall()
    claims = Counter(row[0] for row in rows)
    return {path if claims[path] == 1 else name: Partner(*rest) for path, name, *rest in rows}


def folder_of(path: str) -> str:
    """With its slash, or "" for the study's own."""
    return path[: path.rfind("/") + 1]


class Namesakes:
    """Build it once: a look-up does not grow with the study."""

    def __init__(self, paths: Collection[str]) -> None:
        self._index = PathIndex(paths)
        self._in_folder: dict[str, list[str]] = defaultdict(list)
        for path in paths:
            self._in_folder[folder_of(path)].append(path)

    def named(self, name: str, besides: str = "") -> str | None:
        found = [path for path in self._index.find(name) if path != besides]
        return found[0] if len(found) == 1 else None

    def of_file(self, path: str) -> str | None:
        """The recording that a label file or a video is named after. Trial 2 is not the trial."""
        spellings = dict.fromkeys([path, _SIDE_FOLDER.sub("", path)])
        found = (
            self.named(stem, besides=path)
            for own in spellings
            for stem in stems(own)
            if not re.match(r"[_ -]\(?\d", own[len(stem) :])
        )
        return next(filter(None, found), None)

    def beside(self, path: str) -> str | None:
        """The only recording in the file's folder."""
        near = self._in_folder.get(folder_of(path), [])
        return near[0] if len(near) == 1 else None

"""Give each row of a study's sheet to its recording."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from string import digits
from typing import NamedTuple

from ...errors import InputError
from ..names import Parts, path_parts
from ..recordings.table import words
from .paths import PathIndex
from .reading import StudySheet
from .roles import ROLES, SINGLE_ROLES, Role, is_person
from .rows import RecordingRows, rows_by_recording

MOST_CANDIDATES = 5  # that are listed for an ambiguous row
_NUMBERED = re.compile(r"(\D*)0*(\d+)")


@dataclass(frozen=True)
class UnpairedRow:
    line: int
    name: str  # as written, after its folders
    candidates: list[str]  # some of the paths that it may mean; none if there is no such file

    def __str__(self) -> str:
        if not self.candidates:
            return f"Line {self.line}: there is no recording '{self.name}'."
        return (
            f"Line {self.line}: it is not clear whether '{self.name}' means "
            f"{' or '.join(self.candidates)}. The sheet and the files must give its folder."
        )


@dataclass(frozen=True)
class Pairing:
    roles: list[Role]  # of each column, as used
    recordings: dict[str, RecordingRows]  # by path, for those that have rows
    unpaired_rows: list[UnpairedRow]
    unpaired_paths: list[str]
    warnings: list[str]


class _Claim(NamedTuple):
    """Whose file a row is about."""

    folders: Parts
    person: Parts


def pair_sheet(
    sheet: StudySheet, paths: Iterable[str], roles: Mapping[str, Role] | None = None
) -> Pairing:
    """`roles` overrides the guess for the columns that it names.

    A role that only one column can have is then taken from the column that was guessed to.
    """
    index, chosen = PathIndex(paths), roles or {}
    used = _with_chosen(sheet, chosen)
    used, found = _with_folders(sheet, used, index, chosen)
    warnings = list(sheet.warnings)
    partners = [own[0] if len(own) == 1 else None for own in found]
    unpaired = []
    naming = [at for at, role in enumerate(used) if role == "folder"] + [used.index("file")]
    for row, (line, cells) in enumerate(sheet.rows):
        if partners[row] is None and (found[row] or _says_something(cells, used)):
            name = "/".join(filter(None, (cells[at] for at in naming)))
            candidates = list(dict.fromkeys(found[row][:MOST_CANDIDATES]))
            unpaired.append(UnpairedRow(line, name, candidates))
    recordings = rows_by_recording(sheet, used, partners, warnings)
    without = [path for path in index.folders if path not in recordings]
    return Pairing(used, recordings, unpaired, without, warnings)


def _with_chosen(sheet: StudySheet, chosen: Mapping[str, Role]) -> list[Role]:
    for name, role in chosen.items():
        if name not in sheet.names or role not in ROLES:
            raise InputError(
                f"The column '{name}' cannot be the {role}. The columns are "
                f"{', '.join(sheet.names)}, and the roles are {', '.join(ROLES)}."
            )
    taken = {*chosen.values()} & {*SINGLE_ROLES}
    taken |= {"end", "duration"} if taken & {"end", "duration"} else set()
    roles: list[Role] = [
        chosen.get(name, "attribute" if role in taken else role)
        for name, role in zip(sheet.names, sheet.roles, strict=True)
    ]
    if twice := [role for role in SINGLE_ROLES if roles.count(role) > 1]:
        raise InputError(f"Two columns are the {twice[0]}. Give one of them another role.")
    if "file" not in roles:
        raise InputError("No column is the file. Choose the one that names the recordings.")
    return roles


def _with_folders(
    sheet: StudySheet, roles: list[Role], index: PathIndex, chosen: Mapping[str, Role]
) -> tuple[list[Role], list[list[str]]]:
    """An attribute that names folders is taken as one, unless fewer files then find their rows."""

    def paired(found: list[list[str]]) -> int:
        return len({own[0] for own in found if len(own) == 1})

    known = {folder for own in index.folders.values() for folder in own}
    folders = {
        at: _as_folders(sheet.names[at], sheet.column(at), known)
        for at, role in enumerate(roles)
        if role in ("folder", "attribute")
    }
    roles, found = list(roles), _find_rows(sheet, roles, folders, index)
    for at in sorted(folders, key=lambda at: not is_person(sheet.names[at])):
        if roles[at] == "folder" or sheet.names[at] in chosen:
            continue
        parts = {part for own in folders[at] for part in own}
        written = {part for cell in sheet.column(at) for part in path_parts(cell)}
        # Subject S2's rows are not for S3's folder, even if it is the only one here.
        is_certain = is_person(sheet.names[at]) and _fronts(written) & _fronts(known)
        if is_certain or parts & known:
            tried: list[Role] = [*roles[:at], "folder", *roles[at + 1 :]]
            again = _find_rows(sheet, tried, folders, index)
            if is_certain or paired(again) >= max(1, paired(found)):
                roles, found = tried, again
    return roles, found


def _fronts(folders: set[str]) -> set[str]:
    """What comes before their numbers."""
    return {own.rstrip(digits) for own in folders} - {""}


def _as_folders(name: str, cells: Sequence[str], known: set[str]) -> list[Parts]:
    """Subject 1 is the folder 01, S01 or sub-01, if only one such numbering fits."""
    numbered: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for folder in known:
        if match := _NUMBERED.fullmatch(folder):
            numbered[match[1]][match[2]].append(folder)
    fronts = [own for own in numbered if own and words(name).startswith(own.strip(" _-"))]
    fronts = fronts or [own for own in numbered if not own or is_person(name)]
    numbers = numbered[fronts[0]] if len(fronts) == 1 else {}

    def spelled(part: str) -> str:
        same = numbers.get(part.lstrip("0") or "0", []) if part not in known else []
        return same[0] if len(same) == 1 else part

    return [tuple(map(spelled, path_parts(cell))) for cell in cells]


def _find_rows(
    sheet: StudySheet, roles: list[Role], folders: Mapping[int, list[Parts]], index: PathIndex
) -> list[list[str]]:
    """Each row's possible paths. An empty cell, as in merged ones, continues the one above."""
    above: dict[int, Parts] = {at: () for at in folders if roles[at] == "folder"}
    file_at, name = roles.index("file"), ""
    people = [
        at for at, own in folders.items() if roles[at] != "folder" and is_person(sheet.names[at])
    ]
    asked: dict[tuple[str, Parts], list[str]] = {}
    found, claims = [], []
    for row, (_, cells) in enumerate(sheet.rows):
        name = cells[file_at] or name
        above = {at: folders[at][row] or own for at, own in above.items()}
        within = tuple(part for own in above.values() for part in own)
        if not any(folders[at][row] for at in above) and name in index.folders:
            within = ()
        if (name, within) not in asked:
            asked[name, within] = index.find(name, within) or index.find("/".join((*within, name)))
        found.append(asked[name, within] if _says_something(cells, roles) else [])
        is_whole = "start" not in roles or not cells[roles.index("start")]
        person = tuple(part for at in people for part in folders[at][row] if is_whole)
        claims.append(_Claim((*within, *path_parts(name)[:-1]), person))
    return _without_strangers(found, claims, index)


def _without_strangers(
    found: list[list[str]], claims: list[_Claim], index: PathIndex
) -> list[list[str]]:
    """A row may give folders that its path lacks, but then the other rows must bear it out.

    A file that rows of several folders or people lay claim to is listed twice, as ambiguous.
    """
    beyond = {
        row: tuple(own for own in claim.folders if own not in index.folders[paths[0]])
        for row, (paths, claim) in enumerate(zip(found, claims, strict=True))
        if len(paths) == 1
    }
    roots = {own for row, own in beyond.items() if own != claims[row].folders}
    checked = list(found)
    folders: dict[str, set[Parts]] = defaultdict(set)
    people: dict[str, set[Parts]] = defaultdict(set)
    for row, own in beyond.items():
        if own and roots and own not in roots:
            checked[row] = []
        else:
            folders[found[row][0]] |= {own} - {()}
            people[found[row][0]] |= {claims[row].person} - {()}
    contested = {path for path in folders if len(folders[path]) > 1 or len(people[path]) > 1}
    return [own * 2 if len(own) == 1 and own[0] in contested else own for own in checked]


def _says_something(cells: list[str], roles: list[Role]) -> bool:
    """Unlike a heading between the rows, or a total below them."""
    pairs = zip(cells, roles, strict=True)
    return any(cell for cell, role in pairs if role in ("file", "label", "start"))

"""What each column of a study's sheet is for."""

import re
from collections.abc import Sequence
from typing import Literal, get_args

from ..labels.columns import label_columns
from ..recordings.archives import RECORDING_SUFFIXES
from ..recordings.cells.kinds import Kind, kind_of
from ..recordings.table import words
from .paths import without_suffix

# A folder is an attribute that also tells apart files of one name, as a subject often does.
Role = Literal[
    "file", "folder", "label", "count", "start", "end", "duration", "attribute", "unused"
]
ROLES: tuple[Role, ...] = get_args(Role)
SINGLE_ROLES: tuple[Role, ...] = ("file", "label", "count", "start", "end", "duration")

# For each role, the first pattern that a column's name fits.
_NAMES: dict[Role, tuple[str, ...]] = {
    "file": (
        r"(recording|file|datei|fichier|archivo|bestand)( ?(name|path))?s?",
        r"(?!.*\b(video|label|size|type|format|date|time|length|duration|offset)\b)"
        r".*\b(file|filename|filepath|recording|record|path|csv)\b.*",
    ),
    "count": (
        r"count|repetitions?|reps?|wiederholungen|anzahl|r[eé]p[eé]titions|repeticiones",
        r"(?!.*\b(samples?|frames?|rows?|channels?)\b).*\b(count|repetitions|reps)\b.*",
        r"n|number|times|instances|(n|no|num|number|#|how many)( of)? (?!sample|frame|row)\w+s",
    ),
    "label": (
        r"labels?",
        r"(event|activity|exercise|behaviou?r|gesture|movement|action|class)( name| type)?",
        r"activities|exercises|events|übung|aktivität|activité|exercice|actividad|ejercicio",
        r"trial type|annotation|task|motion|species|call|category|type|tag|what",
    ),
}
_FILE_WORD = re.compile(
    "|".join(
        ["record|file|datei|fichier|archivo|bestand|path|csv", *map(re.escape, RECORDING_SUFFIXES)]
    )
)
_FOLDER = re.compile(r"(sub ?)?(folder|directory|dir|path|ordner|dossier|carpeta)( name)?")
_PERSON = re.compile(r"(subject|subj|participant|patient|person|animal|user|proband)\b.*|id|pid")


def named_roles(names: Sequence[str]) -> list[Role]:
    """By the header alone. A start with no end is when the recording began: an attribute."""
    plain = [words(name) for name in names]
    roles: list[Role] = ["attribute"] * len(names)
    for role, patterns in _NAMES.items():
        free = [index for index, own in enumerate(roles) if own == "attribute"]
        fits = (index for own in patterns for index in free if re.fullmatch(own, plain[index]))
        if (index := next(fits, None)) is not None:
            roles[index] = role
    columns = label_columns(list(names), ",")
    if columns and not columns.is_points and (edges := columns.edges[0]).end is not None:
        roles[edges.start] = "start"
        roles[edges.end] = "duration" if edges.convention.end == "duration" else "end"
    return [
        "folder" if role == "attribute" and _FOLDER.fullmatch(name) else role
        for role, name in zip(roles, plain, strict=True)
    ]


def guess_roles(names: Sequence[str], columns: Sequence[Sequence[str]]) -> list[Role]:
    """By the header, and by the cells where the header is absent or not understood."""
    roles = named_roles(names)
    filled = [[cell for cell in own if cell] for own in columns]
    roles = [
        role if own or role != "attribute" else "unused"
        for role, own in zip(roles, filled, strict=True)
    ]
    files = [
        index for index, own in enumerate(filled) if 2 * sum(map(is_file_name, own)) > len(own)
    ]
    is_understood = "file" in roles
    if files and not any(roles[index] == "file" for index in files):
        roles = ["attribute" if role == "file" else role for role in roles]
        roles[files[0]] = "file"
    if not is_understood and "file" in roles:
        free = [i for i, own in enumerate(roles) if own == "attribute" and not is_person(names[i])]
        free.sort(key=lambda index: index < roles.index("file"))
        texts = [i for i in free if all(kind_of(cell) == Kind.TEXT for cell in filled[i])]
        wholes = [i for i in free if all(cell.isdecimal() for cell in filled[i])]
        if texts and not {"label", "count"} & {*roles} and len(wholes) == 1:
            roles[wholes[0]] = "count"
        if texts and "label" not in roles:
            roles[texts[0]] = "label"
    return roles


def may_name_files(text: str) -> bool:
    """A quick test, which spares most recordings the search for a header."""
    return _FILE_WORD.search(text.casefold()) is not None


def is_file_name(cell: str) -> bool:
    return without_suffix(cell.casefold()) != cell.casefold()


def is_person(name: str) -> bool:
    return _PERSON.fullmatch(words(name)) is not None

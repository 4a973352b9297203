"""The name of a recording's file, as label files and sheets write it."""

import re
import unicodedata

Parts = tuple[str, ...]
VIDEO_SUFFIX = re.compile(r"(?i)\.(mp4|m4v|mov|webm|mkv|avi|wmv|mpe?g|m2?ts|3gp|ogv)$")


def path_parts(name: str) -> Parts:
    """Folders and then the file, with either slash and in any case."""
    parts = re.split(r"[/\\]", unicodedata.normalize("NFC", name).casefold())
    return tuple(own for own in map(str.strip, parts) if own not in ("", ".", ".."))


def end_alike(first: Parts, second: Parts) -> bool:
    """Whether one only leaves out leading folders of the other."""
    return all(a == b for a, b in zip(reversed(first), reversed(second), strict=False))


def as_uploaded(part: str) -> str:
    """A web server turns spaces into underscores and drops punctuation."""
    return re.sub(r"[^-\w.]", "", part.replace(" ", "_"))


def filmed(name: str) -> str:
    """A video stands for the recording that has its name and any suffix."""
    return VIDEO_SUFFIX.sub("", name)

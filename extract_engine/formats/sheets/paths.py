"""Find the recording that a name means, as a sheet, a label file or a video writes it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile

from ..names import Parts, as_uploaded, end_alike, path_parts
from ..recordings.archives import RECORDING_SUFFIXES


def without_suffix(file: str) -> str:
    """ "walk.csv.gz" is "walk", and "walk.v2" stays."""
    stem = re.sub(r"\.(gz|bz2|xz|zip)$", "", file)
    front, dot, suffix = stem.rpartition(".")
    return front if front and dot + suffix in RECORDING_SUFFIXES else stem


class PathIndex:
    """The recordings' relative paths. Build it once: a look-up does not grow with the study."""

    def __init__(self, paths: Iterable[str]) -> None:
        self.folders = {path: path_parts(path)[:-1] for path in paths}
        levels = map(set, zip(*self.folders.values(), strict=False))
        self._root = len([*takewhile(lambda own: len(own) == 1, levels)])  # folders that all share
        self._tops = {own[0] for own in self.folders.values() if own}
        # By a spelling of the file's name, and then by each of its folders; "" stands for any.
        self._files: dict[tuple[int, str], dict[str, list[str]]] = {}
        self._at_root: dict[tuple[int, str], list[str]] = defaultdict(list)
        for path, folders in self.folders.items():
            for key in _spellings("".join(path_parts(path)[-1:])):
                by_folder = self._files.setdefault(key, defaultdict(list))
                for folder in {"", *folders}:
                    by_folder[folder].append(path)
                if len(folders) == self._root:
                    self._at_root[key].append(path)

    def find(self, name: str, within: Parts = ()) -> list[str]:
        """The paths that fit best: one is the partner, and several mean that the name is ambiguous.

        The name may leave out leading folders or have more of them, and may lack the suffix or
        have another recording's. Its folders never disagree with the path's. So a video or a label
        file asks with its own path less its ending. `within` are folders that the path must have.
        """
        if name in self.folders and not within:
            return [name]
        *folders, file = path_parts(name) or ("",)
        keys = list(_spellings(file))
        tests: tuple[Callable[[Parts, Parts], bool], ...] = self._is_same, self._ends_alike
        for test in tests[bool(within) :]:
            for key in keys:
                paths = self._files.get(key, {})
                near = paths.get((*within, *folders)[-1], []) if folders or within else []
                if not within:
                    anywhere = not folders and test == self._ends_alike
                    near = paths.get("", []) if anywhere else [*near, *self._at_root.get(key, ())]
                fitting = [
                    path
                    for path in dict.fromkeys(near)
                    if test(tuple(folders), self.folders[path])
                    and _holds(self.folders[path], within)
                ]
                if fitting:
                    return fitting
        return []

    def _is_same(self, named: Parts, own: Parts) -> bool:
        return named in (own, own[self._root :])

    def _ends_alike(self, named: Parts, own: Parts) -> bool:
        if not own:  # a folder that the study has is not one above it
            return not named or named[-1] not in self._tops
        return end_alike(own, named)


def _spellings(file: str) -> Iterator[tuple[int, str]]:
    """From the strictest. Excel drops the zeros before a number."""
    stem = without_suffix(file)
    return enumerate((file, stem, re.sub(r"^0+(?=\d+$)", "", as_uploaded(stem)) or stem))


def _holds(folders: Parts, wanted: Parts) -> bool:
    """Bare numbers must come in order, or subject 1's visit 2 would be subject 2's visit 1."""
    left = iter(folders)
    return all(own in (left if own.isdecimal() else folders) for own in wanted)

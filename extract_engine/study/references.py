"""What one recording teaches the others about one label."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from uuid import UUID, uuid4

from ..core.clips import Clip


@dataclass(frozen=True)
class Reference:
    """Keep and reuse these objects: the engine caches its work on their clips."""

    label: str
    source: str  # the recording's name
    channels: tuple[str, ...]  # the source's
    clips: tuple[Clip, ...] = field(repr=False, compare=False)
    # For a label with no example anywhere: how well the recordings agree on this guess, in [0, 1].
    support: float | None = None
    id: UUID = field(default_factory=uuid4, repr=False)  # a copy in another process is equal

    @property
    def is_guess(self) -> bool:
        return self.support is not None


def fitting_references(references: Iterable[Reference], channels: Sequence[str]) -> list[Reference]:
    """Those that share the most channels, since only what all of them share is searched."""
    shared = {reference: _shared(reference.channels, channels) for reference in references}
    most = max(shared.values(), key=len, default=None)
    return [reference for reference, own in shared.items() if most and own >= most]


def shown_labels(references: Iterable[Reference], channels: Sequence[str]) -> list[str]:
    """What to seek in a recording that was given no label: those that have an example."""
    shown = fitting_references((own for own in references if not own.is_guess), channels)
    return list(dict.fromkeys(own.label for own in shown))


def _shared(first: Sequence[str], second: Sequence[str]) -> set[str]:
    """The columns of plain arrays are numbered alike, whichever device they come from."""
    are_numbered = all(name.isdecimal() for name in (*first, *second))
    return set() if are_numbered and len(first) != len(second) else {*first} & {*second}

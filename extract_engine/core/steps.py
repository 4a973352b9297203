"""What is done to a recording's channels before they are shown and searched."""

from dataclasses import dataclass
from typing import Literal

DerivedKind = Literal["magnitude", "difference", "derivative", "envelope", "smoothing"]


@dataclass(frozen=True)
class Filter:
    """Frequencies, each of which may be left out. With both passes it is a band-pass."""

    channel: str
    high_pass: float | None = None
    low_pass: float | None = None
    notch: float | None = None


@dataclass(frozen=True)
class Derived:
    """A further channel. Its sources, once filtered, may be derived channels that precede it."""

    name: str
    kind: DerivedKind
    sources: tuple[str, ...]
    window: float | None = None  # the length over which an envelope or a smoothing averages


@dataclass(frozen=True)
class Steps:
    """Channels go by name, so that the steps serve other recordings too."""

    filters: tuple[Filter, ...] = ()
    derived: tuple[Derived, ...] = ()
    unit: Literal["seconds", "samples"] = "seconds"  # of windows; frequencies are cycles in one

    def __bool__(self) -> bool:
        return bool(self.filters or self.derived)

"""Which recording each window has open, by what it last asked for."""

import time
from typing import NamedTuple

GONE_SECONDS = 90  # a browser lets a hidden tab ask only once a minute


class Visit(NamedTuple):
    window: str
    recording: str
    author: str
    time: float


class Presence:
    def __init__(self) -> None:
        self._visits: dict[str, Visit] = {}

    def note(self, window: str, recording_id: str | None, author: str = "") -> None:
        self._visits[window] = Visit(window, recording_id or "", author, time.monotonic())

    def shown(self, *, but_in: str | None = None) -> set[str]:
        """The recordings that are open, in any window but that one."""
        return {visit.recording for visit in self.visits() if visit.window != but_in}

    def visits(self) -> list[Visit]:
        for window, visit in list(self._visits.items()):
            if time.monotonic() - visit.time > GONE_SECONDS:
                self._visits.pop(window, None)
        return [visit for visit in list(self._visits.values()) if visit.recording]

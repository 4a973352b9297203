"""Search once for a point, a part and two states, so that their kernels are loaded."""

import numpy as np

from ..core.labels import Label
from ..core.progress import Progress
from ..core.recording import Recording
from ..proposing.finder import Finder
from .known import hints_of
from .roles import roles_of
from .search import Search


def rehearse(progress: Progress) -> None:
    time = np.arange(2000)
    recording = Recording((np.sin(time / 8) ** 9 + time // 500 % 2)[:, None], ["x"])
    labels = [
        Label("point", 113, 113, "accepted"),
        Label("whole", 200, 250, "accepted"),
        Label("part", 214, 214, "accepted"),
        Label("low", 0, 500, "accepted", state=True),
        Label("high", 500, 1000, "accepted", state=True),
    ]
    search = Search(
        "", Finder(recording), ["x"], hints_of(labels, len(time)), roles=roles_of(labels)
    )
    search.propose(progress=progress)

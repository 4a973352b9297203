"""Running the engine once at start, so that the first upload finds its kernels loaded."""

import numpy as np

from ..core.hints import Hints
from ..core.progress import Progress, no_progress
from ..core.recording import Recording
from ..proposing.finder import Finder
from ..study.rehearsal import rehearse
from .intake.demos import DEMOS


def exercise_engine(progress: Progress = no_progress) -> None:
    """Each kind of hint, on a recording with a gap, since each may reach other kernels."""
    demo = DEMOS["arm-lifts"]
    values = demo.generate().copy(order="F")
    values[-demo.length // 2 :] = np.nan
    finder, samples = Finder(Recording(values, list(demo.channels), demo.rate)), len(values)
    found = finder.propose(Hints(samples), progress=progress).regions
    if instances := [(region.start, region.end) for region in found]:
        finder.explain(instances, progress)
        for hints in (
            Hints(samples, examples=(instances[0],), rejected=(instances[-1],)),
            Hints(samples, marks=tuple((start + end) // 2 for start, end in instances)),
            Hints(samples, examples=tuple(instances[:4]), reviewed=((0, instances[3][1]),)),
            Hints(samples, spans=((0, samples // 2),)),
        ):
            finder.propose(hints, progress=progress)
    rehearse(progress)

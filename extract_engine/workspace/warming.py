"""Running the engine once at start, so that the first upload finds its kernels loaded."""

import numpy as np

from ..finder import Finder
from ..hints import Hints
from ..recording import Recording
from ..runtime import Progress
from .examples import EXAMPLES


def exercise_engine(progress: Progress) -> None:
    """Each kind of hint, on a recording with a gap, since each may reach other kernels."""
    example = EXAMPLES["arm-lifts"]
    values = example.generate().copy(order="F")
    values[-example.length // 2 :] = np.nan
    finder, samples = Finder(Recording(values, list(example.channels), example.rate)), len(values)
    found = finder.propose(Hints(samples), progress=progress).regions
    if instances := [(region.start, region.end) for region in found]:
        finder.explain(instances, progress)
        for hints in (
            Hints(samples, examples=(instances[0],), rejected=(instances[-1],)),
            Hints(samples, marks=tuple((start + end) // 2 for start, end in instances)),
            Hints(samples, spans=((0, samples // 2),)),
        ):
            finder.propose(hints, progress=progress)

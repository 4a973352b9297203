"""Running the engine once at start, so that the first upload finds its kernels loaded."""

from ..finder import Finder
from ..hints import Hints
from ..recording import Recording
from ..runtime import Progress
from .examples import EXAMPLES


def exercise_engine(progress: Progress) -> None:
    example = EXAMPLES["arm-lifts"]
    values = example.generate().copy(order="F")
    finder = Finder(Recording(values, list(example.channels), example.rate))
    found = finder.propose(Hints(len(values)), progress=progress).regions
    if instances := [(region.start, region.end) for region in found]:
        finder.propose(Hints(len(values), examples=(instances[0],)), progress=progress)
        finder.explain(instances, progress)
        marks = tuple((start + end) // 2 for start, end in instances)
        finder.propose(Hints(len(values), marks=marks), progress=progress)
        finder.propose(Hints(len(values), spans=((0, len(values) // 2),)), progress=progress)

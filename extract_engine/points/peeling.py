"""Take points from a score one by one, so that a run of close points is not taken for one."""

from heapq import heapify, heappop, heappush

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.kernels import kernel

CORRELATED = 2**14  # samples that tell the shape of the score's peaks
WIDTHS_APART = 6  # points are this many half-widths of a peak apart, unless they are shown closer


def peak_shape(scores: Floats) -> tuple[Floats, int]:
    """A peak down to half its height, and how far apart two points should be for it."""
    first = max(0, int(scores.argmax()) - CORRELATED // 2)
    part = scores[first : first + CORRELATED]
    spectrum = np.abs(np.fft.rfft(part - part.mean(), 2 * len(part))) ** 2
    likeness = np.fft.irfft(spectrum)[: len(part)]
    likeness = np.append(likeness / max(likeness[0], 1e-30), 0)
    width = max(1, int(np.argmax(likeness < 0.5)))
    # In a steady rhythm the next peak comes sooner than that.
    again = np.flatnonzero(likeness[width : (WIDTHS_APART + 2) * width] > 0.5)
    apart = width + int(again[0]) // 2 if len(again) else WIDTHS_APART * width
    return np.concatenate((likeness[width:0:-1], likeness[: width + 1])), apart


@kernel
def peel(
    scores: Floats, given: Ints, peak: Floats, apart: int, floor: float
) -> tuple[Ints, Floats]:
    """The places and heights, highest first. Each point takes `peak` away from the scores."""
    left, half = scores.copy(), len(peak) // 2
    for at in given:
        left[max(0, at - apart + 1) : at + apart] = -np.inf
    heap = [(-float(left[at]), at) for at in range(len(left)) if left[at] >= floor]
    heapify(heap)
    places, heights, count = np.empty(len(heap), np.int64), np.empty(len(heap)), 0
    while heap:
        depth, at = heappop(heap)
        if left[at] == -depth:
            places[count], heights[count], count = at, -depth, count + 1
            for t in range(max(0, at - half), min(len(left), at + half + 1)):
                left[t] -= peak[t - at + half]
            left[max(0, at - apart + 1) : at + apart] = -np.inf
        elif left[at] >= floor:
            heappush(heap, (-float(left[at]), at))
    return places[:count], heights[:count]

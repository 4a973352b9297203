"""Decide how many of the candidates are instances."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..core.kernels import kernel
from .choice import Choice

# Marks are usually complete, so an unmarked match must score this share of the marked ones.
UNMARKED_SHARE = 0.78
# A look-alike of a strong pattern keeps much of its score, so a share is not enough: a match may
# also fall only this much evidence, plus the instances' own spread, below their mean.
SHORTFALL = 0.3


def choose(choice: Choice, share: float, shortfall: float = SHORTFALL) -> Choice:
    """Go down the candidates for as long as each scores this share of the mean before it."""
    hints, scores = choice.search.hints, choice.scores
    share = max(share, UNMARKED_SHARE) if hints.has_many_marks else share
    count = _leading(scores, choice.labelled, share, shortfall)
    return replace(choice, count=count)


@kernel
def _leading(scores: Floats, given: int, share: float, shortfall: float) -> int:
    total = squares = 0.0
    for count, score in enumerate(scores):
        mean = total / max(count, 1)
        spread = np.sqrt(max(squares / max(count, 1) - mean * mean, 0))
        if count >= given and score <= max(0, share * mean, mean - shortfall - spread):
            return count
        total += score
        squares += score * score
    return len(scores)

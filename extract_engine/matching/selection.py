"""Decide how many of the candidates are instances."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..core.kernels import kernel
from .choice import Choice

# Marks are usually complete, so an unmarked match must score this share of the marked ones.
UNMARKED_SHARE = 0.78
# A look-alike of a strong pattern keeps much of its score, so a share is not enough: a match may
# also fall only this much evidence, plus the instances' own spread, below their mean. Tuned. The
# pattern learns from the surer ones alone.
SURE_SHORTFALL, SHORTFALL = 0.3, 0.38
# Examples score one another, and so tell what a match should score. Without this, the best of
# the leftovers would be proposed once every instance is an example.
EXAMPLES_SHARE = 0.55
# The last sixth of many instances may trail off below the bar. When lengths compete, they count.
TAIL = 6


def choose(choice: Choice, share: float, shortfall: float = SURE_SHORTFALL) -> Choice:
    """Go down the candidates for as long as each scores this share of the mean before it."""
    hints, scores = choice.search.hints, choice.scores
    share = max(share, UNMARKED_SHARE) if hints.has_many_marks else share
    count = _leading(scores, choice.labelled, share, shortfall)
    if len(hints.examples) > 1:
        bar = EXAMPLES_SHARE * choice.examples_score
        count = max(choice.labelled, min(count, int(np.sum(scores > bar))))
    if count >= TAIL and not (choice.search.trusts_typical or hints.has_many_marks):
        tail = np.maximum(np.append(scores, 0)[count - 1 : count + count // TAIL + 1], 0)
        count += int(np.argmax(tail[:-1] - tail[1:]))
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

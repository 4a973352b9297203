"""Decide how many of the candidates are instances."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..runtime import kernel
from .choice import Choice

# Marks are usually complete, so an unmarked match must score this share of the marked ones.
UNMARKED_SHARE = 0.78
# A look-alike of a strong pattern keeps much of its score, so a share is not enough: a match may
# also fall only this much evidence, plus the instances' own spread, below their mean. Tuned. The
# pattern learns from the surer ones alone.
SURE_SHORTFALL, SHORTFALL = 0.3, 0.38
TAIL = 6  # the last sixth of many instances may trail off below the bar


def choose(choice: Choice, share: float, shortfall: float = SURE_SHORTFALL) -> Choice:
    """Go down the candidates for as long as each scores this share of the mean before it."""
    hints, scores = choice.search.hints, choice.scores
    share = max(share, UNMARKED_SHARE) if hints.marks else share
    count = _leading(scores, choice.vouched, share, shortfall)
    if count >= TAIL and not hints.marks:
        tail = np.maximum(np.append(scores, 0)[count - 1 : count + count // TAIL + 1], 0)
        count += int(np.argmax(tail[:-1] - tail[1:]))
    if hints.count is not None:
        limits = np.maximum(np.array(hints.count_range()) - len(hints.examples), choice.vouched)
        count = _near_count(scores, count, limits)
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


def _near_count(scores: Floats, count: int, limits: Ints) -> int:
    """The count if a rough count allows it, or else the widest gap in scores that it does."""
    fewest, most = np.clip(limits, 0, len(scores))
    if fewest <= count <= most or fewest == most:
        return int(np.clip(count, fewest, most))
    gaps = -np.diff(scores, prepend=scores[0], append=min(0, scores[-1]))
    return int(fewest + gaps[fewest : most + 1].argmax())

"""How far to trust a pattern, and each match of it."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .choice import Choice
from .merit import movement

# In units of chance, the best patterns in noise and in random walks score 0.4 to 0.7, and real
# events 0.7 to 3. The bar is lower with an example, which leaves less freedom to fit noise, and
# higher if no channel has any structure.
BAR, BAR_WITH_EXAMPLE, NO_STRUCTURE = 0.65, 0.55, 0.12

# The log odds that a match is right, rounded from a logistic regression.
ODDS = 2.6
RELATIVE = 4  # on its score over the instances' mean, less 1
ABOVE_CHANCE = 2  # on the log of its score in units of chance
SCATTERED = 6  # on the spread of the instances' scores over their mean
# With nothing to fix the phase, instances that follow closely or start in mid-movement are often
# cut at the wrong place.
MOVEMENT_AROUND, CROWDED = 4, 1.5


def is_real(choice: Choice) -> bool:
    """Whether the instances are more alike than the best that noise would offer."""
    hints = choice.search.hints
    if hints.has_weak_labels or hints.count:
        return True  # the user says that they are there
    bar = BAR_WITH_EXAMPLE if hints.examples else BAR
    bar += NO_STRUCTURE * (1 - choice.search.background.structure)
    return choice.typical_score > bar * choice.model.chance


def doubted(choice: Choice) -> Choice:
    """If the instances may be chance, they become near misses."""
    return choice if is_real(choice) else replace(choice, count=0)


def confidences(choice: Choice) -> Floats:
    """For each candidate."""
    hints, scores, chance = choice.search.hints, choice.scores, choice.model.chance
    typical = max(choice.typical_score, BAR * chance) if choice.count else chance
    odds = ODDS + RELATIVE * (np.minimum(scores / typical, 1.1) - 1)
    odds += ABOVE_CHANCE * np.log(np.maximum(scores / chance, 0.1))
    if choice.count > 1:
        odds -= SCATTERED * scores[: choice.count].std() / typical
        if not (hints.examples or hints.marks):
            spacing = np.median(np.diff(np.sort(choice.edges.mean(axis=1))))
            odds -= MOVEMENT_AROUND * movement(choice)[0]
            odds -= CROWDED * min(1, float(np.median(choice.lengths) / spacing))
    return np.asarray(1 / (1 + np.exp(-np.clip(odds, -20, 20))))

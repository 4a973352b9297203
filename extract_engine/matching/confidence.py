"""How far to trust a pattern, and each match of it."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from .choice import Choice

# In units of chance, the best patterns in noise and in random walks score 0.3 to 0.75, and real
# events 0.45 to 3. So the bar is high if no channel has any structure. Otherwise it is low, unless
# many lengths were tried, which gives noise many chances.
NO_STRUCTURE_BAR, BAR, ONE_LENGTH_BAR = 0.77, 0.65, 0.45

# The log odds that a match is right, rounded from a logistic regression.
ODDS = 3.0
RELATIVE = 4  # on its score over the instances' mean, less 1
ABOVE_CHANCE = 2  # on the log of its score in units of chance
CLOSE_RIVAL = 4  # on what its lead over another length or phase lacks of a clear one


def is_real(choice: Choice) -> bool:
    """Whether the instances are more alike than noise would be."""
    hints = choice.search.hints
    if hints.has_weak_labels or hints.count:
        return True  # the user says that they are there
    typical = choice.typical_score
    bar = ONE_LENGTH_BAR if choice.search.trusts_typical else BAR
    # Squared, since one of many channels of noise often shows a little structure.
    bar += (NO_STRUCTURE_BAR - bar) * (1 - choice.search.background.structure**2)
    return typical > bar * choice.model.chance


def doubted(choice: Choice) -> Choice:
    """If the instances may be chance, they become near misses."""
    return choice if is_real(choice) else replace(choice, count=0)


def confidences(choice: Choice) -> Floats:
    """For each candidate."""
    scores, chance = choice.scores, choice.model.chance
    typical = max(choice.typical_score, BAR * chance) if choice.count else chance
    odds = (
        ODDS - CLOSE_RIVAL * (1 - choice.lead) + RELATIVE * (np.minimum(scores / typical, 1.1) - 1)
    )
    odds += ABOVE_CHANCE * np.log(np.maximum(scores / chance, 0.1))
    return np.asarray(1 / (1 + np.exp(-np.clip(odds, -20, 20))))

"""Whether a pattern is more than chance."""

from dataclasses import replace

from .choice import Choice

# In units of chance, the best patterns in noise and in random walks score 0.3 to 0.75, and real
# events 0.45 to 3. So the bar is high if no channel has any structure. Otherwise it is low, unless
# many lengths were tried, which gives noise many chances.
NO_STRUCTURE_BAR, BAR, ONE_LENGTH_BAR = 0.77, 0.65, 0.45
FULL_STRENGTH = 1.3  # a weaker pattern's matches count for less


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

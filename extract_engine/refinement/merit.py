"""One measure of a discovered event that is comparable across seeds and lengths."""

from math import log

import numpy as np

from .extent import net_gains
from .learning import Learned
from .tuning import P


def merit(learned: Learned) -> float:
    """The log of the share of the recording that the event explains, and of how well it does."""
    search, model, choice = learned.search, learned.model, learned.choice
    hints, count = search.hints, choice.count
    lengths = np.diff(learned.edges)
    gains = net_gains(search, model, choice.instances)[0][model.track.core]
    evidence = max(float(gains.mean()), 0.01)
    runner_up = max(0, choice.scores[count]) if count < len(choice.scores) else 0
    quarter = max(1, len(gains) // 4)
    weakest = np.convolve(gains, np.ones(quarter) / quarter, "valid").min() / evidence

    total = log(lengths.sum() / hints.samples) + P.mnet * log(evidence)
    total += P.msc * log(max(choice.typical, 0.01)) + P.mgap * log(max(choice.typical - runner_up, 0.01))
    total += P.mhole * np.clip(weakest, -0.5, 1) - P.mlsd * lengths.std() / lengths.mean() - P.minv / count
    if hints.has_weak_labels:
        total += 2 * log((choice.vouched + 0.01) / len(hints.marks or hints.spans))
    if hints.marks:
        total += log((choice.vouched + 0.01) / count)
    return float(total)

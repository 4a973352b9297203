"""95% bounds on a rate of errors that come in clusters, in the part that was not checked.

The spread between clusters says how many independent items the sample is worth. Each bound is
taken as if one more cluster had been checked and had gone wholly its way, so a sample with no
error still leaves room for some. With clusters of one item and much left unchecked, these are
the exact binomial and Poisson bounds.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, gammaincinv

from ..core.arrays import Floats

TAIL = 0.025


@dataclass(frozen=True)
class Clusters:
    """The errors and the items in each cluster that was checked.

    Attributes:
        least_size: the items that one more cluster is taken to have at least.
        are_shares: whether an item has at most one error.
    """

    errors: Floats
    items: Floats
    least_size: float
    are_shares: bool

    def bounds(self, unchecked: float, times: float = 1) -> tuple[float, float]:
        """Errors to an item among those unchecked, had there been `times` as many clusters."""
        errors, items = self.errors, self.items
        size = max(self.least_size, float(items @ items / items.sum()))
        usual = float(errors @ errors / max(errors.sum(), 1))  # in a cluster that has any
        worst = size if self.are_shares else max(size, usual)
        # The unchecked items are a sample too, whose own rate varies the more the fewer they are.
        kept = unchecked / (unchecked + times * items.sum())
        return (
            self._quantile(TAIL, (0, size), times, kept),
            self._quantile(1 - TAIL, (worst, size), times, kept),
        )

    def _quantile(
        self, level: float, extra: tuple[float, float], times: float, kept: float
    ) -> float:
        weights = np.append(np.full(len(self.items), times * kept), 1)
        errors, items = np.append(self.errors, extra[0]), np.append(self.items, extra[1])
        total = weights @ items
        rate = float(weights @ errors / total)
        independent = rate * (1 - rate) if self.are_shares else rate  # the variance of one item
        if independent <= 0:
            return rate
        spread = weights @ (errors - rate * items) ** 2 / total
        worth = total * independent / max(spread, independent)
        if self.are_shares:
            return float(betaincinv(rate * worth, (1 - rate) * worth, level))
        return float(gammaincinv(rate * worth, level) / worth)

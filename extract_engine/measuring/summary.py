"""Each label's count and rate, and the mean and spread of what its instances measure."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .instances import Measurements, Quantity
from .timeline import SAMPLES, SECONDS

STUDY = "(all)"  # in place of a recording's name
# By the unit of time: a rate's name, and how many of that unit it is for.
RATES = {SECONDS: ("per_minute", 60), SAMPLES: ("per_1000_samples", 1000)}


class Spread(NamedTuple):
    size: int
    mean: float
    sd: float | None  # of a sample, so that one value has none


class Summary(NamedTuple):
    recording: str
    label: str
    size: int
    rates: dict[str, float]  # several only where recordings with and without times are pooled
    share: float | None  # of the time that counts; None for points
    spreads: dict[Quantity, Spread]

    def cells(self) -> dict[str, Any]:
        """As a row of a table."""
        row: dict[str, Any] = {"recording": self.recording, "label": self.label, "count": self.size}
        row |= {**self.rates, "share_of_time": self.share}
        for quantity, spread in self.spreads.items():
            row |= {f"{quantity.key}_mean": spread.mean, f"{quantity.key}_sd": spread.sd}
        return row


def summarise(study: Mapping[str, Measurements]) -> list[Summary]:
    """For each recording, also where a label is absent, and then for all together if several."""
    labels = list(dict.fromkeys(label for own in study.values() for label in own.instances))
    groups = [(name, [own]) for name, own in study.items()]
    groups += [(STUDY, list(study.values()))] * (len(study) > 1)
    return [_summary(name, label, group) for name, group in groups for label in labels]


def _summary(name: str, label: str, group: Sequence[Measurements]) -> Summary:
    parts = [(own, own.instances.get(label, np.zeros(0, np.int64))) for own in group]
    rates, shares = {}, []
    for unit, (key, scale) in RATES.items():
        alike = [(own, rows) for own, rows in parts if own.unit == unit]
        if total := sum(own.total for own, _ in alike):
            rates[key] = scale * sum(len(rows) for _, rows in alike) / total
            shares.append(sum(float(own.times[rows].sum()) for own, rows in alike) / total)
    spreads = {}
    for quantity in dict.fromkeys(quantity for own in group for quantity in own.values):
        values = np.concatenate(
            [own.values[quantity][rows] for own, rows in parts if quantity in own.values]
        )
        if len(values := values[np.isfinite(values)]):
            sd = float(np.std(values - values[0], ddof=1)) if len(values) > 1 else None
            spreads[quantity] = Spread(len(values), float(values.mean()), sd)
    size = sum(len(rows) for _, rows in parts)
    share = shares[0] if len(shares) == 1 and (shares[0] or not size) else None
    return Summary(name, label, size, rates, share, spreads)

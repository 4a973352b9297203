"""The recordings of a study in the order in which they need a person."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from .summaries import LabelSummary

Kind = Literal["no example", "count", "unlike", "unreviewed"]
PRIORITY: dict[Kind, int] = {"no example": 0, "count": 1, "unlike": 1, "unreviewed": 2}

COUNT_SLACK = 0.25  # a little over the fifth by which a rough count may itself be off
LEAST_AGREEMENT = 0.3  # where the fellows correlate less, none of them stands out
UNLIKE_SHARE = 0.65  # of the fellows' correlation
UNLIKE_LENGTH = 2  # times the fellows' length, or that much shorter
# What each adds to the share of edges to mend. Chosen with benchmarks/ordering.py.
IN_ANY_CASE, BY_DOUBT, BY_COUNT, BY_VARIETY, IF_UNLIKE = 0.1, 0.5, 0.3, 0.3, 0.1


@dataclass(frozen=True)
class Need:
    """`work` is about how many corrections the whole recording needs. The rest is of one label."""

    recording: str
    label: str
    kind: Kind
    reason: str
    work: float


class _Row(NamedTuple):
    recording: str
    own: LabelSummary
    likeness: float = 0  # to its fellows: the same label in other recordings
    unlike: str = ""  # how it differs from them, if it stands out


def order_by_need(study: Mapping[str, Sequence[LabelSummary]]) -> list[Need]:
    """The recordings that have something left to review, the neediest first.

    Give the finished recordings too: they hold the examples, and are compared with.
    """
    fellows = defaultdict(list)
    for recording, summaries in study.items():
        for own in summaries:
            fellows[own.label, own.channels if own.found else None].append(_Row(recording, own))
    rows = [row for group in fellows.values() for row in _compared(group)]
    taught = {row.own.label for row in rows if row.own.examples}
    rows = [row for row in rows if row.own.proposals or row.own.unseen > 0]
    # An example is best drawn where the event is at its most typical.
    by_likeness = sorted(rows, key=lambda row: (-bool(row.own.found), -row.likeness))
    teachers = {row.own.label: row for row in reversed(by_likeness) if row.own.label not in taught}

    needs = defaultdict(list)
    for row in rows:
        kind, reason = _reason(row, teaches=teachers.get(row.own.label) is row)
        needs[row.recording].append(Need(row.recording, row.own.label, kind, reason, _work(row)))
    return sorted(
        (_joined(needs[recording]) for recording in study if recording in needs), key=_rank
    )


def _rank(need: Need) -> tuple[int, float]:
    return PRIORITY[need.kind], -need.work


def _joined(needs: list[Need]) -> Need:
    first = min(needs, key=_rank)
    work = round(sum(need.work for need in needs), 2)
    return Need(first.recording, first.label, first.kind, first.reason, work)


def _compared(group: list[_Row]) -> list[_Row]:
    if len(group) < 2 or not group[0].own.found:
        return group
    typical = np.array([row.own.typical for row in group]) / 100
    shown = np.array([row.own.examples > 0 for row in group])
    others = typical.sum(axis=0) - typical
    likeness = np.sum(typical * others, axis=1) / np.linalg.norm(others, axis=1).clip(1e-9)
    lengths = np.array([row.own.length for row in group])
    if len(group) > 2:
        agreement, usual = np.median(likeness), float(np.median(lengths))
    elif shown.any():  # of two, only an example says which is the odd one
        agreement, usual = group[shown.argmax()].own.alike, float(lengths[shown.argmax()])
    else:
        return group
    rows = []
    for row, alike, has_example in zip(group, likeness.tolist(), shown, strict=True):
        unlike, ratio = "", row.own.length / usual if usual and row.own.length else 1
        if max(ratio, 1 / ratio) > UNLIKE_LENGTH:
            unlike = f"is {ratio:.2g} times as long here as in"
        elif agreement >= LEAST_AGREEMENT and alike < UNLIKE_SHARE * agreement:
            unlike = "has another shape here than in"
        rows.append(_Row(row.recording, row.own, alike, "" if has_example else unlike))
    return rows


def _work(row: _Row) -> float:
    own = row.own
    # Time that nobody saw may hold an instance, even where none is expected.
    instances = max(own.proposals, (own.expected or 0) - own.examples, own.unseen)
    off = min(1, abs(own.found - own.expected) / own.expected) if own.expected else 0
    share = IN_ANY_CASE + BY_DOUBT * (1 - own.confidence) + BY_COUNT * off
    share += BY_VARIETY * (1 - own.alike) + IF_UNLIKE * bool(row.unlike)
    return 2 * instances * share


def _reason(row: _Row, *, teaches: bool) -> tuple[Kind, str]:
    own, name = row.own, f"“{row.own.label}”"
    if teaches:
        return "no example", f"Draw a first example of {name} here."
    if own.expected and (
        not own.found or abs(own.found - own.expected) > max(1, COUNT_SLACK * own.expected)
    ):
        return "count", f"Found {own.found:,}, but expected about {own.expected:,} of {name}."
    if row.unlike:
        return "unlike", f"Unlike the rest: {name} {row.unlike} the other recordings."
    if not own.proposals:
        return "unreviewed", f"Some time is not yet reviewed for {name}."
    regions = "1 proposal" if own.proposals == 1 else f"{own.proposals:,} proposals"
    return "unreviewed", f"Review {regions} of {name}."

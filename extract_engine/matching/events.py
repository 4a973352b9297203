"""The whole of `method="auto"`, top to bottom."""

from collections.abc import Mapping
from dataclasses import replace

from ..core.arrays import Interval
from ..core.hints import Hints
from ..core.progress import Progress, stage
from ..core.proposal import OtherLength, Proposal
from ..core.result import Region
from .choice import Choice
from .competition import settle
from .confidence import doubted
from .discovery import discover
from .growth import learn_from_examples
from .regions import as_proposals
from .scales import Scales
from .selection import within_count


def propose_events(
    scales: Scales, hints: Mapping[str, Hints], progress: Progress
) -> dict[str, Proposal]:
    proposals = {
        label: Proposal([Region(*each) for each in own.examples]) for label, own in hints.items()
    }
    if not scales.signal.rows or not hints:
        return proposals
    # One label's example is known not to be an instance of another.
    hints = {
        label: _rejecting(own, [each for other in hints.values() for each in other.examples])
        for label, own in hints.items()
    }
    taught = [label for label in hints if hints[label].examples]
    done = len(taught) / len(hints)

    # 1. Labels with examples grow their patterns from those, side by side.
    searches = [
        scales.search(hints[label], hints[label].example_length, progress=stage(progress, 0, 0))
        for label in taught
    ]
    grown = learn_from_examples(searches, stage(progress, 0, done))
    learned = dict(zip(taught, map(doubted, grown), strict=True))

    # 2. The others are discovered from seeds, at each length that may be theirs.
    others: dict[str, list[OtherLength]] = {}
    for label in sorted(
        hints.keys() - taught, key=lambda label: (not hints[label].has_weak_labels, label)
    ):
        own = hints[label]
        if not own.has_weak_labels:
            own = _rejecting(own, _instances(learned))
        best, others[label] = discover(scales, own, stage(progress, done, done + 1 / len(hints)))
        done += 1 / len(hints)
        if best:
            learned[label] = best

    # 3. A stretch goes to one label, and each instance gets its edges to the sample.
    found = as_proposals(scales.signal, settle([within_count(each) for each in learned.values()]))
    for label, proposal in zip(learned, found, strict=True):
        proposals[label] = replace(proposal, other_lengths=others.get(label, []))
    return proposals


def _rejecting(hints: Hints, regions: list[Interval]) -> Hints:
    return replace(hints, rejected=tuple(sorted({*hints.rejected, *regions} - {*hints.examples})))


def _instances(learned: Mapping[str, Choice]) -> list[Interval]:
    return [(round(start), round(end)) for each in learned.values() for start, end in each.edges]

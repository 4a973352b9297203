"""Match each label's event: from its examples if it has any, and else by discovery."""

from collections.abc import Mapping
from dataclasses import replace

from ..core.candidates import as_intervals
from ..core.hints import Hints
from ..core.progress import Progress, stage
from ..core.proposal import OtherLength
from .chance import doubted
from .discovery import discover
from .forms import grow_forms
from .matched import Matched, matched
from .scales import Scales


def match_events(
    scales: Scales, hints: Mapping[str, Hints], progress: Progress
) -> dict[str, Matched]:
    taught = [label for label in hints if hints[label].examples]
    done = len(taught) / len(hints)

    # 1. Labels with examples grow their patterns from those, side by side.
    forms = grow_forms(scales, [hints[label] for label in taught], stage(progress, 0, done))
    chains = [
        (label, doubted(each)) for label, own in zip(taught, forms, strict=True) for each in own
    ]

    # 2. The others are discovered from seeds, at each length that may be theirs.
    others: dict[str, list[OtherLength]] = {}
    for label in sorted(
        hints.keys() - taught, key=lambda label: (not hints[label].has_weak_labels, label)
    ):
        own = hints[label]
        if not own.has_weak_labels:
            own = own.rejecting(edges for _, each in chains for edges in as_intervals(each.edges))
        best, others[label] = discover(scales, own, stage(progress, done, done + 1 / len(hints)))
        done += 1 / len(hints)
        chains += [(label, best)] if best else []

    # 3. Each instance gets its edges to the sample.
    found: dict[str, Matched] = {}
    for label, choice in chains:
        own_matches = matched(scales.signal, choice)
        found[label] = found[label].with_form(own_matches) if label in found else own_matches
    return {
        label: replace(found.get(label, Matched()), other_lengths=others.get(label, []))
        for label in hints
    }

"""Choose the few recordings that a label is learned from, however many the study has."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256
from pathlib import PurePosixPath

MOST_TEACHERS = 8
# With this many examples a label needs no proposals to learn from, and so no search.
ENOUGH_EXAMPLES = 20
SEARCHED = 4  # the panel's size until then; eight did no better


@dataclass(frozen=True)
class Member:
    """A recording that is known to hold a label, by an example or a weak label."""

    name: str  # its path, whose folder often tells the subject or the day
    label: str
    examples: int = 0
    is_reviewed: bool = False  # it has a reviewed stretch, and so teaches the background too


def choose_panels(members: Iterable[Member]) -> dict[str, list[Member]]:
    """For each label, its recordings with examples, and others while the examples are few.

    Leave out of `members` a recording that is not to teach.
    """
    by_label = defaultdict(list)
    for member in members:
        by_label[member.label].append(member)
    panels = {}
    for label, own in by_label.items():
        panel = _varied([member for member in own if member.examples])[:MOST_TEACHERS]
        if not has_enough_examples(panel):
            others = _varied([member for member in own if not member.examples])
            panel += others[: max(0, SEARCHED - len(panel))]
        panels[label] = panel
    return panels


def has_enough_examples(panel: Iterable[Member]) -> bool:
    return sum(member.examples for member in panel) >= ENOUGH_EXAMPLES


def _varied(members: list[Member]) -> list[Member]:
    """One from each folder before a second from any, and the reviewed ones first.

    Otherwise the order is random but fixed by the names, so it favours neither the first nor the
    latest, and one more recording seldom changes who teaches.
    """
    ordered = sorted(
        members, key=lambda own: (not own.is_reviewed, sha256(ascii(own.name).encode()).digest())
    )
    seen: Counter[PurePosixPath] = Counter()
    turns = {}
    for member in ordered:
        folder = PurePosixPath(member.name).parent
        turns[member] = seen[folder]
        seen[folder] += 1
    return sorted(ordered, key=turns.__getitem__)

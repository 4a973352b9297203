"""Search one recording for its labels, with what the rest of the study teaches."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..core.clips import Clip
from ..core.hints import Hints
from ..core.labels import Label
from ..core.progress import Progress, no_progress, stage
from ..core.proposal import Proposal
from ..core.result import Region
from ..proposing.finder import Finder
from ..proposing.label_hints import instance_labels
from .competition import is_in_doubt, own_wins
from .references import Reference, fitting_references


@dataclass(frozen=True)
class Question:
    """What `learn` wants to know of one recording."""

    name: str
    labels: tuple[str, ...]
    references: tuple[Reference, ...] = ()
    is_search: bool = True  # or else only the annotator's decisions are wanted


@dataclass(frozen=True)
class Finding:
    """A recording's answer about one label."""

    regions: list[Region]
    count: int | None  # that was expected
    reference: Reference  # with the regions as its instances
    is_dissent: bool = False  # the recording's own search beat the references


@dataclass(frozen=True)
class Search:
    """One recording and what is known about it. Cheap to make: the `finder` keeps the features."""

    name: str
    finder: Finder
    channels: Sequence[str]  # those that the finder searches
    hints: Mapping[str, Hints]  # for each label to seek; they compete for each stretch
    method: str = "auto"
    pattern: Sequence[Clip] = ()  # a saved one, which counts as the recording's own knowledge
    # How many regions each label had before. Without this or a count, both searches always run.
    standing: Mapping[str, int] = field(default_factory=dict)

    def propose(
        self, references: Iterable[Reference] = (), progress: Progress = no_progress
    ) -> dict[str, Proposal]:
        """Decisions come back unchanged. `progress` may raise to cancel.

        `references` may be the whole study's: those of other labels, of other channels and of this
        recording are passed over. Where they seem not to fit, the recording's own search competes.
        """
        return self._compete(references, progress)[0]

    def answer(self, question: Question, progress: Progress = no_progress) -> dict[str, Finding]:
        """For `learn`. It changes nothing, so it may be kept until the hints change."""
        found, dissent = (
            self._compete(question.references, progress) if question.is_search else ({}, [])
        )
        findings = {}
        for label in (own for own in question.labels if own in self.hints):
            hints = _without_whole_span(self.hints[label])
            regions = found[label].regions if found else [Region(*own) for own in hints.examples]
            instances = replace(hints, examples=tuple((own.start, own.end) for own in regions))
            clips = tuple(self.finder.clips(instances)) if regions else ()
            reference = Reference(label, self.name, tuple(self.channels), clips)
            findings[label] = Finding(regions, _count(hints), reference, label in dissent)
        return findings

    def instances(self, found: Mapping[str, Proposal], known: Sequence[Label]) -> list[Label]:
        """The proposals as labels, sorted. An example keeps its note, its doubt and its band."""
        examples = {
            (own.label, own.start, own.end): own for own in known[::-1] if own.status == "accepted"
        }
        labels = []
        for name, proposal in found.items():
            for own in instance_labels(name, proposal.regions, self.hints[name]):
                given = examples.get((name, own.start, own.end), own)
                band = given.band or own.band
                labels.append(replace(own, note=given.note, unsure=given.unsure, band=band))
        return sorted(labels, key=lambda own: (own.start, own.end, own.label))

    def _compete(
        self, references: Iterable[Reference], progress: Progress
    ) -> tuple[dict[str, Proposal], list[str]]:
        """The proposals, and the labels for which the recording's own search won."""
        hints = {label: _without_whole_span(own) for label, own in self.hints.items()}
        lent = self._lent(references, hints)
        found = self._search(hints, lent, stage(progress, 0, 0.8 if lent else 1))
        counts = {label: _count(hints[label]) or self.standing.get(label) or None for label in lent}
        doubted = [
            label
            for label in lent
            if _is_told(self.hints[label]) and is_in_doubt(found[label].regions, counts[label])
        ]
        dissent = []
        if doubted:
            trusted = {label: own for label, own in lent.items() if label not in doubted}
            alone = self._search(hints, trusted, stage(progress, 0.8, 0.9))
            for label in doubted:
                own = alone[label].regions
                count = counts[label] or (len(own) if hints[label].examples else None)
                dissent += [label] if own_wins(own, found[label].regions, count) else []
            lent = {label: own for label, own in lent.items() if label not in dissent}
            if dissent:  # the labels' regions must come from one search, or they might overlap
                is_mixed = dissent != doubted
                found = self._search(hints, lent, stage(progress, 0.9, 1)) if is_mixed else alone
        for label, taught in lent.items():
            found[label] = _discounted(found[label], taught[0].support)
        return found, dissent

    def _lent(
        self, references: Iterable[Reference], hints: Mapping[str, Hints]
    ) -> dict[str, list[Reference]]:
        """Another recording's guess says less than this one's marks, spans or examples."""
        wanted = (
            reference
            for reference in references
            if reference.source != self.name and (own := hints.get(reference.label))
            if not (reference.is_guess and (own.examples or own.has_weak_labels))
        )
        lent = defaultdict(list)
        for reference in fitting_references(wanted, self.channels):
            lent[reference.label].append(reference)
        return dict(lent)

    def _search(
        self, hints: Mapping[str, Hints], lent: Mapping[str, list[Reference]], progress: Progress
    ) -> dict[str, Proposal]:
        borrowed = {
            label: [*(clip for own in lent.get(label, ()) for clip in own.clips), *self.pattern]
            for label in hints
        }
        return self.finder.propose_labels(hints, self.method, progress, borrowed=borrowed)


def _without_whole_span(hints: Hints) -> Hints:
    """A span over the whole recording says only that the event is there, and how often."""
    if hints.spans != ((0, hints.samples),):
        return hints
    return replace(hints, spans=(), span_counts=(), count=_count(hints))


def _count(hints: Hints) -> int | None:
    counts = [own or 0 for own in hints.span_counts]
    return hints.count or (sum(counts) if counts and all(counts) else None)


def _is_told(hints: Hints) -> bool:
    """Whether the event is known to be here. If not, finding nothing is a fair result."""
    return bool(hints.examples or hints.has_weak_labels or hints.count or hints.length)


def _discounted(found: Proposal, support: float | None) -> Proposal:
    """The engine takes a reference for the truth, so a wrong guess would make its learners sure."""
    if support is None:
        return found
    regions = [replace(own, confidence=own.confidence * (1 + support) / 2) for own in found.regions]
    return replace(found, regions=regions)

"""Search one recording for its labels, with what the rest of the study teaches."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..core.arrays import Interval
from ..core.clips import Clip
from ..core.hints import Hints
from ..core.labels import Label
from ..core.progress import Progress, no_progress, stage
from ..core.proposal import Proposal
from ..core.result import Region
from ..proposing.finder import Finder
from ..proposing.label_hints import instance_labels
from .competition import is_in_doubt, own_wins
from .kinds import kinds_of
from .known import kept_out, without_excluded
from .references import Reference, fitting_references
from .roles import Roles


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
    roles: Roles = field(default_factory=Roles)  # `hints` should hold each label's whole family
    excluded: Sequence[Interval] = ()  # the finder's recording must be `masked` with these

    def propose(
        self, references: Iterable[Reference] = (), progress: Progress = no_progress
    ) -> dict[str, Proposal]:
        """Decisions come back unchanged. `progress` may raise to cancel.

        `references` may be the whole study's: those of other labels, of other channels and of this
        recording are passed over. Where they seem not to fit, the recording's own search competes.
        """
        references, hints, roles = list(references), self._usable_hints(), self.roles
        others = {label: own for label, own in hints.items() if not roles.is_interval(label)}
        found = self._compete(hints, references, stage(progress, 0, 0.7 if others else 1))[0]
        # A guess is of an interval.
        shown = [own for own in references if not own.is_guess]
        lent = {label: self._lent(shown, {label: own}) for label, own in others.items()}
        clips = {
            label: [clip for each in own.get(label, ()) for clip in each.clips]
            for label, own in lent.items()
        }
        if states := {label: own for label, own in others.items() if label in roles.states}:
            for label, own in kinds_of(self.finder).states(states, clips, roles).items():
                found[label] = self._kept_out(label, own, hints)
        # Parents come before their parts.
        for label in sorted(others, key=lambda own: len(roles.lineage(own))):
            if label in found:
                continue
            progress(0.7 + 0.3 * len(found) / len(hints))
            if (parent := roles.parents.get(label)) is None:
                new = {label: kinds_of(self.finder).points(hints[label], clips[label])}
            else:
                parts = {own: hints[own] for own in others if roles.parents.get(own) == parent}
                instances = found[parent].regions if parent in found else []
                new = kinds_of(self.finder).parts(instances, parts, clips, roles)
            found |= {name: self._kept_out(name, own, hints) for name, own in new.items()}
        return {label: found[label] for label in hints}

    def answer(self, question: Question, progress: Progress = no_progress) -> dict[str, Finding]:
        """For `learn`. It changes nothing, so it may be kept until the hints change.

        Of points, parts and states, only the annotator's decisions teach.
        """
        usable = self._usable_hints()
        labels = [label for label in question.labels if label in usable]
        is_search = question.is_search and any(map(self.roles.is_interval, labels))
        found, dissent = (
            self._compete(usable, question.references, progress) if is_search else ({}, [])
        )
        findings = {}
        for label in labels:
            hints = usable[label]
            regions = [Region(*own) for own in hints.examples]
            if label in found:
                unused = {*self.hints[label].examples} - {*hints.examples}
                regions = [r for r in found[label].regions if (r.start, r.end) not in unused]
            if self.roles.is_interval(label):
                instances = replace(hints, examples=tuple((own.start, own.end) for own in regions))
                clips = self.finder.clips(instances) if regions else []
            else:
                clips = kinds_of(self.finder).clips(label, usable, self.roles)
            reference = Reference(label, self.name, tuple(self.channels), tuple(clips))
            findings[label] = Finding(regions, _count(hints), reference, label in dissent)
        return findings

    def instances(self, found: Mapping[str, Proposal], known: Sequence[Label]) -> list[Label]:
        """The proposals as labels, sorted. An example keeps all that was said of it."""
        examples = {
            (own.label, own.start, own.end): own for own in known[::-1] if own.status == "accepted"
        }
        labels = []
        for name, proposal in found.items():
            for own in instance_labels(name, proposal.regions, self.hints[name]):
                given = examples.get((name, own.start, own.end), own)
                band, is_state = given.band or own.band, name in self.roles.states
                labels.append(
                    replace(given, confidence=own.confidence, count=None, band=band, state=is_state)
                )
        return sorted(labels, key=lambda own: (own.start, own.end, own.label))

    def _usable_hints(self) -> dict[str, Hints]:
        return {
            label: without_excluded(
                _without_whole_span(own), self.excluded, cut=label in self.roles.states
            )
            for label, own in self.hints.items()
        }

    def _kept_out(self, label: str, found: Proposal, used: Mapping[str, Hints]) -> Proposal:
        cut = label in self.roles.states
        return kept_out(found, self.hints[label], used[label], self.excluded, cut=cut)

    def _compete(
        self, usable: Mapping[str, Hints], references: Iterable[Reference], progress: Progress
    ) -> tuple[dict[str, Proposal], list[str]]:
        """The plain intervals' proposals, and the labels for which the own search won."""
        hints = {label: own for label, own in usable.items() if self.roles.is_interval(label)}
        if not hints:
            return {}, []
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
        return {label: self._kept_out(label, own, hints) for label, own in found.items()}, dissent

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

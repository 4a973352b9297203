"""What the chain of states hands on: its matches in samples, and how far to trust them."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..core.arrays import Floats
from ..core.candidates import Candidates, nearest_overlaps
from ..core.hints import Hints
from ..core.proposal import OtherLength
from ..core.signal import Signal
from .candidates import decided_matches
from .chance import BAR, FULL_STRENGTH
from .choice import Choice
from .regions import candidate_edges

# A match is believed from about this share of the usual score, give or take the second.
BELIEVED, DOUBT = 0.6, 0.1
CLEAR_GAP, FEWEST_CLEAR = 0.45, 4  # nine in ten core recordings have this gap from one example
SURE_GAP = 0.75  # a weak pattern's instances are as surely right as a strong one's with this gap


@dataclass(frozen=True, eq=False)
class Matched:
    candidates: Candidates = field(default_factory=Candidates)  # where the hints allow them
    # These three cover the examples and the reviewed stretches too.
    edges: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    likeness: Floats = field(default_factory=lambda: np.zeros(0))  # about 1 for an instance
    belief: Floats = field(default_factory=lambda: np.zeros(0))  # 0 to 1
    strength: float = 0  # the instances' score, in units of chance
    lead: float = 0  # the share of their score that the best near miss lacks
    gap: float = 0  # the share that lies between that and the worst instance
    kinship: float = 1  # the best matches' score over the examples' own
    other_lengths: list[OtherLength] = field(default_factory=list)

    @property
    def believed(self) -> Floats:
        return np.asarray(self.edges[self.belief > 0.5])

    @property
    def total(self) -> float:
        """How many instances there are, and how alike."""
        return self.strength**2 * float(self.belief.sum())

    @property
    def trust(self) -> float:
        """About the share of the instances that are right: they are much alike, or stand apart."""
        return min(1, max(self.strength / FULL_STRENGTH, self.gap / SURE_GAP))

    def is_clear(self, hints: Hints) -> bool:
        """Whether the instances stand so far apart from all else that nothing is left to learn."""
        count = self.candidates.count + len(hints.examples)
        return self.gap > CLEAR_GAP and count >= max(FEWEST_CLEAR, len(hints.marks))

    def within(self, samples: int) -> "Matched":
        """Without what lies in the borrowed examples after the recording's end."""
        own, kept = self.edges.mean(axis=1) < samples, self.candidates.edges.mean(axis=1) < samples
        found = self.candidates
        found = Candidates(
            found.edges[kept], found.confidence[kept], int(kept[: found.count].sum())
        )
        return replace(
            self,
            candidates=found,
            edges=self.edges[own],
            likeness=self.likeness[own],
            belief=self.belief[own],
        )

    def with_form(self, other: "Matched") -> "Matched":
        """The matches of another form of the event fill the room that these instances leave."""
        ours, theirs = self.candidates, other.candidates
        new = nearest_overlaps(theirs.instances, ours.instances)[1] < 0.2
        edges = np.concatenate((ours.instances, theirs.instances[new], ours.edges[ours.count :]))
        sure = np.insert(ours.confidence, ours.count, theirs.confidence[: theirs.count][new])
        return replace(
            self,
            candidates=Candidates(edges, sure, ours.count + int(new.sum())),
            edges=np.concatenate((self.edges, other.edges)),
            likeness=np.concatenate((self.likeness, other.likeness)),
            belief=np.concatenate((self.belief, other.belief)),
            strength=max(self.strength, other.strength),
            gap=min(self.gap, other.gap),
        )


def matched(signal: Signal, choice: Choice) -> Matched:
    edges, chance, count = candidate_edges(signal, choice), choice.model.chance, choice.count
    decided_edges, decided_scores = decided_matches(choice)
    examples = len(choice.search.hints.examples)
    typical = choice.examples_score if examples > 1 else choice.typical_score
    usual, typical = max(typical, BAR * chance), max(typical, 0.01)
    shares = np.clip(np.concatenate((choice.scores[: len(edges)], decided_scores)) / usual, 0, 1.1)
    trust = min(1, usual / chance / FULL_STRENGTH) ** 2
    runner_up = max(0, choice.scores[count]) if count < len(choice.scores) else 0
    belief = 1 / (1 + np.exp((BELIEVED - shares) / DOUBT))
    return Matched(
        Candidates(edges, choice.favour * belief[: len(edges)], count),
        np.concatenate((edges, decided_edges)),
        trust * shares,
        trust * belief,
        strength=typical / chance,
        lead=max(0, 1 - runner_up / typical),
        gap=max(0, choice.scores[:count].min(initial=typical) - runner_up) / typical,
        kinship=float(np.mean(choice.scores[:3])) / max(choice.examples_score, 0.01)
        if examples and len(choice.scores)
        else 0,
    )

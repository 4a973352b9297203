"""What the chain of states hands on: its matches in samples, and how well they stand out."""

from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from ..core.arrays import Bools, Floats, Interval
from ..core.candidates import nearest_overlaps
from ..core.hints import Hints, MarkPlace
from ..core.proposal import OtherLength
from ..core.signal import Signal
from .candidates import decided_matches
from .choice import Choice
from .cuts import cut_by_convention
from .edges import sharpen_edges, trim_to_steps
from .growth import grow
from .look_alikes import margins
from .scales import Scales

LIKELY = 0.6  # of the usual score
MOST_FORMS = 3
FEW_EXAMPLES = 8  # with more, the classifier tells the forms without help


@dataclass(frozen=True, eq=False)
class Chain:
    """The first `count` matches are instances. Near misses follow, and then the decided ones."""

    # For each: its start, its end, its score (about 1 for an instance), and its margin.
    matches: Floats = field(default_factory=lambda: np.zeros((0, 4)))
    count: int = 0
    strength: float = 0.1  # an instance's usual score, in units of chance
    features: dict[str, float] = field(default_factory=dict)
    other_lengths: list[OtherLength] = field(default_factory=list)

    @property
    def edges(self) -> Floats:
        return self.matches[:, :2]

    @property
    def scores(self) -> Floats:
        return self.matches[:, 2]

    @property
    def likely(self) -> Floats:
        return np.asarray(self.edges[self.scores > LIKELY].clip(0))

    def where(self, kept: Bools) -> "Chain":
        return replace(self, matches=self.matches[kept], count=int(kept[: self.count].sum()))

    def with_form(self, other: "Chain") -> "Chain":
        """The likely matches of another form of the event fill the room that these leave."""
        is_new = nearest_overlaps(other.edges, self.likely)[1] < 0.2
        new = other.where(is_new & (other.scores > LIKELY))
        own = self.where(nearest_overlaps(self.edges, new.edges)[1] < 0.2)
        matches = np.insert(own.matches, own.count, new.matches, axis=0)
        return replace(self, matches=matches, count=own.count + new.count)


def match_examples(scales: Scales, hints: Hints) -> Chain:
    """An event may have several forms, such as upright and inverted. Each gets its own chain."""
    forms = [chain_of(scales.signal, grow(scales.search(hints, hints.example_length)))]
    if not 1 < len(hints.examples) <= FEW_EXAMPLES or hints.only_borrowed:
        return forms[0]
    left = _unexplained(forms[0], list(hints.examples))
    if 2 * len(left) >= len(hints.examples):
        left, forms = list(hints.examples), []  # it is a blend, and fits no form well
    while left and len(forms) < MOST_FORMS:
        # The other examples are kept out like reviewed stretches, which say nothing against it.
        reviewed = tuple(sorted((*hints.reviewed, *hints.examples)))
        forms.append(match_examples(scales, replace(hints, examples=(left[0],), reviewed=reviewed)))
        left = _unexplained(forms[-1], left[1:])
    return reduce(Chain.with_form, sorted(forms, key=lambda own: -own.strength))


def _unexplained(chain: Chain, examples: list[Interval]) -> list[Interval]:
    good = chain.edges[chain.scores > 0.5 * max(1, 1 / chain.strength)]
    overlaps = nearest_overlaps(np.reshape(examples, (-1, 2)), good)[1]
    return [own for own, overlap in zip(examples, overlaps, strict=True) if overlap < 0.8]


def chain_of(signal: Signal, choice: Choice, place: MarkPlace = "peak") -> Chain:
    """With each instance's edges to the sample. `place` is where the marks are taken to lie."""
    hints, frames, count = choice.search.hints, choice.search.frames, choice.count
    edges = frames.to_samples(choice.track.edges[: count + max(10, count)])
    examples, found = np.array(hints.examples).reshape(-1, 2), edges[:count]
    found[:] = sharpen_edges(signal, examples, found, choice.model.row_shares, frames.step)
    scores, shift = choice.scores[: len(edges)], 0.0
    if count and not hints.examples:
        found[:] = trim_to_steps(signal, found, choice.model.row_shares, frames.step)
        shift = cut_by_convention(choice, edges, place)
    typical = choice.examples_score if len(examples) > 1 else choice.typical_score
    usual = max(typical, 0.45 * choice.model.chance)  # noise scores as much
    runner_up = scores[count] / usual if count < len(scores) else 0
    features = {
        "strength": np.log(max(typical / choice.model.chance, 0.1)),
        "lead": 1 - max(runner_up, -0.5),
        "gap": scores[:count].min(initial=usual) / usual - max(runner_up, 0),
        "best matches": np.tanh(scores[:3].sum() / 3 / usual),
        "structure": choice.search.background.structure,
        "shift": shift,
    }
    if hints.examples:
        features["examples' score"] = np.clip(choice.examples_score / usual, -1, 2)
    nearer: Floats = np.zeros(len(edges))
    if hints.examples or hints.reviewed or hints.rejected:
        rows, every = decided_matches(choice), choice.matches.track
        decided = frames.to_samples(every.edges[rows])
        others = every.paths[rows[nearest_overlaps(decided, examples)[1] < 0.25]]
        nearer = margins(
            choice, np.vstack((choice.track.paths[: len(edges)], every.paths[rows])), others
        )
        edges, scores = np.vstack((edges, decided)), np.append(scores, choice.matches.scores[rows])
    table = np.column_stack((edges, scores / usual, nearer))
    return Chain(table, count, usual / choice.model.chance, features)

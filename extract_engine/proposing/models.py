"""Learn the chain, the classifier and the bursts of one label from whatever is known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, median
from ..core.candidates import as_intervals
from ..core.clips import Clip
from ..core.hints import Hints, outside
from ..core.recording import Recording
from ..core.signal import prepare_signal
from ..core.threads import side_by_side
from ..learning.bursts import Bursts, bursts_like
from ..learning.classifier import Votes, classify
from ..learning.targets import Targets, in_frames
from ..matching.chain import Chain, match_chain
from ..matching.scales import Scales
from .borrowing import lent_lengths, lent_targets, with_borrowed
from .first_guess import FirstGuess
from .views import Views

OWN_LENGTHS = 4  # an example's length counts so many times as much as a borrowed one


@dataclass(frozen=True, eq=False)
class Models:
    taught: list[Targets]  # this recording's, and then the clips'
    length: float  # the typical one, in samples
    guess: FirstGuess | None
    chain: Chain
    votes: Votes
    bursts: Bursts

    @property
    def step(self) -> int:
        return self.taught[0].measures.step

    @property
    def instances(self) -> Floats:
        """Those of this recording that were learned from."""
        return np.array(self.taught[0].instances, float).reshape(-1, 2)


def needs_guess(hints: Hints, clips: Sequence[Clip]) -> bool:
    """Two examples and a background do better alone: a guess brings in their look-alikes."""
    return not clips and not (len(hints.examples) > 1 and hints.reviewed)


def learn(
    recording: Recording,
    views: Views,
    hints: Hints,
    clips: Sequence[Clip],
    guess: FirstGuess | None,
) -> Models | None:
    """None if there is nothing to learn from."""
    guessed = as_intervals(guess.edges) if guess else []
    instances = sorted({*hints.examples, *guessed})
    lengths = [end - start for start, end in instances] * OWN_LENGTHS + lent_lengths(
        recording, clips
    )
    if not lengths:
        return None
    length = median(np.array(lengths))
    measures = views.measures_for(length)
    if clips and len(hints.examples) < 2:
        joined, extended = with_borrowed(recording, {"": hints}, {"": clips})
        chain = match_chain(Scales(prepare_signal(joined)), extended[""]).before(hints.samples)
    else:
        chain = match_chain(
            (guess and views.named(guess.view, length)) or views.plain, hints, guessed
        )
    # Where too little background is known, what the chain does not match stands in for it.
    informed = (len(hints.examples) > 1 and hints.reviewed) or any(clip.typical for clip in clips)
    assumed = () if informed else outside(as_intervals(chain.likely), hints.samples)
    background = (*hints.background, *(guess.searched if guess else ()))
    taught = [
        Targets(measures, instances, sorted(background), hints.rejected, assumed),
        *(lent_targets(clip, recording, views.signal, measures) for clip in clips),
    ]
    seeds = hints.examples or instances or as_intervals(chain.edges[:3]) or [(0, round(length))]
    votes, bursts = side_by_side(
        lambda: classify(taught, length / measures.step),
        lambda: bursts_like(measures, in_frames(seeds, measures.step), length / measures.step),
        size=measures.sums.size,
    )
    return Models(taught, length, guess, chain, votes, bursts)

"""Learn the chain, the classifier and the bursts of one label from whatever is known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, median
from ..core.candidates import as_intervals
from ..core.clips import Clip
from ..core.hints import MANY_MARKS, Hints, outside
from ..core.recording import Recording
from ..core.signal import prepare_signal, runs
from ..core.threads import side_by_side
from ..learning.bursts import Bursts, bursts_like
from ..learning.classifier import Votes, classify
from ..learning.targets import Targets, in_frames
from ..matching.chain import match_examples
from ..matching.scales import Scales
from .borrowing import lent_lengths, lent_targets, with_borrowed
from .first_guess import SURE
from .guesses import Guess, of_chain
from .segments import Segments, weigh_segments
from .selection import Rated, apart
from .views import Views

OWN_LENGTHS = 4  # an example's length counts so many times as much as a borrowed one


@dataclass(frozen=True, eq=False)
class Models:
    guess: Guess
    instances: Floats  # the examples and the guessed ones
    length: float  # the typical one, in samples
    learned: tuple[Segments, Bursts] | None = None


def needs_guess(hints: Hints, clips: Sequence[Clip]) -> bool:
    """Examples and a background do better alone: a guess brings in their look-alikes."""
    return not clips and not (hints.examples and hints.reviewed)


def without_guess(recording: Recording, views: Views, hints: Hints, clips: Sequence[Clip]) -> Guess:
    """Only the chain. A recording's own examples give a better one alone than with others'."""
    if hints.examples:
        chain = match_examples(views.plain, hints)
    else:
        joined, extended = with_borrowed(recording, {"": hints}, {"": clips})
        chain = match_examples(Scales(prepare_signal(joined)), extended[""])
        chain = chain.where(chain.edges.mean(axis=1) < hints.samples)
    own = of_chain(chain, replace(hints, only_borrowed=not hints.examples))
    return replace(own, edges=own.edges[:0], scores=own.scores[:0], features={})


def learn(recording: Recording, views: Views, guess: Guess, clips: Sequence[Clip]) -> Models:
    hints, chain = guess.hints, guess.chain
    # What the marks pass over is taught as background. Held out, a missed instance still shows.
    before, up_to = np.searchsorted(hints.marks, guess.edges.T)
    passed = (before == up_to) & (up_to > 0) & (before < len(hints.marks))
    passed &= np.sum(before < up_to) >= MANY_MARKS
    instances = sorted({*hints.examples, *as_intervals(guess.edges[~passed])})
    lengths = [end - start for start, end in instances] * OWN_LENGTHS
    length = median(np.array(lengths + lent_lengths(recording, clips) or [1]))
    models = Models(guess, np.array(instances, float).reshape(-1, 2), length)
    # Told nothing, the classifier would only learn the chain's own errors.
    is_unaided = "chain" in guess.features and not (hints.examples or hints.has_weak_labels)
    if not (instances or clips) or is_unaided or guess.features.get("rating", 0) > SURE:
        return models
    measures = views.measures_for(length)
    length /= measures.step
    # Where too little background is known, what the chain does not match stands in for it.
    informed = hints.reviewed or any(clip.typical for clip in clips)
    assumed = () if informed else outside(as_intervals(chain.likely), hints.samples)
    background = hints.background if not len(guess.edges) else [(0, hints.samples)]
    missing = views.signal.missing  # where every channel is, there is nothing to learn
    blank = as_intervals(runs(np.asarray(missing.all(axis=0))) * 1.0) if len(missing) else []
    background = outside([*outside(background, hints.samples), *blank], hints.samples)
    lent = [lent_targets(clip, recording, views.signal, measures) for clip in clips]
    taught = [Targets(measures, instances, background, hints.rejected, assumed), *lent]
    seeds = hints.examples or instances or as_intervals(chain.edges[:3]) or [(0, 1)]
    votes, bursts = side_by_side(
        lambda: classify(taught, length),
        lambda: bursts_like(measures, in_frames(seeds, measures.step), length),
        size=measures.sums.size,
    )
    segments = weigh_segments(taught, votes, chain, hints, length)
    if not instances:
        models, segments = _self_trained(models, segments)
    return replace(models, learned=(segments, bursts))


def _self_trained(models: Models, first: Segments) -> tuple[Models, Segments]:
    """Other recordings know nothing of this person or device, so its likely instances teach too.

    The first votes keep half the say, or look-alikes would come to confirm one another.
    """
    guess, hints, edges = models.guess, models.guess.hints, np.sort(first.likeliest(1), axis=0)
    chances = first.support(edges)[:, 1].clip(0, 1)
    rows = np.sort(apart(Rated(edges, chances, chances), hints.allows(*edges.T), chances - 0.5))
    if len(rows) < 3:  # too little is left to learn from when one is held out
        return models, first
    background = outside(as_intervals(edges[chances > 0.05]), hints.samples)
    own = Targets(first.taught[0].measures, as_intervals(edges[rows]), background, hints.rejected)
    taught, length = [own, *first.taught[1:]], first.scores.typical
    pairs = zip(vars(first.votes).values(), vars(classify(taught, length)).values(), strict=True)
    votes = Votes(*((before + after) / 2 for before, after in pairs))
    guess = replace(guess, edges=edges[rows], scores=chances[rows], features={"borrowed": 1})
    segments = weigh_segments(taught, votes, guess.chain, hints, length)
    return Models(guess, guess.edges, models.length), segments

"""The matches of a chain that is learned from some instances, in samples."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Interval, Ints, median, spread_evenly
from ..core.candidates import nearest_overlaps
from ..core.hints import Hints, covered, merged
from .candidates import candidates
from .choice import Choice
from .edges import sharpen_edges, trim_to_steps
from .growth import match_examples
from .model import MOST_LEARNED
from .scales import Scales

LIKELY = 0.6  # of the instances' own score


@dataclass(frozen=True, eq=False)
class Chain:
    """Matches that leave room for one another, best first, in the decided stretches too."""

    edges: Floats
    scores: Floats  # in units of chance
    margins: Floats  # the log of how much nearer each is to the instances than to the background
    usual: float  # the score of an instance

    @property
    def likely(self) -> Floats:
        return np.asarray(self.edges[self.scores > LIKELY * self.usual].clip(0))

    def before(self, sample: int) -> "Chain":
        kept = self.edges.mean(axis=1) < sample
        return Chain(self.edges[kept], self.scores[kept], self.margins[kept], self.usual)


def match_chain(scales: Scales, hints: Hints, guessed: Sequence[Interval] = ()) -> Chain:
    """It learns from the examples and from the `guessed` instances."""
    instances = tuple(sorted({*hints.examples, *guessed}))
    bare = Hints(hints.samples, examples=instances, breaks=hints.breaks)
    search = scales.search(bare, bare.example_length)
    model, matches = match_examples(search)
    choice = candidates(replace(search, hints=replace(bare, examples=())), model, matches)
    scores, frames = choice.scores / model.chance, search.frames
    usual = median(model.gains.mean(axis=1)) / model.chance
    usual = max(usual if len(instances) > 1 else float(scores[1:4].sum()) / 3, 0.1)
    count = int(np.sum(scores > -usual / 2))
    count = min(count, 20 + 2 * len(instances) + 2 * int(np.sum(scores > LIKELY * usual)))
    edges, scores = frames.to_samples(choice.track.edges[:count]), scores[:count]
    likely = edges[: np.sum(scores > LIKELY * usual)]
    examples = spread_evenly(np.reshape(hints.examples, (-1, 2)), MOST_LEARNED)
    likely[:] = sharpen_edges(scales.signal, examples, likely, model.row_shares, frames.step)
    if len(likely) and not hints.examples:
        likely[:] = trim_to_steps(scales.signal, likely, model.row_shares, frames.step)
    return Chain(edges, scores, _margins(choice, edges, hints), usual)


def _margins(choice: Choice, edges: Floats, hints: Hints) -> Floats:
    """The background is the best matches in what is rejected or reviewed. It is 0 with none."""
    model, paths = choice.model, choice.track.paths[: len(edges)]
    decided = covered(merged((*hints.rejected, *hints.reviewed)), *edges.T)
    overlaps = nearest_overlaps(edges, np.reshape(hints.examples, (-1, 2)))[1]
    others = np.flatnonzero((2 * decided > edges[:, 1] - edges[:, 0]) & (overlaps < 0.25))
    if not len(others):
        return np.zeros(len(edges))
    weights = (np.sqrt(model.weights) / model.scales)[:, None, None].astype(np.float32)

    def vectors(paths: Ints) -> Floats:
        values = choice.search.frames.values[:, paths[:, choice.track.core][:, ::2]] * weights
        return np.asarray(values.transpose(1, 0, 2).reshape(len(paths), -1))

    def distances(members: Floats) -> Floats:
        """To the nearest member, with a floor that keeps identical regions from deciding."""
        squares = (members**2).sum(axis=1) - 2 * own @ members.T + (own**2).sum(axis=1)[:, None]
        return np.asarray(squares.min(axis=1).clip(0) + 0.05 * own.shape[1] / len(weights))

    own, mean = vectors(paths), vectors(model.track.paths).mean(axis=0)
    instances = np.vstack((mean, own[overlaps > 0.6][:MOST_LEARNED]))
    return np.asarray(np.log(distances(own[others[:MOST_LEARNED]]) / distances(instances)))

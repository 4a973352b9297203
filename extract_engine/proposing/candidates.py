"""Generators of candidates: the classifier's edges and runs, the chain, bursts and weak labels."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..core.arrays import Floats, Ints, median
from ..core.candidates import nearest_overlaps
from ..core.hints import Hints, covered, merged
from ..core.signal import runs
from ..learning.lattice import Lattice, Scores, plausible_segments, support
from ..learning.measures import FRAMES_PER_EVENT
from ..learning.priors import gap_odds, length_scores
from ..learning.targets import PHASES, in_frames
from ..matching.evidence import FULL_STRENGTH
from .models import Models
from .weak_labels import inset_spans, point_places, points_of, slacks, stated_place, windows

LEAST_VOTE = 0.025  # so that no frame has a veto
PRIOR, MARKED = -8, 10  # log odds: of any one segment, and what a mark adds
NEGLIGIBLE = 2e-4  # a chance
IN_ONE_PLACE = 5  # the most segments that are offered for one instance


@dataclass(frozen=True, eq=False)
class Offer:
    edges: Floats  # in samples, sorted by start
    sources: dict[str, Floats]  # for each generator, 1 for its own candidates
    plainest: dict[str, Floats]  # of the bursts and the runs, the sets at the middle level
    scores: Scores
    segments: Lattice  # with each segment's chance for its score
    bias: float  # how far the lattice's odds had to move to fit what is known


def offer(models: Models, hints: Hints) -> Offer:
    """Also in the stretches that are decided, where the engine may disagree with the annotator."""
    step, chain = models.step, models.chain
    points, scores = marking_points(models, hints), _scores(models)
    segments, bias = _segments(models, hints, scores, points)
    most = 20 + 2 * max(len(chain.likely), round(segments.scores.sum()))
    event = 1 - models.votes.phases[:, 0]
    smoothed = [uniform_filter1d(event, int(part * scores.typical) | 1) for part in (0.1, 0.5)]
    bursts = [models.bursts.above(level, 0.1)[0][:most] * float(step) for level in (0.5, 0.3, 0.7)]
    stays = [_runs(own, level)[:most] * float(step) for own in smoothed for level in (0.55, 0.3)]
    bursts, stays = ([_like_examples(own, hints) for own in sets] for sets in (bursts, stays))
    sets = {
        "lattice": _likeliest(segments, step, scores.typical) * step,
        "chain": chain.edges,
        "guess": models.instances,
        "bursts": np.vstack(bursts),
        "runs": np.vstack(stays),
        "labels": _at_weak_labels(models, hints, points),
    }
    offered = np.vstack([*sets.values()])
    if len(chain.likely):  # where another agrees with it to a frame, the chain knows the sample
        theirs = chain.likely[nearest_overlaps(offered, chain.likely)[0]]
        reach = (1.5 if chain.usual > FULL_STRENGTH else 1) * step - 0.5
        offered = np.where(np.abs(theirs - offered) < reach, theirs, offered)
    edges = np.column_stack(hints.trim(*np.floor(offered + 0.5).astype(int).T))
    source = np.repeat(np.arange(len(sets)), [len(own) for own in sets.values()])
    kept = edges[:, 1] > edges[:, 0]
    keys, rows = np.unique(edges[kept] @ [hints.samples + 1, 1], return_inverse=True)
    sources = np.zeros((len(sets), len(keys)))
    sources[source[kept], rows] = 1
    unique = np.column_stack(np.divmod(keys, hints.samples + 1)).astype(float)
    plainest = {"burst": bursts[0], "run": stays[0]}
    return Offer(unique, dict(zip(sets, sources, strict=True)), plainest, scores, segments, bias)


def marking_points(models: Models, hints: Hints) -> Floats:
    """Points that each stand for one instance. The middle of a span that holds several is none."""
    widths = np.array([end - start for start, end in hints.spans])
    several = hints.spans and (
        max(count or 0 for count in (0, *hints.span_counts)) > 1
        or median(widths) > 4 * models.length
        or (models.guess and len(models.instances) > 1.6 * len(widths) > 4)
    )
    return points_of(hints)[: 0 if several and not hints.marks else None]


def usual_place(models: Models, hints: Hints, points: Floats) -> float:
    held, places = point_places(models.instances, points)
    stated = stated_place(hints)
    return median(places[held > 0]) if np.sum(held > 0) > 2 else 0.5 if stated is None else stated


def _at_weak_labels(models: Models, hints: Hints, points: Floats) -> Floats:
    if not len(points):
        return np.zeros((0, 2))
    sets = [windows(points, models.length, usual_place(models, hints, points))]
    if hints.spans and len(models.instances):
        sets.append(inset_spans(hints, *np.median(slacks(models.instances, hints), axis=0)))
    return np.vstack(sets + [inset_spans(hints, own, own) for own in (0.1, 0.27) if hints.spans])


def _like_examples(edges: Floats, hints: Hints) -> Floats:
    """Widened or narrowed by as much as those on the examples would have to be."""
    examples = np.reshape(hints.examples, (-1, 2))
    nearest, overlaps = nearest_overlaps(examples, edges)
    offsets = examples[overlaps > 0.5] - edges[nearest[overlaps > 0.5]]
    return np.asarray(edges + (np.median(offsets, axis=0) if len(offsets) else 0.0))


def _runs(track: Floats, level: float) -> Ints:
    """The longest first."""
    found = runs(track > level)
    return np.asarray(found[np.argsort(found[:, 0] - found[:, 1], kind="stable")])


def _scores(models: Models) -> Scores:
    """The plain sum of each model's log odds. It need only be good enough to offer segments."""
    votes, chain, length = models.votes, models.chain, models.length / models.step
    phases = np.ascontiguousarray(votes.phases.T)
    event = 1 - phases[0] + LEAST_VOTE
    inside = np.log(0.8 * PHASES * (phases[1:] + LEAST_VOTE / PHASES) / event + 0.2)
    inside += np.log(event / (phases[0] + LEAST_VOTE))
    edges = 1.4 * np.log(4 * (np.array([votes.starts, votes.ends]) + LEAST_VOTE))
    heights = 2 * np.clip(chain.scores / max(chain.usual, FULL_STRENGTH), 0, 1) ** 2
    width, bumps = max(0.6, 0.06 * length), np.zeros(edges.shape)
    for own, places in zip(bumps, chain.edges.T[:, :, None] / models.step, strict=True):
        near = np.rint(places).astype(np.int64) + np.arange(-int(3 * width), int(3 * width) + 1)
        values = heights[:, None] * np.exp(-0.5 * ((near - places) / width) ** 2)
        np.maximum.at(own, near.clip(0, len(own) - 1).ravel(), values.ravel())
    # An event of more frames has more segments to share its weight.
    lengths = 0.55 * length_scores(models.taught) - np.log(length / FRAMES_PER_EVENT)
    return Scores(edges[0] + bumps[0] + PRIOR, edges[1] + bumps[1], inside, lengths, length)


def _segments(
    models: Models, hints: Hints, scores: Scores, points: Floats
) -> tuple[Lattice, float]:
    """With their chances. Outside what is decided, the examples are there to keep time by."""
    step, gaps = models.step, gap_odds(models.taught, scores.typical)
    lattice = plausible_segments(scores, np.unique(points // step), MARKED)
    starts, ends = lattice.starts * step, lattice.ends * step
    is_decided = (
        6 * covered(merged((*hints.examples, *hints.reviewed)), starts, ends) > ends - starts
    )
    decided, bias = lattice.where(is_decided), 0.0
    chances = np.zeros(len(starts))
    if hints.examples and hints.reviewed:  # one Newton step, with a standard normal prior
        expected, more = (decided.chances(gaps, own)[0].sum() for own in (0, 1))
        bias = float(np.clip((len(hints.examples) - expected) / (1 + more - expected), -2, 2))
    chances[is_decided] = decided.chances(gaps, bias)[0]
    firsts, lasts = in_frames(hints.examples, step).T
    firsts[1:] = np.maximum(firsts[1:], np.maximum.accumulate(lasts)[:-1])
    anchors = Lattice(firsts, lasts, np.full(len(firsts), 50.0)).where(lasts > firsts)
    both = lattice.where(~is_decided).joined(anchors)
    chances[~is_decided] = both.chances(gaps, bias)[0][both.scores != 50]
    return replace(lattice, scores=chances).where(chances > NEGLIGIBLE), bias


def _likeliest(segments: Lattice, step: int, length: float) -> Floats:
    """In frames: a few in each place, which differ by more than an edge may be off."""
    own = segments.where(segments.scores > 5 * NEGLIGIBLE)
    edges = np.column_stack((own.starts, own.ends)).astype(float)
    totals = support(edges, segments.starts, segments.ends, segments.scores, step)
    order = np.argsort(-totals[:, :4].sum(axis=1) - own.scores, kind="stable")
    cells = edges[order] // max(1, round(length / 8)) @ [2**26, 1]
    order = order[np.sort(np.unique(cells, return_index=True)[1])]
    places = edges[order].mean(axis=1) // length
    by_place = places.argsort(kind="stable")
    ranks = np.arange(len(order)) - np.searchsorted(places[by_place], places[by_place])
    return np.asarray(totals[order[by_place[ranks < IN_ONE_PLACE]], 4:])

"""What the ranker knows of a candidate. No feature names a domain, a channel or a unit."""

import numpy as np

from ..core.arrays import Floats, median
from ..core.candidates import nearest_overlaps
from ..core.hints import Hints, covered, merged
from ..core.stretches import part_means, running_sums
from ..learning.lattice import support
from ..learning.priors import seen_lengths
from ..learning.targets import in_frames
from ..matching.chain import Chain
from .candidates import Offer, marking_points, usual_place
from .models import Models
from .weak_labels import point_places, slacks, stated_place

CUTS = np.array([-0.5, -0.15, 0, 0.15, 0.5, 0.85, 1, 1.15, 1.5])  # of a candidate, into parts
Columns = dict[str, Floats | float]


def describe(offer: Offer, models: Models, hints: Hints) -> Columns:
    edges, chain = offer.edges, models.chain
    own = _signal(offer, models) | _chain(edges, chain)
    # Each model is judged by how it rates the instances that it learned from, which it held out.
    known = np.flatnonzero(offer.sources["guess"])
    if not len(known):
        known = np.argsort(-own["lattice right"], kind="stable")[:3]
    features: Columns = {**own, **{f"from {name}": each for name, each in offer.sources.items()}}
    for name in ("event", "lattice score", "start vote", "end vote", "burst", "chain score"):
        features[f"usual {name}"] = usual = median(own[name][known])
        features[f"relative {name}"] = np.tanh(
            (own[name] - usual) / (own[name][known].std() + 0.2) / 3
        )
    for name in ("lattice", "chain", "burst", "run"):
        for edge in ("start", "end"):
            features[f"usual {name} {edge}"] = usual = own[f"{name} {edge}"][known].mean()
            features[f"proven {name} {edge}"] = usual * own[f"{name} {edge}"]
    # A guess may agree with itself and still be unlike what the annotator drew.
    drawn = nearest_overlaps(edges[known], np.reshape(hints.examples, (-1, 2)))[1] > 0.9
    for name in ("lattice found", "event", "chain score", "burst overlap"):
        features[f"examples' {name}"] = own[name][known[drawn]].mean() if drawn.any() else 0
    features["usual lattice found"] = own["lattice found"][known].mean()
    if guess := models.guess:
        features |= guess.features | _agreement(
            "guess", edges, guess.edges, score=guess.scores.clip(-1, 2)
        )
    reviewed = sum(end - start for start, end in hints.reviewed)
    features |= {
        "examples": np.log1p(min(len(hints.examples), 30)),
        "instances": np.log1p(min(len(models.instances), 30)),
        "borrowed": np.log1p(min(sum(len(each.instances) for each in models.taught[1:]), 30)),
        "reviewed": np.log1p(min(reviewed / models.length, 200)),
        "lattice bias": offer.bias,
        "chain strength": np.log(chain.usual),
        "best matches": np.tanh(chain.scores[:3].sum() / 3 / chain.usual),
        "salience": np.log(np.clip(models.bursts.salience, 0.1, 30)),
    }
    return features | _spacing(offer, models, hints) | _weak_labels(edges, models, hints)


def _signal(offer: Offer, models: Models) -> dict[str, Floats]:
    """What the classifier and the bursts say in a candidate, round it and at its edges."""
    votes, step, frames = models.votes, models.step, offer.edges / models.step
    activity = models.bursts.activity.clip(-1, 2)
    sums = running_sums(1 - votes.phases[:, 0], activity, votes.starts[:-1], votes.ends[:-1])
    means, features = part_means(sums, frames, CUTS), dict[str, Floats]()
    for name, parts in zip(("event", "burst"), means, strict=False):
        features |= {f"{name} {index}": part for index, part in enumerate(parts)}
        features |= {name: np.diff(CUTS)[2:6] @ parts[2:6], f"least {name}": parts[2:6].min(axis=0)}
    features["starts inside"], features["ends inside"] = means[2:, 3:5].mean(axis=1)
    starts, ends = in_frames(offer.edges, step).clip(0, len(activity)).T
    starts = np.minimum(starts, len(activity) - 1)
    ends, scores, segments = np.maximum(ends, starts + 1), offer.scores, offer.segments
    totals = support(frames, segments.starts, segments.ends, segments.scores, step)
    for name, total in zip(("found", "right", "start", "end"), totals.T, strict=False):
        features[f"lattice {name}"] = np.minimum(total, 1)
    found = np.clip(totals[:, 0], 1e-3, 0.999)
    logs, weights = seen_lengths(models.taught)
    mean = np.average(logs, weights=weights)
    spread = np.sqrt((weights @ (logs - mean) ** 2 + 0.04) / (weights.sum() + 1))
    longer = np.log((frames[:, 1] - frames[:, 0]) / np.exp(mean))
    for name, others in offer.plainest.items():
        features |= _agreement(name, offer.edges, others)
    return features | {
        "lattice odds": np.log(found / (1 - found)),
        "lattice score": np.arcsinh(np.maximum(scores.of(starts, ends), -30) / 4),
        "start vote": np.sqrt(votes.starts[starts]),
        "end vote": np.sqrt(votes.ends[ends]),
        "longer": longer,
        "odd length": np.log1p(np.abs(longer) / spread),
        "length spread": np.full(len(longer), np.log(spread)),
        "samples": np.log(np.minimum(offer.edges[:, 1] - offer.edges[:, 0], 30)),
        "frames": np.log(frames[:, 1] - frames[:, 0]).clip(0, 3),
    }


def _chain(edges: Floats, chain: Chain) -> dict[str, Floats]:
    relative = (chain.scores / chain.usual).clip(-0.5, 1.5)
    ranks = np.log1p(np.arange(len(relative)) / (len(chain.likely) + 1))
    scores = {"score": relative, "match": np.arcsinh(chain.scores), "margin": chain.margins}
    return _agreement("chain", edges, chain.edges, **scores, rank=ranks)


def _agreement(name: str, edges: Floats, others: Floats, **scores: Floats) -> dict[str, Floats]:
    """With the nearest of another generator's regions, and that region's scores."""
    nearest, overlaps = nearest_overlaps(edges, others)
    close = closeness(edges, np.vstack((others, [0, 1]))[nearest]) * (overlaps > 0)[:, None]
    columns = {"overlap": overlaps, "start": close[:, 0], "end": close[:, 1]}
    for key, values in scores.items():
        columns[key] = np.append(values, 0)[nearest] * np.minimum(2 * overlaps, 1)
    return {f"{name} {key}": value for key, value in columns.items()}


def closeness(edges: Floats, others: Floats) -> Floats:
    """Of each edge: 1 if it is the other's, and a half where an annotator would move it."""
    away = np.abs(edges - others) / np.maximum(np.diff(others) / 10, 1.5)
    return np.asarray(1 / (1 + 0.2 * away + 0.8 * away**4))


def _spacing(offer: Offer, models: Models, hints: Hints) -> Columns:
    """Whether the models expect instances as often as they have been seen, and in cycles."""
    edges, known = offer.edges, models.instances
    seen = sum(len(own.instances) for own in models.taught)
    time = sum(
        end - start
        for own in models.taught
        for start, end in merged((*own.background, *own.instances))
    )
    expected = offer.segments.scores.sum() + 0.5
    decided = covered(merged((*hints.examples, *hints.reviewed)), *edges.T) / np.diff(edges)[:, 0]
    features: Columns = {
        "cover": np.log(min(1, seen * models.length / time)),
        "surplus": np.clip(np.log(expected / hints.samples * time / seen), -3, 3),
        "chain surplus": np.clip(
            np.log((len(models.chain.likely) + 0.5) / hints.samples * time / seen), -3, 3
        ),
        "on decided": np.where(decided < 0.5, decided, 0),
        "at an end": (edges[:, 0] == 0) | (edges[:, 1] == hints.samples),
    }
    gaps = np.log(np.maximum(known[1:, 0] - known[:-1, 1], 0) / models.length + 0.1)
    if len(gaps):
        # From the last instance that was learned from, if there is one before the candidate.
        before = np.searchsorted(known[:, 1], edges.mean(axis=1)) - 1
        gap = np.log(np.maximum(edges[:, 0] - known[before, 1], 0) / models.length + 0.1)
        early = (median(gaps) - gap) / (gaps.std() + 0.5 / np.sqrt(len(gaps)))
        features |= {
            "usual gap": median(gaps),
            "early": np.log1p(early.clip(0)) * (before >= 0),
            "on time": np.exp(-(early**2) / 2) * (before >= 0) / (gaps.std() + 0.5),
        }
    if hints.examples:
        after = np.abs(edges[:, :1] - np.array(hints.examples[-4:])[:, 1]).min(axis=1)
        features["follows an example"] = np.exp(-10 * after / models.length)
    fewest, most = hints.count_range()
    if most < hints.samples:
        features |= {
            "has count": 1,
            "count surplus": np.tanh(np.log(2 * expected / (fewest + most))),
        }
    return features


def _weak_labels(edges: Floats, models: Models, hints: Hints) -> Columns:
    points, features = marking_points(models, hints), Columns()
    if len(points):
        held, places = point_places(edges, points)
        known_held, known_places = point_places(models.instances, points)
        near = known_places[np.abs(known_places - 0.5) < 0.65]
        spread = np.sqrt((near.var() * len(near) + 0.1 if len(near) else 0.1) / (len(near) + 1))
        off = np.abs(places - usual_place(models, hints, points))
        features |= {
            "marks": bool(hints.marks),
            "points": np.log1p(min(len(points), 10)),
            "marked": 1.0 * (held > 0),
            "unmarked": (held == 0) * (known_held > 0).sum() / max(1, len(known_held)),
            "doubly marked": 1.0 * (held > 1),
            "off usual place": np.log1p(off / spread),
            "off middle": np.abs(places - 0.5),
            "place spread": spread,
        }
        if (stated := stated_place(hints)) is not None:
            features["off stated place"] = np.abs(places - stated)
    if hints.spans:
        features["spans"] = 1
        features["out of spans"] = 1 - covered(hints.spans, *edges.T) / np.diff(edges)[:, 0]
    if hints.spans and len(points) and len(models.instances):
        slack, known = slacks(edges, hints), slacks(models.instances, hints)
        odd = np.log1p(np.abs(slack - np.median(known, axis=0)) / (known.std(axis=0) + 0.03))
        for side, name in enumerate(("before", "after")):
            features |= {f"slack {name}": slack[:, side], f"odd slack {name}": odd[:, side]}
        features |= {"usual slack": median(known), "overhang": np.maximum(-slack, 0).sum(axis=1)}
    return features

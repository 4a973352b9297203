"""What the ranker knows of a candidate. No feature names a domain, a channel or a unit."""

import numpy as np

from ..core.arrays import Floats, median
from ..core.candidates import nearest_overlaps
from ..core.hints import covered, merged
from ..core.stretches import part_means, running_sums
from ..learning.bursts import Bursts
from ..learning.priors import seen_lengths
from ..learning.targets import in_frames
from .candidates import Offer, usual_place
from .models import Models
from .segments import Segments
from .weak_labels import mark_places, slacks

CUTS = np.array([-0.5, -0.15, 0, 0.15, 0.5, 0.85, 1, 1.15, 1.5])  # of a candidate, into parts
Columns = dict[str, Floats | float]


def describe(offer: Offer, models: Models) -> Columns:
    edges, guess, hints, chain = offer.edges, models.guess, models.guess.hints, models.guess.chain
    lengths, chosen = edges[:, 1] - edges[:, 0], np.arange(len(chain.edges)) < chain.count
    scores = {
        "score": chain.scores.clip(-0.5, 1.5),
        "match": np.arcsinh(chain.scores * chain.strength),
    }
    own = _agreement(
        "chain", edges, chain.edges, **scores, chosen=1.0 * chosen, margin=chain.matches[:, 3]
    )
    reviewed = sum(end - start for start, end in hints.reviewed)
    features: Columns = {
        **own,
        **_agreement("guess", edges, guess.edges, score=guess.scores.clip(-1, 2)),
        **{f"from {name}": each for name, each in offer.sources.items()},
        **{f"chain's {name}": each for name, each in chain.features.items()},
        "longer": np.log(lengths / models.length),
        "samples": np.log(np.minimum(lengths, 30)),
        "at an end": (edges[:, 0] == 0) | (edges[:, 1] == hints.samples),
        "examples": np.log1p(min(len(hints.examples), 30)),
        "instances": np.log1p(min(len(models.instances), 30)),
        "reviewed": np.log1p(min(reviewed / models.length, 200)),
        "has count": hints.count_range()[1] < hints.samples,
    }
    for name in ("rating", "chain", "bursts", "inset", "borrowed", "plain view", "has length"):
        features[f"guess's {name}"] = guess.features.get(name, 0)
    if models.learned:
        own |= _votes(offer, *models.learned)
        features |= own | _against_known(offer, models, own) | _spacing(edges, models)
    return features | _weak_labels(edges, models)


def _votes(offer: Offer, segments: Segments, bursts: Bursts) -> dict[str, Floats]:
    """What the classifier and the bursts say in a candidate, round it and at its edges."""
    votes, frames, activity = (
        segments.votes,
        offer.edges / segments.step,
        bursts.activity.clip(-1, 2),
    )
    sums = running_sums(1 - votes.phases[:, 0], activity, votes.starts[:-1], votes.ends[:-1])
    means, features = part_means(sums, frames, CUTS), dict[str, Floats]()
    for name, parts in zip(("event", "burst"), means, strict=False):
        features |= {f"{name} {index}": part for index, part in enumerate(parts)}
        features |= {name: np.diff(CUTS)[2:6] @ parts[2:6], f"least {name}": parts[2:6].min(axis=0)}
    features["starts inside"], features["ends inside"] = means[2:, 3:5].mean(axis=1)
    starts, ends = in_frames(offer.edges, segments.step).clip(0, len(activity)).T
    starts = np.minimum(starts, len(activity) - 1)
    ends, totals = np.maximum(ends, starts + 1), segments.support(offer.edges).clip(0, 1)
    for name, total in zip(("found", "right", "start", "end"), totals.T, strict=False):
        features[f"lattice {name}"] = total
    logs, weights = seen_lengths(segments.taught)
    mean = np.average(logs, weights=weights)
    spread = np.sqrt((weights @ (logs - mean) ** 2 + 0.04) / (weights.sum() + 1))
    length = np.log(frames[:, 1] - frames[:, 0])
    for name in ("burst", "run"):
        features |= _agreement(name, offer.edges, offer.sets[name][0])
    return features | {
        "lattice odds": np.log((totals[:, 0] + 1e-3) / (1.001 - totals[:, 0])),
        "lattice score": np.arcsinh(np.maximum(segments.scores.of(starts, ends), -30) / 4),
        "start vote": np.sqrt(votes.starts[starts]),
        "end vote": np.sqrt(votes.ends[ends]),
        "odd length": np.log1p(np.abs(length - mean) / spread),
        "length spread": np.full(len(length), np.log(spread)),
        "frames": length.clip(0, 3),
        "salience": np.full(len(length), np.log(np.clip(bursts.salience, 0.1, 30))),
    }


def _against_known(offer: Offer, models: Models, own: dict[str, Floats]) -> Columns:
    """Each model is judged by how it rates the instances that it learned from, held out."""
    known, features = np.flatnonzero(offer.sources["guess"]), Columns()
    if not len(known):
        known = np.argsort(-own["lattice right"], kind="stable")[:3]
    for name in ("event", "lattice score", "start vote", "end vote", "burst", "chain score"):
        features[f"usual {name}"] = usual = median(own[name][known])
        spread = own[name][known].std() + 0.2
        features[f"relative {name}"] = np.tanh((own[name] - usual) / spread / 3)
    for name in ("lattice", "chain", "burst", "run"):
        for edge in ("start", "end"):
            features[f"usual {name} {edge}"] = usual = own[f"{name} {edge}"][known].mean()
            features[f"proven {name} {edge}"] = usual * own[f"{name} {edge}"]
    # A guess may agree with itself and still be unlike what the annotator drew.
    examples = np.reshape(models.guess.hints.examples, (-1, 2))
    drawn = known[nearest_overlaps(offer.edges[known], examples)[1] > 0.9]
    for name in ("lattice found", "event", "chain score", "burst overlap"):
        features[f"examples' {name}"] = own[name][drawn].mean() if len(drawn) else 0
    return features | {"usual lattice found": own["lattice found"][known].mean()}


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


def _spacing(edges: Floats, models: Models) -> Columns:
    """Whether the models expect instances as often as they have been seen, and in cycles."""
    assert models.learned
    hints, known, segments = models.guess.hints, models.instances, models.learned[0]
    counts = [len(own.instances) for own in segments.taught]
    time = sum(
        np.diff(merged((*own.background, *own.instances)) or [(0, 1)]).sum()
        for own in segments.taught
    )
    usual = sum(counts) / time * hints.samples
    decided = covered(merged((*hints.examples, *hints.reviewed)), *edges.T) / np.diff(edges)[:, 0]
    features: Columns = {
        "borrowed": np.log1p(min(sum(counts[1:]), 30)),
        "lattice bias": segments.bias,
        "cover": np.log(min(1, sum(counts) * models.length / time)),
        "surplus": np.clip(np.log((segments.chances.scores.sum() + 0.5) / usual), -3, 3),
        "chain surplus": np.clip(np.log((len(models.guess.chain.likely) + 0.5) / usual), -3, 3),
        "on decided": np.where(decided < 0.5, decided, 0),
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
    return features


def _weak_labels(edges: Floats, models: Models) -> Columns:
    hints, features = models.guess.hints, Columns()
    if hints.marks:
        held, places = mark_places(edges, hints)
        known_held, known_places = mark_places(models.instances, hints)
        near = known_places[np.abs(known_places - 0.5) < 0.65]
        spread = np.sqrt((near.var() * len(near) + 0.1 if len(near) else 0.1) / (len(near) + 1))
        features |= {
            "one a span": hints.one_a_span,
            "marks": np.log1p(min(len(hints.marks), 10)),
            "marked": 1.0 * (held > 0),
            "unmarked": (held == 0) * (known_held > 0).sum() / max(1, len(known_held)),
            "doubly marked": 1.0 * (held > 1),
            "off usual place": np.log1p(np.abs(places - usual_place(models)) / spread),
            "off middle": np.abs(places - 0.5),
            "place spread": spread,
        }
    if hints.spans:
        features["spans"] = 1
        features["out of spans"] = 1 - covered(hints.spans, *edges.T) / np.diff(edges)[:, 0]
    if hints.one_a_span and len(models.instances):
        slack, known = slacks(edges, hints), slacks(models.instances, hints)
        odd = np.log1p(np.abs(slack - np.median(known, axis=0)) / (known.std(axis=0) + 0.03))
        for side, name in enumerate(("before", "after")):
            features |= {f"slack {name}": slack[:, side], f"odd slack {name}": odd[:, side]}
        features |= {"usual slack": median(known), "overhang": np.maximum(-slack, 0).sum(axis=1)}
    return features

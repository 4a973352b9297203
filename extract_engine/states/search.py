"""Propose the bouts of a set of states."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..core.arrays import Floats, Interval, Ints
from ..core.hints import Hints
from ..core.proposal import Proposal
from ..core.signal import Signal, runs
from .bouts import bouts_of, states_of
from .cells import Cells, cells_of
from .classifier import PHASES, Shown, lent_measures, measures_of, train
from .clips import Lent, shown_gaps, successions
from .decoding import posteriors
from .novelty import unlike_all

# Chosen on the states suites, where half or twice these do about as well.
VOTE_POWER = 0.2  # neighbouring frames say much the same, so each counts for less than one
PRIOR_BOUTS = 3  # of the typical length, beside a state's own
PRIOR_SUCCESSIONS = 0.5  # to any other state, beside those that were seen
SAME_AGAIN = 0.05  # how likely a state is to follow itself, beside another's 1
SLIVER = 0.3  # of a state's shortest bout, or of a typical one: less is not worth a key
FORBIDDEN = 1e-9


def propose_states(
    signal: Signal,
    hints: Mapping[str, Hints],
    lent: Mapping[str, Sequence[Lent]],
    *,
    gaps: bool,
    epochs: Ints | None,
) -> dict[str, Proposal]:
    """Only new bouts are returned. `epochs` are the only samples at which a state may change."""
    found = {label: Proposal([]) for label in hints}
    lengths = {
        label: [*_lengths(own.examples), *(x for each in lent[label] for x in each.lengths)]
        for label, own in hints.items()
        if own.examples or any(each.hints.examples for each in lent[label])
    }
    if not lengths or not signal.rows:
        return found
    names, typical = list(lengths), float(np.exp(np.log(np.hstack([*lengths.values()])).mean()))
    measures = measures_of(signal, typical)

    def theirs(label: str, *, gaps: bool = False) -> Shown:
        return [
            (
                lent_measures(own.signal, measures),
                own.hints.reviewed if gaps else own.hints.examples,
            )
            for own in lent[label]
        ]

    shown = [[(measures, hints[label].examples), *theirs(label)] for label in names]
    means = [_mean_length(own, typical) for own in lengths.values()]
    if gaps:
        own_gaps = shown_gaps({label: hints[label] for label in names})
        none = [(measures, own_gaps), *(own for label in names for own in theirs(label, gaps=True))]
        means.append(_mean_length([x for _, own in none for x in _lengths(own)], typical))
        none[0] = measures, (*own_gaps, *unlike_all(shown, typical))
        shown += [none] if any(own for _, own in none) else []

    step, known = measures.step, [hints[label] for label in names]
    is_void = signal.missing.all(axis=0) & ~signal.one_hot.any(axis=0)
    void = [(start, end) for start, end in runs(np.asarray(is_void)).tolist()]
    cells = cells_of(np.arange(0, signal.size, step), known, void, (step + 1) // 2)
    votes = train(shown, typical).votes()[(cells.edges[:-1] + cells.edges[1:]) // 2 // step]
    leaving = np.minimum(0.9, PHASES * step / np.array(means[: len(shown)]))
    following = _following(names, hints, lent, len(shown))
    chances = posteriors(_evidence(votes, cells, known), leaving, following).sum(axis=2)
    # The chances take the votes for the whole truth, and are too sure by themselves.
    sureness = np.sqrt(chances * votes.sum(axis=2))
    if epochs is not None:
        fine, cells = cells, cells_of(epochs, known, void, 0)
        chances, sureness = (_means(own, fine.edges, cells.edges) for own in (chances, sureness))
    shortest = [SLIVER * min(typical, *own) for own in lengths.values()]
    states = states_of(chances, cells, shortest, gaps=gaps)
    bouts = bouts_of(states, sureness, cells, signal, step if epochs is None else 0)
    return found | {label: Proposal(own) for label, own in zip(names, bouts, strict=False)}


def _lengths(stretches: Sequence[Interval]) -> list[float]:
    return [end - start for start, end in stretches]


def _mean_length(lengths: Sequence[float], typical: float) -> float:
    return (sum(lengths) + PRIOR_BOUTS * typical) / (len(lengths) + PRIOR_BOUTS)


def _following(
    names: list[str], hints: Mapping[str, Hints], lent: Mapping[str, Sequence[Lent]], count: int
) -> Floats:
    """From each state to each. After the named ones there may be one more, which is a gap."""
    counts = np.where(np.eye(count, dtype=bool), SAME_AGAIN, 1.0)
    counts *= PRIOR_SUCCESSIONS / counts.sum(axis=1, keepdims=True)
    states = dict(zip([*names, None], range(count), strict=False))
    seen = successions({label: hints[label] for label in names})
    seen += [pair for label in names for own in lent[label] for pair in own.successions]
    for before, after in seen:
        if before in states and after in states:
            counts[states[before], states[after]] += 1
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))


def _evidence(votes: Floats, cells: Cells, hints: Sequence[Hints]) -> Floats:
    """Cells × states × phases. What the annotator has said overrules the votes."""
    evidence = (votes**VOTE_POWER).astype(np.float32)
    evidence[cells.is_void] = 1
    evidence[:, : len(hints)][~cells.allowed] = FORBIDDEN
    for state, own in enumerate(hints):
        marked = np.searchsorted(cells.edges, own.marks, side="right") - 1
        evidence[marked[:, None], np.arange(votes.shape[1]) != state] = FORBIDDEN
    evidence[cells.given >= 0] = FORBIDDEN
    for state, own in enumerate(hints):
        evidence[cells.given == state, state] = 1
        # An accepted bout is a whole one: it starts in the first phase and ends in the last.
        firsts, ends = np.searchsorted(cells.edges, np.reshape(own.examples, (-1, 2))).T
        evidence[firsts, state, 1:] = evidence[ends - 1, state, :-1] = 1e-3
    return np.asarray(evidence)


def _means(values: Floats, edges: Ints, new_edges: Ints) -> Floats:
    """The mean of each column between the new edges."""
    sums = np.cumsum(values * np.diff(edges)[:, None], axis=0)
    at_edges = [np.interp(new_edges, edges, np.append(0, own)) for own in sums.T]
    return np.asarray((np.diff(at_edges) / np.diff(new_edges)).T)

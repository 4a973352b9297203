"""Run the engine's generators on an episode, and set what each offers beside the truth."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from extract_engine.core.arrays import Floats
from extract_engine.core.clips import Clip
from extract_engine.core.hints import Hints, check_hints, covered
from extract_engine.core.inputs import as_recording
from extract_engine.core.progress import no_progress
from extract_engine.core.signal import prepare_signal
from extract_engine.learning.network import as_table
from extract_engine.proposing import features
from extract_engine.proposing.candidates import offer
from extract_engine.proposing.clips import cut_clip
from extract_engine.proposing.first_guess import best_guess, describe_guesses, open_guesses
from extract_engine.proposing.guesses import Guess
from extract_engine.proposing.models import learn, needs_guess, without_guess
from extract_engine.proposing.views import Views

from ..suites import Case
from .episodes import Episode


@dataclass(frozen=True, eq=False)
class Table:
    """One episode's guesses or candidates."""

    suite: str
    setting: str
    names: list[str]
    rows: Floats
    outcomes: Floats  # rows × outputs, from 0 to 1
    edges: Floats | None = None  # of each candidate
    truth: Floats | None = None


def hints_of(episode: Episode) -> Hints:
    return check_hints(len(episode.values), **episode.hints)


def outcomes(edges: Floats, truth: Floats) -> Floats:
    """Whether each region stands for an instance, has its start, its end, and half of it."""
    if not len(truth):
        return np.zeros((len(edges), 4))
    low, high = np.minimum(edges[:, None], truth), np.maximum(edges[:, None], truth)
    overlaps = np.maximum(low[..., 1] - high[..., 0], 0) / (high[..., 1] - low[..., 0])
    nearest, overlaps = truth[overlaps.argmax(axis=1)], overlaps.max(axis=1)
    # A small part of an instance gets less credit, since only one part can stand for it.
    found = np.interp(overlaps, [0.2, 0.5], [0, 1])[:, None]
    return np.column_stack((found, found * features.closeness(edges, nearest), overlaps >= 0.5))


def quality(edges: Floats, truth: Floats) -> float:
    """An F1 score with some credit for the edges, which the candidates can still mend."""
    if not (len(truth) and len(edges)):
        return float(len(truth) == len(edges))
    credit = outcomes(truth, edges)[:, 1:] @ [0.15, 0.15, 0.7]
    return min(1, 2 * float(credit.sum()) / (len(edges) + len(truth)))


def sought(episode: Episode, hints: Hints) -> Floats:
    truth = np.reshape(episode.truth, (-1, 2)).astype(float)
    free = 2 * covered(hints.examples, *truth.T) < np.diff(truth)[:, 0]
    return truth[free & hints.allows(*truth.T)]


def guesses_in(episode: Episode) -> list[Guess]:
    """Of every generator, though the engine would stop at a sure one."""
    hints, views = hints_of(episode), Views(prepare_signal(as_recording(episode.values)))
    wanted = needs_guess(hints, episode.lenders)
    return list(open_guesses(views, hints, no_progress)) if wanted else []


def guess_tables(episode: Episode, guesses: list[Guess]) -> Iterator[Table]:
    """One of all the guesses, and one of the first, which is rated before the rest exist."""
    truth = sought(episode, hints_of(episode))
    views = Views(prepare_signal(as_recording(episode.values)))
    qualities = np.array([quality(own.edges, truth) for own in guesses])
    results = np.column_stack((qualities, qualities > qualities.max() - 0.08))
    for count in (len(guesses), 1):
        columns = describe_guesses(views, guesses[:count])
        rows = as_table(columns, names := sorted(columns), count)
        yield Table(episode.suite, episode.setting, names, rows, results[:count])


def candidate_table(episode: Episode, guesses: list[Guess]) -> Table | None:
    """Of the candidates that could be proposed. The ranker of guesses must be fitted."""
    hints, recording = hints_of(episode), as_recording(episode.values)
    clips = [clip for lender in episode.lenders for clip in _clips(lender)]
    views = Views(prepare_signal(recording))
    guess = (
        best_guess(views, iter(guesses))
        if guesses
        else without_guess(recording, views, hints, clips)
    )
    offered = offer(models := learn(recording, views, guess, clips))
    edges = offered.edges
    free = hints.allows(*edges.T) & (4 * covered(hints.examples, *edges.T) < np.diff(edges)[:, 0])
    if not free.any():
        return None
    described, truth = features.describe(offered, models), sought(episode, hints)
    rows = as_table(described, names := sorted(described), len(edges))[free]
    results = outcomes(edges[free], truth)
    return Table(episode.suite, episode.setting, names, rows, results, edges[free], truth)


def _clips(lender: Case) -> list[Clip]:
    size = len(lender.values)
    hints = check_hints(size, examples=lender.truth, reviewed=[(0, size)] * (size % 4 > 0))
    return cut_clip(as_recording(lender.values), hints)

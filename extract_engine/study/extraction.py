"""The library's entry point for a whole study."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from numbers import Real
from typing import Any

from ..core.hints import Hints, check_hints
from ..core.inputs import as_recording
from ..core.labels import DEFAULT_LABEL, Label
from ..errors import InputError
from ..formats.labels.exporting import check_labels
from ..formats.labels.labelled import LabelledRecording
from ..proposing.finder import Finder
from .known import excluded_of, hints_of, masked, with_families
from .learning import learn
from .panel import Member, choose_panels
from .references import shown_labels
from .roles import Roles, check_states, roles_of
from .search import Finding, Question, Search


def extract_all(
    recordings: Mapping[str, Any],
    labels: Mapping[str, Iterable[Label]] | None = None,
    *,
    states: Iterable[str] | None = None,
    epoch: float | None = None,
    gaps: bool | None = None,
) -> dict[str, list[Label]]:
    """Find the instances of every label in every recording of a study.

    A recording is searched for the labels that it is given, which compete for each stretch. One
    that is given none is searched for all that have an example, or else for whatever repeats. An
    example anywhere teaches every recording with its label. The same input gives the same output.

    Args:
        recordings: by name, anything that `extract` takes. Channels are matched by name.
        labels: by the recording's name, what is known. `Label("squat", 0, samples, count=10)`
            says that it holds about ten squats. An accepted label with no length is a point. A
            label whose examples each lie in an example of one other label is a part of it.
        states: the labels that are states: of any length, and one at a time.
        epoch: in samples. States change only at its multiples.
        gaps: whether time may have no state. None tells it from the bouts that are given.

    Returns:
        For every recording, its accepted and proposed instances, sorted by start.

    Raises:
        InputError: with the recording, the cause and the remedy.
    """
    known = _known_labels(recordings, {} if labels is None else labels)
    hints = {}
    for name, own in known.items():
        with _naming(name):
            recording = as_recording(recordings[name])
            check_labels(LabelledRecording(name, recording, own))
            for count in (label.count for label in own if label.count is not None):
                check_hints(len(recording.values), count=count)
            hints[name] = hints_of(own, len(recording.values))

    roles = _roles(known, states, epoch, gaps)

    @lru_cache(maxsize=1)  # a long recording's features take hundreds of megabytes
    def opened(name: str) -> Search:
        recording, excluded = as_recording(recordings[name]), excluded_of(known[name])
        finder = Finder(masked(recording, excluded))
        sought = with_families(hints[name], roles)
        return Search(name, finder, recording.channels, sought, roles=roles, excluded=excluded)

    def ask(questions: Sequence[Question]) -> list[dict[str, Finding]]:
        answers = {}
        for question in sorted(questions, key=lambda own: own.name):
            with _naming(question.name):
                answers[question] = opened(question.name).answer(question)
        return [answers[question] for question in questions]

    references = learn(choose_panels(_members(hints)), ask) if len(known) > 1 else []
    found = {}
    for name, own in known.items():
        with _naming(name):
            search = opened(name)
            is_told = any(label.status != "excluded" for label in own)
            if not is_told and (shown := shown_labels(references, search.channels)):
                sought = dict.fromkeys(shown, hints[name][DEFAULT_LABEL])
                search = replace(search, hints=with_families(sought, roles))
            found[name] = search.instances(search.propose(references), own)
    return found


def _roles(
    known: Mapping[str, Sequence[Label]], states: object, epoch: object, gaps: bool | None
) -> Roles:
    names: list[Any] = (
        list(states) if isinstance(states, Iterable) else [] if states is None else [states]
    )
    if isinstance(states, str) or not all(isinstance(own, str) for own in names):
        raise InputError("`states` must be a list of labels' names, as in ['walking', 'sitting'].")
    if epoch is not None and not (isinstance(epoch, Real) and 1 <= float(epoch) < float("inf")):
        raise InputError(f"`epoch` is {epoch!r}. Give 1 sample or more, or leave it out.")
    if gaps not in (None, True, False):
        raise InputError(f"`gaps` is {gaps!r}. Give True or False, or leave it out.")
    size = float(epoch) if isinstance(epoch, Real) else None
    roles = roles_of(known, states=names, epoch=size, gaps=gaps)
    check_states(roles, known)
    return roles


def _members(hints: Mapping[str, Mapping[str, Hints]]) -> Iterator[Member]:
    for name, by_label in hints.items():
        for label, own in by_label.items():
            if own.examples or own.has_weak_labels:
                yield Member(name, label, len(own.examples), bool(own.examples and own.reviewed))


def _known_labels(recordings: object, labels: object) -> dict[str, list[Label]]:
    if not isinstance(recordings, Mapping) or not all(isinstance(own, str) for own in recordings):
        raise InputError("`recordings` must map names to recordings, as in {'walk.csv': values}.")
    if not isinstance(labels, Mapping):
        raise InputError("`labels` must map the recordings' names to lists of `Label`.")
    for name, own in labels.items():
        if name not in recordings:
            raise InputError(
                f"`labels` has {name!r}, which is not in `recordings`. Check the name."
            )
        if not isinstance(own, Iterable):
            raise InputError(f"The labels of {name!r} must be a list of `Label`.")
    return {name: list(labels.get(name, ())) for name in recordings}


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}" if name else str(error)) from error

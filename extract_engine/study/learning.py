"""Learn each label from its panel, in a few rounds of questions."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from statistics import mean, median

from .competition import agreement, count_fit, merit
from .panel import Member, has_enough_examples
from .references import Reference
from .search import Finding, Question

ALIKE_LENGTHS = 1.5  # one event at the tempo of different people

# Gives `Search.answer` for each question, in order, or an empty answer if a recording cannot be
# read. The questions do not depend on one another. It may raise to cancel.
Ask = Callable[[Sequence[Question]], Sequence[Mapping[str, Finding]]]
Findings = dict[str, dict[str, Finding]]  # by label, and then by recording
Round = Mapping[str, tuple[Sequence[str], Sequence[Reference]]]  # by label: whom to ask, with what


def learn(panels: Mapping[str, Sequence[Member]], ask: Ask) -> list[Reference]:
    """The study's references. The work is bounded for each label, whatever the study's size.

    With enough examples, the decisions themselves teach, and nothing is searched. With a few, the
    proposals that follow from them teach too, first their own recordings' and then the panel's.
    With none, the panel's best guess teaches.
    """
    settled = {label: own for label, own in panels.items() if has_enough_examples(own)}
    (decided,) = _ask_rounds(
        [{label: (_names(own), ()) for label, own in settled.items()}], ask, False
    )
    references = [reference for label in settled for reference in _references(decided[label])]

    # 1. Each recording with an example is searched alone, or every one if none has.
    unsettled = {label: own for label, own in panels.items() if label not in settled}
    shown = {
        label: [each.name for each in own if each.examples] for label, own in unsettled.items()
    }
    names = {label: _names(own) for label, own in unsettled.items() if shown[label] or len(own) > 1}
    (alone,) = _ask_rounds([{label: (shown[label] or names[label], ()) for label in names}], ask)

    # 2. The rest of the panel learns from the examples, or from each guess in turn.
    rounds: dict[int, dict[str, tuple[list[str], list[Reference]]]] = defaultdict(dict)
    for label, panel in names.items():
        first = _references(alone[label])
        for turn, taught in enumerate([first] if shown[label] else [[own] for own in first]):
            sources = [own.source for own in taught]
            rounds[turn][label] = [name for name in panel if name not in sources], taught
    tried = _ask_rounds(list(rounds.values()), ask)

    # 3. What the panel then finds is the reference.
    for label in (own for own in names if _references(alone[own])):
        if shown[label]:
            references += _references(alone[label]) + _references(_majority(tried[0][label]))
        else:
            references += _best_guess(alone[label], [own[label] for own in tried])
    return references


def _ask_rounds(rounds: Sequence[Round], ask: Ask, is_search: bool = True) -> list[Findings]:
    """In a round, a recording gets one question for all its labels, since they compete."""
    questions = []
    for turn, wanted in enumerate(rounds):
        labels = defaultdict(list)
        for label, (names, _) in wanted.items():
            for name in names:
                labels[name].append(label)
        for name, own in labels.items():
            references = tuple(reference for label in own for reference in wanted[label][1])
            questions.append((turn, Question(name, tuple(own), references, is_search)))
    findings: list[Findings] = [defaultdict(dict) for _ in rounds]
    answers = ask([question for _, question in questions]) if questions else []
    for (turn, question), answer in zip(questions, answers, strict=True):
        for label, finding in answer.items():
            findings[turn][label][question.name] = finding
    return findings


def _majority(learners: Mapping[str, Finding]) -> dict[str, Finding]:
    """A few that reject the examples hold another event.

    If most do, and they find events of one length instead, it is the examples that are untypical.
    """
    dissenting = {name: own for name, own in learners.items() if own.is_dissent}
    if 2 * len(dissenting) > max(2, len(learners)):
        lengths = [median(r.end - r.start for r in own.regions) for own in dissenting.values()]
        if max(lengths) <= ALIKE_LENGTHS * min(lengths):
            return dissenting
    return {name: own for name, own in learners.items() if not own.is_dissent}


def _best_guess(
    alone: Mapping[str, Finding], trials: Sequence[Mapping[str, Finding]]
) -> list[Reference]:
    """The guess with which the others find what they found alone, and as many as expected."""
    best: tuple[float, list[Reference]] = 0, []
    for guess, learners in zip(_references(alone), trials, strict=False):
        followers = {
            name: own for name, own in learners.items() if name in alone and not own.is_dissent
        }
        if not followers:
            continue
        agreed = [agreement(own.regions, alone[name].regions) for name, own in followers.items()]
        fits = [count_fit(own.regions, own.count) for own in followers.values()]
        support = sum(a * b for a, b in zip(agreed, fits, strict=True)) / len(learners)
        panel = {guess.source: alone[guess.source], **followers}
        score = support + sum(merit(own.regions, own.count) for own in panel.values()) / (
            len(learners) + 1
        )
        if score > best[0]:
            best = score, [replace(own, support=mean(agreed)) for own in _references(panel)]
    return best[1]


def _names(panel: Sequence[Member]) -> list[str]:
    return [member.name for member in panel]


def _references(findings: Mapping[str, Finding]) -> list[Reference]:
    return [own.reference for own in findings.values() if own.reference.clips]

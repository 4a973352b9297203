"""Join the two models: the classifier learns from what is known, and the chain has its say."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..core.candidates import Candidates, as_intervals, nearest_overlaps
from ..core.clips import Clip
from ..core.hints import Hints, outside
from ..core.progress import Progress
from ..core.recording import Recording
from ..core.signal import Signal
from ..core.threads import side_by_side
from ..learning.classifier import Votes, classify
from ..learning.lessons import Lesson
from ..learning.measures import Measures, bands_for, make_measures, step_for
from ..matching.matched import Matched
from .borrowing import lent_lengths, lent_lesson
from .decoding import Decoded, decode
from .evidence import gather_evidence
from .guesses import burstiness, bursts_of, first_guess
from .self_teaching import FEWEST_GUESSED, learn_from_guess, likely_lesson, tempered, with_examples
from .weak_labels import fitted_to_weak_labels, passed_over
from .weights import GUESSED, taught

BEYOND_BURSTS = 1.1  # a clear chain of this strength is not worth comparing with the bursts
KEPT_OF_GUESS = 0.9  # the classifier may exchange guessed instances, but not do away with them
OWN_LENGTHS = 4  # an example's length counts so many times as much as a borrowed one
# The classifier never saw the look-alikes of a borrowed event, so the chain's kinship must tell
# them. It is 0.95 or more for the same person and device, and 0.9 or less for another spoken digit.
KINSHIP, SAME_EVENT = (0.5, 0.9, 1.05), (0.75, 0.85, 1)


class Learner:
    """Keeps the recording's measures at the last step that it used."""

    def __init__(self, recording: Recording, signal: Signal) -> None:
        self._recording, self._signal = recording, signal
        self._measures: Measures | None = None

    def measures_for(self, length: float) -> Measures:
        step = step_for(length)
        if self._measures is None or self._measures.step != step:
            self._measures = None  # free the old ones first
            self._measures = make_measures(self._signal, step, bands_for(self._signal, step))
        return self._measures

    def propose(
        self, hints: Hints, chain: Matched, clips: Sequence[Clip], progress: Progress
    ) -> Decoded:
        if clips or (hints.examples and hints.reviewed):
            found = self._as_taught(hints, chain, clips, progress)
        elif _is_settled(chain, hints) and chain.strength > BEYOND_BURSTS:
            return _from_chain(chain, hints)
        else:
            found = self._from_guess(hints, chain, progress)
        return replace(found, candidates=self._sharpened(found.candidates, chain))

    def lessons(
        self, hints: Hints, chain: Matched, clips: Sequence[Clip]
    ) -> tuple[list[Lesson], float]:
        """This recording's and the clips', and the typical length in frames."""
        own = [end - start for start, end in hints.examples] * OWN_LENGTHS
        length = float(np.median([*own, *lent_lengths(self._recording, clips)]))
        measures = self.measures_for(length)
        # A clip that holds nothing but instances leaves the background to be assumed here.
        informed = hints.reviewed or any(clip.typical for clip in clips)
        likely = as_intervals(chain.believed.clip(0))
        assumed = () if informed else outside(likely, hints.samples)
        lent = [lent_lesson(clip, self._recording, self._signal, measures) for clip in clips]
        here = Lesson(measures, hints.examples, hints.background, hints.rejected, assumed)
        return [here, *lent], length / measures.step

    def _as_taught(
        self, hints: Hints, chain: Matched, clips: Sequence[Clip], progress: Progress
    ) -> Decoded:
        lessons, length = self.lessons(hints, chain, clips)
        progress(0.3)
        measures, examples = lessons[0].measures, np.array(hints.examples)
        votes, bursts = side_by_side(
            lambda: classify(lessons, length),
            lambda: bursts_of(measures, examples) if hints.examples else None,
            size=measures.sums.size,
        )
        progress(0.8)
        share = burstiness(bursts, chain) if bursts else 0
        mix = taught(len(hints.examples), sum(len(clip.hints.examples) for clip in clips))

        def decoded(lessons: list[Lesson], votes: Votes) -> Decoded:
            evidence = gather_evidence(lessons, length, votes, chain, bursts, share)
            return decode(evidence, mix, hints)

        found = decoded(lessons, votes)
        if hints.examples or hints.has_weak_labels:
            return found
        # Other recordings know nothing of this person or device, so its likely instances teach too.
        # The first votes keep half the say, or look-alikes would come to vouch for one another.
        if own := likely_lesson(measures, found.candidates, hints):
            lessons = [own, *lessons[1:]]
            again = decoded(lessons, votes.averaged_with(classify(lessons, length)))
            found = replace(again, candidates=tempered(again.candidates, found.candidates))
        return _doubted(found, np.interp(chain.kinship, KINSHIP, SAME_EVENT))

    def _from_guess(self, hints: Hints, chain: Matched, progress: Progress) -> Decoded:
        """No tree judges the guesses that it learned from, so none vouches for itself."""
        guess = first_guess(self.measures_for, chain, hints)
        if _is_settled(chain, hints) and guess.burstiness <= 0.5:
            return _from_chain(chain, hints)
        instances = with_examples(guess.edges, hints)
        # With nothing from the annotator, the classifier would only learn the chain's own errors.
        unaided = not (hints.examples or hints.has_weak_labels or guess.burstiness)
        if len(instances) < FEWEST_GUESSED or unaided:
            return _from_chain(chain, hints)
        typical = float(np.median(np.diff(instances)))
        measures = self.measures_for(typical)
        length = typical / measures.step
        progress(0.5)
        lesson, votes = learn_from_guess(measures, instances, hints, length)
        bursts = bursts_of(measures, np.array(hints.examples or lesson.instances))
        evidence = gather_evidence([lesson], length, votes, chain, bursts, guess.burstiness)
        fewest = int(KEPT_OF_GUESS * (len(lesson.instances) - len(hints.examples)))
        return _doubted(decode(evidence, GUESSED, hints, fewest), guess.trust)

    def _sharpened(self, found: Candidates, chain: Matched) -> Candidates:
        """Where the two agree to a frame, the chain knows the sample."""
        believed = chain.believed
        if self._measures is None or not len(believed):
            return found
        theirs = believed[nearest_overlaps(found.edges, believed)[0]]
        agreed = np.abs(theirs - found.edges) < self._measures.step - 0.5
        return replace(found, edges=np.where(agreed, theirs, found.edges))


def _is_settled(chain: Matched, hints: Hints) -> bool:
    return chain.is_clear(hints) and not passed_over(chain.candidates.instances, hints).any()


def _from_chain(chain: Matched, hints: Hints) -> Decoded:
    found = Decoded(fitted_to_weak_labels(chain.candidates, hints), [], [])
    return found if hints.has_weak_labels else _doubted(found, chain.trust)


def _doubted(found: Decoded, trust: float) -> Decoded:
    """The lattice's chances take it for granted that the right event was learned."""
    own = found.candidates
    return replace(found, candidates=replace(own, confidence=own.confidence * trust))

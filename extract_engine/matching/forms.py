"""An event may have several forms, such as upright and inverted. Each gets a chain of its own."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Interval
from ..core.candidates import nearest_overlaps
from ..core.hints import Hints
from ..core.progress import Progress, no_progress, stage
from .candidates import decided_matches
from .choice import Choice
from .growth import learn_from_examples
from .scales import Scales

MOST_FORMS = 3
MOST_EXAMPLES = 8  # with more, the classifier tells the forms without help
SAME_CUT = 0.8  # intersection over union
EXPLAINED = 0.5  # of the usual score, or of chance if that is more


def grow_forms(scales: Scales, labels: list[Hints], progress: Progress) -> list[list[Choice]]:
    """For each label, its chains."""
    searches = [
        scales.search(hints, hints.example_length, progress=stage(progress, 0, 0))
        for hints in labels
    ]
    return [_split(scales, choice) for choice in learn_from_examples(searches, progress)]


def _split(scales: Scales, joint: Choice) -> list[Choice]:
    hints = joint.search.hints
    if not 1 < len(hints.examples) <= MOST_EXAMPLES or hints.only_borrowed:
        return [joint]
    left = _unexplained(joint, list(hints.examples))
    if 2 * len(left) >= len(hints.examples):
        left, forms = list(hints.examples), []  # it is a blend, and fits no form well
    else:
        forms = [joint]
    while left and len(forms) < MOST_FORMS:
        first, *left = left
        # The other examples are kept out like reviewed stretches, which say nothing against it.
        own = replace(
            hints,
            examples=(first,),
            reviewed=tuple(sorted((*hints.reviewed, *hints.examples))),
            seed=None,
        )
        (form,) = learn_from_examples([scales.search(own, own.example_length)], no_progress)
        forms.append(form)
        left = _unexplained(form, left)
    return forms


def _unexplained(choice: Choice, examples: list[Interval]) -> list[Interval]:
    edges, scores = decided_matches(choice)
    good = edges[scores > EXPLAINED * max(choice.typical_score, choice.model.chance)]
    overlaps = nearest_overlaps(np.reshape(examples, (-1, 2)), good)[1]
    return [
        example for example, overlap in zip(examples, overlaps, strict=True) if overlap < SAME_CUT
    ]

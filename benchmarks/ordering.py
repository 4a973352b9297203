"""How much of a study's remaining work lies in the first third of the order of "Next".

python -m benchmarks.ordering FOLDER
"""

import argparse
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from extract_engine import Recording
from extract_engine.evaluation.metrics import corrections
from extract_engine.evaluation.ordering import order_by_need
from extract_engine.evaluation.summaries import LabelSummary, summarise

from .sampling import OTHERS, STUDIES, Proposed, proposed_study

ORDERS = ("Next", "confidence", "proposals", "best")


def summary_of(own: Proposed) -> LabelSummary:
    recording = Recording(own.values, [str(number) for number in range(own.values.shape[1])])
    proposals = [(*each, sure) for each, sure in zip(own.proposals, own.confidences, strict=True)]
    known = {"examples": own.examples, "proposals": proposals, "expected": own.count}
    return summarise(recording, own.label, **known)


def first_third(work: Sequence[int]) -> float:
    """The recording on the border counts in part, so that a random order holds a third."""
    done = np.cumsum([0, *work])
    return float(np.interp(len(work) / 3, np.arange(len(done)), done) / done[-1])


def shares(study: list[Proposed], summaries: dict[str, list[LabelSummary]]) -> list[float]:
    work = {own.name: corrections(own.proposals, own.truth, 1) for own in study}
    if not any(work.values()):
        return [np.nan] * len(ORDERS)
    orders = (
        [need.recording for need in order_by_need({name: summaries[name] for name in work})],
        sorted(work, key=lambda name: summaries[name][0].confidence),
        sorted(work, key=lambda name: -summaries[name][0].proposals),
        sorted(work, key=lambda name: -work[name]),
    )
    return [first_third([work[name] for name in order]) for order in orders]


def slips_found(study: list[Proposed], summaries: dict[str, list[LabelSummary]]) -> list[bool]:
    """Whether a recording is called unlike its fellows when the sheet gives it another's event.

    It keeps its own proposals, so its count fits and its confidence is as high as it was.
    """
    found, labels = [], sorted({own.label for own in study})
    for own in (own for own in study if not own.examples):
        for label in (label for label in labels if label != own.label):
            slipped = {other.name: summaries[other.name] for other in study}
            slipped[own.name] = [replace(summaries[own.name][0], label=label, expected=None)]
            kinds = {need.recording: need.kind for need in order_by_need(slipped)}
            found.append(kinds[own.name] == "unlike")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    studies = {name: proposed_study(folder / name, sheet=True) for name in STUDIES + OTHERS}
    studies = {  # two suites may use one name for different events
        name: [replace(own, label=f"{name} {own.label}") for own in study]
        for name, study in studies.items()
    }
    summaries = {own.name: [summary_of(own)] for study in studies.values() for own in study}

    def show(name: str, row: Sequence[float]) -> None:
        print(f"{name:24}", *(f"{share:10.2f}" for share in row))

    print(f"{'A random order: 0.33':24}", *(f"{name:>10}" for name in ORDERS))
    for group, names in (("the fourteen", STUDIES), ("the others", OTHERS)):
        rows = [shares(studies[name], summaries) for name in names]
        for name, row in zip(names, rows, strict=True):
            show(name, row)
        show(f"Mean of {group}", np.nanmean(rows, axis=0))
        show("The same as one study", shares([o for n in names for o in studies[n]], summaries))
        print()
    slips = [found for study in studies.values() for found in slips_found(study, summaries)]
    unlike = sum(need.kind == "unlike" for need in order_by_need(summaries))
    print(f"Called unlike their fellows: {np.mean(slips):.2f} of {len(slips)} with a wrong event,")
    print(f"and {unlike / len(summaries):.2f} of {len(summaries)} with their own.")
    stored = list(summaries.values())
    large = {str(number): stored[number % len(stored)] for number in range(5000)}
    start = time.process_time()
    order_by_need(large)
    print(f"Ordering 5,000 recordings takes {time.process_time() - start:.2f} s.")


if __name__ == "__main__":
    main()

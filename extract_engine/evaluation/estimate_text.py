"""The estimates from a checked sample, in plain words."""

import math

from .estimates import Count, Estimate, Findings

METHOD = (
    "The unreviewed time was cut into stretches of about two proposals, empty time included. "
    "Stretches were drawn at random, each with the same chance and spread over the recordings, and "
    "a person reviewed them while the proposals held still. A proposal counts as right if it and "
    "the final instance share half of the time that they cover together, an instance as missed if "
    "no proposal is right for it, and an edge as off if it was moved by over a tenth of the "
    "instance's length. The rates in the sample are carried over to what was not checked. Each "
    "range is a 95% interval. Errors come in clusters, so its width follows from how much the "
    "stretches differ and, for recordings that the sample did not reach, how much the recordings "
    "do. It also allows for one more stretch or recording that is wholly wrong, so a sample with "
    "no error does not show that there is none. The person's decisions are taken as the truth."
)


def describe_sample(findings: Findings) -> str:
    """What was checked."""
    text = (
        f"Checked: {_some(findings.overall.checked, 'proposal')} in "
        f"{_some(findings.stretches, 'stretch', 'stretches')} of "
        f"{_some(findings.recordings, 'recording')}"
    )
    if not findings.other_stretches:
        return f"{text}. That is all that was unreviewed."
    return f"{text}, drawn at random. Each range is a 95% interval."


def describe_estimate(findings: Findings, own: Estimate) -> list[str]:
    """Sentences about one of `findings.labels`, or about `findings.overall`."""
    missed = f"{_some(own.missed.seen, 'instance was', 'instances were')} missed"
    if own.checked:
        sentences = [
            f"In the sample, {own.right.seen:,} of {_some(own.checked, 'proposal')} "
            f"{'was' if own.right.seen == 1 else 'were'} right, {missed} and "
            f"{_some(own.edges_off.seen, 'edge was', 'edges were')} off."
        ]
    else:
        sentences = [f"The sample held no proposal, and {missed} in it."]
    if not findings.other_stretches:
        return sentences
    if own.others:
        sentences.append(_right(own))
    sentences.append(f"Instances missed elsewhere: {_range(own.missed)}.")
    if own.others and own.checked:
        sentences.append(f"Edges off elsewhere: {_range(own.edges_off)}.")
    if own.others:
        sentences.append(_more(findings, own))
    return sentences


def _right(own: Estimate) -> str:
    others, right = _some(own.others, "other proposal"), own.right
    if right.likely is None:
        return f"Nothing is known yet about the {others}."
    # Rounded outwards, so that 100% is never the lower bound.
    low, high = 100 * right.low // own.others, math.ceil(100 * right.high / own.others)
    if right.seen == own.checked and not low:
        return f"That is too few to say how many of the {others} are right."
    if right.seen == own.checked:
        return f"Of the {others}, at least {low}% are right ({right.low:,} or more)."
    likely = min(round(100 * right.likely / own.others), 99)
    return (
        f"Of the {others}, about {likely}% are right: between {low}% and {high}% "
        f"({right.low:,} to {right.high:,})."
    )


def _range(count: Count) -> str:
    if not count.seen:
        return f"up to {count.high:,}"
    return f"about {count.likely:,}, between {count.low:,} and {count.high:,}"


def _more(findings: Findings, own: Estimate) -> str:
    within = f"to within {_some(round(100 * findings.margin, 2), 'percentage point')}"
    if not own.more:
        return f"The share that is right is known {within}."
    if not own.checked:
        return "Check more stretches to reach them."
    if own.more >= findings.overall.others:
        return f"No sample would tell the share that is right {within}: review the rest."
    rounded = math.ceil(own.more / (step := 10 ** max(0, len(str(own.more)) - 2))) * step
    kind = " of all labels" * (own.label is not None and len(findings.labels) > 1)
    more = _some(rounded, "more proposal")
    return f"To know the share that is right {within}, check about {more}{kind}."


def _some(count: float, one: str, many: str = "") -> str:
    return f"{count:,.10g} {one if count == 1 else many or f'{one}s'}"

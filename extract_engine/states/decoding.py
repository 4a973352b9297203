"""From each frame's evidence to the chance of each state, given how states last and follow.

A state is a row of phases, each of which may last any time. So its length has a hump and a long
tail, and a bout can begin unlike it ends.
"""

import numpy as np

from ..core.arrays import Floats
from ..core.kernels import kernel


def posteriors(evidence: Floats, leaving: Floats, following: Floats) -> Floats:
    """Frames × states × phases, like `evidence`, by the forward-backward algorithm.

    `leaving` is each state's chance to leave a phase at a frame, and `following` is states ×
    states, with rows that sum to 1. No frame's evidence may be 0 for every state.
    """
    chances = _forward(evidence, leaving, following)
    _weigh_by_what_follows(chances, evidence, leaving, following)
    return chances


@kernel
def _forward(evidence: Floats, leaving: Floats, following: Floats) -> Floats:
    frames, states, phases = evidence.shape
    chances = np.empty(evidence.shape, np.float32)
    now, before = np.ones((states, phases)), np.ones((states, phases))
    for t in range(frames):
        total = 0.0
        for state in range(states):
            arriving = 0.0
            for other in range(states):
                arriving += before[other, -1] * leaving[other] * following[other, state]
            for phase in range(phases):
                own = before[state, phase] * (1 - leaving[state]) + arriving if t else 1.0
                arriving = before[state, phase] * leaving[state]
                now[state, phase] = (own + 1e-30) * evidence[t, state, phase]
                total += now[state, phase]
        for state in range(states):
            for phase in range(phases):
                chances[t, state, phase] = before[state, phase] = now[state, phase] / total
    return chances


@kernel
def _weigh_by_what_follows(
    chances: Floats, evidence: Floats, leaving: Floats, following: Floats
) -> None:
    frames, states, phases = evidence.shape
    now, joint = np.empty((states, phases)), np.empty((states, phases))
    after = np.ones((states, phases))  # the next frame's evidence, and all that follows it
    for t in range(frames - 1, -1, -1):
        total = scale = 0.0
        for state in range(states):
            onward = 0.0
            for other in range(states):
                onward += following[state, other] * after[other, 0]
            for phase in range(phases - 1, -1, -1):
                own = after[state, phase] * (1 - leaving[state]) + onward * leaving[state] + 1e-30
                onward = after[state, phase]
                now[state, phase] = own * evidence[t, state, phase]
                joint[state, phase] = own * chances[t, state, phase]
                total, scale = total + joint[state, phase], scale + now[state, phase]
        for state in range(states):
            for phase in range(phases):
                after[state, phase] = now[state, phase] / scale
                chances[t, state, phase] = joint[state, phase] / total

"""How far to trust a pattern, and each match of it."""

import numpy as np

from ..arrays import Floats
from .learning import Learned


def is_real(learned: Learned) -> bool:
    return True


def confidences(learned: Learned) -> Floats:
    return 1 / (1 + np.exp(-4 * (learned.choice.scores / max(learned.choice.typical, 0.1) - 0.6)))

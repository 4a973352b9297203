"""Which suites are held out together, and the rankers that were trained without them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from extract_engine.proposing import rankers

# Each fold is scored by rankers that were trained on the others. Suites of one source go together.
FOLDS = (
    "digits multi_digits field_breaths field_saccades field_robot "
    "wide_gym wide_showers wide_speech",
    "gestures_imu multi_gestures long_gestures field_fridge field_heart_sounds field_calls "
    "wide_ludb points_ecg wide_freezing wide_storytelling states_storytelling",
    "ecg_qt multi_ecg birdsong field_chewing field_physio wide_occupancy wide_surgery "
    "states_surgery states_activities",
    "dishwasher_tracebase multi_dishwasher long_dishwasher ucr gait field_steps field_spindles "
    "wide_rehab wide_singing",
)
FOLD_OF = {name: fold for fold, names in enumerate(FOLDS) for name in names.split()}


def fold_of(suite: str) -> int:
    """A generated suite has a number after its name."""
    return FOLD_OF[suite] if suite in FOLD_OF else int(suite.split()[-1]) % len(FOLDS)


@contextmanager
def held_out(folds: Path | None, suite: str) -> Iterator[None]:
    """The engine then uses rankers that never saw this suite. With None, it uses its own."""
    with patch.object(rankers, "FOLDER", folds / str(fold_of(suite)) if folds else rankers.FOLDER):
        rankers.ranker.cache_clear()
        yield
    rankers.ranker.cache_clear()

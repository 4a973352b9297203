import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from extract_engine.evaluation.agreement import Agreement

SAMPLES = 150
regions = st.lists(
    st.tuples(st.integers(0, 100), st.integers(1, 40)).map(lambda own: (own[0], sum(own))),
    max_size=4,
)


@given(st.dictionaries(st.sampled_from([1, 2]), st.tuples(regions, regions)))
def test_kappa_is_that_of_the_samples_counted_one_by_one(labels):
    kinds = np.zeros((2, SAMPLES), int)
    for label, sides in labels.items():
        for row, own in zip(kinds, sides, strict=True):
            for start, end in own:
                row[start:end] |= label
    agreed = np.mean(kinds[0] == kinds[1])
    chance = sum(np.mean(kinds[0] == kind) * np.mean(kinds[1] == kind) for kind in range(4))
    agreement = Agreement()
    agreement.add(labels, (0, SAMPLES))
    assert agreement.kappa == (
        None if chance == 1 else pytest.approx((agreed - chance) / (1 - chance))
    )


def test_edge_differences_are_medians_over_the_pairs_of_all_recordings():
    agreement = Agreement()
    agreement.add({"a": ([(0, 100)], [(500, 600)])}, (0, 1000))
    assert agreement.edge_differences is None
    agreement.add({"a": ([(0, 100), (200, 300)], [(2, 90), (196, 300)])}, (0, 1000))
    assert agreement.edge_differences == (3, 5)

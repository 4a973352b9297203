from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from extract_engine.evaluation.metrics import Tally, corrections, iou, tally, tally_marks

REGIONS = st.lists(
    st.tuples(st.integers(0, 20), st.integers(1, 10)).map(lambda pair: (pair[0], sum(pair))),
    max_size=4,
)


def test_iou_of_half_open_regions():
    assert iou((0, 10), (5, 15)) == pytest.approx(1 / 3)
    assert iou((0, 10), (10, 20)) == 0


@given(REGIONS, REGIONS, st.sampled_from([0.25, 0.5]))
def test_the_match_count_is_the_best_of_all_pairings(proposed, truth, threshold):
    fewer, more = sorted((proposed, truth), key=len)
    counts = [
        sum(iou(*pair) >= threshold for pair in zip(fewer, order, strict=True))
        for order in permutations(more, len(fewer))
    ]
    assert tally(proposed, truth, threshold).matched == max(counts)


def test_counts_are_pooled():
    pooled = Tally(1, 2, 1) + Tally(2, 2, 5)
    assert (pooled.precision, pooled.recall, pooled.f1) == (0.75, 0.5, 0.6)
    assert Tally().f1 == 0


def test_a_proposal_holds_at_most_one_mark():
    assert tally_marks([(0, 10), (20, 30)], [3, 5, 30]) == Tally(1, 2, 3)


def test_corrections_count_edges_misses_and_false_proposals():
    truth = [(0, 100), (200, 300), (400, 500)]
    assert corrections(truth, truth) == 0
    assert corrections([], truth) == 6
    assert corrections([(10, 90), (200, 320), (600, 700)], truth) == 0 + 1 + 2 + 1

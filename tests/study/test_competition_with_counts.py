from extract_engine.core.result import Region
from extract_engine.study.competition import own_wins


def regions(length, confidence):
    return [Region(start, start + length, confidence) for start in range(0, 1000, 100)]


def test_a_borrowed_search_that_only_fills_the_count_loses_to_the_own():
    assert own_wins(regions(90, 0.4), regions(20, 0.1), 10)
    assert not own_wins(regions(90, 0.9), regions(20, 0.4), 10)

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from extract_engine.workspace.views.signal import envelope, nearest_extremum, timeline
from tests.stocked import plant


@given(st.lists(st.floats(-9, 9) | st.just(np.nan), min_size=1, max_size=60), st.integers(1, 70))
def test_the_envelope_loses_no_peak_and_keeps_gaps(values, step):
    parts = [values[start : start + step] for start in range(0, len(values), step)]
    present = [[value for value in part if not np.isnan(value)] or [np.nan] for part in parts]
    bins = envelope([np.array(values)], (0, len(values)), step)
    np.testing.assert_array_equal(bins[0], [[min(part), max(part)] for part in present])


def test_the_timeline_has_both_sides_of_a_pause(bench, workspace):
    rows = [f"{n / 10 + 500 * (n >= 60):.1f},{n * n % 7}.5" for n in range(100)]
    entry = plant(workspace, content="\n".join(["time,level", *rows]).encode())
    clock = timeline(bench.recording(entry.id))
    assert clock["pauses"] == [60]
    np.testing.assert_allclose(np.interp([59, 60], clock["samples"], clock["seconds"]), [5.9, 506])


def test_an_edge_snaps_to_the_peak_and_not_to_a_ripple():
    values = np.zeros((100, 1))
    values[[48, 56], 0] = 0.1, 3
    assert nearest_extremum(values[:, 0], 50, 10) == 56
    assert nearest_extremum(values[:, 0], 20, 10) == 20

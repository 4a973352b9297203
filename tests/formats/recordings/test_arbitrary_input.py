import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from extract_engine import InputError, Recording
from extract_engine.formats.labels.importing import is_label_file, read_labels

NAMES = [
    "time",
    "t",
    "date",
    "x",
    "label",
    "marker",
    "series",
    "value",
    "index",
    "start",
    "end",
    "duration",
    "status",
    "onset",
]
CELLS = [
    *("", " ", "0", "1", "2", "7", "-3", "0.5", "1,5", "1,234", "1e400", "1e-320", "nan", "inf"),
    *("1700000000", "9223372036854775807", "-9223372036854775808", "5 kg", "\u0663", "\uff11"),
    *("2024-01-02", "01/02/2024", "31.12.99", "2024-13-45", "0001-01-01", "9999-12-31 23:59:59"),
    *(
        "2024-01-02T03:04:05Z",
        "2024-01-02 03:04+99",
        "12:30",
        "25:61:61.5",
        "1:02 PM",
        "Jan 5 2024",
    ),
    *("a", "b", "weak", '"', '"a"', "#", "#N/A", "=1", "é", "\0"),
]


@st.composite
def table_like(draw):
    """Random bytes seldom get past the first check. These tables reach the later ones."""
    width, height = draw(st.integers(1, 4)), draw(st.integers(0, 8))
    columns = []
    for _ in range(width):
        pool = draw(st.lists(st.sampled_from(CELLS), min_size=1, max_size=4))
        cells = st.lists(st.sampled_from(pool), min_size=height, max_size=height)
        columns.append([draw(st.sampled_from(NAMES + CELLS[:3])), *draw(cells)])
    separator = draw(st.sampled_from(",;\t "))
    return "\n".join(map(separator.join, zip(*columns, strict=True))).encode()


contents = st.one_of(st.binary(max_size=200), st.text().map(str.encode), *[table_like()] * 4)


@settings(max_examples=400)
@given(contents)
def test_any_bytes_give_a_recording_or_an_input_error(read, content):
    try:
        recording = read(content)
    except InputError:
        return
    assert recording.values.shape[1] == len(recording.channels) > 0
    assert not np.isinf(recording.values).any()
    assert recording.rate is None or 0 < recording.rate < np.inf
    if clock := recording._clock:
        assert len(clock.stamps) == len(clock.seconds) == len(recording.values) + 1
        assert (np.diff(clock.seconds) > 0).all()


@settings(max_examples=300)
@given(contents)
def test_any_bytes_give_labels_or_an_input_error(saved, content):
    assert is_label_file(saved(content)) in (True, False)
    try:
        labels = read_labels(saved(content), Recording(np.zeros((50, 1)), ["x"], 10.0)).labels
    except InputError:
        return
    assert all(0 <= label.start <= label.end <= 50 for label in labels)

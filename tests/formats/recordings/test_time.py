from datetime import datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose

from extract_engine import InputError
from extract_engine.core.recording import time_text
from extract_engine.formats.recordings.timing.lookup import (
    pauses,
    region_seconds,
    region_times,
    sample_at,
)


def table(stamps, name="time"):
    return "\n".join([f"{name};x", *(f"{stamp};{n * n % 11}" for n, stamp in enumerate(stamps))])


def dates(spelling, start="2024-02-29 23:59:58", step=1.0, count=4):
    first = datetime.fromisoformat(start)
    return [(first + timedelta(seconds=n * step)).strftime(spelling) for n in range(count)]


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S",
        "%Y-%m-%d %H:%M:%S.%f",
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%dT%H:%M:%S+05:30",
        "%Y-%m-%d %H:%M:%S -0800",
        "%Y-%m-%d %H:%M:%S UTC",
        "%Y/%m/%d %H:%M:%S,%f",
        "%d.%m.%Y %H:%M:%S",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%y.%m.%d %H:%M:%S",
        "%d-%b-%Y %H:%M:%S",
        "%b %d, %Y %H:%M:%S",
        "%H:%M:%S",
        "%H:%M:%S:%f",
        "%I:%M:%S %p",
    ],
)
def test_stamps_past_midnight_keep_their_spelling(read, spelling):
    stamps = dates(spelling, count=5)
    recording = read(table(stamps[:4], "when"))
    assert (recording.channels, recording.rate, recording.warnings) == (["x"], 1, [])
    assert [time_text(recording, n) for n in range(5)] == stamps
    assert [sample_at(recording, stamp) for stamp in stamps] == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("name", "stamps", "rate", "end"),
    [
        ("timestamp", ["1700000000.00", "1700000000.01", "1700000000.02"], 100, "1700000000.03"),
        ("timestamp", [1700000000000 + 20 * n for n in range(3)], 50, "1700000000060"),
        ("ts", [1700000000000000 + 500 * n for n in range(3)], 2000, "1700000000001500"),
        ("time", [1700000000000000001 + 100 * n for n in range(3)], 1e7, "1700000000000000301"),
        ("time_ms", [0, 4, 8], 250, "12"),
        ("Date", [45356, 45357, 45358], 1 / 86400, "45359"),
        ("created", [1700000000, 1700000001, 1700000002], 1, "1700000003"),
        ("time (s)", [1700000000000 + 20 * n for n in range(3)], 50, "1700000000060"),
        ("millis", [0, 4, 8], 250, "12"),
        ("t", ["0,0", "0,1", "0,2"], 10, "0.3"),
        ("elapsed", ["00:59.0", "00:59.5", "01:00.0"], 2, "01:00.5"),
        ("day", ["2024-02-27", "2024-02-28", "2024-02-29"], 1 / 86400, "2024-03-01"),
    ],
)
def test_units_and_full_precision(read, name, stamps, rate, end):
    recording = read(table(stamps, name))
    assert recording.rate == pytest.approx(rate, rel=1e-9)
    assert time_text(recording, 1) == str(stamps[1]).replace(",", ".")
    assert time_text(recording, 3) == end


@pytest.mark.parametrize(
    ("name", "spelling", "third"),
    [
        ("timestamp", "%Y%m%d%H%M%S", "2024-03-01T00:00:00"),
        ("timestamp", "%Y%m%dT%H%M%SZ", "2024-03-01T00:00:00Z"),
        ("time", "%a %b %d %H:%M:%S %Y", "01 Mar 2024 00:00:00"),
        ("time", "%a, %d %b %Y %H:%M:%S GMT", "01 Mar 2024 00:00:00 GMT"),
        ("time", "0 days %H:%M:%S", "00:00:00"),
        ("date;time", "%Y%m%d;%H:%M:%S", "2024-03-01 00:00:00"),
        ("Year;Month;Day;Hour;Minute;Second", "%Y;%m;%d;%H;%M;%S", "2024-03-01T00:00:00"),
    ],
)
def test_rarer_spellings_are_rewritten(read, name, spelling, third):
    recording = read(table(dates(spelling), name))
    assert (recording.channels, recording.rate, time_text(recording, 2)) == (["x"], 1, third)


def test_rounded_stamps_give_the_true_rate(read):
    assert read(table(f"{n / 204.8:.3f}" for n in range(2000))).rate == 204.8


def test_separate_date_and_time_columns(read):
    recording = read(table(dates("%d.%m.%Y;%H:%M:%S"), "Date;Time"))
    assert (recording.channels, recording.rate) == (["x"], 1)
    assert time_text(recording, 2) == "01.03.2024 00:00:00"


@pytest.mark.parametrize(
    "stamps",
    [
        [f"2024-03-31 {time}" for time in ("01:00", "01:30", "03:00", "03:30", "04:00")],
        [f"2024-10-27 {time}" for time in ("02:00", "02:30", "02:00", "02:30", "03:00")],
        [
            f"2024-10-27T{time}"
            for time in ("02:00+02", "02:30+02", "02:00+01", "02:30+01", "03:00+01")
        ],
    ],
)
def test_a_daylight_saving_change_keeps_order_and_step(read, stamps):
    recording = read(table(stamps))
    assert recording.values[:, 0].tolist() == [0, 1, 4, 9, 5]
    assert_allclose(np.diff(recording._clock.seconds), 1800)
    assert time_text(recording, 2) == stamps[2]


def test_an_hour_lost_on_another_day_is_a_pause(read):
    stamps = [f"2024-06-05 {time}" for time in ("01:58", "01:59", "03:00", "03:01", "03:02")]
    recording = read(table(stamps))
    assert pauses(recording).tolist() == [2]
    assert region_times(recording, 0, 2) == ("2024-06-05 01:58", "2024-06-05 02:00")
    assert region_seconds(recording, 0, 2) == (0, 120)
    assert sample_at(recording, "2024-06-05 02:00") == 2


@pytest.mark.parametrize(
    ("stamps", "values", "warning"),
    [
        ([0.3, 0.2, 0.1, 0.0], [9, 4, 1, 0], "reversed"),
        ([0.0, 0.2, 0.1, 0.3], [0, 4, 1, 9], "line 4. The rows were sorted"),
        ([0.0, "?", 0.1, 0.2], [0, 4, 9], "no valid time, first at line 3"),
        ([n % 10 / 10 for n in range(20)], [n * n % 11 for n in range(20)], "starts again"),
        ([0.0, 0.1, 0.1, 0.2], [0, 1, 4, 9], "repeated"),
    ],
)
def test_disorder_is_mended_and_reported(read, stamps, values, warning):
    recording = read(table(stamps))
    assert recording.values[:, 0].tolist() == values
    assert warning in recording.warnings[0]
    assert (np.diff(recording._clock.seconds) > 0).all()


def test_stamps_coarser_than_the_samples(read):
    recording = read(table(dates("%Y-%m-%d %H:%M:%S", step=0.05, count=190)))
    assert (len(recording.values), recording.rate) == (190, 20)


def test_samples_stamped_in_packets_are_even(read):
    recording = read(table(f"{n // 5 * 0.05 + n % 5 * 0.0001:.4f}" for n in range(1000)))
    assert recording.rate == pytest.approx(100, rel=0.01)
    assert len(pauses(recording)) == 0


def test_steps_with_no_usual_size_give_no_rate(read):
    stamps = np.cumsum([1, 1, 40, 1, 2, 90, 1, 1] * 5)
    recording = read(table(stamps, "time (s)"))
    assert recording.rate is None
    assert_allclose(recording._clock.seconds[:-1], stamps - 1)


def test_a_number_with_no_unit_is_reported_and_can_be_settled(read):
    content = table([0, 20, 40])
    assert "names no unit" in read(content).warnings[0]
    for settled in (read(content, time_unit="ms"), read(content, rate=50)):
        assert (settled.rate, settled.warnings) == (50, [])


def test_with_no_time_the_rate_may_be_given(read):
    assert time_text(read("x\n1\n5\n2\n"), 2) == ""
    assert time_text(read("x\n1\n5\n2\n", rate=4), 2) == "0.5"


def test_a_time_in_name_alone_is_a_channel(read):
    content = "T,reaction time\n" + "".join(f"{20 + n // 9},{n % 4}\n" for n in range(30))
    assert read(content).channels == ["T", "reaction time"]


def test_an_even_first_column_with_no_name_is_time_unless_refused(read):
    content = "".join(f"{n / 10},{n % 4}\n" for n in range(30))
    assert read(content).rate == 10
    assert read(content, time_column="none").values.shape == (30, 2)


def test_choosing_the_time_column(read):
    content = "x,pos,state\n4,0.5,a\n1,1.0,b\n3,1.5,a\n"
    assert read(content, time_column="pos").rate == 2
    with pytest.raises(InputError, match="'state' does not hold times"):
        read(content, time_column="state")

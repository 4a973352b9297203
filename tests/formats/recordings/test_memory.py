"""No file may end the process that reads it."""

import gzip
import subprocess
import sys
import tracemalloc

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from extract_engine import InputError, read_recording
from extract_engine.formats import limits
from extract_engine.formats.isolation import isolated

UNDER_A_CAP = """
import resource, sys, psutil
from extract_engine import InputError, read_recording
read_recording(sys.argv[1])
cap = psutil.Process().memory_info().vms + 2**30
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[2:]:
    try:
        print(read_recording(path).channels)
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
def test_small_files_that_unfold_hugely_leave_the_process_alive(saved, tmp_path):
    paths = [tmp_path / name for name in ("repeated", "far")]
    texts = pl.Series(["words " * 20_000], dtype=pl.Categorical).gather(np.zeros(60_000, int))
    frame = pl.DataFrame({"x": np.arange(60_000) % 7 * 1.5, "text": texts})
    frame.write_parquet(paths[0], statistics=False)
    with xlsxwriter.Workbook(paths[1]) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 2)
    paths.append(saved(gzip.compress(b"1,2\n" * 2**20) * 700, "packed"))
    arguments = [sys.executable, "-c", UNDER_A_CAP, saved("a\n1\n5\n"), *paths]
    repeated, far, packed = subprocess.check_output(arguments, text=True).splitlines()
    assert repeated == "['x']" or "more memory than is free" in repeated
    assert "a workbook" in far
    assert ("the limit is" in packed or "GB of memory" in packed, "close" in packed) == (
        True,
        False,
    )


def test_packed_text_is_counted_before_it_is_kept(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_VALUES", 10**7)
    content = gzip.compress(b"1,2\n" * 2**20) * 200
    tracemalloc.start()
    with pytest.raises(InputError, match="limit is 10,000,000"):
        read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100 * 2**20


def test_text_that_would_not_fit_is_refused(saved, monkeypatch):
    monkeypatch.setattr(limits, "free_memory", lambda: limits.SPARE_BYTES + 2**25)
    with pytest.raises(InputError, match="GB of memory"):
        read_recording(saved("1,2\n5,3\n" * 500_000))


@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "MAX_VALUES"])
def test_a_fixed_limit_is_told_before_any_lack_of_memory(read, monkeypatch, limit):
    monkeypatch.setattr(limits, "free_memory", lambda: 0)
    monkeypatch.setattr(limits, limit, 2**25 if limit == "MAX_UNPACKED_BYTES" else 2**24)
    with pytest.raises(InputError, match="the limit"):
        read(gzip.compress(b"1,2\n" * 2**20) * 9)


def test_a_reader_that_crashes_is_replaced():
    with pytest.raises(InputError, match="damaged"):
        isolated("a test", "os:_exit", 1)
    assert isolated("a test", "math:sqrt", 9) == 3

import errno
import runpy
import tempfile

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

SOURCE = """
from extract_engine.core.kernels import kernel

@kernel
def times(number):
    return {} * number
"""


@pytest.fixture
def define(tmp_path, monkeypatch):
    """Gives the kernel as a new process would find it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    path = tmp_path / "source.py"

    def run(factor=None):
        if factor:
            path.write_text(SOURCE.format(factor))
        return runpy.run_path(str(path), run_name=__name__)["times"]

    return run


def fail(code):
    def failing(*_, **__):
        raise OSError(code, "cannot write")

    return failing


def test_a_kernel_is_cached(define):
    assert define(2)(3) == 6
    again = define()
    assert (again(3), again.stats.cache_hits.total()) == (6, 1)


def test_a_kernel_runs_where_no_folder_can_be_written_to(define, monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", fail(errno.EROFS))  # how Numba tries a folder
    times = define(2)
    assert (times(3), times.stats.cache_path) == (6, None)


def test_a_kernel_runs_on_a_full_disk_and_older_code_does_not_come_back(define, monkeypatch):
    define(2)(3)
    with monkeypatch.context() as patch:
        patch.setattr(IndexDataCacheFile, "_save_data", fail(errno.ENOSPC))
        assert define(10)(3) == 30
    assert define()(3) == 30


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_kernel_runs_when_its_cache_is_cut_off(define, tmp_path, suffix):
    define(2)(3)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:10])
    assert define()(3) == 6

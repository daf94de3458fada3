"""Readers in a process of their own."""

import os
import sys
import time

import pytest

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading import isolation
from wmwssp_widgets.reading.isolation import isolated


def test_what_a_reader_prints_is_no_part_of_its_result():
    assert isolated(os.write, 1, b"noise") == 5


def test_an_error_is_passed_on():
    with pytest.raises(ZeroDivisionError):
        isolated(divmod, 1, 0)


def test_a_crash_ends_only_the_reader():
    with pytest.raises(RuntimeError, match="crashed"):
        isolated(os._exit, 134)


def test_a_reader_that_hangs_is_stopped(monkeypatch):
    monkeypatch.setattr(isolation, "MAX_READER_SECONDS", 0.2)
    with pytest.raises(InputError, match=r"limit of 0\.2 seconds"):
        isolated(time.sleep, 600)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps the memory")
def test_a_reader_cannot_take_all_memory():
    with pytest.raises(MemoryError):
        isolated(bytes, 3 * 2**30)

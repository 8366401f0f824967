from contextlib import contextmanager

import pytest
from boards import QuickBoard

from tctool._cli import _sensor_options


@pytest.fixture
def board(host, monkeypatch):
    """A Pico's stand-in on CPython, which the commands reach by any port's name."""
    quick = QuickBoard(host)

    @contextmanager
    def connect(port, before_stopping):
        before_stopping()
        yield quick

    monkeypatch.setattr(_sensor_options, "connect", connect)
    return quick

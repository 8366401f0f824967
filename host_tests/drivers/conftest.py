import os
from types import SimpleNamespace

import pytest


@pytest.fixture
def on_processor(rig, monkeypatch):
    """A function that makes the rig's runtime name another board."""

    def pretend(machine):
        uname = ("", "", "", "", machine)
        if rig.runtime == "cpython":
            monkeypatch.setattr(os, "uname", lambda: uname)
        else:
            rig.use_modules(os=SimpleNamespace(uname=lambda: uname))

    return pretend

import pytest

from dev.rig import Rig


@pytest.fixture
def host():
    """CPython alone, for what does not depend on the runtime."""
    with Rig() as opened:
        yield opened

import pytest

from dev.rig import RIGS, Rig


@pytest.fixture(params=RIGS, ids="-".join)
def rig(request):
    """Each runtime in turn, with the bus classes that it meets in the field."""
    with Rig(*request.param) as opened:
        yield opened


@pytest.fixture
def host():
    """CPython alone, for what does not depend on the runtime."""
    with Rig() as opened:
        yield opened

import pytest
from kernels import PAIRS, Kernel


@pytest.fixture(scope="session", params=PAIRS, ids="-".join)
def kernel(request, tmp_path_factory):
    """Each runtime in turn, with each kernel that it can have."""
    return Kernel(*request.param, tmp_path_factory.mktemp("kernel"))

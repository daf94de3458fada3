import pytest

import wmwssp_widgets as wmw


@pytest.fixture(scope="session")
def pair():
    """The reference and the treatment of one of the paper's examples."""
    return lambda name: (wmw.example(name).reference, wmw.example(name).treatment)

import pytest

from sfuc.kernels import always_compiled


@pytest.fixture(autouse=True)
def compiled():
    """Many small cases run faster compiled; test_kernels.py holds the interpreter to the same."""
    with always_compiled():
        yield

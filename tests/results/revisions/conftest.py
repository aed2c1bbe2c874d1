import pytest


@pytest.fixture(autouse=True)
def _on_one_day(one_day):
    pass

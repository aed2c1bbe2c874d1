import pytest

from tests.api.calling import Caller


@pytest.fixture
def api(owner):
    return Caller(owner)


@pytest.fixture
def anyone(db):
    return Caller()

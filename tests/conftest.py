import pytest

from tests import making

pytest_plugins = ["tests.browsing"]


@pytest.fixture
def owner(db):
    return making.organizer()


@pytest.fixture
def draft(owner):
    return making.draft(owner)


@pytest.fixture
def opened(owner):
    return making.opened(owner)


@pytest.fixture
def owner_client(client, owner):
    return making.signed_in(owner, client)

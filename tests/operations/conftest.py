import shutil

import pytest
from django.db import connection

from tests import making
from tests.operations.servers import POSTGRESQL, Process, postgresql_url, scratch_database


@pytest.fixture
def owner(transactional_db):
    return making.organizer()


@pytest.fixture
def database_url(transactional_db):
    """The test's own database, as another process would name it."""
    name = connection.settings_dict["NAME"]
    return postgresql_url(name) if POSTGRESQL else f"sqlite:///{name}"


@pytest.fixture
def empty_database_url(tmp_path):
    with scratch_database(tmp_path) as url:
        yield url


@pytest.fixture(scope="session")
def collected(tmp_path_factory):
    """Static files as the first server left them, which spares the others compressing them again."""
    return tmp_path_factory.mktemp("collected")


@pytest.fixture
def start(database_url, collected, tmp_path):
    """Starts a command on the test's database. Each `machine` is a data folder of its own."""
    started = []

    def start_command(*arguments, machine="first", wait=True, **settings):
        folder = tmp_path / machine
        if not folder.exists():
            shutil.copytree(collected, folder)
        shared = {
            "DATABASE_URL": database_url,
            "COLLECTIVE_SECRET_KEY": "a key that all of this test's machines share, 0123456789",
            "DJANGO_SETTINGS_MODULE": "tests.operations.gated",
            "GATES": str(tmp_path),
        }
        process = Process(folder, *arguments, **shared | settings)
        started.append(process)
        if wait and process.ready() and "serve" in arguments:
            process.wait_for_warm_up()
            if not any(collected.iterdir()):
                shutil.copytree(folder / "static", collected / "static")
                shutil.copy(folder / "static-stamp", collected)
        return process

    yield start_command
    for process in started:
        process.kill()
        print(process.output)


@pytest.fixture
def serve(start):
    return lambda **settings: start("serve", "--port", 0, **settings)

"""What must be in place before the site or a worker starts. Any number of machines may do it at once."""

import fcntl
import hashlib
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles.finders import get_finders
from django.core.management import call_command
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.executor import MigrationExecutor
from django.utils.crypto import salted_hmac

from collective.background.queues import QUEUES
from collective.errors import InputError
from collective.models import ONLY_ROW, Installation

logger = logging.getLogger(__name__)

_ADVISORY_LOCK = int.from_bytes(b"start-up")
_UNUSED_STATIC_FILES = ["rest_framework"]


@contextmanager
def startup_lock() -> Iterator[None]:
    """Waits until no other process, on any machine, is preparing this database."""
    if connection.vendor == "sqlite":
        with _file_lock(Path(f"{connection.settings_dict['NAME']}-start")):
            yield
        return
    # The lock has a connection to itself, which the work inside cannot close. It belongs to a transaction,
    # since PgBouncer would keep a session's lock for ever, and those who wait hold none of its connections.
    holder = connection.copy()
    try:
        holder.set_autocommit(False)
        cursor = holder.cursor()
        while not cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_ADVISORY_LOCK]).fetchone()[0]:
            holder.rollback()
            time.sleep(0.2)
        cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        yield
        holder.rollback()
    finally:
        holder.close()


def prepare_database() -> None:
    """Call it inside `startup_lock()`."""
    migrate(connection)
    for queue in QUEUES:
        queue.storage.initialize_schema()
    _compare_secret_key()


def migrate(database: BaseDatabaseWrapper) -> None:
    if needs_migrating(database):
        call_command("migrate", database=database.alias, interactive=False, verbosity=0, skip_checks=True)


def needs_migrating(database: BaseDatabaseWrapper) -> bool:
    executor = MigrationExecutor(database)
    graph = executor.loader.graph
    unknown = set(executor.loader.applied_migrations) - set(executor.loader.disk_migrations)
    if any(app in executor.loader.migrated_apps for app, _name in unknown):
        raise InputError("This data was written by a newer release of Collective. Install that release.")
    return bool(executor.migration_plan(graph.leaf_nodes()))


def collect_static_files() -> None:
    root = Path(settings.STATIC_ROOT)
    stamp = settings.DATA_DIR / "static-stamp"
    with _file_lock(stamp):
        sources = _static_fingerprint()
        if stamp.read_text() != sources or not (root / "staticfiles.json").exists():
            # Django skips a file that is older than its copy, as it is after going back a release.
            call_command(
                "collectstatic",
                interactive=False,
                clear=True,
                ignore_patterns=_UNUSED_STATIC_FILES,
                verbosity=0,
            )
            stamp.write_text(sources)


def _static_fingerprint() -> str:
    digest = hashlib.sha256()
    files = {name: storage for finder in get_finders() for name, storage in finder.list(_UNUSED_STATIC_FILES)}
    for name in sorted(files):
        digest.update(name.encode() + Path(files[name].path(name)).read_bytes())
    return digest.hexdigest()


def _compare_secret_key() -> None:
    fingerprint = salted_hmac("installation", "fingerprint", algorithm="sha256").hexdigest()
    installation, _created = Installation.objects.get_or_create(pk=ONLY_ROW)
    if installation.key_fingerprint not in ("", fingerprint):
        logger.warning(
            "This database was last used with another secret key. Every machine needs the same "
            "COLLECTIVE_SECRET_KEY, or sign-ins and the links in voters' mail fail."
        )
    Installation.objects.update(key_fingerprint=fingerprint)


@contextmanager
def _file_lock(path: Path) -> Iterator[None]:
    with path.open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield

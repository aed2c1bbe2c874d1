"""A backup is a SQLite file, whichever database it came from, so migrations bring an old one up to date.

Rows are copied in the order of their primary keys. Those of ballots and credentials are random, which leaves
no trace of the order in which people voted, as a copy of the database's own files would.
"""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, Error, connection, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.models import BinaryField, Model

from collective.errors import InputError
from collective.operations import preparation
from collective.settings import data_folder, environment

_FILE = "backup"
_APPLICATION_ID = int.from_bytes(b"CLTV")
# Sign-ins and rate limits are of the moment, and say who was here when.
_LEFT_OUT = ("sessions.", "axes.", "ballots.Throttle")


def back_up(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path} exists already. Choose another name.")
    if not connection.introspection.table_names():
        raise InputError("There is nothing to back up here. Check COLLECTIVE_DATA_DIR and DATABASE_URL.")
    if preparation.needs_migrating(connection):
        raise InputError(
            "The data is from an earlier release. Use that release, or run `collective migrate`."
        )
    with _draft_in(path.parent) as draft:
        with _opened(draft), _snapshot():
            _copy(DEFAULT_DB_ALIAS, _FILE)
        with closing(sqlite3.connect(draft)) as file, file:
            file.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            file.execute("CREATE TABLE secret_key (value TEXT)")
            # Voters' personal links derive from the key. One from the environment stays out.
            if not environment.text("COLLECTIVE_SECRET_KEY"):
                file.execute("INSERT INTO secret_key VALUES (?)", [settings.SECRET_KEY])
        draft.rename(path)


def restore(path: Path) -> None:
    key = _secret_key_in(path)
    with preparation.startup_lock():
        if _is_in_use():
            raise InputError(
                "This installation is not empty, and nothing was changed. "
                "Point COLLECTIVE_DATA_DIR at a new folder, or DATABASE_URL at a new database."
            )
        preparation.migrate(connection)
        with _draft_in(settings.DATA_DIR) as draft:
            shutil.copyfile(path, draft)
            with _opened(draft):
                _copy(_FILE, DEFAULT_DB_ALIAS)
    if key:
        data_folder.keep_secret_key(settings.DATA_DIR, key)


def _is_in_use() -> bool:
    tables = connection.introspection.table_names()
    models = (User, apps.get_model("ballots.Consultation"))
    return any(model._meta.db_table in tables and model._base_manager.exists() for model in models)


def _secret_key_in(path: Path) -> str:
    if not path.is_file():
        raise InputError(f"There is no file at {path}.")
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as file:
            ours = file.execute("PRAGMA application_id").fetchone() == (_APPLICATION_ID,)
            if ours and file.execute("PRAGMA integrity_check(1)").fetchone() == ("ok",):
                return "".join(key for (key,) in file.execute("SELECT value FROM secret_key"))
    except sqlite3.Error as error:
        raise InputError(f"{path} cannot be read as a backup: {error}.") from None
    raise InputError(f"{path} is damaged, or was not made by `collective backup`.")


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(prefix=".backup-", dir=folder) as private:
            draft = Path(private) / "draft"
            draft.touch(mode=0o600)
            yield draft
    except OSError as error:
        raise InputError(f"Cannot write in {folder}: {error.strerror}.") from None
    except (sqlite3.Error, Error) as error:
        cause = error.__cause__ or error
        if getattr(cause, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR")):
            raise InputError(f"Cannot write in {folder}: the disk is full, or failing.") from None
        raise


@contextmanager
def _opened(path: Path) -> Iterator[None]:
    """Makes the file a database of this release, under the alias `_FILE`."""
    _migrate_alone(path)
    connections[_FILE] = _database_at(path, _FILE)
    try:
        yield
    finally:
        connections[_FILE].close()
        del connections[_FILE]
        ContentType.objects.clear_cache()


def _migrate_alone(path: Path) -> None:
    """Meanwhile the file is this thread's only database, so that no migration can reach the site's."""
    site = connections[DEFAULT_DB_ALIAS]
    connections[DEFAULT_DB_ALIAS] = file = _database_at(path, DEFAULT_DB_ALIAS)
    ContentType.objects.clear_cache()
    try:
        preparation.migrate(file)
    finally:
        connections[DEFAULT_DB_ALIAS] = site
        ContentType.objects.clear_cache()
        file.close()


def _database_at(path: Path, alias: str) -> DatabaseWrapper:
    described = {DEFAULT_DB_ALIAS: {"ENGINE": "django.db.backends.sqlite3", "NAME": path}}
    return DatabaseWrapper(connections.configure_settings(described)[DEFAULT_DB_ALIAS], alias)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every read inside sees the same moment, and holds up no voter."""
    if connection.vendor == "postgresql":
        with transaction.atomic():
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    # Django's own transactions take SQLite's write lock at once.
    connection.cursor().execute("BEGIN DEFERRED")
    try:
        yield
    finally:
        connection.rollback()


def _copy(source: str, target: str) -> None:
    """Replaces all that the target holds, in one transaction."""
    database = connections[target]
    models = apps.get_models(include_auto_created=True)
    with transaction.atomic(target), database.cursor() as cursor:
        for statement in database.ops.sql_flush(no_style(), [model._meta.db_table for model in models]):
            cursor.execute(statement)
        for model in models:
            if not model._meta.label.startswith(_LEFT_OUT):
                _copy_rows(model, source, target)
        for statement in database.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _copy_rows(model: type[Model], source: str, target: str) -> None:
    # In SQL, because saving through the models would stamp new times on the rows.
    database, fields = connections[target], model._meta.concrete_fields
    table = database.ops.quote_name(model._meta.db_table)
    columns = ", ".join(database.ops.quote_name(str(field.column)) for field in fields)
    insert = f"INSERT INTO {table} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    # A ballot's bytes are few. Any other table's may be a whole file.
    at_once = (
        1
        if model._meta.label != "ballots.Ballot" and any(isinstance(field, BinaryField) for field in fields)
        else 2000
    )
    names = [field.attname for field in fields]
    stored = model._base_manager.using(source).order_by("pk").values_list("pk", *names)
    rest = stored
    with database.cursor() as cursor:
        while rows := list(rest[:at_once]):
            cursor.executemany(insert, [_prepared(fields, row[1:], database) for row in rows])
            rest = stored.filter(pk__gt=rows[-1][0])


def _prepared(fields: Iterable[Any], row: Iterable[Any], database: BaseDatabaseWrapper) -> list[Any]:
    return [field.get_db_prep_save(value, database) for field, value in zip(fields, row, strict=True)]

"""Reading, filling and locking whole databases."""

import sqlite3
from contextlib import closing, contextmanager
from datetime import datetime

import environ
from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.utils import load_backend


@contextmanager
def connected_to(url):
    """Meanwhile it is this thread's default database."""
    described = {DEFAULT_DB_ALIAS: environ.Env.db_url_config(url)}
    settings, own = connections.configure_settings(described)[DEFAULT_DB_ALIAS], connections[DEFAULT_DB_ALIAS]
    connections[DEFAULT_DB_ALIAS] = other = load_backend(settings["ENGINE"]).DatabaseWrapper(settings)
    try:
        yield
    finally:
        other.close()
        connections[DEFAULT_DB_ALIAS] = own
        ContentType.objects.clear_cache()


@contextmanager
def sqlite_locked():
    """Someone else holds the write lock of the test's own database."""
    with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=60)) as holder:
        holder.execute("BEGIN IMMEDIATE")
        yield


def tables(since=None):
    """Every row of every table. Times from `since` on all read "now"."""

    def plain(value):
        if since and isinstance(value, datetime) and value.tzinfo and value >= since:
            return "now"
        return bytes(value) if isinstance(value, memoryview) else value

    return {
        model._meta.db_table: [
            {name: plain(value) for name, value in row.items()}
            for row in model._base_manager.order_by("pk").values()
        ]
        for model in apps.get_models(include_auto_created=True)
    }


def install_as_released(backup, url):
    """Gives an empty database the tables and rows that the backup's own release had."""
    with closing(sqlite3.connect(backup)) as file:
        applied = file.execute("SELECT app, max(name) FROM django_migrations GROUP BY app").fetchall()
    with connected_to(url):
        released = MigrationExecutor(connection).migrate(applied).apps.get_models(include_auto_created=True)
    with connected_to(f"sqlite:///{backup}"):
        rows = {model: list(model._base_manager.all()) for model in released}
    with connected_to(url), transaction.atomic(), connection.cursor() as cursor:
        for model in released:
            for row in rows[model]:
                row.save_base(raw=True, force_insert=True)
        for statement in connection.ops.sequence_reset_sql(no_style(), released):
            cursor.execute(statement)

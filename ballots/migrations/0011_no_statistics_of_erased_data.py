from typing import Any

from django.db import migrations

# PostgreSQL's planner keeps samples of each column, and keeps them when the rows are deleted.
ERASED_COLUMNS = {
    "ballots_emailvoter": ("address", "problem"),
    "ballots_mailinglist": ("salt", "problem"),
    "ballots_uploadpart": ("data",),
    "ballots_ballotfile": ("question",),
    "ballots_throttle": ("key",),
    "api_postedprofile": ("question",),
}
TYPE_OF_COLUMN = (
    "SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = %s::regclass AND attname = %s"
)


def stop_sampling(apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor != "postgresql":
        return
    with schema_editor.connection.cursor() as cursor:
        for table, columns in ERASED_COLUMNS.items():
            for column in columns:
                (same_type,) = cursor.execute(TYPE_OF_COLUMN, [table, column]).fetchone()
                cursor.execute(f'ALTER TABLE {table} ALTER COLUMN "{column}" SET STATISTICS 0')
                # This drops the samples that there are, which only a superuser could delete.
                cursor.execute(f'ALTER TABLE {table} ALTER COLUMN "{column}" TYPE {same_type}')
        # Samples from the middle of a vote that has since been sealed show which ballots came early.
        cursor.execute("ANALYZE ballots_ballot, ballots_credential")


class Migration(migrations.Migration):
    dependencies = [("ballots", "0010_unstated_events_and_seals"), ("api", "0001_initial")]

    operations = [migrations.RunPython(stop_sampling, migrations.RunPython.noop)]

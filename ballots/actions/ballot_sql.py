"""The writes that every ballot makes, in SQL: building a query costs more than running it."""

from typing import Any

from django.conf import settings
from django.db import IntegrityError, OperationalError, connection
from django.utils import timezone
from psycopg import Cursor

from ballots import throttling
from ballots.models import Ballot, Credential
from collective.limits import MAX_BALLOTS

Statement = tuple[str, list[Any]]


def changes_a_row(statement: Statement) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(*statement)
        return bool(cursor.rowcount)


def stored_at_once(ballot: Ballot, credential: Credential | None, address: str) -> bool:
    """Makes all of a new ballot's writes in one statement, or none of them if anything stands in the way.

    Every voter waits for one lock, and this holds it while no Python runs and nothing crosses the network.
    """
    if connection.vendor == "sqlite":
        entitlement = spending(credential) if credential else _counting(ballot, address, "TRUE")
        steps = [insertion(ballot), entitlement, admission(ballot.consultation_id, online=1, paper=0)]
        return _through_trigger("ballot_by_code" if credential else "ballot_by_link", steps)
    # Django's cursor checks the connection. Psycopg's own lets the server plan the statement only once.
    with connection.cursor(), connection.wrap_database_errors, Cursor(connection.connection) as cursor:
        return bool(cursor.execute(*_whole_ballot(ballot, credential, address)).rowcount)


def insertion(ballot: Ballot) -> Statement:
    return (
        "INSERT INTO ballots_ballot (id, consultation_id, places, key_hash, tracker) "
        "SELECT %s, %s, %s, %s, %s",
        [ballot.id.hex, ballot.consultation_id, ballot.places, ballot.key_hash, ballot.tracker],
    )


def spending(credential: Credential) -> Statement:
    return "UPDATE ballots_credential SET used = TRUE WHERE id = %s AND NOT used", [credential.id.hex]


def admission(consultation_id: int, online: int, paper: int) -> Statement:
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    return (
        "UPDATE ballots_consultation "
        "SET online_ballots = online_ballots + %s, paper_ballots = paper_ballots + %s "
        "WHERE id = %s AND state = 'open' AND opens_at <= %s AND (closes_at IS NULL OR closes_at > %s) "
        "AND online_ballots + paper_ballots + imported_ballots <= %s",
        [online, paper, consultation_id, now, now, MAX_BALLOTS - online - paper],
    )


def _counting(ballot: Ballot, address: str, condition: str) -> Statement:
    """Counts the ballot against its address, unless that has reached its limit."""
    return (
        f'INSERT INTO ballots_throttle ("key", "window", "count") SELECT %s, %s, 1 WHERE {condition} '
        'ON CONFLICT ("key") DO UPDATE SET "count" = ballots_throttle."count" + 1 '
        'WHERE ballots_throttle."count" < %s',
        [*throttling.row_of(f"ballot {ballot.consultation_id}", address), settings.BALLOTS_PER_ADDRESS],
    )


def _through_trigger(view: str, steps: list[Statement]) -> bool:
    """SQLite chains writes only in a trigger. Each connection makes its own, and the file stays as it is."""
    values = [value for _step, step_values in steps for value in step_values]
    with connection.cursor() as cursor:
        try:
            cursor.execute(f"INSERT INTO {view} VALUES ({', '.join(['%s'] * len(values))})", values)
        except IntegrityError:
            return False
        except OperationalError as error:
            if view not in str(error):
                raise
        else:
            return True
        columns = [f"value_{index}" for index in range(len(values))]
        body = "".join(f"{step}; SELECT RAISE(ABORT, 'refused') WHERE changes() = 0;" for step, _ in steps)
        body %= tuple(f"NEW.{column}" for column in columns)
        cursor.execute(f"CREATE TEMP VIEW {view} AS SELECT NULL AS {', NULL AS '.join(columns)}")
        cursor.execute(f"CREATE TEMP TRIGGER store_{view} INSTEAD OF INSERT ON {view} BEGIN {body} END")
    return _through_trigger(view, steps)


def _whole_ballot(ballot: Ballot, credential: Credential | None, address: str) -> Statement:
    steps = {
        "earlier": (
            "SELECT FROM ballots_ballot WHERE consultation_id = %s AND key_hash = %s AND tracker = %s",
            [ballot.consultation_id, ballot.key_hash, ballot.tracker],
        )
    }
    if credential:
        steps["entitled"] = (
            "SELECT FROM ballots_credential WHERE id = %s AND NOT used AND NOT EXISTS (TABLE earlier) "
            "FOR NO KEY UPDATE",
            [credential.id.hex],
        )
    else:
        sql, values = _counting(ballot, address, "NOT EXISTS (TABLE earlier)")
        steps["entitled"] = f"{sql} RETURNING 1", values
    sql, values = admission(ballot.consultation_id, online=1, paper=0)
    steps["admitted"] = f"{sql} AND EXISTS (TABLE entitled) RETURNING 1", values
    if credential:
        sql, values = spending(credential)
        steps["spent"] = f"{sql} AND EXISTS (TABLE admitted)", values
    chain = ", ".join(f"{name} AS ({step})" for name, (step, _values) in steps.items())
    chained = [value for _step, step_values in steps.values() for value in step_values]
    sql, values = insertion(ballot)
    return f"WITH {chain} {sql} FROM admitted", chained + values

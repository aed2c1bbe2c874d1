"""Casting and changing a ballot. Its queries are SQL, as building a query costs more than running it."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import IntegrityError, connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots import keys
from ballots.errors import AlreadyVoted, UnknownCode, WrongState
from ballots.models import Ballot, Consultation, Credential, Job
from ballots.states import require_voting
from collective.errors import InputError, TooManyAttempts
from collective.formats.places import Order, pack_order, unpack_order
from collective.limits import MAX_BALLOTS
from collective.web import throttling
from collective.web.wording import number_in_words

WRONG_CODES_PER_IP = 60
_SPEND = "UPDATE ballots_credential SET used = TRUE WHERE id = %s AND NOT used"


@dataclass(frozen=True)
class Receipt:
    tracker: str
    replaced: bool


def cast_ballot(consultation: Consultation, key: str, order: Order, ip: str, code: str = "") -> Receipt:
    """Stores the order, given in job numbers, or replaces the one that this key stored before.

    A new ballot spends `code` where the consultation asks for one. `ip` is used for rate limits alone.
    """
    if not keys.is_key(key):
        raise InputError(_("This ballot has no valid private key. Open the ballot again."))
    if not consultation.lot:
        require_voting(consultation)
    ballot = Ballot.for_key(consultation, key, checked_places(consultation, order))
    if not consultation.accepts_ballots or (consultation.needs_code and not code):
        return _replace(ballot)
    credential = find_credential(consultation, code, ip) if consultation.needs_code else None
    try:
        _store(ballot, credential, ip)
    except IntegrityError:
        return _replace(ballot)
    return Receipt(ballot.tracker, replaced=False)


def find_ballot(consultation: Consultation, key: str) -> Ballot | None:
    with connection.cursor() as cursor:
        # With the tracker, either index leads straight to the row, whichever PostgreSQL picks.
        names = keys.key_hash(consultation.pk, key), keys.tracker_for(consultation.pk, key)
        cursor.execute(
            "SELECT id, places FROM ballots_ballot "
            "WHERE consultation_id = %s AND key_hash = %s AND tracker = %s AND sheet IS NULL",
            [consultation.pk, *names],
        )
        row = cursor.fetchone()
    if row is None:
        return None
    fields = ["id", "consultation_id", "places", "key_hash", "tracker"]
    return Ballot.from_db(connection.alias, fields, [UUID(str(row[0])), consultation.pk, row[1], *names])


def find_credential(consultation: Consultation, code: str, ip: str) -> Credential:
    """Looks a code up without spending it. Call it outside a transaction, so wrong guesses stay counted."""
    with connection.cursor() as cursor:
        cursor.execute(
            'SELECT (SELECT "count" FROM ballots_throttle WHERE "key" = %s), id, used '
            "FROM (SELECT 1) AS always LEFT JOIN ballots_credential ON code_hash = %s",
            [throttling.row_of("wrong code", ip)[0], keys.code_hash(consultation.pk, code)],
        )
        wrong_codes, found, used = cursor.fetchone()
    if (wrong_codes or 0) >= WRONG_CODES_PER_IP:
        raise TooManyAttempts(_("Too many wrong codes came from your network. Try again in ten minutes."))
    if found is None:
        throttling.count_attempt("wrong code", ip)
        raise UnknownCode(_("We do not know this code. Check it for a typing mistake, and try again."))
    return Credential.from_db(connection.alias, ["id", "used"], [UUID(str(found)), bool(used)])


def checked_places(consultation: Consultation, order: Order) -> bytes:
    """The order as it is stored, once it has met the consultation's demands. Fixed jobs are not ranked."""
    jobs = list(consultation.jobs.all())
    fixed = {job.number for job in jobs if job.fixed_start}
    movable = [job for job in jobs if not job.fixed_start]
    needed = consultation.fewest_ranked(len(movable))
    places = _packed(order, jobs) if order or needed == len(movable) else bytes(len(jobs))
    if any(places[number - 1] for number in fixed):
        places = _packed([sorted(set(group) - fixed) for group in unpack_order(places)], jobs)
    if len(jobs) - places.count(0) < needed:
        raise InputError(_too_few_message(movable, places, needed))
    movable_places = [places[job.number - 1] for job in movable]
    if consultation.scheduling_rule.needs_complete_ballots and len(set(movable_places)) < len(movable):
        raise InputError(_("This consultation’s rule does not allow two items to share a place."))
    for first, then in consultation.before:
        if places[then - 1] and first not in fixed and not 0 < places[first - 1] <= places[then - 1]:
            raise InputError(
                _("“%(first)s” must be finished before “%(then)s” can start.")
                % {"first": jobs[first - 1].local_name, "then": jobs[then - 1].local_name}
            )
    return places


def _packed(order: Order, jobs: list[Job]) -> bytes:
    try:
        return pack_order(order, [""] * len(jobs))
    except InputError:
        # Only a refusal needs the names.
        return pack_order(order, [job.local_name for job in jobs])


def admit(consultation: Consultation, new_ballots: int = 0) -> None:
    """Adds to the turnout if the vote is under way, and raises otherwise. Call it last in the transaction.

    Closing writes to the same row, so a ballot commits wholly before it or not at all.
    """
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    if _changes_a_row(
        "UPDATE ballots_consultation SET online_ballots = online_ballots + %s "
        "WHERE id = %s AND state = 'open' AND opens_at <= %s AND (closes_at IS NULL OR closes_at > %s) "
        "AND online_ballots + paper_ballots + imported_ballots <= %s",
        [new_ballots, consultation.pk, now, now, MAX_BALLOTS - new_ballots],
    ):
        return
    consultation.refresh_from_db()
    require_voting(consultation)
    raise WrongState(
        _("This consultation has reached the limit of %(most)s ballots.")
        % {"most": number_in_words(MAX_BALLOTS)}
    )


def _replace(ballot: Ballot) -> Receipt:
    consultation = ballot.consultation
    earlier = consultation.ballots.filter(key_hash=ballot.key_hash, tracker=ballot.tracker, sheet=None)
    # A double click that straddles the closing must still get its receipt.
    if earlier.filter(places=ballot.places).exists():
        return Receipt(ballot.tracker, replaced=False)
    require_voting(consultation)
    with transaction.atomic():
        if not earlier.update(places=ballot.places):
            raise UnknownCode(_("You need a code to vote in this consultation."))
        admit(consultation)
    return Receipt(ballot.tracker, replaced=True)


def _store(ballot: Ballot, credential: Credential | None, ip: str) -> None:
    """Stores a new ballot, or raises what stands in its way."""
    with transaction.atomic():
        # Inserting first makes a repeated request wait here, then fail without spending anything.
        _changes_a_row(
            "INSERT INTO ballots_ballot (id, consultation_id, places, key_hash, tracker) "
            "VALUES (%s, %s, %s, %s, %s)",
            [ballot.id.hex, ballot.consultation_id, ballot.places, ballot.key_hash, ballot.tracker],
        )
        if credential is None:
            _count_against_ip(ballot.consultation, ip)
        elif not _changes_a_row(_SPEND, [credential.id.hex]):
            raise AlreadyVoted(_("This code has already been used, and that vote stands."))
        admit(ballot.consultation, new_ballots=1)


def _changes_a_row(sql: str, values: list[Any]) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        return bool(cursor.rowcount)


def _count_against_ip(consultation: Consultation, ip: str) -> None:
    if throttling.count_attempt(f"ballot {consultation.pk}", ip) > settings.BALLOTS_PER_IP:
        raise TooManyAttempts(
            _("Very many ballots have come from your network. Please send yours again in ten minutes.")
        )


def _too_few_message(movable: list[Job], places: bytes, needed: int) -> str:
    if needed < len(movable):
        message = ngettext("Rank at least %(count)s item.", "Rank at least %(count)s items.", needed)
        return message % {"count": needed}
    missing = ", ".join(job.local_name for job in movable if not places[job.number - 1])
    return _("Everything must be ranked, and this is missing: %(names)s.") % {"names": missing}

"""Paper ballots, which a clerk knows by the number written on each sheet."""

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from ballots import keys, log
from ballots.actions.casting import admit, checked_places, require_voting
from ballots.models import Ballot, Consultation
from ballots.permissions import Right, require
from collective.errors import InputError, InvalidField
from collective.formats.places import Order
from collective.web.wording import number_in_words

LAST_SHEET = 999_999_999


def paper_ballots(consultation: Consultation) -> QuerySet[Ballot]:
    return consultation.ballots.filter(sheet__isnull=False)


def enter_paper_ballot(
    consultation: Consultation, by: User, sheet: int, order: Order, key: str | None = None
) -> None:
    """Repeating a call with its `key` changes nothing. Any other use of a sheet's number is refused."""
    _require_clerk(consultation, by)
    if not 1 <= sheet <= LAST_SHEET:
        message = _("Give a sheet number from 1 to %(most)s.") % {"most": number_in_words(LAST_SHEET)}
        raise InvalidField("sheet", message)
    key = f"{key or keys.new_key()} sheet {sheet}"
    ballot = Ballot.for_key(consultation, key, checked_places(consultation, order), sheet)
    try:
        with transaction.atomic():
            ballot.save(force_insert=True)
            # Without its number: the log has times, and a time could tell whose sheet it was.
            log.record(consultation, by, "paper-entered")
            admit(consultation, paper=1)
    except IntegrityError as error:
        if not paper_ballots(consultation).filter(key_hash=ballot.key_hash, places=ballot.places).exists():
            message = _(
                "Sheet %(sheet)s is already entered. Give this one another number, or correct that one."
            )
            raise InvalidField("sheet", message % {"sheet": sheet}) from error


def correct_paper_ballot(consultation: Consultation, by: User, sheet: int, order: Order) -> None:
    _require_clerk(consultation, by)
    places = checked_places(consultation, order)
    entered = paper_ballots(consultation).filter(sheet=sheet)
    with transaction.atomic():
        if entered.exclude(places=places).update(places=places):
            log.record(consultation, by, "paper-corrected", sheet=sheet)
            admit(consultation)
        elif not entered.exists():
            raise _not_entered(sheet)


def withdraw_paper_ballot(consultation: Consultation, by: User, sheet: int) -> None:
    _require_clerk(consultation, by)
    with transaction.atomic():
        if not paper_ballots(consultation).filter(sheet=sheet).delete()[0]:
            raise _not_entered(sheet)
        log.record(consultation, by, "paper-withdrawn", sheet=sheet)
        admit(consultation, paper=-1)


def _require_clerk(consultation: Consultation, by: User) -> None:
    require(by, consultation, Right.ENTER_PAPER)
    require_voting(consultation)


def _not_entered(sheet: int) -> InputError:
    return InputError(_("No sheet with the number %(sheet)s is entered.") % {"sheet": sheet})

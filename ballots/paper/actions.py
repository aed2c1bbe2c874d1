"""Paper ballots, which a clerk knows by the number written on each sheet."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from ballots import keys, log
from ballots.errors import WrongState
from ballots.locking import changing
from ballots.models import Ballot, Consultation, IrregularSheet
from ballots.permissions import Right
from ballots.states import require_sheets_accepted
from ballots.voting.actions import checked_places
from collective.errors import InputError, InvalidField
from collective.formats.places import Order, pack_order
from collective.limits import MAX_BALLOTS
from collective.web.wording import number_in_words

LAST_SHEET = 999_999_999


class IrregularOrder(InputError):
    """A sheet that would be refused online, though the rule could count it as written."""


def paper_ballots(consultation: Consultation) -> QuerySet[Ballot]:
    return consultation.ballots.filter(sheet__isnull=False)


def spoilt_sheets(consultation: Consultation) -> QuerySet[IrregularSheet]:
    return consultation.irregular_sheets.filter(spoilt=True)


def irregular_totals(consultation: Consultation) -> dict[str, int]:
    spoilt = spoilt_sheets(consultation).count()
    return {"counted_as_written": consultation.irregular_sheets.count() - spoilt, "spoilt": spoilt}


def is_entered(consultation: Consultation, sheet: int) -> bool:
    return any(kind(consultation).filter(sheet=sheet).exists() for kind in (paper_ballots, spoilt_sheets))


def enter_paper_ballot(
    consultation: Consultation,
    by: User,
    sheet: int,
    order: Order | None,
    key: str | None = None,
    as_written: bool = False,
) -> None:
    """A sheet without an order is spoilt. `as_written` counts one that would raise `IrregularOrder`.

    Repeating a call with its `key` changes nothing. Any other use of a sheet's number is refused.
    """
    with _clerking(consultation, by):
        if not 1 <= sheet <= LAST_SHEET:
            message = _("Give a sheet number from 1 to %(most)s.") % {"most": number_in_words(LAST_SHEET)}
            raise InvalidField("sheet", message)
        places, is_irregular = _read(consultation, order, as_written)
        ballot = Ballot.for_key(consultation, f"{key or keys.new_key()} sheet {sheet}", places, sheet)
        if not is_entered(consultation, sheet):
            _store(ballot, is_irregular)
            # Without its number: the log has times, and a time could tell whose sheet it was.
            log.record(consultation, by, "paper-entered" if places else "paper-spoilt")
            return
        alike = paper_ballots(consultation).filter(places=places) if places else spoilt_sheets(consultation)
        if not alike.filter(key_hash=ballot.key_hash).exists():
            message = _(
                "Sheet %(sheet)s is already entered. Give this one another number, or correct that one."
            )
            raise InvalidField("sheet", message % {"sheet": sheet})


def correct_paper_ballot(
    consultation: Consultation, by: User, sheet: int, order: Order | None, as_written: bool = False
) -> None:
    with _clerking(consultation, by):
        places, is_irregular = _read(consultation, order, as_written)
        alike = paper_ballots(consultation).filter(places=places) if places else spoilt_sheets(consultation)
        if not alike.filter(sheet=sheet).exists():
            _remove(consultation, sheet)
            _store(Ballot.for_key(consultation, keys.new_key(), places, sheet), is_irregular)
            log.record(consultation, by, "paper-corrected", sheet=sheet)


def withdraw_paper_ballot(consultation: Consultation, by: User, sheet: int) -> None:
    with _clerking(consultation, by):
        _remove(consultation, sheet)
        log.record(consultation, by, "paper-withdrawn", sheet=sheet)


@contextmanager
def _clerking(consultation: Consultation, by: User) -> Iterator[None]:
    """Starting the count takes the same lock, so a sheet counts wholly or is refused."""
    with changing(consultation, by, Right.ENTER_PAPER):
        require_sheets_accepted(consultation)
        yield
        consultation.save(update_fields=["paper_ballots"])


def _read(consultation: Consultation, order: Order | None, as_written: bool) -> tuple[bytes, bool]:
    """The places, which are empty for a spoilt sheet, and whether the sheet is irregular."""
    if order is None:
        return b"", True
    try:
        return checked_places(consultation, order), False
    except InputError as fault:
        jobs = list(consultation.jobs.all())
        places = pack_order(order, [job.local_name for job in jobs])
        to_rank = [position for job, position in zip(jobs, places, strict=True) if not job.fixed_start]
        is_complete = 0 not in to_rank and len(set(to_rank)) == len(to_rank)
        if consultation.scheduling_rule.needs_complete_ballots and not is_complete:
            raise
        if not as_written:
            raise IrregularOrder(str(fault)) from fault
        return places, True


def _store(ballot: Ballot, is_irregular: bool) -> None:
    consultation = ballot.consultation
    assert ballot.sheet is not None
    if ballot.places:
        if consultation.turnout >= MAX_BALLOTS:
            message = _("This consultation has reached the limit of %(most)s ballots.")
            raise WrongState(message % {"most": number_in_words(MAX_BALLOTS)})
        ballot.save(force_insert=True)
        consultation.paper_ballots += 1
    if is_irregular:
        consultation.irregular_sheets.create(
            sheet=ballot.sheet, spoilt=not ballot.places, key_hash=ballot.key_hash
        )


def _remove(consultation: Consultation, sheet: int) -> None:
    if not is_entered(consultation, sheet):
        raise InputError(_("No sheet with the number %(sheet)s is entered.") % {"sheet": sheet})
    consultation.irregular_sheets.filter(sheet=sheet).delete()
    consultation.paper_ballots -= paper_ballots(consultation).filter(sheet=sheet).delete()[0]

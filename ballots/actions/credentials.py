"""What codes and email voters have in common."""

from django.utils.translation import gettext as _

from ballots.errors import WrongState
from ballots.models import Access, Consultation, State
from ballots.wording import number_in_words
from collective.errors import InputError
from collective.limits import MAX_BALLOTS

CHUNK = 1000  # rows in one transaction: on SQLite, every voter waits for it


def admits_voters(consultation: Consultation) -> bool:
    return consultation.state in (State.DRAFT, State.OPEN) and not consultation.is_overdue


def require_unclosed(consultation: Consultation) -> None:
    if not admits_voters(consultation):
        raise WrongState(_("Voting has ended, so who may vote can no longer change."))


def require_open_to(consultation: Consultation, access: Access) -> None:
    if consultation.access != access:
        message = _("This needs “Who may vote” to be set to “%(choice)s”.")
        raise WrongState(message % {"choice": access.label})
    require_unclosed(consultation)


def require_room(consultation: Consultation, more: int) -> None:
    if consultation.credentials.count() + more > MAX_BALLOTS:
        message = _("A consultation can have at most %(most)s voters.")
        raise InputError(message % {"most": number_in_words(MAX_BALLOTS)})

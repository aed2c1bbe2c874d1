from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from ballots.errors import WrongState
from ballots.models import Consultation, State
from ballots.permissions import Right, require


@contextmanager
def locked(consultation: Consultation) -> Iterator[None]:
    """A transaction in which this consultation is up to date, and no one else can change it or vote in it."""
    with transaction.atomic():
        consultation.refresh_from_db(from_queryset=Consultation.objects.select_for_update(no_key=True))
        yield


@contextmanager
def changing(consultation: Consultation, by: User, right: Right) -> Iterator[None]:
    require(by, consultation, right)
    with locked(consultation):
        yield


def require_draft(consultation: Consultation) -> None:
    if consultation.state != State.DRAFT:
        raise WrongState(_("This was fixed when the vote opened. To change it, duplicate the consultation."))

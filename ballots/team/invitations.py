"""One-time links. `accounts` and `team` decide who may issue one, and what it gives."""

from datetime import timedelta

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from ballots import keys
from ballots.models import Invitation
from collective.errors import InputError

LIFETIME = timedelta(days=7)


def issue(**grants: object) -> str:
    """Returns the link's path. The key is in the query, which error logs leave out."""
    key, now = keys.new_key(), timezone.now()
    Invitation.objects.filter(expires_at__lte=now).delete()
    Invitation.objects.create(key_hash=key_hash(key), expires_at=now + LIFETIME, **grants)
    return f"{reverse('join')}?invitation={key}"


def pending() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires_at__gt=timezone.now())


def spend(invitation: Invitation) -> None:
    """Call it in the transaction that grants access. Only one first organizer's link can be used."""
    spent = pending().filter(is_first=True) if invitation.is_first else pending().filter(pk=invitation.pk)
    if invitation not in list(spent.select_for_update()):
        raise InputError(_("This link has already been used, or was withdrawn. Ask for a new one."))
    spent.delete()


def key_hash(key: str) -> str:
    return keys.digest("invitation", key)

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django_htmx.middleware import HtmxDetails


class AccountRequest(HttpRequest):
    """From someone who is signed in."""

    user: User
    htmx: HtmxDetails


def require_organizer(user: User) -> None:
    """Someone invited to one team may work there, but not start consultations in the organization's name."""
    if not user.is_staff:
        raise PermissionDenied(_("Your account cannot start consultations. Ask the site’s administrator."))


def require_administrator(user: User) -> None:
    if not user.is_superuser:
        raise PermissionDenied(_("Only the site’s administrator can do that."))

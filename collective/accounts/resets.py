"""The mail with a link to choose a new password."""

import logging
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from collective.accounts.actions import reset_link
from collective.background.leases import UNCLAIMED, lease
from collective.background.mail import MAX_REFUSALS, Refused, ServerDown, compose, mail_server, next_try
from collective.background.smtp_replies import MailFault
from collective.branding.current import look
from collective.models import ResetMail

logger = logging.getLogger(__name__)


def resets_due() -> QuerySet[ResetMail]:
    return ResetMail.objects.filter(UNCLAIMED, due_at__lte=timezone.now())


def send_reset(reset_id: int) -> None:
    with lease(resets_due().filter(pk=reset_id)) as held:
        if held is None:
            return
        reset = held.get()
        try:
            with mail_server("accounts") as send:
                send(_message(reset))
        except (ServerDown, Refused) as error:
            cause = error.without(reset.user.email) if isinstance(error, Refused) else error
            logger.warning("A password reset could not be sent: %s", cause)
            hopeless = isinstance(error, Refused) and error.fault == MailFault.RECIPIENT and error.for_good
            if reset.attempts < MAX_REFUSALS and not hopeless:
                held.update(due_at=next_try(reset.attempts, longest=timedelta(minutes=10)))
                return
        held.delete()


def _message(reset: ResetMail) -> EmailMessage:
    context = {"user": reset.user, "link": settings.SITE_URL + reset_link(reset.user), "run_by": look().name}
    with translation.override(reset.language):
        return compose(reset.user.email, _("Choose a new password"), "accounts/reset.txt", context)

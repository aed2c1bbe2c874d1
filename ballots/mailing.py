"""Invitations and reminders.

A mail is marked as sent only after the server has taken it. A worker that dies in between sends that one
twice, with the same link, and loses none.
"""

import logging
import time
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import Exists, F, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from ballots import keys
from ballots.actions.email_voters import personal_code
from ballots.models import Credential, Delivery, EmailVoter, MailingList, State
from collective.background.leases import UNCLAIMED, lease
from collective.background.mail import MAX_REFUSALS, Refused, ServerDown, compose, mail_server, next_try

logger = logging.getLogger(__name__)

MAILS_PER_TURN = 500
SECONDS_PER_TURN = 10


def lists_with_mail_due() -> QuerySet[MailingList]:
    now = timezone.now()
    return MailingList.objects.filter(
        UNCLAIMED,
        Exists(EmailVoter.objects.filter(mailing_list=OuterRef("pk"), due_at__lte=now)),
        due_at__lte=now,
        consultation__state=State.OPEN,
        consultation__opens_at__lte=now,
    ).exclude(consultation__closes_at__lte=now)


def send_due_mail(list_id: int) -> None:
    """Takes one turn. The sweep comes back for the rest."""
    with lease(MailingList.objects.filter(pk=list_id, due_at__lte=timezone.now())) as held:
        if held is None:
            return
        mailing_list = held.get()
        try:
            with translation.override(mailing_list.consultation.language):
                _take_turn(mailing_list, held)
        except ServerDown as error:
            logger.warning("The mail server cannot be used: %s", error)
            due_at = next_try(mailing_list.attempts, longest=timedelta(minutes=10))
            held.filter(erased_at=None).update(problem=str(error), due_at=due_at)
        else:
            held.update(attempts=0)


def _take_turn(mailing_list: MailingList, held: QuerySet[MailingList]) -> None:
    consultation = mailing_list.consultation
    due = mailing_list.voters.filter(due_at__lte=timezone.now()).order_by("due_at", "pk")
    ends = time.monotonic() + SECONDS_PER_TURN
    if not consultation.accepts_ballots or not due.exists():
        return
    with mail_server(consultation.slug) as send:
        for _count in range(MAILS_PER_TURN):
            # Read one at a time: the voter may have voted or been removed, or the vote closed, meanwhile.
            voter = due.select_related("credential").first()
            if voter is None or not held.filter(consultation__state=State.OPEN).exists():
                break
            _deliver(mailing_list, voter, send)
            if mailing_list.attempts > 1 or mailing_list.problem:
                mailing_list.attempts, mailing_list.problem = 1, ""
                held.update(attempts=1, problem="")
            if time.monotonic() > ends or consultation.is_overdue:
                break


def _deliver(mailing_list: MailingList, voter: EmailVoter, send: Callable[[EmailMessage], None]) -> None:
    row = EmailVoter.objects.filter(pk=voter.pk, due_at=voter.due_at)
    is_reminder = voter.delivery == Delivery.SENT
    try:
        if not (is_reminder and voter.credential.used):
            send(_message(mailing_list, voter, is_reminder))
    except ServerDown:
        # To the back of the queue, in case it is this very mail that the server chokes on.
        row.update(due_at=timezone.now())
        raise
    except Refused as refusal:
        refusals = voter.refusals + 1
        gives_up = refusal.for_good or refusals >= MAX_REFUSALS
        changes: dict[str, object] = {
            "refusals": refusals,
            "due_at": None if gives_up else next_try(refusals, longest=timedelta(hours=6)),
        }
        if not is_reminder:
            changes |= {"problem": str(refusal), "delivery": Delivery.FAILED if gives_up else voter.delivery}
        if row.update(**changes) and is_reminder and gives_up:
            MailingList.objects.filter(pk=mailing_list.pk).update(failed_reminders=F("failed_reminders") + 1)
    else:
        row.update(delivery=Delivery.SENT, problem="", refusals=0, due_at=None)


def _message(mailing_list: MailingList, voter: EmailVoter, is_reminder: bool) -> EmailMessage:
    consultation = mailing_list.consultation
    code = personal_code(mailing_list, voter.credential_id.hex)
    code_hash = keys.code_hash(consultation.pk, code)
    if code_hash != voter.credential.code_hash:
        # The site's secret key has changed. The link in this mail must work, so it replaces the earlier one.
        Credential.objects.filter(pk=voter.credential_id).update(code_hash=code_hash)
    subject = _("Reminder to vote: %(title)s") if is_reminder else _("You are invited to vote: %(title)s")
    context = {
        "consultation": consultation,
        "is_reminder": is_reminder,
        "page": settings.SITE_URL + reverse("vote", args=[consultation.slug]),
        "code": code,
    }
    return compose(voter.address, subject % {"title": consultation.title}, "mail/vote.txt", context)

"""What a mail to a voter says."""

from enum import Enum, auto
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.urls import reverse
from django.utils.translation import gettext as _

from ballots import keys
from ballots.models import Consultation, Credential, Delivery, EmailVoter, MailingList, Role, State
from ballots.voters.email.actions import personal_code
from collective.background.mail import compose
from collective.branding.current import look
from collective.web.markdown import as_text


class Letter(Enum):
    INVITATION = auto()
    REMINDER = auto()
    RESULT = auto()


def letter_due(consultation: Consultation, voter: EmailVoter) -> Letter:
    if consultation.state == State.PUBLISHED:
        return Letter.RESULT
    return Letter.REMINDER if voter.delivery == Delivery.SENT else Letter.INVITATION


def write(letter: Letter, mailing_list: MailingList, voter: EmailVoter) -> EmailMessage:
    """In the active language. The mail about the result is the same for all, and has no personal link."""
    consultation = mailing_list.consultation
    context: dict[str, Any] = {
        "consultation": consultation,
        "title": consultation.local_title,
        "run_by": consultation.run_by or look().name or _owners_of(consultation),
    }
    if letter == Letter.RESULT:
        context["page"] = settings.SITE_URL + reverse("results", args=[consultation.slug])
        return compose(
            voter.address,
            _("The result is in: %(title)s") % context,
            "ballots/voters/email/result.txt",
            context,
        )
    is_reminder = letter == Letter.REMINDER
    subject = _("Reminder to vote: %(title)s") if is_reminder else _("You are invited to vote: %(title)s")
    context |= {
        "is_reminder": is_reminder,
        "description": as_text(consultation.local_description),
        "page": settings.SITE_URL + reverse("vote", args=[consultation.slug]),
        "code": _working_code(mailing_list, voter),
    }
    return compose(voter.address, subject % context, "ballots/voters/email/vote.txt", context)


def _owners_of(consultation: Consultation) -> str:
    owners = consultation.team.filter(role=Role.OWNER).select_related("user").order_by("pk")
    return ", ".join(owner.user.get_full_name() for owner in owners)


def _working_code(mailing_list: MailingList, voter: EmailVoter) -> str:
    code = personal_code(mailing_list, voter.credential_id.hex)
    code_hash = keys.code_hash(mailing_list.consultation_id, code)
    if code_hash != voter.credential.code_hash:
        # The site's secret key has changed. The link in this mail must work, so it replaces the earlier one.
        Credential.objects.filter(pk=voter.credential_id).update(code_hash=code_hash)
    return code

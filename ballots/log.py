"""Writing the log of the team's actions, and putting it into words."""

from datetime import datetime

from django.contrib.auth.models import User
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from ballots.models import Consultation, LogEntry, Role
from collective.web.wording import moment_in_words

_SENTENCES = {
    "created": _("Created the consultation."),
    "duplicated": _("Created the consultation as a copy of another."),
    "edited": _("Changed settings: %(fields)s."),
    "job-added": _("Added “%(name)s”."),
    "job-changed": _("Changed “%(name)s”."),
    "job-removed": _("Removed “%(name)s”."),
    "opened": _("Opened the vote, and drew the lot that breaks ties."),
    "scheduled": _("Set the vote to start on %(time)s, and drew the lot that breaks ties."),
    "unscheduled": _("Took the vote back to a draft before it started."),
    "deadline-set": _("Set the deadline to %(time)s."),
    "closed": _("Closed the vote."),
    "closed-on-time": _("The vote closed at its deadline."),
    "counted-again": _("Started the count again after it went wrong."),
    "imported": _("Imported a file. Ballots counted: %(count)s. Rows skipped: %(skipped)s."),
    "import-undone": _("Undid an import. Ballots withdrawn: %(count)s."),
    "published": _("Published the result."),
    "member-invited": _("Made an invitation to the team. Role: %(role)s."),
    "invitation-revoked": _("Revoked an invitation to the team. Role: %(role)s."),
    "member-joined": _("Joined the team. Role: %(role)s."),
    "role-changed": _("Changed the role of %(name)s to: %(role)s."),
    "member-removed": _("Took %(name)s off the team."),
    "codes-made": _("Made batch %(batch)s of voting codes. Codes: %(count)s."),
    "codes-withdrawn": _("Withdrew the unused codes of batch %(batch)s. Codes: %(count)s."),
    "code-withdrawn": _("Withdrew one unused code."),
    "code-struck-off": _("Struck off the code of someone who votes on paper."),
    "voters-added": _("Added to the list of voters. Addresses: %(count)s."),
    "voters-removed": _("Removed from the list of voters. Addresses: %(count)s."),
    "invitations-resent": _("Sent personal links again. Addresses: %(count)s."),
    "voters-reminded": _("Reminded those who had not voted. Addresses: %(count)s."),
    "addresses-erased": _("Erased the list of voters. Addresses: %(count)s."),
    "paper-entered": _("Entered a paper ballot."),
    "paper-corrected": _("Corrected the paper ballot on sheet %(sheet)s."),
    "paper-withdrawn": _("Withdrew the paper ballot on sheet %(sheet)s."),
}


def record(consultation: Consultation, by: User | None, action: str, **details: object) -> None:
    """The details fill the action's sentence. Give `time` in ISO form, `role` and `fields` by their ids."""
    if action not in _SENTENCES:
        raise KeyError(action)
    LogEntry.objects.create(
        consultation=consultation, actor=by.get_full_name() if by else "", action=action, details=details
    )


def in_words(entry: LogEntry) -> str:
    details = dict(entry.details)
    if "time" in details:
        moment = datetime.fromisoformat(details["time"])
        details["time"] = moment_in_words(moment, entry.consultation.time_zone)
    if "role" in details:
        details["role"] = Role(details["role"]).label
    if "fields" in details:
        labels = {field.name: capfirst(field.verbose_name) for field in Consultation._meta.fields}
        details["fields"] = "; ".join(str(labels[name]) for name in details["fields"])
    return _SENTENCES[entry.action] % details

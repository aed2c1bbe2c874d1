"""Writing the log of the team's actions, and putting it into words."""

from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from ballots.models import Consultation, LogEntry, Role
from collective.web.wording import duration_in_words, moment_in_words

_SENTENCES = {
    "created": _("Created the consultation."),
    "duplicated": _("Created the consultation as a copy of another."),
    "edited": _("Changed settings: %(fields)s."),
    "job-added": _("Added “%(name)s”."),
    "job-changed": _("Changed “%(name)s”."),
    "job-renamed": _("Renamed “%(old)s” to “%(new)s”."),
    "job-wording-corrected": _("Corrected the wording of “%(name)s” from “%(old)s” to “%(new)s”."),
    "wording-corrected": _("Corrected the wording from “%(old)s” to “%(new)s”."),
    "job-removed": _("Removed “%(name)s”."),
    "picture-changed": _("Changed the picture of “%(name)s”."),
    "cover-changed": _("Changed the cover picture."),
    "map-changed": _("Changed the map or its pins."),
    "translated": _("Changed the translations into %(language)s."),
    "opened": _("Opened the vote, and drew the lot that breaks ties."),
    "opened-in-order": _(
        "Opened the vote from %(time)s. The order of the list breaks ties, in place of a lot."
    ),
    "scheduled": _("Set the vote to start on %(time)s, and drew the lot that breaks ties."),
    "unscheduled": _("Took the vote back to a draft before it started."),
    "deadline-set": _("Set the deadline to %(time)s."),
    "closed": _("Closed the vote."),
    "closed-on-time": _("The vote closed at its deadline."),
    "voting-ended": _("Ended the voting. The count waits for the paper ballots."),
    "voting-ended-on-time": _("Voting ended at its deadline. The count waits for the paper ballots."),
    "paper-not-awaited": _("Started the count without waiting for further paper ballots."),
    "paper-called-off": _("Called off paper ballots after the vote had opened."),
    "count-started": _("Started the count."),
    "counted-again": _("Started the count again after it went wrong."),
    "imported": _("Imported a file. Ballots counted: %(count)s. Rows skipped: %(skipped)s."),
    "import-undone": _("Undid an import. Ballots withdrawn: %(count)s."),
    "result-replaced": _("Had the ballots counted again without those withdrawn. Reason: %(reason)s"),
    "duration-tried": _("Had the ballots counted as a trial, with “%(name)s” taking %(duration)s."),
    "published": _("Published the result."),
    "progress-recorded": _("Recorded progress. Items: %(count)s."),
    "progress-picture-removed": _("Removed a picture from the progress of “%(name)s”."),
    "replan-tried": _("Asked what the ballots give for the work that is left."),
    "revision-published": _("Published revision %(number)s of the schedule."),
    "council-order-published": _("Published the council’s own order as revision %(number)s of the schedule."),
    "member-invited": _("Made an invitation to the team. Role: %(role)s."),
    "invitation-revoked": _("Revoked an invitation to the team. Role: %(role)s."),
    "member-joined": _("Joined the team. Role: %(role)s."),
    "role-changed": _("Changed the role of %(name)s to: %(role)s."),
    "member-removed": _("Took %(name)s off the team."),
    "codes-made": _("Made batch %(batch)s of voting codes. Codes: %(count)s."),
    "codes-withdrawn": _("Withdrew the unused codes of batch %(batch)s."),
    "code-withdrawn": _("Withdrew one code, unless it had been used."),
    "code-struck-off": _(
        "Checked the code of someone who votes on paper, and struck it off unless it had been used."
    ),
    "voters-added": _("Added to the list of voters. Addresses: %(count)s."),
    "voters-removed": _("Removed from the list of voters. Addresses: %(count)s."),
    "invitations-resent": _("Sent personal links again. Addresses: %(count)s."),
    "voters-reminded": _("Reminded those who had not voted."),
    "addresses-erased": _("Erased the list of voters. Addresses: %(count)s."),
    "paper-entered": _("Entered a paper ballot."),
    "paper-spoilt": _("Recorded a spoilt paper ballot."),
    "paper-corrected": _("Corrected the paper ballot on sheet %(sheet)s."),
    "paper-withdrawn": _("Withdrew the paper ballot on sheet %(sheet)s."),
}


def record(consultation: Consultation, by: User | None, action: str, **details: object) -> None:
    """The details fill the action's sentence. Give `time` in ISO form, `role` and `fields` by their ids.

    Where `name` is a person's, give their `account` too.
    """
    if action not in _SENTENCES:
        raise KeyError(action)
    entry = LogEntry(consultation=consultation, action=action, details=details)
    if by:
        entry.actor, entry.account = by.get_full_name(), by.pk
        entry.role = consultation.team.filter(user=by).values_list("role", flat=True).first() or ""
    entry.save()


def in_words(entry: LogEntry) -> str:
    return _SENTENCES[entry.action] % _details_in_words(entry)


def in_html(entry: LogEntry) -> SafeString:
    """What people typed keeps its own direction, so it cannot turn the rest of the sentence round."""
    details = {name: format_html("<bdi>{}</bdi>", text) for name, text in _details_in_words(entry).items()}
    return SafeString(escape(_SENTENCES[entry.action]) % details)


def _details_in_words(entry: LogEntry) -> dict[str, Any]:
    details = dict(entry.details)
    if "time" in details:
        moment = datetime.fromisoformat(details["time"])
        details["time"] = moment_in_words(moment, entry.consultation.time_zone)
    if "duration" in details:
        details["duration"] = duration_in_words(details["duration"], entry.consultation.unit)
    if "role" in details:
        details["role"] = Role(details["role"]).label
    if "fields" in details:
        labels = {field.name: capfirst(field.verbose_name) for field in Consultation._meta.fields}
        labels["budget"] = entry.consultation.budget_label
        details["fields"] = "; ".join(str(labels[name]) for name in details["fields"])
    if "account" in details:
        details["name"] = _("account %(account)s (%(name)s)") % details
    if details.get("reason") == "":
        details["reason"] = _("None was given.")
    return details

"""Creating, editing, copying and deleting consultations."""

from collections.abc import Iterable
from copy import copy
from datetime import date
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from ballots import keys, log
from ballots.actions.locking import changing, require_draft
from ballots.errors import WrongState
from ballots.models import Consultation, Job, Role, State
from ballots.models.consultation import JOB_FIELDS
from ballots.permissions import Right, require
from collective.accounts.permissions import require_organizer
from collective.errors import InputError, InvalidField
from collective.limits import MAX_JOBS
from collective.scheduling.rules import find_rule

ALWAYS_EDITABLE = (
    *("title", "description", "translations", "run_by", "contact"),
    *("listed", "language", "erase_after_days", "takes_paper"),
)
FROZEN_AT_OPENING = (
    *("kind", "unit", "start_date", "start_time", "time_zone"),
    *("day_opens", "day_closes", "closed_weekdays", "closed_dates", "daily_breaks", "changeover", "pauses"),
    *("crews", "crew_names", "budget", "currency", "budget_starts"),
    *("rule", "min_ranked", "access", "ballots_public", "opens_at", "closes_at"),
)


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


@transaction.atomic
def create_consultation(by: User, **chosen: Any) -> Consultation:
    """Takes any of ALWAYS_EDITABLE and FROZEN_AT_OPENING. Its creator owns it."""
    consultation = _create(by, chosen)
    log.record(consultation, by, "created")
    return consultation


def edit_consultation(consultation: Consultation, by: User, **chosen: Any) -> None:
    with changing(consultation, by, Right.EDIT):
        changes = {name: value for name, value in chosen.items() if getattr(consultation, name) != value}
        if not changes:
            return
        if changes.keys() - set(ALWAYS_EDITABLE):
            require_draft(consultation)
        if "access" in changes and consultation.credentials.exists():
            raise InvalidField(
                "access", _("Codes or addresses were already added. Remove them before you change this.")
            )
        _apply(copy(consultation), changes).save()
        consultation.refresh_from_db()
        log.record(consultation, by, "edited", fields=sorted(changes))


@transaction.atomic
def duplicate_consultation(original: Consultation, by: User) -> Consultation:
    """A new draft with the same jobs and settings, and none of the voters, ballots or voting times."""
    require(by, original, Right.EDIT)
    chosen = {name: getattr(original, name) for name in ALWAYS_EDITABLE + FROZEN_AT_OPENING}
    duplicate = _create(by, chosen | {"opens_at": None, "closes_at": None})
    Job.objects.bulk_create(
        Job(consultation=duplicate, **job) for job in original.jobs.values("number", *JOB_FIELDS)
    )
    duplicate.before = original.before
    duplicate.save(update_fields=["before"])
    log.record(duplicate, by, "duplicated")
    return duplicate


def delete_draft(consultation: Consultation, by: User) -> None:
    with changing(consultation, by, Right.MANAGE):
        if consultation.state != State.DRAFT:
            raise WrongState(
                _("Only a draft can be deleted. You can take this one off the front page instead.")
            )
        consultation.delete()


def _create(by: User, chosen: dict[str, Any]) -> Consultation:
    require_organizer(by)
    consultation = _apply(Consultation(language=get_language() or settings.LANGUAGE_CODE), chosen)
    stem = slugify(consultation.title.replace("ł", "l").replace("Ł", "L"))[:40].strip("-_") or "vote"
    # The random ending keeps an unlisted consultation from being found by its title.
    consultation.slug = f"{stem}-{keys.new_key()[:8].lower()}"
    consultation.save()
    consultation.team.create(user=by, role=Role.OWNER)
    return consultation


def _apply(consultation: Consultation, changes: dict[str, Any]) -> Consultation:
    for name, value in changes.items():
        if name not in ALWAYS_EDITABLE + FROZEN_AT_OPENING:
            raise TypeError(f"{name} is not a setting of a consultation")
        setattr(consultation, name, value)
    consultation.title = " ".join(consultation.title.split())
    try:
        consultation.clean_fields(exclude=["slug"])
    except ValidationError as error:
        name, messages = next(iter(error.message_dict.items()))
        raise InvalidField(name, messages[0]) from error
    _check_calendar(consultation)
    _check_voting(consultation, changes)
    return consultation


def _check_calendar(consultation: Consultation) -> None:
    if consultation.time_zone not in time_zones():
        raise InvalidField("time_zone", _("Choose a time zone such as Europe/Paris."))
    for name in ("start_date", "opens_at", "closes_at"):
        if (moment := getattr(consultation, name)) and not 2000 <= moment.year <= 2200:
            raise InvalidField(name, _("Give a date between the years 2000 and 2200."))
    if (consultation.day_opens is None) != (consultation.day_closes is None):
        raise InvalidField("day_closes", _("Give both the opening and the closing time, or neither."))
    if not set(consultation.closed_weekdays) < set(range(7)):
        raise InvalidField("closed_weekdays", _("Leave the hall open on at least one day of the week."))
    for text in consultation.closed_dates:
        try:
            date.fromisoformat(text)
        except ValueError as error:
            message = _("“%(text)s” is not a date. Write it like 2027-12-24.") % {"text": text}
            raise InvalidField("closed_dates", message) from error


def _check_voting(consultation: Consultation, changed: Iterable[str]) -> None:
    if consultation.language not in dict(settings.LANGUAGES):
        raise InvalidField("language", _("The site does not speak that language."))
    try:
        rule = find_rule(consultation.rule)
    except InputError as error:
        raise InvalidField("rule", str(error)) from error
    if consultation.min_ranked is not None:
        if not 1 <= consultation.min_ranked <= MAX_JOBS:
            message = _("Give a number from 1 to %(most)s, or leave it empty.") % {"most": MAX_JOBS}
            raise InvalidField("min_ranked", message)
        if rule.needs_complete_ballots:
            raise InvalidField(
                "min_ranked",
                _("The chosen rule needs complete ballots. Leave this empty, or choose another rule."),
            )
    if consultation.closes_at and {"opens_at", "closes_at"} & set(changed):
        if consultation.closes_at <= timezone.now():
            raise InvalidField("closes_at", _("That time has already passed."))
        if consultation.opens_at and consultation.closes_at <= consultation.opens_at:
            raise InvalidField("closes_at", _("Voting must end after it starts."))

"""Creating, editing, copying and deleting consultations."""

from copy import copy
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.text import slugify
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from ballots import keys, log
from ballots.errors import WrongState
from ballots.locking import changing, require_draft
from ballots.models import JOB_FIELDS, Consultation, Job, Role, State
from ballots.permissions import Right, require, rights_of
from ballots.plans.descriptions import OF_A_CONSULTATION
from ballots.presentation.actions import copy_pictures
from ballots.setup.checks import apply_settings
from ballots.setup.corrections import corrections
from ballots.setup.kinds import kind_after
from collective.accounts.permissions import require_organizer
from collective.errors import InvalidField

ALWAYS_EDITABLE = (
    *("title", "description", "translations", "run_by", "contact"),
    *("listed", "language", "erase_after_days", "takes_paper"),
)
FROZEN_AT_OPENING = (
    *("kind", "unit", "start_date", "start_time", "time_zone"),
    *("day_opens", "day_closes", "closed_weekdays", "closed_dates"),
    *OF_A_CONSULTATION,
    *("rule", "min_ranked", "access", "ballots_public", "opens_at", "closes_at"),
)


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
        if "erase_after_days" in changes:
            # A short enough time erases the addresses, which only an owner may do.
            require(by, consultation, Right.MANAGE)
        if "access" in changes and consultation.credentials.exists():
            raise InvalidField(
                "access", _("Codes or addresses were already added. Remove them before you change this.")
            )
        edited = _apply(copy(consultation), changes)
        edited.save()
        if "crew_kinds" in changes:
            jobs = list(consultation.jobs.exclude(crew_kind=""))
            for job in jobs:
                job.crew_kind = kind_after(changes["crew_kinds"], job.crew_kind)
            Job.objects.bulk_update(jobs, ["crew_kind"])
        if consultation.state != State.DRAFT:
            for texts in corrections(consultation, edited, ("title", "description", "run_by")):
                log.record(consultation, by, "wording-corrected", **texts)
        consultation.refresh_from_db()
        log.record(consultation, by, "edited", fields=sorted(changes))
        calls_off_paper = changes.get("takes_paper") is False and consultation.state == State.OPEN
        if calls_off_paper and Right.PUBLISH not in rights_of(by, consultation):
            log.record(consultation, by, "paper-called-off")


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
    copy_pictures(original, duplicate)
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
    if unknown := changes.keys() - {*ALWAYS_EDITABLE, *FROZEN_AT_OPENING}:
        raise TypeError(f"{min(unknown)} is not a setting of a consultation")
    return apply_settings(consultation, changes)

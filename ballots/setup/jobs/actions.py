"""Editing a draft's jobs and their prerequisites, and correcting their wording later."""

from collections.abc import Iterable
from copy import copy
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from ballots import log
from ballots.errors import WrongState
from ballots.locking import changing, require_draft
from ballots.models import JOB_FIELDS, JOB_WORDING, Consultation, Job
from ballots.permissions import Right
from ballots.setup.corrections import corrections, has_been_voted_on
from ballots.setup.jobs.checks import apply_job
from collective.errors import InputError, InvalidField
from collective.limits import MAX_JOBS


def add_job(consultation: Consultation, by: User, after: Iterable[int] = (), **fields: Any) -> Job:
    """Takes JOB_FIELDS. `after` holds the numbers of the jobs that must end before this one starts."""
    with changing(consultation, by, Right.EDIT):
        _require_no_ballots(consultation)
        number = consultation.jobs.count() + 1
        if number > MAX_JOBS:
            raise InputError(_("A list can hold at most %(most)s items.") % {"most": MAX_JOBS})
        job = Job(consultation=consultation, number=number)
        _store(apply_job(job, fields, after, _others(job)))
        log.record(consultation, by, "job-added", name=job.name)
    return job


def change_job(job: Job, by: User, after: Iterable[int] | None = None, **fields: Any) -> None:
    """What is left out stays as it is. After opening, only JOB_WORDING can change."""
    consultation = job.consultation
    with changing(consultation, by, Right.EDIT):
        _reload(job)
        changed, before = copy(job), consultation.before
        changed.consultation = copy(consultation)
        after = consultation.prerequisites_of(job.number) if after is None else after
        apply_job(changed, fields, after, _others(job))
        changes = {name for name in JOB_FIELDS if getattr(changed, name) != getattr(job, name)}
        if changed.consultation.before != before:
            changes.add("after")
        if changes - set(JOB_WORDING):
            require_draft(consultation)
        if consultation.turnout and (changed.fixed_start is None) != (job.fixed_start is None):
            message = _("Imported ballots refer to this list. Undo the import before you fix or free a time.")
            raise InvalidField("fixed_start", message)
        if has_been_voted_on(consultation):
            _record_corrections(job, changed, by)
            changes -= set(JOB_WORDING)
        if changes:
            log.record(consultation, by, "job-changed", name=changed.name)
        _store(changed)
        consultation.before = changed.consultation.before
        _reload(job)


def remove_job(job: Job, by: User) -> None:
    consultation = job.consultation
    with changing(consultation, by, Right.EDIT):
        _require_no_ballots(consultation)
        _reload(job)
        job.delete()
        for later in consultation.jobs.filter(number__gt=job.number):
            later.number -= 1
            later.save(update_fields=["number"])
        consultation.before = [
            [number - (number > job.number) for number in pair]
            for pair in consultation.before
            if job.number not in pair
        ]
        consultation.save(update_fields=["before"])
        log.record(consultation, by, "job-removed", name=job.name)


def _reload(job: Job) -> None:
    try:
        job.refresh_from_db(fields=["number", "former_names", *JOB_FIELDS])
    except Job.DoesNotExist:
        raise WrongState(_("“%(name)s” has just been removed.") % {"name": job.name}) from None


def _require_no_ballots(consultation: Consultation) -> None:
    require_draft(consultation)
    if consultation.turnout:
        raise WrongState(
            _("Imported ballots refer to this list. Undo the import before you add or remove anything.")
        )


def _others(job: Job) -> list[Job]:
    jobs = job.consultation.jobs
    if not has_been_voted_on(job.consultation):
        # With the import undone, no ballot knows the old names, and they are free again.
        jobs.exclude(former_names=[]).update(former_names=[])
    return list(jobs.exclude(number=job.number))


def _record_corrections(job: Job, changed: Job, by: User) -> None:
    """Also keeps the old names, which printed sheets and survey forms still bear."""
    if changed.name != job.name:
        log.record(job.consultation, by, "job-renamed", old=job.name, new=changed.name)
    for texts in corrections(job, changed, ("description", "place", "link")):
        log.record(job.consultation, by, "job-wording-corrected", name=changed.name, **texts)
    changed.former_names = []
    changed.former_names = [name for name in job.all_names if name not in changed.all_names]


def _store(job: Job) -> None:
    if not has_been_voted_on(job.consultation):
        job.former_names = []
    job.save()
    job.consultation.save(update_fields=["before"])

"""Editing a draft's jobs and their prerequisites."""

import unicodedata
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from ballots import log
from ballots.actions.locking import changing, require_draft
from ballots.errors import WrongState
from ballots.models import Consultation, Job
from ballots.models.consultation import JOB_FIELDS
from ballots.permissions import Right
from collective.errors import InputError, InvalidField
from collective.limits import MAX_JOBS, MAX_TOTAL_DURATION
from collective.web.wording import duration_in_words


def add_job(consultation: Consultation, by: User, after: Iterable[int] = (), **fields: Any) -> Job:
    """Takes JOB_FIELDS. `after` holds the numbers of the jobs that must end before this one starts."""
    with changing(consultation, by, Right.EDIT):
        _require_no_ballots(consultation)
        number = consultation.jobs.count() + 1
        if number > MAX_JOBS:
            raise InputError(_("A list can hold at most %(most)s items.") % {"most": MAX_JOBS})
        job = Job(consultation=consultation, number=number)
        _store(job, fields, after)
        log.record(consultation, by, "job-added", name=job.name)
    return job


def change_job(job: Job, by: User, after: Iterable[int] | None = None, **fields: Any) -> None:
    """What is left out stays as it is."""
    with changing(job.consultation, by, Right.EDIT):
        require_draft(job.consultation)
        _reload(job)
        _store(job, fields, job.consultation.prerequisites_of(job.number) if after is None else after)
        log.record(job.consultation, by, "job-changed", name=job.name)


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
    number = Job.objects.filter(pk=job.pk).values_list("number", flat=True).first()
    if number is None:
        raise WrongState(_("“%(name)s” has just been removed.") % {"name": job.name})
    job.number = number


def _require_no_ballots(consultation: Consultation) -> None:
    require_draft(consultation)
    if consultation.turnout:
        raise WrongState(
            _("Imported ballots refer to this list. Undo the import before you add or remove anything.")
        )


def _store(job: Job, fields: dict[str, Any], after: Iterable[int]) -> None:
    fields = {name: getattr(job, name) for name in JOB_FIELDS} | fields
    name, duration, description = fields["name"], fields["duration"], fields["description"]
    consultation = job.consultation
    others = list(consultation.jobs.exclude(number=job.number))
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    _check_texts(name, description, others)
    if duration <= 0:
        raise InvalidField("duration", _("A duration must be a whole number greater than zero."))
    if duration + sum(other.duration for other in others) > MAX_TOTAL_DURATION:
        raise InvalidField(
            "duration",
            _("All durations together cannot exceed %(most)s. Count in a longer unit.")
            % {"most": duration_in_words(MAX_TOTAL_DURATION, consultation.unit)},
        )
    before = [pair for pair in consultation.before if pair[1] != job.number]
    before += [[first, job.number] for first in set(after)]
    _check_prerequisites(before, {other.number: other.name for other in others} | {job.number: name})
    fields |= {"name": name, "description": description.strip()}
    for field in JOB_FIELDS:
        setattr(job, field, fields[field])
    job.save()
    consultation.before = sorted(before)
    consultation.save(update_fields=["before"])


def _check_texts(name: str, description: str, others: Sequence[Job]) -> None:
    if not name:
        raise InvalidField("name", _("Give it a name."))
    if any(other.name.casefold() == name.casefold() for other in others):
        message = _("“%(name)s” is already on the list. Voters need different names to tell them apart.")
        raise InvalidField("name", message % {"name": name})
    for field, text in (("name", name), ("description", description)):
        most = getattr(Job._meta.get_field(field), "max_length", 0)
        if len(text) > most:
            message = _("“%(start)s…” is too long. Keep it to %(most)s characters.")
            raise InvalidField(field, message % {"start": text[:30], "most": most})


def _check_prerequisites(before: list[list[int]], names: dict[int, str]) -> None:
    graph: TopologicalSorter[int] = TopologicalSorter()
    for first, then in before:
        if first not in names:
            raise InvalidField("after", _("Number %(number)s is not on the list.") % {"number": first})
        graph.add(then, first)
    try:
        graph.prepare()
    except CycleError as error:
        circle = " → ".join(names[number] for number in error.args[1])
        message = _("These would wait for each other in a circle: %(circle)s.") % {"circle": circle}
        raise InvalidField("after", message) from error

"""What makes a job valid. Nothing here saves, so a preview can use it on copies."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from graphlib import CycleError, TopologicalSorter
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.utils.translation import gettext as _

from ballots.models import JOB_DATES, JOB_FIELDS, Job
from ballots.plans.resources import jobs_by_word
from ballots.setup.checks import (
    MAX_LABEL,
    check_length,
    check_money,
    checked_moment,
    max_length,
    one_line,
    tidy_translations,
)
from collective.errors import InvalidField
from collective.formats.lists.sharing import word_key
from collective.limits import MAX_SHARED_WORDS, MAX_TOTAL_DURATION
from collective.scheduling.plans.plan import MAX_CREWS, MAX_RESOURCES
from collective.web.wording import duration_in_words, isolated


def apply_job(job: Job, fields: Mapping[str, Any], after: Iterable[int], others: Sequence[Job]) -> Job:
    """Also sets `before` on the job's consultation."""
    old_kind = job.crew_kind
    for name, value in fields.items():
        if name not in JOB_FIELDS:
            raise TypeError(f"{name} is not a field of a job")
        setattr(job, name, value)
    _check_wording(job, others)
    _check_duration(job, others)
    check_money("price", job.price, least=0)
    _check_dates(job)
    if job.crew_kind != old_kind:
        _check_kind_of(job)
    if "apart" in fields:
        _check_shared_words(job, others)
    before = [pair for pair in job.consultation.before if pair[1] != job.number]
    before += [[first, job.number] for first in set(after)]
    _check_prerequisites(before, {one.number: one.name for one in [*others, job]})
    job.consultation.before = sorted(before)
    return job


def _check_wording(job: Job, others: Sequence[Job]) -> None:
    job.name, job.place = one_line(job.name), one_line(job.place)
    job.description, job.link = job.description.strip(), job.link.strip()
    if not job.name:
        raise InvalidField("name", _("Give it a name."))
    if job.link and "://" not in job.link:
        job.link = f"https://{job.link}"
    for field in ("name", "description", "place", "link"):
        check_length(field, getattr(job, field), max_length(job, field))
    if job.link:
        try:
            URLValidator(["http", "https"])(job.link)
        except ValidationError as error:
            raise InvalidField("link", _("Give a web address such as https://example.org/park.")) from error
    job.translations = tidy_translations(job, "name")
    # Ballots and files may call an item by any of its names, so none can belong to two.
    taken = {name.casefold(): other for other in others for name in other.all_names}
    for name in [job.name, *(texts.get("name", job.name) for texts in job.translations.values())]:
        if other := taken.get(name.casefold()):
            if name.casefold() == other.name.casefold():
                message = _(
                    "“%(name)s” is already on the list. Voters need different names to tell them apart."
                )
            else:
                message = _("Ballots already know “%(other)s” as “%(name)s”. Choose another name.")
            field = "name" if name == job.name else "translations"
            raise InvalidField(field, message % {"name": isolated(name), "other": isolated(other.name)})


def _check_duration(job: Job, others: Sequence[Job]) -> None:
    if job.duration <= 0:
        raise InvalidField("duration", _("A duration must be a whole number greater than zero."))
    if job.duration + sum(other.duration for other in others) > MAX_TOTAL_DURATION:
        raise InvalidField(
            "duration",
            _("All durations together cannot exceed %(most)s. Count in a longer unit.")
            % {"most": duration_in_words(MAX_TOTAL_DURATION, job.consultation.unit)},
        )


def _check_dates(job: Job) -> None:
    for name in JOB_DATES:
        if moment := getattr(job, name):
            setattr(job, name, checked_moment(name, moment, job.consultation))
    for starts in filter(None, [job.not_before, job.fixed_start]):
        if job.must_end_by and _instant(job.must_end_by, days_later=1) <= _instant(starts):
            raise InvalidField("must_end_by", _("It would have to end before it starts."))
    if job.not_before and job.fixed_start and _instant(job.fixed_start, 1) < _instant(job.not_before):
        raise InvalidField("fixed_start", _("This is earlier than its “not before”. Remove one of the two."))


def _check_kind_of(job: Job) -> None:
    names = {word_key(name): name for name in job.consultation.kind_names}
    if word_key(typed := one_line(job.crew_kind)) not in {"", *names}:
        message = _("“%(name)s” is not among the kinds. Add it to them first.")
        raise InvalidField("crew_kind", message % {"name": isolated(typed[:MAX_LABEL])})
    job.crew_kind = names.get(word_key(typed), "")


def _check_shared_words(job: Job, others: Sequence[Job]) -> None:
    words: dict[str, str] = {}
    # Forms and spreadsheets put semicolons between words, so none can hold one.
    for word in filter(None, map(one_line, ";".join(job.apart).split(";"))):
        check_length("apart", word, MAX_LABEL)
        words.setdefault(word_key(word), word)
    job.apart = list(words.values())
    if len(words) > MAX_SHARED_WORDS:
        raise InvalidField("apart", _("Give at most %(most)s.") % {"most": MAX_SHARED_WORDS})
    most = MAX_RESOURCES - MAX_CREWS
    if words and sum(len(jobs) > 1 for jobs in jobs_by_word([*others, job]).values()) > most:
        raise InvalidField("apart", _("Items can share at most %(most)s different words.") % {"most": most})


def _check_prerequisites(before: list[list[int]], names: dict[int, str]) -> None:
    graph: TopologicalSorter[int] = TopologicalSorter()
    for first, then in before:
        if first not in names:
            raise InvalidField("after", _("Number %(number)s is not on the list.") % {"number": first})
        graph.add(then, first)
    try:
        graph.prepare()
    except CycleError as error:
        circle = " → ".join(isolated(names[number]) for number in error.args[1])
        message = _("These would wait for each other in a circle: %(circle)s.") % {"circle": circle}
        raise InvalidField("after", message) from error


def _instant(moment: date, days_later: int = 0) -> datetime:
    """A time as it is; a day by its beginning, `days_later`."""
    if isinstance(moment, datetime):
        return moment
    return datetime.combine(moment + timedelta(days=days_later), time.min)

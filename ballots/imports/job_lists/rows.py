"""Jobs as the rows of a list that is imported or exported."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from ballots.models import JOB_DATES, JOB_FIELDS, Consultation, Job
from ballots.plans.descriptions import label_of
from ballots.plans.planning import jobs_as_shown
from collective.formats.jobs import JobRow
from collective.web.wording import date_in_words, money_in_words


def job_rows(consultation: Consultation) -> list[JobRow]:
    jobs = {job.number: job for job in jobs_as_shown(consultation)}
    return [
        JobRow(
            after=tuple(jobs[first].name for first in consultation.prerequisites_of(number)),
            **{field: getattr(job, field) for field in JOB_FIELDS},
        )._replace(
            apart=tuple(job.apart),
            crew_kind=job.crew_kind if job.crew_kind in consultation.kind_names else "",
        )
        for number, job in jobs.items()
    ]


def row_facts(job: JobRow, currency: str) -> Iterator[tuple[str, str]]:
    """A label and a value for all that a row says besides its name, description and duration."""
    if job.price is not None:
        yield _("Price"), money_in_words(job.price, currency)
    if job.after:
        yield _("Can only start after"), "; ".join(job.after)
    yield from (
        (label_of(Job, name), date_in_words(day)) for name in JOB_DATES if (day := getattr(job, name))
    )
    texts = {
        _("Kind of crew"): job.crew_kind,
        _("Not at the same time"): "; ".join(job.apart),
        _("Location"): job.place,
        _("Link"): job.link,
        _("May be split"): _("Yes") * bool(job.splittable),
    }
    texts |= {language.upper(): own.get("name", "") for language, own in job.translations.items()}
    yield from ((label, text) for label, text in texts.items() if text)

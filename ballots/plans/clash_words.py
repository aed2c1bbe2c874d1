"""Why a plan is impossible, in the organizer's names and dates."""

from collections.abc import Iterable, Mapping, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.models import Consultation, Job
from ballots.plans.descriptions import DESCRIPTIONS
from ballots.plans.resources import Resource, resources_of
from ballots.plans.setup_words import field_value
from collective.scheduling.clashes import Limit, LimitKind
from collective.web.wording import date_in_words, duration_in_words, isolated


def clash_in_words(consultation: Consultation, jobs: Iterable[Job], limits: Sequence[Limit]) -> str:
    """`limits` are those of an `ImpossiblePlan`."""
    by_number = {job.number: job for job in jobs}
    kinds = sorted(limit.kind for limit in limits)
    if kinds == [LimitKind.CREWS, LimitKind.DEADLINE, LimitKind.DEADLINE] and not consultation.is_events:
        first, second = (by_number[limit.job] for limit in limits if limit.kind == LimitKind.DEADLINE)
        if first.must_end_by and first.must_end_by == second.must_end_by:
            message = _(
                "“%(first)s” and “%(second)s” cannot both end by %(date)s with one crew. Move a date, or add "
                "a crew."
            )
            names = {"first": isolated(first.local_name), "second": isolated(second.local_name)}
            return message % {"date": date_in_words(first.must_end_by), **names}
    sentences = [_("No schedule can keep all of this.")]
    if LimitKind.DEADLINE in kinds and not {LimitKind.EARLIEST, LimitKind.FIXED} & set(kinds):
        start = date_in_words(consultation.start_date)
        sentences.append(_("The schedule starts on %(date)s.") % {"date": start})
    sentences += filter(None, [_limit_in_words(consultation, by_number, limit) for limit in limits])
    if LimitKind.END in kinds and consultation.end_date:
        sentences.append(_("An item with such a date cannot be left out."))
    if LimitKind.BUDGET in kinds:
        named = dict.fromkeys(by_number[job] for limit in limits for job in (limit.job, limit.after) if job)
        sentence = _("“%(name)s” costs %(price)s.")
        sentences += [
            sentence % {"name": isolated(job.local_name), "price": field_value(job, "price")}
            for job in named
            if job.price
        ]
    sentences += filter(
        None, [DESCRIPTIONS[name].to_voters(consultation) for name in ("pauses", "changeover")]
    )
    return " ".join([*sentences, _("Change one of these.")])


def _limit_in_words(consultation: Consultation, jobs: Mapping[int, Job], limit: Limit) -> str:
    if limit.resource is not None:
        return _resource_in_words(resources_of(consultation, jobs.values())[limit.resource])
    if limit.kind != LimitKind.PREREQUISITE:
        described = next(one for one in DESCRIPTIONS.values() if one.kind == limit.kind)
        return described.in_clash(consultation, jobs.get(limit.job))
    other = jobs[limit.after]
    return _("“%(name)s” must wait for “%(other)s”, which takes %(duration)s.") % {
        "name": isolated(jobs[limit.job].local_name),
        "other": isolated(other.local_name),
        "duration": duration_in_words(other.duration, consultation.unit),
    }


def _resource_in_words(resource: Resource) -> str:
    count = resource.capacity
    if resource.crews:
        sentence = ngettext(
            "There is only %(count)s of “%(name)s”.", "There are only %(count)s of “%(name)s”.", count
        )
    else:
        sentence = _("Items marked “%(name)s” cannot run at the same time.")
    return sentence % {"count": count, "name": isolated(resource.label)}

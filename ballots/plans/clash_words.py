"""Why a plan is impossible, in the organizer's names and dates."""

from collections.abc import Iterable, Mapping, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.models import Consultation, Job
from ballots.plans.planning import calendar_of
from ballots.plans.setup_words import changeover_in_words, field_value, pauses_in_words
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
    sentences += [_limit_in_words(consultation, by_number, limit) for limit in limits]
    if LimitKind.BUDGET in kinds:
        named = dict.fromkeys(by_number[job] for limit in limits for job in (limit.job, limit.after) if job)
        sentence = _("“%(name)s” costs %(price)s.")
        sentences += [
            sentence % {"name": isolated(job.local_name), "price": field_value(job, "price")}
            for job in named
            if job.price
        ]
    if calendar_of(consultation).pauses:
        sentences.append(pauses_in_words(consultation))
    if calendar_of(consultation).changeover:
        sentences.append(changeover_in_words(consultation))
    return " ".join([*sentences, _("Change one of these.")])


def _limit_in_words(consultation: Consultation, jobs: Mapping[int, Job], limit: Limit) -> str:
    match limit.kind:
        case LimitKind.BUDGET:
            first_day = date_in_words(consultation.first_payday)
            message = _("The budget is %(amount)s a year, from %(date)s.")
            return message % {"amount": field_value(consultation, "budget"), "date": first_day}
        case LimitKind.BREAKS:
            return _("An event cannot run across a break or a closing time, unless it may be split.")
        case LimitKind.CREWS:
            crews = consultation.crews
            if consultation.is_events:
                return ngettext("There is %(count)s room.", "There are %(count)s rooms.", crews) % {
                    "count": crews
                }
            return ngettext("There is %(count)s crew.", "There are %(count)s crews.", crews) % {
                "count": crews
            }
    job = jobs[limit.job]
    words = {"name": isolated(job.local_name), "duration": duration_in_words(job.duration, consultation.unit)}
    if limit.kind == LimitKind.PREREQUISITE:
        other = jobs[limit.after]
        words |= {
            "other": isolated(other.local_name),
            "duration": duration_in_words(other.duration, consultation.unit),
        }
        return _("“%(name)s” must wait for “%(other)s”, which takes %(duration)s.") % words
    message, moment = {
        LimitKind.DEADLINE: (_("“%(name)s” takes %(duration)s and must end by %(date)s."), job.must_end_by),
        LimitKind.FIXED: (_("“%(name)s” takes %(duration)s and is fixed for %(date)s."), job.fixed_start),
        LimitKind.EARLIEST: (_("“%(name)s” cannot start before %(date)s."), job.not_before),
    }[limit.kind]
    # In a re-plan, what is running is fixed at the start without a date of its own.
    return message % (words | {"date": date_in_words(moment or consultation.start_date)})

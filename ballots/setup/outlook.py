"""What an organizer should know before opening: what the list needs, and what binds nothing."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.models import BudgetKind, Consultation, Job
from ballots.plans.descriptions import label_of
from ballots.plans.planning import calendar_of
from ballots.plans.resources import jobs_by_word
from ballots.plans.setup_words import fit_in_words, names_in_words
from ballots.plans.timetable import LeftOutJob, Timetable
from collective.scheduling.plans.arrays import allowed_starts, may_be_left_out, placeable_arrays
from collective.web.wording import duration_in_words, money_in_words


class Need(NamedTuple):
    of: str
    needed: str
    there_is: str
    lacking: str = ""


class Outlook(NamedTuple):
    fit: str
    needs: list[Need]
    never_fit: list[LeftOutJob]
    notes: list[str]


def outlook_of(example: Timetable) -> Outlook:
    consultation, jobs = example.consultation, example.jobs
    notes = [
        *_about_crews(consultation, jobs),
        *_about_money(example),
        *_about_words(consultation, jobs),
        *_about_dates(consultation, jobs),
    ]
    return Outlook(fit_in_words(example), [*_money(example), *_time(example)], _never_fit(example), notes)


def _money(example: Timetable) -> Iterator[Need]:
    consultation = example.consultation
    if not consultation.has_budget:
        return

    def words(amount: int) -> str:
        return money_in_words(amount, consultation.currency)

    cost = sum(job.price or 0 for job in example.jobs)
    if consultation.end_date:
        lacking = cost - example.funds
        yield Need(_("Money"), words(cost), words(example.funds), words(lacking) if lacking > 0 else "")
    elif consultation.budget_kind == BudgetKind.YEARLY:
        yield Need(
            _("Money"), words(cost), _("%(amount)s a year") % {"amount": words(consultation.budget or 0)}
        )
    else:
        yield Need(_("Money"), words(cost), words(consultation.budget or sum(consultation.budget_by_year)))


def _time(example: Timetable) -> Iterator[Need]:
    consultation, end = example.consultation, example.plan.end

    def need(of: str, jobs: Sequence[Job], capacity: int) -> Need:
        needed = sum(job.duration for job in jobs)
        if not end:
            return Need(of, duration_in_words(needed, consultation.unit), _("No last day"))
        timeline = example.timeline
        there_is = capacity * timeline.open_time(end)
        if changeover := timeline.calendar.changeover:
            # In each room, the last event of a sitting needs none.
            sittings = timeline.sitting_count(0, timeline.open_time(end))
            needed += changeover * max(len(jobs) - capacity * sittings, 0)
        times = (needed, there_is, needed - there_is) if needed > there_is else (needed, there_is)
        return Need(of, *(duration_in_words(time, consultation.unit) for time in times))

    if not consultation.crew_kinds and (end or consultation.has_budget):
        yield need(_("Time"), example.jobs, consultation.crews)
    for resource in example.planned.resources.values():
        row = need(resource.label, [example.job(number) for number in resource.jobs], resource.capacity)
        # There can be a shared word for each speaker, so those are listed only where time runs short.
        if resource.crews or row.lacking:
            yield row


def _never_fit(example: Timetable) -> list[LeftOutJob]:
    """Those that no order can bring in, going by their own limits and by what cannot be left out."""
    if not example.left_out:
        return []
    planned = example.planned
    arrays = placeable_arrays(planned.durations, planned.before, planned.plan)
    optional = may_be_left_out(arrays)
    bought_with = arrays.precedes | np.eye(len(optional), dtype=bool) | ~optional[:, None]
    too_dear = arrays.prices @ bought_with > example.funds
    never = {
        number
        for job, (number, starts) in enumerate(
            zip(planned.durations, allowed_starts(arrays, arrays.end), strict=True)
        )
        if optional[job] and (too_dear[job] or not len(starts))
    }
    return [turn for turn in example.left_out if turn.job.number in never]


def _about_crews(consultation: Consultation, jobs: Sequence[Job]) -> Iterator[str]:
    if consultation.crew_names and consultation.crews > 1:
        if consultation.is_events:
            note = _(
                "The rooms’ names (%(names)s) are only labels: any event can get any room. If an event needs "
                "its own, list kinds of room instead."
            )
        else:
            note = _(
                "The crews’ names (%(names)s) are only labels: any work can go to any crew. If one cannot do "
                "another’s work, list kinds of crew instead."
            )
        yield note % {"names": names_in_words(consultation.crew_names)}
    given = dict.fromkeys(job.crew_kind for job in jobs if job.crew_kind)
    if given and not consultation.crew_kinds:
        yield _(
            "Items still name kinds that are no longer listed: %(names)s. That binds nothing, and is dropped "
            "when the vote opens. List the kinds again to keep it."
        ) % {"names": names_in_words(given)}
    if given and (idle := [name for name in consultation.kind_names if name not in given]):
        yield _("No item needs %(names)s, so nothing is scheduled there.") % {"names": names_in_words(idle)}


def _about_money(example: Timetable) -> Iterator[str]:
    consultation, jobs = example.consultation, example.jobs
    if not consultation.has_budget:
        if any(job.price for job in jobs):
            yield _("There is no budget, so prices are only labels, and hold nothing back.")
        elif consultation.budget_starts or consultation.budget_kind != BudgetKind.YEARLY:
            yield _("The budget has no amount, so it holds nothing back.")
        return
    if unpriced := [job.local_name for job in jobs if job.price is None]:
        yield ngettext(
            "%(count)s item has no price, so it takes nothing from the budget: %(names)s.",
            "%(count)s items have no price, so they take nothing from the budget: %(names)s.",
            len(unpriced),
        ) % {"count": len(unpriced), "names": names_in_words(unpriced)}
    if not (end := example.plan.end):
        if len(example.planned.instalments) > 1:
            yield _(
                "There is no last day, so nothing is left out: items wait for their money, until %(year)s."
            ) % {"year": example.planned.instalments[-1].day.year}
    else:
        usable = sum(paid.amount for paid in example.planned.instalments if paid.offset < end)
        if late := max(example.funds, sum(consultation.budget_by_year)) - usable:
            note = _("%(amount)s of the budget comes too late for any item to end by the last day.")
            yield note % {"amount": money_in_words(late, consultation.currency)}


def _about_words(consultation: Consultation, jobs: Sequence[Job]) -> Iterator[str]:
    if lone := [word for word, sharing in jobs_by_word(jobs).items() if len(sharing) == 1]:
        yield _(
            "Under “Not at the same time”, a word that only one item has is only a label: %(names)s. Check "
            "the spelling, or give it to the other items too."
        ) % {"names": names_in_words(lone)}
    if any(job.place for job in jobs):
        note = _("An item’s place is only a label.")
        if consultation.crews > 1:
            advice = _("To keep items in one place apart, give them a word under “Not at the same time”.")
            note = f"{note} {advice}"
        yield note


def _about_dates(consultation: Consultation, jobs: Sequence[Job]) -> Iterator[str]:
    calendar = calendar_of(consultation)
    closed_times = ("closed_weekdays", "closed_dates", "daily_breaks", "changeover", "pauses")
    if unused := [
        name for name in closed_times if getattr(consultation, name) and not getattr(calendar, name)
    ]:
        note = _("In this kind of consultation, counted in %(unit)s, these have no effect: %(names)s.")
        labels = (str(label_of(consultation, name)) for name in unused)
        yield note % {"unit": consultation.get_unit_display(), "names": names_in_words(labels)}
    dated = [job.local_name for job in jobs if job.must_end_by or job.fixed_start]
    if consultation.end_date and dated:
        note = _("An item that has a fixed start or must end by a date is never left out: %(names)s.")
        yield note % {"names": names_in_words(dated)}

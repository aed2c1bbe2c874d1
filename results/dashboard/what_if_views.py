"""Trying another order or another duration. Neither touches the official result."""

from contextlib import suppress
from copy import copy
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from ballots.access import TeamRequest, team_page
from ballots.models import Consultation
from ballots.permissions import Right, rights_of
from ballots.plans.timetable import DatedSlot, Timetable
from ballots.voting.cards import Cards
from ballots.voting.order_list import OrderList
from collective.errors import InputError
from collective.web.forms import errors_to_form
from results.access import visible_result
from results.charts.baseline import Turn, baseline_of_timetables
from results.dashboard.comparing import can_score_exactly, estimated_change, exact_change, exchange
from results.dashboard.forms import DurationForm
from results.dashboard.page import Page, result_page
from results.explanations import actions as trials
from results.models import Topic


@require_safe
@result_page
def what_if(page: Page) -> HttpResponse:
    in_team = Right.SEE_RESULT in rights_of(page.request.user, page.consultation)
    return page.render(
        "results/dashboard/what_if",
        "results-why",
        **_own_order(page),
        **(_duration_trial(page) if in_team else {}),
    )


@team_page(Right.SEE_RESULT)
@require_POST
def try_duration(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    result = visible_result(request.user, consultation)
    url = reverse("results-what-if", args=[consultation.slug])
    if result is None:
        return redirect(url)
    page = Page(request, result)
    form = DurationForm(page.timetable, request.POST)
    if form.is_valid():
        with errors_to_form(form):
            job, duration = form.cleaned_data["job"], form.cleaned_data["duration"]
            trials.try_duration(consultation, request.user, job, duration)
            return redirect(f"{url}?job={job}&duration={duration}#duration")
    left = trials.trials_left(consultation)
    return page.render(
        "results/dashboard/what_if", "results-why", form=form, trials_left=left, **_own_order(page)
    )


def _own_order(page: Page) -> dict[str, Any]:
    decided, asked = page.timetable, page.request.GET
    numbers = {str(number): number for number in decided.order}
    wished = [numbers[text] for text in asked.getlist("order") if text in numbers]
    order_list = OrderList(Cards(page.consultation, decided.jobs), wished, rest=decided.order)
    if "find" in asked:
        order_list.search, order_list.is_compact = asked["find"], "compact" in asked
    with suppress(InputError):  # The row itself says why it cannot move.
        order_list.move(asked.get("move", ""))
    context: dict[str, Any] = {"order_list": order_list}
    tried = decided.reordered(order_list.order)
    if tried.schedule.starts == decided.schedule.starts:
        return context | {"untouched": True}
    context["chart"] = baseline_of_timetables(decided, tried, (_("Decided"), _("Your order")))
    context["overdue"] = [slot for slot in tried.slots if _ends_too_late(slot)]
    context["required"] = [turn for turn in tried.left_out if _is_required(turn)]
    context |= {"tried_timetable": tried, "exchange": exchange(decided, tried.schedule.starts)}
    if can_score_exactly(page.result, decided):
        return context | {"change": exact_change(page.result, tried)}
    crowd = page.explanation(Topic.CROWD)
    if crowd and crowd.findings:
        return context | {"change": estimated_change(decided, tried, crowd.findings)}
    return context | {"crowd": crowd}


def _ends_too_late(slot: DatedSlot) -> bool:
    """For its deadline, or for a job with a fixed time that needs it."""
    return slot.is_late or _holds_up_another(slot)


def _is_required(turn: Turn) -> bool:
    return turn.job.number in turn.timetable.plan.deadlines or _holds_up_another(turn)


def _holds_up_another(turn: Turn) -> bool:
    tried = turn.timetable
    needing = (tried.turn(then) for first, then in tried.planned.before if first == turn.job.number)
    return any(isinstance(other, DatedSlot) and other.start < turn.end for other in needing)


def _duration_trial(page: Page) -> dict[str, Any]:
    """Shows a trial that was asked for before. A URL alone starts nothing."""
    number, duration = page.chosen_number("job"), page.chosen_number("duration")
    trial = page.explanation(Topic.DURATION, f"{number}:{duration}")
    form = DurationForm(page.timetable, initial={"job": number, "duration": duration})
    context = {"form": form, "trial": trial, "trials_left": trials.trials_left(page.consultation)}
    if not (trial and trial.findings and "order" in trial.findings and number and duration):
        return context
    jobs = [copy(job) for job in page.timetable.jobs]
    jobs[number - 1].duration = duration
    timetable = Timetable(page.consultation, jobs, trial.findings["order"])
    return context | {
        "tried": timetable.turn(number),
        "trial_exchange": exchange(page.timetable, timetable.schedule.starts),
        "trial_timetable": timetable,
        "trial_chart": baseline_of_timetables(
            page.timetable, timetable, (_("Decided"), _("With the new duration"))
        ),
    }

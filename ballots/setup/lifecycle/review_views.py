"""The steps that cannot be undone. A GET says what becomes final, and a POST takes the step."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from ballots.access import TeamRequest, act, team_page
from ballots.models import Consultation, ImportStage, State
from ballots.paper.actions import irregular_totals
from ballots.permissions import Right
from ballots.plans.calendar import CLOCK_UNITS
from ballots.plans.planning import jobs_as_shown
from ballots.plans.setup_words import field_in_words, field_value
from ballots.plans.timetable import Timetable
from ballots.setup.lifecycle import actions
from ballots.setup.lifecycle.readiness import StillSearching, prepare_opening
from ballots.setup.outlook import outlook_of
from ballots.setup.seen import StalePage, fingerprint
from ballots.states import expects_paper
from collective.errors import InputError

review_page = require_http_methods(["GET", "HEAD", "POST"])


@team_page(Right.EDIT)
@review_page
def open_vote(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    context: dict[str, object] = {"consultation": consultation}
    try:
        if request.method == "POST":
            actions.open_consultation(consultation, request.user, request.POST.get("seen", ""))
        else:
            prepare_opening(consultation, request.user)
    except StalePage as stale:
        context["stale"] = stale
    except InputError as refusal:
        context |= {"refusal": refusal, "is_searching": isinstance(refusal, StillSearching)}
    if consultation.state != State.DRAFT:
        return redirect("manage", consultation.slug)
    # Taken before what the page shows is read, so that a change in between is noticed.
    context |= {"seen": fingerprint(consultation), "settings": _frozen_settings(consultation)}
    jobs = list(consultation.jobs.all())
    context["jobs"] = [(job, field_value(job, "after")) for job in jobs_as_shown(consultation)]
    context["expects_paper"] = expects_paper(consultation)
    context["draws_lot"] = "refusal" in context or actions.draws_lot(consultation)
    if "refusal" not in context and "stale" not in context:
        example = Timetable(consultation, jobs, consultation.allowed_order or [job.number for job in jobs])
        context["outlook"] = outlook_of(example)
        if not consultation.end_date:
            context["example_ends"] = max(slot.ends for slot in example.slots)
    last_day = timezone.localdate(consultation.closes_at, consultation.zone)
    context["starts_too_soon"] = consultation.start_date < last_day
    return render(request, "ballots/setup/lifecycle/review_opening.html", context)


@team_page(Right.EDIT)
@review_page
def close(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if request.method == "POST":
        end_voting = partial(actions.end_voting, wait="wait" in request.POST)
        return act(request, consultation, end_voting, _("The vote is closed."))
    if not consultation.accepts_ballots:
        return redirect("manage", consultation.slug)
    return _last_look(request, consultation, "closing", expects_paper=expects_paper(consultation))


@team_page(Right.PUBLISH)
@review_page
def start_count(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if request.method == "POST":
        return act(request, consultation, actions.start_counting, _("The count has started."))
    if consultation.state != State.ENDED:
        return redirect("manage", consultation.slug)
    return _last_look(request, consultation, "counting", record={"sheets": irregular_totals(consultation)})


def _frozen_settings(consultation: Consultation) -> list[str]:
    """Those that the page does not put in sentences of their own, and that have a value."""
    names = ["rule", "access", "start_date"]
    if consultation.unit in CLOCK_UNITS:
        names += ["start_time", "day_opens", "day_closes"]
    names += ["time_zone", "closed_weekdays", "closed_dates", "crew_names", "min_ranked"]
    return [field_in_words(consultation, name) for name in names if field_value(consultation, name)]


def _last_look(
    request: TeamRequest, consultation: Consultation, step: str, **context: object
) -> HttpResponse:
    files = consultation.ballot_files.brief().filter(counted=False).exclude(stage=ImportStage.REFUSED)
    context |= {"consultation": consultation, "uncounted_files": files.count()}
    return render(request, f"ballots/setup/lifecycle/review_{step}.html", context)

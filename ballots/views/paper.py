"""The printed ballot, and the form on which a clerk types the returned ones."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST, require_safe

from ballots import keys
from ballots.actions import paper
from ballots.actions.codes import strike_off_code
from ballots.forms.paper import PaperForm, printed_jobs
from ballots.forms.voters import CodeForm
from ballots.models import Consultation, Job
from ballots.permissions import Right
from ballots.views.access import TeamRequest, team_page
from collective.formats.places import unpack_order
from collective.web.forms import errors_to_form, errors_to_messages, posted_to
from collective.web.network import client_ip
from collective.web.numbers import whole_number


@sensitive_post_parameters()
@team_page(Right.ENTER_PAPER)
def paper_tab(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    initial = {"sheet": _next_sheet(consultation, whole_number(request.GET.get("after", "")))}
    form = PaperForm(consultation, posted_to(request, "enter"), initial=initial)
    if form.is_valid():
        with errors_to_form(form):
            sheet, order = form.cleaned_data["sheet"], form.order()
            paper.enter_paper_ballot(consultation, request.user, sheet, order, request.POST.get("form_key"))
            _report_saved(request, sheet, form)
            return redirect(reverse("paper", args=[consultation.slug], query={"after": sheet}))
    strike = CodeForm(posted_to(request, "strike"))
    if strike.is_valid():
        with errors_to_form(strike):
            strike_off_code(consultation, request.user, strike.cleaned_data["code"], client_ip(request))
            messages.success(request, _("The code is struck off. It can no longer vote online."))
            return redirect("paper", consultation.slug)
    if form.jobs and (form.is_bound or "after" in request.GET):
        form.focus()
    context = {"consultation": consultation, "form": form, "form_key": keys.new_key(), "strike": strike}
    return render(request, "paper/paper.html", context | _entered(request, consultation, form.jobs))


@sensitive_post_parameters()
@team_page(Right.ENTER_PAPER)
def correct(request: TeamRequest, consultation: Consultation, sheet: int) -> HttpResponse:
    ballot = get_object_or_404(consultation.ballots, sheet=sheet)
    initial = {f"job-{job}": place or None for job, place in enumerate(bytes(ballot.places), 1)}
    form = PaperForm(consultation, request.POST or None, initial=initial)
    del form.fields["sheet"]
    if form.is_valid():
        with errors_to_form(form):
            paper.correct_paper_ballot(consultation, request.user, sheet, form.order())
            _report_saved(request, sheet, form)
            return redirect("paper", consultation.slug)
    form.focus()
    return render(request, "paper/correct.html", {"consultation": consultation, "form": form, "sheet": sheet})


@team_page(Right.ENTER_PAPER)
@require_POST
def withdraw(request: TeamRequest, consultation: Consultation, sheet: int) -> HttpResponse:
    with errors_to_messages(request, _("Sheet %(sheet)s is withdrawn.") % {"sheet": sheet}):
        paper.withdraw_paper_ballot(consultation, request.user, sheet)
    return redirect("paper", consultation.slug)


@team_page(Right.VIEW)
@require_safe
def printable(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    jobs = printed_jobs(consultation)
    names = {job.number: job.name for job in jobs}
    context = {
        "consultation": consultation,
        "rows": [
            (job, [names[first] for first in consultation.prerequisites_of(job.number)]) for job in jobs
        ],
        "job_count": len(jobs),
        "needed": consultation.fewest_ranked(len(jobs)),
    }
    return render(request, "paper/ballot.html", context)


def _next_sheet(consultation: Consultation, after: int | None) -> int:
    """Follows the clerk's own last sheet, so that several clerks can each work through a pile."""
    entered = paper.paper_ballots(consultation)
    if after is not None and not entered.filter(sheet=after + 1).exists():
        return after + 1
    return (entered.aggregate(last=Max("sheet"))["last"] or 0) + 1


def _entered(request: TeamRequest, consultation: Consultation, jobs: list[Job]) -> dict[str, Any]:
    ballots = paper.paper_ballots(consultation).order_by("-sheet")
    if sought := request.GET.get("sheet", "").strip():
        ballots = ballots.filter(sheet=whole_number(sought) or 0)
    page = Paginator(ballots, 25).get_page(request.GET.get("page"))
    sheets = [(ballot.sheet, _in_words(unpack_order(bytes(ballot.places)), jobs)) for ballot in page]
    return {"page": page, "sheets": sheets, "sought": sought}


def _report_saved(request: TeamRequest, sheet: int, form: PaperForm) -> None:
    order = _in_words(form.order(), form.jobs)
    # A message travels in a cookie, which has little room.
    order = Truncator(order).chars(200)
    messages.success(request, _("Sheet %(sheet)s is saved: %(order)s") % {"sheet": sheet, "order": order})


def _in_words(order: list[list[int]], jobs: list[Job]) -> str:
    names = {job.number: job.name for job in jobs}
    return " › ".join(" = ".join(names[number] for number in group) for group in order)

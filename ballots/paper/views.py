"""The printed ballot, and the form on which a clerk types the returned ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Max
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import strip_tags
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_safe

from ballots import keys
from ballots.access import TeamRequest, team_button, team_page
from ballots.models import Consultation, Job, State
from ballots.paper import actions, printed
from ballots.paper.forms import PaperForm
from ballots.permissions import Right
from ballots.states import expects_paper
from ballots.voters.codes.actions import strike_off_code
from ballots.voters.codes.forms import CodeForm
from collective.formats.places import unpack_order
from collective.web.forms import errors_to_form, posted_to
from collective.web.network import client_ip
from collective.web.numbers import whole_number
from collective.web.wording import isolated


@sensitive_post_parameters()
@team_page(Right.ENTER_PAPER)
def paper_tab(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    initial = {"sheet": _next_sheet(consultation, whole_number(request.GET.get("after", "")))}
    form = PaperForm(consultation, posted_to(request, "enter"), initial=initial)
    if form.is_valid():
        with _refusal_to(form):
            sheet, key = form.cleaned_data["sheet"], request.POST.get("form_key")
            actions.enter_paper_ballot(consultation, request.user, sheet, form.order(), key, form.as_written)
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
    context = {
        "consultation": consultation,
        "form": form,
        "form_key": keys.new_key(),
        "strike": strike,
        "accepts_sheets": consultation.accepts_ballots or consultation.state == State.ENDED,
        "expects_paper": expects_paper(consultation),
    }
    return render(request, "ballots/paper/paper.html", context | _entered(request, consultation, form.jobs))


@sensitive_post_parameters()
@team_page(Right.ENTER_PAPER)
def correct(request: TeamRequest, consultation: Consultation, sheet: int) -> HttpResponse:
    if sheet > actions.LAST_SHEET or not actions.is_entered(consultation, sheet):
        raise Http404
    ballot = actions.paper_ballots(consultation).filter(sheet=sheet).first()
    places = bytes(ballot.places) if ballot else b""
    initial = {f"job-{job}": position or None for job, position in enumerate(places, 1)}
    form = PaperForm(consultation, request.POST or None, initial=initial)
    del form.fields["sheet"]
    if form.is_valid():
        with _refusal_to(form):
            actions.correct_paper_ballot(consultation, request.user, sheet, form.order(), form.as_written)
            _report_saved(request, sheet, form)
            return redirect("paper", consultation.slug)
    form.focus()
    context = {"consultation": consultation, "form": form, "sheet": sheet, "is_spoilt": ballot is None}
    return render(request, "ballots/paper/correct.html", context)


@team_button(Right.ENTER_PAPER, then="paper")
def withdraw(request: TeamRequest, consultation: Consultation, sheet: int) -> str:
    actions.withdraw_paper_ballot(consultation, request.user, sheet)
    return _("Sheet %(sheet)s is withdrawn.") % {"sheet": sheet}


@team_page(Right.VIEW)
@require_safe
def printable(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    rows = printed.rows_of(consultation)
    instructions = _instructions(consultation, sum(not row.job.fixed_start for row in rows))
    context: dict[str, Any] = {
        "consultation": consultation,
        "description": printed.summary(consultation.local_description, 600),
    }
    notes = render_to_string("ballots/paper/notes.html", context)
    lines = [" ".join(strip_tags(note).split()) for note in notes.split("</p>")]
    pages = printed.cut_into_pages(rows, consultation.local_title, instructions, lines)
    context |= {"notes": notes, "instructions": instructions, "pages": pages}
    return render(
        request, "ballots/paper/ballot.html", context | {"expects_paper": expects_paper(consultation)}
    )


def _instructions(consultation: Consultation, count: int) -> str:
    how = _(
        "Write 1 in the box of what you want first, 2 for what comes next, and so on. Use each number once."
    )
    needed = consultation.fewest_ranked(count)
    if needed < count:
        many = ngettext(
            "Rank at least %(count)s of the %(all)s.", "Rank at least %(count)s of the %(all)s.", needed
        )
        return f"{how} {many % {'count': needed, 'all': count}} {_('Leave the other boxes empty.')}"
    return f"{how} {ngettext('Rank all %(count)s.', 'Rank all %(count)s.', count) % {'count': count}}"


@contextmanager
def _refusal_to(form: PaperForm) -> Iterator[None]:
    with errors_to_form(form):
        try:
            yield
        except actions.IrregularOrder as fault:
            form.irregularity = str(fault)


def _next_sheet(consultation: Consultation, after: int | None) -> int:
    """Follows the clerk's own last sheet, so that several clerks can each work through a pile."""
    if after is not None and after < actions.LAST_SHEET and not actions.is_entered(consultation, after + 1):
        return after + 1
    kinds = actions.paper_ballots(consultation), actions.spoilt_sheets(consultation)
    return max(kind.aggregate(last=Max("sheet"))["last"] or 0 for kind in kinds) + 1


def _entered(request: TeamRequest, consultation: Consultation, jobs: list[Job]) -> dict[str, Any]:
    ballots, spoilt = actions.paper_ballots(consultation), actions.spoilt_sheets(consultation)
    total = consultation.paper_ballots + spoilt.count()
    if sought := request.GET.get("sheet", "").strip():
        number = whole_number(sought) or 0
        ballots, spoilt = ballots.filter(sheet=number), spoilt.filter(sheet=number)
    numbers = ballots.values_list("sheet", flat=True).union(spoilt.values_list("sheet", flat=True))
    page = Paginator(numbers.order_by("-sheet"), 25).get_page(request.GET.get("page"))
    places = dict(ballots.filter(sheet__in=list(page)).values_list("sheet", "places"))
    irregular = consultation.irregular_sheets.filter(sheet__in=list(page))
    return {
        "page": page,
        "sheets": [(sheet, _in_words(unpack_order(bytes(places.get(sheet, b""))), jobs)) for sheet in page],
        "irregular": set(irregular.values_list("sheet", flat=True)),
        "sheet_count": total,
        "sought": sought,
    }


def _report_saved(request: TeamRequest, sheet: int, form: PaperForm) -> None:
    if (order := form.order()) is None:
        messages.success(request, _("Sheet %(sheet)s is recorded as spoilt.") % {"sheet": sheet})
        return
    # A message travels in a cookie, which has little room.
    words = Truncator(_in_words(order, form.jobs)).chars(200)
    messages.success(request, _("Sheet %(sheet)s is saved: %(order)s") % {"sheet": sheet, "order": words})


def _in_words(order: list[list[int]], jobs: list[Job]) -> str:
    names = {job.number: isolated(job.local_name) for job in jobs}
    return " › ".join(" = ".join(names[number] for number in group) for group in order)

"""The pages on which editors record progress."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from ballots.access import TeamRequest, View, team_page
from ballots.errors import WrongState
from ballots.imports.forms import AnswerForm
from ballots.models import Consultation
from ballots.permissions import Right
from ballots.presentation.actions import read_picture
from collective.formats.reading import AmbiguityError
from collective.web.forms import errors_to_form
from collective.web.wording import isolated
from results.exports.text import XLSX
from results.progress import actions
from results.progress.forms import ReportForm, SheetForm, carried
from results.progress.overview import Overview
from results.progress.sheet import read_sheet
from results.progress.sheet_words import HEADINGS
from results.progress.workbook import sheet_to_fill_in

_ANSWER = "answer-"


def _editor_page(view: Callable[..., HttpResponse]) -> View:
    @team_page(Right.EDIT)
    @wraps(view)
    def checked(request: TeamRequest, consultation: Consultation, **kwargs: Any) -> HttpResponse:
        try:
            actions.require_published(consultation)
        except WrongState as refusal:
            messages.error(request, str(refusal))
            return redirect("manage", consultation.slug)
        return view(request, Overview(consultation.result), **kwargs)

    return checked


@_editor_page
@require_safe
def items(request: TeamRequest, overview: Overview) -> HttpResponse:
    lines = sorted(overview.lines, key=lambda line: not line.is_left)
    return _render(request, overview, "items", lines=lines)


@_editor_page
def item(request: TeamRequest, overview: Overview, number: int) -> HttpResponse:
    line = next((line for line in overview.all_lines if line.job.number == number), None)
    if line is None:
        raise Http404
    form = ReportForm(initial={"on": overview.today})
    if request.method == "POST":
        form = ReportForm(request.POST, request.FILES)
    if line.is_left_out:
        form.fields["expected_end"].label = HEADINGS["expected_end"]
    if form.is_valid():
        with errors_to_form(form):
            report = form.cleaned_data | {"job": number, "event": request.POST.get("event", "")}
            report["picture"] = report["picture"] and read_picture(report["picture"])
            if entry := actions.record_progress(overview.consultation, request.user, **report):
                named = {"name": isolated(line.job.local_name), "event": entry.get_event_display()}
                messages.success(request, _("Recorded for “%(name)s”: %(event)s.") % named)
            else:
                messages.info(request, _("That was already recorded."))
            return redirect("record-progress", overview.consultation.slug)
    entries = overview.history().filter(job=line.job)
    return _render(request, overview, "item", line=line, form=form, entries=entries)


@_editor_page
@require_POST
def remove_picture(request: TeamRequest, overview: Overview, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(overview.history(), pk=entry_id)
    actions.remove_entry_picture(overview.consultation, request.user, entry)
    messages.success(request, _("The picture is removed."))
    return redirect("record-item", overview.consultation.slug, entry.job.number)


@_editor_page
def spreadsheet(request: TeamRequest, overview: Overview) -> HttpResponse:
    """Asks what it must, shows what would change, and records that once it is confirmed."""
    consultation, context = overview.consultation, dict[str, Any]()
    form = SheetForm(*((request.POST, request.FILES) if request.method == "POST" else ()))
    if form.is_valid():
        with errors_to_form(form):
            content = form.content()
            given = {name: answer for name, answer in request.POST.items() if name.startswith(_ANSWER)}
            answers = {name.removeprefix(_ANSWER): str(answer) for name, answer in given.items()}
            context["carried"] = carried(content) | given
            try:
                context["sheet"] = sheet = read_sheet(consultation, content, answers)
            except AmbiguityError as question:
                context["answer_form"] = AnswerForm(question.as_dict(), name=_ANSWER + question.key)
                return _render(request, overview, "spreadsheet", question=question, **context)
            if "record" in request.POST and not sheet.faults:
                count = len(actions.record_reports(consultation, request.user, sheet.reports))
                done = ngettext("%(count)s entry is recorded.", "%(count)s entries are recorded.", count)
                messages.success(request, done % {"count": count})
                return redirect("record-progress", consultation.slug)
    return _render(request, overview, "spreadsheet", form=form, **context)


@_editor_page
@require_safe
def download(request: TeamRequest, overview: Overview) -> HttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="{overview.consultation.slug}-progress.xlsx"'}
    return HttpResponse(sheet_to_fill_in(overview.all_lines), XLSX, headers=headers)


def _render(request: TeamRequest, overview: Overview, template: str, **context: Any) -> HttpResponse:
    shared = {"consultation": overview.consultation, "overview": overview}
    return render(request, f"results/progress/{template}.html", shared | context)

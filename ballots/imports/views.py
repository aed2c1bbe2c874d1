"""Ballot files: uploading one, answering its questions, checking it, counting it and undoing it."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db import transaction
from django.forms import BaseForm
from django.http import HttpResponse, HttpResponseNotAllowed
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.access import TeamRequest, team_page
from ballots.imports import actions
from ballots.imports.forms import (
    AnswerForm,
    BallotUploadForm,
    CountForm,
    DurationsForm,
    FromFileForm,
    WithdrawalForm,
    posted_roles,
    upload_status,
)
from ballots.imports.preview import may_look_into, preview_of, require_look
from ballots.models import BallotFile, Consultation, ImportStage, State
from ballots.permissions import Right
from ballots.setup.lifecycle.actions import close_consultation, open_consultation
from collective.accounts.permissions import require_organizer
from collective.errors import InputError
from collective.formats.surveys.roles import ballot_roles
from collective.web.forms import errors_to_form, errors_to_messages
from collective.web.uploads import uploaded
from collective.web.wording import number_in_words

_SKIPPED_PER_PAGE = 100


@login_required
def from_file(request: TeamRequest) -> HttpResponse:
    require_organizer(request.user)
    form = FromFileForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        with errors_to_form(form):
            if upload := uploaded(request):
                return _go_to(
                    actions.start_from_file(
                        request.user, *upload, form.cleaned_data["show_columns"], **form.chosen()
                    )
                )
    return render(request, "ballots/imports/from_file.html", {"form": form}, status=upload_status(form))


@team_page(Right.EDIT)
def file_list(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    form = BallotUploadForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        with errors_to_form(form):
            if upload := uploaded(request):
                show = form.cleaned_data["show_columns"]
                return _go_to(actions.upload_ballots(consultation, request.user, *upload, show_columns=show))
    page = Paginator(consultation.ballot_files.brief().select_related("entered_by"), 50).get_page(
        request.GET.get("page")
    )
    context = {
        "consultation": consultation,
        "form": form,
        "page": page,
        "is_too_late": consultation.count_has_begun,
        "files": [(file, may_look_into(file, request.user)) for file in page],
    }
    return render(request, "ballots/imports/list.html", context, status=upload_status(form))


@team_page(Right.EDIT)
def file_page(request: TeamRequest, consultation: Consultation, file_id: int) -> HttpResponse:
    file = get_object_or_404(consultation.ballot_files.brief(), pk=file_id)
    require_look(file, request.user)
    if request.htmx:
        response = render(request, "ballots/imports/progress.html", {"file": file})
        if file.stage != ImportStage.READING:
            response["HX-Refresh"] = "true"
        return response
    if file.stage == ImportStage.ASKING:
        return _ask_columns(request, file) if "table" in (file.question or {}) else _ask(request, file)
    if file.status == ImportStage.READY:
        if "remap" in request.POST:
            return _remap(request, file)
        return _count(request, file) if consultation.jobs.exists() else _ask_durations(request, file)
    return _go_to(file) if request.method == "POST" else _show(request, file)


@team_page(Right.EDIT)
def remove(request: TeamRequest, consultation: Consultation, file_id: int) -> HttpResponse:
    file = get_object_or_404(consultation.ballot_files.brief(), pk=file_id)
    form = WithdrawalForm(request.POST if "reason" in request.POST else None)
    if file.counted and consultation.state == State.CLOSED and not form.is_valid():
        context = {"consultation": consultation, "file": file, "form": form}
        return render(request, "ballots/imports/withdraw.html", context)
    if request.method != "POST":
        return HttpResponseNotAllowed(["POST"])
    done = _("The import is undone.") if file.counted else _("The file is discarded.")
    with errors_to_messages(request, done):
        actions.remove_import(file, request.user, form.cleaned_data["reason"] if form.is_valid() else "")
    return redirect("imports", consultation.slug)


def _ask(request: TeamRequest, file: BallotFile) -> HttpResponse:
    if "show_columns" in request.POST:
        with errors_to_messages(request):
            actions.show_columns(file, request.user)
        return _go_to(file)
    form = AnswerForm(file.question or {}, request.POST or None)
    if form.is_valid():
        with errors_to_form(form):
            actions.answer_question(file, request.user, form.cleaned_data["answer"])
            return _go_to(file)
    return _show(request, file, form)


def _ask_columns(request: TeamRequest, file: BallotFile) -> HttpResponse:
    posted = request.POST
    if request.method != "POST":
        return _show(request, file)
    heading = posted.get("heading-row", "")[:9]
    with errors_to_messages(request):
        row = int(heading) if heading.isdecimal() else None
        actions.choose_columns(file, request.user, posted_roles(posted), row, posted.get("sheet"))
    return _go_to(file)


def _remap(request: TeamRequest, file: BallotFile) -> HttpResponse:
    """The upload was erased when it was read, so its columns can only be shown from a new one."""
    with errors_to_messages(request):
        if not (upload := uploaded(request)):
            raise InputError(_("Choose the file again."))
        again = actions.upload_ballots(file.consultation, request.user, *upload, show_columns=True)
        actions.remove_import(file, request.user)
        file = again
    return _go_to(file)


def _count(request: TeamRequest, file: BallotFile) -> HttpResponse:
    form = CountForm(request.POST if "count" in request.POST else None)
    if form.is_valid():
        with errors_to_form(form):
            actions.count_import(file, request.user, form.cleaned_data["even_if_repeated"])
            _say_counted(request, file)
            return redirect("imports", file.consultation.slug)
    return _show(request, file, form)


def _ask_durations(request: TeamRequest, file: BallotFile) -> HttpResponse:
    form = DurationsForm(file, request.POST if "then" in request.POST else None)
    consultation, by, finish = file.consultation, request.user, request.POST.get("then") == "finish"
    if form.is_valid():
        with errors_to_form(form), transaction.atomic():
            actions.count_with_durations(file, by, **form.chosen())
            if finish:
                open_consultation(consultation, by)
                close_consultation(consultation, by)
            _say_counted(request, file)
            return redirect("results" if finish else "manage", consultation.slug)
        # What was rolled back is still in these objects.
        file.refresh_from_db()
    return _show(request, file, form)


def _show(request: TeamRequest, file: BallotFile, form: BaseForm | None = None) -> HttpResponse:
    consultation = file.consultation
    context: dict[str, Any] = {"consultation": consultation, "file": file, "form": form}
    context |= {"is_too_late": consultation.count_has_begun, "roles": ballot_roles()}
    if file.stage == ImportStage.READY:
        preview = preview_of(file, request.user)
        context |= {
            "preview": preview,
            "page": Paginator(preview.skipped, _SKIPPED_PER_PAGE).get_page(request.GET.get("page")),
        }
    return render(request, "ballots/imports/file.html", context)


def _say_counted(request: TeamRequest, file: BallotFile) -> None:
    message = ngettext("%(count)s ballot is counted.", "%(count)s ballots are counted.", file.voters)
    messages.success(request, message % {"count": number_in_words(file.voters)})


def _go_to(file: BallotFile) -> HttpResponse:
    return redirect("import", file.consultation.slug, file.pk)

"""A list of jobs, pasted or uploaded. Each step's form carries what the next one needs."""

import base64
import json
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.actions.imports import import_jobs
from ballots.forms.imports import AnswerForm, JobListForm, SaveJobsForm, upload_status
from ballots.models import Consultation, State
from ballots.permissions import Right
from ballots.views.access import TeamRequest, team_page
from collective.errors import InputError
from collective.formats.jobs import read_jobs
from collective.formats.reading import AmbiguityError
from collective.web.forms import errors_to_form
from collective.web.uploads import uploaded

# Django refuses form fields of more than 2.5 MB in all.
_MAX_CARRIED = 1 << 20
_ANSWER = "answer:"


@team_page(Right.EDIT)
def job_import(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if consultation.state != State.DRAFT:
        messages.error(request, _("The list was fixed when the vote opened."))
        return redirect("manage", consultation.slug)
    form = JobListForm(consultation, request.POST or None, request.FILES or None)
    context: dict[str, Any] = {"consultation": consultation, "form": form}
    if form.is_valid():
        with errors_to_form(form):
            if "save" in request.POST:
                return _save(request, consultation)
            context |= _read(request, form)
    return render(request, "imports/jobs.html", context, status=upload_status(form))


def _read(request: TeamRequest, form: JobListForm) -> dict[str, Any]:
    upload = uploaded(request)
    data = upload[1] if upload else _carried_file(request) or form.cleaned_data["cells"]
    if not data.strip():
        raise InputError(_("Paste some cells, or choose a file."))
    answers = {
        key.removeprefix(_ANSWER): request.POST[key] for key in request.POST if key.startswith(_ANSWER)
    }
    if "key" in request.POST:
        answers[request.POST["key"]] = request.POST.get("answer", "")
    unit = form.cleaned_data["unit"]
    try:
        found = read_jobs(data, unit, answers)
    except AmbiguityError as error:
        if len(data) > _MAX_CARRIED:
            raise InputError(
                _("This file holds much more than the list. Copy the list’s cells, and paste them here.")
            ) from error
        carried = {_ANSWER + key: answer for key, answer in answers.items()}
        carried["upload"] = base64.b64encode(data).decode() if isinstance(data, bytes) else ""
        return {"answer_form": AnswerForm(error.as_dict()), "carried": carried}
    return {
        "rows": list(zip(found.jobs, found.written, strict=True)),
        "total": sum(job.duration for job in found.jobs),
        "unit": unit,
        "page": found.skipped,
        "carried": {"rows": json.dumps(found.jobs, ensure_ascii=False)},
    }


def _carried_file(request: TeamRequest) -> bytes:
    try:
        return base64.b64decode(request.POST.get("upload", ""))
    except ValueError:
        return b""


def _save(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    form = SaveJobsForm(request.POST)
    if not form.is_valid():
        raise InputError(_("The list did not arrive whole. Paste or upload it again."))
    jobs, replace = form.cleaned_data["rows"], request.POST["save"] == "replace"
    import_jobs(consultation, request.user, jobs, replace, form.cleaned_data["unit"])
    message = ngettext("%(count)s item was added.", "%(count)s items were added.", len(jobs))
    messages.success(request, message % {"count": len(jobs)})
    return redirect("manage", consultation.slug)

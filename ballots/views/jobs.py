"""The draft's list of jobs, edited in place."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from ballots.actions.jobs import add_job, change_job, remove_job
from ballots.forms.consultations import SettingsForm
from ballots.forms.jobs import JobForm
from ballots.models import Consultation, State
from ballots.permissions import Right
from ballots.views.access import TeamRequest, team_page
from collective.errors import InputError
from collective.web.forms import errors_to_form


def jobs_context(consultation: Consultation, **shown: Any) -> dict[str, Any]:
    jobs = list(consultation.jobs.all())
    rows = [(job, [jobs[first - 1] for first in consultation.prerequisites_of(job.number)]) for job in jobs]
    total = sum(job.duration for job in jobs)
    return {
        "consultation": consultation,
        "jobs": rows,
        "total": total,
        "add_form": JobForm(consultation),
    } | shown


@team_page(Right.EDIT)
def add(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if request.method != "POST":
        return _job_list(request, consultation)
    form = JobForm(consultation, request.POST)
    if form.is_valid():
        with errors_to_form(form):
            add_job(consultation, request.user, **form.cleaned_data)
            return _saved(request, consultation)
    return _job_list(request, consultation, add_form=form, adding=True)


@team_page(Right.EDIT)
def change(request: TeamRequest, consultation: Consultation, job_id: int) -> HttpResponse:
    job = get_object_or_404(consultation.jobs, pk=job_id)
    form = JobForm(consultation, request.POST or None, job)
    if form.is_valid():
        with errors_to_form(form):
            change_job(job, request.user, **form.cleaned_data)
            return _saved(request, consultation)
    return _job_list(request, consultation, edit_form=form)


@team_page(Right.EDIT)
@require_POST
def remove(request: TeamRequest, consultation: Consultation, job_id: int) -> HttpResponse:
    try:
        remove_job(get_object_or_404(consultation.jobs, pk=job_id), request.user)
    except InputError as error:
        return _job_list(request, consultation, jobs_error=error)
    return _saved(request, consultation)


def _saved(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if request.htmx:
        return _job_list(request, consultation, adding=True)
    return redirect("manage", consultation.slug)


def _job_list(request: TeamRequest, consultation: Consultation, **shown: Any) -> HttpResponse:
    context = jobs_context(consultation, **shown)
    if request.htmx:
        return render(request, "organize/jobs.html", context)
    if consultation.state != State.DRAFT:
        messages.error(request, _("The list was fixed when the vote opened."))
        return redirect("manage", consultation.slug)
    form = SettingsForm(consultation)
    with form.in_zone():
        return render(request, "organize/draft.html", context | {"form": form})

"""One job at an address of its own, for links and for programs. The draft's page sends all to `setup`."""

from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from ballots.access import TeamRequest, team_page
from ballots.models import Consultation, Job
from ballots.permissions import Right
from ballots.setup.drafts.forms import SetupForms
from ballots.setup.drafts.views import forms_for, setup_page
from ballots.setup.jobs.forms import JobForm


@team_page(Right.EDIT)
def add(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    return _answer(request, forms_for(request, consultation, _as_on_the_page(request, consultation, "new")))


@team_page(Right.EDIT)
def change(request: TeamRequest, consultation: Consultation, job_id: int) -> HttpResponse:
    job = get_object_or_404(consultation.jobs, pk=job_id)
    data = _as_on_the_page(request, consultation, str(job.pk))
    return _answer(request, forms_for(request, consultation, data, job))


@team_page(Right.EDIT)
@require_POST
def remove(request: TeamRequest, consultation: Consultation, job_id: int) -> HttpResponse:
    return _answer(request, forms_for(request, consultation), get_object_or_404(consultation.jobs, pk=job_id))


def _answer(request: TeamRequest, forms: SetupForms, remove: Job | None = None) -> HttpResponse:
    if request.method == "POST" and forms.save(request.user, remove=remove):
        return (
            setup_page(request, forms.afresh())
            if request.htmx
            else redirect("manage", forms.consultation.slug)
        )
    return setup_page(request, forms)


def _as_on_the_page(request: TeamRequest, consultation: Consultation, prefix: str) -> QueryDict:
    """Here fields have no prefix, and prerequisites go by number."""
    data = QueryDict(mutable=True)
    if request.method == "POST":
        data[f"{prefix}-name"] = ""
        for name in JobForm.base_fields.keys() & request.POST.keys():
            data.setlist(f"{prefix}-{name}", request.POST.getlist(name))
        ids = {str(number): str(pk) for number, pk in consultation.jobs.values_list("number", "pk")}
        data.setlist(f"{prefix}-after", [ids.get(number, "0") for number in request.POST.getlist("after")])
    return data

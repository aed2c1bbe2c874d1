"""The page on which a draft is set up, and on which wording is corrected later."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRedirect

from ballots.access import TeamRequest, team_page
from ballots.models import Consultation, Job, State
from ballots.permissions import Right
from ballots.plans.planning import longest_sitting, too_long_for_a_sitting
from ballots.setup.drafts.example import Example, example_of
from ballots.setup.drafts.forms import SetupForms
from ballots.setup.lifecycle import actions as lifecycle
from ballots.setup.lifecycle.forms import DeadlineForm
from ballots.setup.lifecycle.views import overview
from ballots.voting.ballot_page import preview_page
from collective.errors import InputError
from collective.web.forms import errors_to_messages
from collective.web.wording import isolated

# What a button leads to once everything is saved. The list's own buttons stay on the page.
_ROUTES = {"preview": "preview", "review": "open", "import": "import-jobs"}
_IN_THE_LIST = ("edit", "done", "cancel", "remove")


@team_page(Right.EDIT)
def edit_settings(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    forms = forms_for(request, consultation, request.POST)
    if request.method != "POST":
        return setup_page(request, forms)
    then, _colon, job_id = request.POST.get("then", "").partition(":")
    job = next((job for job in consultation.jobs.all() if str(job.pk) == job_id), None)
    add = then == "add" or (then not in _IN_THE_LIST and not forms.new.is_blank())
    if not add:
        # It is not being sent yet, so it has no errors to show.
        forms.hold_new()
    if not forms.save(request.user, edit=then != "cancel", remove=job if then == "remove" else None):
        return setup_page(request, forms if forms.changed_meanwhile is None else forms.merged())
    # Each kind's row must know its new name before it is sent again.
    shown = {"saved": True, "has_new_kinds": "crew_kinds" in forms.changed_settings}
    if then in _IN_THE_LIST:
        return setup_page(request, forms.afresh(job if then == "edit" else None, keep_new=True), **shown)
    if then in ("add", "enter") and request.htmx:
        return setup_page(request, forms.afresh(), adding=add, **shown)
    return _go_on(request, forms, then)


@team_page(Right.EDIT)
@require_POST
def example(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    context = {"example": _example(forms_for(request, consultation, request.POST))}
    return render(request, "ballots/setup/drafts/example.html", context)


def forms_for(
    request: TeamRequest, consultation: Consultation, data: Any = None, editing: Job | None = None
) -> SetupForms:
    return SetupForms(consultation, Right.MANAGE in request.rights, data, editing)


def setup_page(request: TeamRequest, forms: SetupForms, **shown: Any) -> HttpResponse:
    consultation = forms.consultation
    rows = _rows(consultation)
    context: dict[str, Any] = {
        "consultation": consultation,
        "forms": forms,
        "form": forms.settings,
        "jobs": rows,
        "list_only": request.htmx.target == "jobs" and not forms.needs_attention,
    }
    if forms.needs_attention or not request.htmx:
        context["problems"] = list(forms.problems())
    if forms.is_draft:
        context |= {"example": _example(forms), "total": sum(row[0].duration for row in rows)}
    with forms.settings.in_zone():
        response = render(
            request,
            "ballots/setup/drafts/draft.html" if forms.is_draft else "ballots/setup/drafts/settings.html",
            context | shown,
        )
    if request.htmx and forms.needs_attention:
        # The list's buttons usually redraw only the list.
        response["HX-Retarget"] = response["HX-Reselect"] = "#settings"
        response["HX-Reswap"] = "outerHTML show:top"
    return response


def _go_on(request: TeamRequest, forms: SetupForms, then: str) -> HttpResponse:
    consultation = forms.consultation
    if then == "open":
        try:
            lifecycle.open_consultation(consultation, request.user)
        except InputError as error:
            forms = forms.afresh()
            forms.list_error = str(error)
            return setup_page(request, forms)
        return redirect("manage", consultation.slug)
    if then not in _ROUTES:
        messages.success(request, _("Your changes are saved."))
    response = redirect(_ROUTES.get(then, "manage"), consultation.slug)
    return HttpResponseClientRedirect(response.url) if request.htmx else response


def _example(forms: SetupForms) -> Example:
    typed = {
        form.job.pk if form.job else None: forms.chosen_for(form)
        for form in (forms.edit, forms.new)
        if form and form.is_bound
    }
    return example_of(forms.consultation, forms.changed_settings, typed)


def _rows(consultation: Consultation) -> list[tuple[Job, list[Job], str]]:
    """Each job, those that it waits for, and any warning."""
    jobs, longest = list(consultation.jobs.all()), None
    with suppress(InputError):
        longest = longest_sitting(consultation)
    rows = []
    kinds = consultation.kind_names
    for job in jobs:
        warning = ""
        if kinds and job.crew_kind not in kinds:
            warning = _("It still needs its kind.")
            if job.crew_kind:
                gone = _("“%(name)s” is no longer among the kinds. Choose another, or list it again.")
                warning = gone % {"name": isolated(job.crew_kind)}
        if longest and job.duration > longest and job.splittable is False:
            warning = too_long_for_a_sitting(
                isolated(job.local_name), job.duration, longest, consultation.unit
            )
        rows.append((job, [jobs[first - 1] for first in consultation.prerequisites_of(job.number)], warning))
    return rows


@team_page(Right.VIEW)
@require_safe
def manage(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if consultation.state == State.DRAFT and Right.EDIT in request.rights:
        return setup_page(request, forms_for(request, consultation))
    return overview(request, DeadlineForm(consultation))


@team_page(Right.VIEW)
def preview(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    with errors_to_messages(request):
        return preview_page(request, consultation)
    return redirect("manage", consultation.slug)

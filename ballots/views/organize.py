"""The organizer's list, and setting a consultation up."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from ballots.actions import consultations, lifecycle, readiness
from ballots.forms.consultations import DeadlineForm, NewConsultationForm, SettingsForm
from ballots.models import Consultation, State
from ballots.permissions import Right
from ballots.views.access import TeamRequest, team_page
from ballots.views.ballot_page import preview_page
from ballots.views.jobs import jobs_context
from ballots.views.states import act, overview
from collective.accounts.permissions import require_organizer
from collective.errors import InputError
from collective.web.forms import errors_to_form


@login_required
@require_safe
def consultation_list(request: TeamRequest) -> HttpResponse:
    page = Paginator(Consultation.objects.filter(team__user=request.user), 30).get_page(
        request.GET.get("page")
    )
    # Until they have one of their own, the first step is right here.
    is_new = request.user.is_staff and all(consultation.is_demo for consultation in page)
    context = {"page": page, "form": NewConsultationForm() if is_new else None}
    return render(request, "organize/list.html", context)


@login_required
def new_consultation(request: TeamRequest) -> HttpResponse:
    require_organizer(request.user)
    form = NewConsultationForm(request.POST or None)
    if form.is_valid():
        with errors_to_form(form):
            return redirect("manage", consultations.create_consultation(request.user, **form.chosen()).slug)
    return render(request, "organize/new.html", {"form": form})


@team_page(Right.VIEW)
@require_safe
def manage(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if consultation.state == State.DRAFT and Right.EDIT in request.rights:
        return _settings_page(request, SettingsForm(consultation))
    return overview(request, DeadlineForm(consultation))


@team_page(Right.EDIT)
def edit_settings(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if request.method == "POST":
        return _save_settings(request, consultation)
    return _settings_page(request, SettingsForm(consultation))


@team_page(Right.VIEW)
def preview(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    try:
        return preview_page(request, consultation)
    except InputError as error:
        messages.error(request, str(error))
        return redirect("manage", consultation.slug)


@team_page(Right.MANAGE)
@require_POST
def delete(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    return act(request, consultation, consultations.delete_draft, _("The draft is deleted."))


@team_page(Right.EDIT)
@require_POST
def duplicate(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    copy = consultations.duplicate_consultation(consultation, request.user)
    messages.success(request, _("This is your copy. It has the same list and settings, and no voters."))
    return redirect("manage", copy.slug)


def _save_settings(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    form, then = SettingsForm(consultation, request.POST), request.POST.get("then")
    if form.is_valid():
        with errors_to_form(form):
            consultations.edit_consultation(consultation, request.user, **form.cleaned_data)
            if then == "preview":
                return redirect("preview", consultation.slug)
            if then == "open":
                readiness.prepare_opening(consultation, request.user)
                lifecycle.open_consultation(consultation, request.user)
            else:
                messages.success(request, _("Your changes are saved."))
            return redirect("manage", consultation.slug)
    return _settings_page(request, form)


def _settings_page(request: TeamRequest, form: SettingsForm) -> HttpResponse:
    consultation = form.consultation
    template = "organize/draft.html" if consultation.state == State.DRAFT else "organize/settings.html"
    with form.in_zone():
        return render(request, template, jobs_context(consultation) | {"form": form})

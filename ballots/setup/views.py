"""The organizer's list, and starting, copying and deleting a consultation."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from ballots.access import TeamRequest, team_page
from ballots.models import Consultation, State
from ballots.permissions import Right
from ballots.setup import actions
from ballots.setup.drafts.views import forms_for, setup_page
from ballots.setup.forms import DeadlineForm, NewConsultationForm
from ballots.setup.lifecycle.views import act, overview
from ballots.voting.ballot_page import preview_page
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
            return redirect("manage", actions.create_consultation(request.user, **form.chosen()).slug)
    return render(request, "organize/new.html", {"form": form})


@team_page(Right.VIEW)
@require_safe
def manage(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if consultation.state == State.DRAFT and Right.EDIT in request.rights:
        return setup_page(request, forms_for(request, consultation))
    return overview(request, DeadlineForm(consultation))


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
    return act(request, consultation, actions.delete_draft, _("The draft is deleted."))


@team_page(Right.EDIT)
@require_POST
def duplicate(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    copy = actions.duplicate_consultation(consultation, request.user)
    messages.success(request, _("This is your copy. It has the same list and settings, and no voters."))
    return redirect("manage", copy.slug)

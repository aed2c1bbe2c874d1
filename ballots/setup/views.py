"""The organizer's list, and starting, copying and deleting a consultation."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from ballots.access import TeamRequest, act, team_button, team_page
from ballots.models import Consultation
from ballots.permissions import Right
from ballots.setup import actions
from ballots.setup.forms import NewConsultationForm
from collective.accounts.permissions import require_organizer
from collective.web.forms import errors_to_form


@login_required
@require_safe
def consultation_list(request: TeamRequest) -> HttpResponse:
    theirs = Consultation.objects.filter(team__user=request.user)
    page = Paginator(theirs, 30).get_page(request.GET.get("page"))
    # Until they have one of their own, the first step is right here.
    is_new = request.user.is_staff and all(consultation.is_demo for consultation in page)
    context = {"page": page, "form": NewConsultationForm() if is_new else None}
    return render(request, "ballots/setup/list.html", context)


@login_required
def new_consultation(request: TeamRequest) -> HttpResponse:
    require_organizer(request.user)
    form = NewConsultationForm(request.POST or None)
    if form.is_valid():
        with errors_to_form(form):
            return redirect("manage", actions.create_consultation(request.user, **form.chosen()).slug)
    return render(request, "ballots/setup/new.html", {"form": form})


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


@team_button(Right.EDIT, then="paper")
def expect_paper(request: TeamRequest, consultation: Consultation) -> str:
    actions.edit_consultation(consultation, request.user, takes_paper=True)
    return _("Your changes are saved.")

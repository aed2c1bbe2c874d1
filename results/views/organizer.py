"""The result as its team handles it."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from ballots.models import Consultation
from ballots.permissions import Right
from ballots.views.access import TeamRequest, team_page
from ballots.views.states import act
from results import actions


@team_page(Right.VIEW)
@require_safe
def progress(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    return render(request, "results/organizer_panel.html", {"consultation": consultation})


@team_page(Right.PUBLISH)
@require_POST
def publish(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    return act(request, consultation, actions.publish_result, _("The result is published."))


@team_page(Right.EDIT)
@require_POST
def count_again(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    return act(request, consultation, actions.count_again, _("The count has started again."))

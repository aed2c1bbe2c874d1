"""The result as its team handles it."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from ballots.access import TeamRequest, act, team_button, team_page
from ballots.models import Consultation
from ballots.permissions import Right
from ballots.setup.lifecycle.review_views import review_page
from collective.web.forms import errors_to_messages
from results.counting import actions
from results.figures.record import record_of


@team_page(Right.VIEW)
@require_safe
def progress(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    return render(request, "results/counting/organizer_panel.html", {"consultation": consultation})


@team_page(Right.PUBLISH)
@review_page
def publish(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if request.method == "POST":
        publish_seen = partial(actions.publish_result, seen=request.POST.get("seen"))
        return act(request, consultation, publish_seen, _("The result is published."))
    with errors_to_messages(request):
        result = actions.publishable_result(consultation)
        context = {"consultation": consultation, "result": result, "record": record_of(consultation)}
        return render(request, "results/counting/review_publishing.html", context)
    return redirect("manage", consultation.slug)


@team_button(Right.EDIT, then="manage")
def count_again(request: TeamRequest, consultation: Consultation) -> str:
    actions.count_again(consultation, request.user)
    return _("The count has started again.")

"""The result as its team handles it."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from ballots.access import TeamRequest, act, team_page
from ballots.errors import WrongState
from ballots.models import Consultation
from ballots.permissions import Right
from ballots.setup.lifecycle.review_views import review_page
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
    try:
        result = actions.publishable_result(consultation)
    except WrongState as refusal:
        messages.error(request, str(refusal))
        return redirect("manage", consultation.slug)
    context = {"consultation": consultation, "result": result, "record": record_of(consultation)}
    return render(request, "results/counting/review_publishing.html", context)


@team_page(Right.EDIT)
@require_POST
def count_again(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    return act(request, consultation, actions.count_again, _("The count has started again."))

"""The owner's pages: asking for a new plan, and publishing it."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRefresh

from ballots.access import TeamRequest, team_page
from ballots.models import Consultation, State
from ballots.permissions import Right
from collective.web.forms import errors_to_form, posted_to
from results.models import Result
from results.revisions import actions
from results.revisions.comparison import Comparison
from results.revisions.current_state import CurrentState
from results.revisions.forms import CouncilOrderForm, ReasonForm, ReplanForm
from results.revisions.inputs import inputs_of
from results.work_left import WorkLeft

_LISTED_TRIES = 5


@team_page(Right.PUBLISH)
@require_http_methods(["GET", "HEAD", "POST"])
def replan(request: TeamRequest, consultation: Consultation, id: UUID | None = None) -> HttpResponse:
    """With an id, the form starts from that try."""
    result = _result(consultation)
    current = CurrentState(result)
    earlier = get_object_or_404(result.revisions, pk=id) if id else None
    inputs = inputs_of(earlier) if earlier and not current.has_changed_since(earlier) else None
    form = ReplanForm(current, request.POST or None, inputs)
    if form.is_valid():
        with errors_to_form(form):
            return redirect(actions.replan(consultation, request.user, **form.changes))
    context = {
        "consultation": consultation,
        "form": form,
        "struck": [item for item in current.items() if not item.is_left],
        "tries_left": actions.tries_left(result),
        "tries": result.revisions.filter(number=None, follows=current.follows).reverse()[:_LISTED_TRIES],
        "revisions": result.revisions.published().reverse(),
    }
    return render(request, "results/revisions/replan.html", context, status=400 if form.errors else 200)


@team_page(Right.PUBLISH)
@require_http_methods(["GET", "HEAD", "POST"])
def one_try(request: TeamRequest, consultation: Consultation, id: UUID) -> HttpResponse:
    result = _result(consultation)
    revision = get_object_or_404(result.revisions, pk=id)
    if request.headers.get("HX-Trigger") == "counting" and not revision.is_counting:
        return HttpResponseClientRefresh()
    if revision.number:
        return redirect(revision)
    context = {"consultation": consultation, "revision": revision}
    if not revision.is_ready:
        return render(request, "results/revisions/try.html", context)

    order = revision.council_order or revision.order
    movable = sorted(WorkLeft(revision).movable, key=lambda job: order.index(job.number))
    reason, council = (
        ReasonForm(posted_to(request, "publish")),
        CouncilOrderForm(movable, posted_to(request, "council")),
    )
    if reason.is_valid():
        with errors_to_form(reason):
            actions.publish_revision(revision, request.user, reason.cleaned_data["reason"])
            messages.success(request, _("The revision is published."))
            return redirect(revision)
    if council.is_valid():
        with errors_to_form(council):
            return redirect(actions.try_council_order(revision, request.user, council.order))
    shown = {
        "comparison": Comparison(revision),
        "is_stale": CurrentState(result).has_changed_since(revision),
        "reason_form": reason,
        "council_form": council,
    }
    status = 400 if reason.errors or council.errors else 200
    return render(request, "results/revisions/try.html", context | shown, status=status)


def _result(consultation: Consultation) -> Result:
    if consultation.state != State.PUBLISHED:
        raise Http404
    return actions.published_result(consultation)

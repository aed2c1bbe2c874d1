"""A consultation that is under way: its overview, its log and its deadline."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from ballots.access import TeamRequest, team_button, team_page
from ballots.models import Consultation, State
from ballots.permissions import Right
from ballots.setup.lifecycle import actions
from ballots.setup.lifecycle.forms import DeadlineForm
from ballots.voters.credentials import eligible_count
from ballots.voting.sealing import is_sealed
from collective.web.forms import errors_to_form
from collective.web.links import full_link, is_local
from collective.web.qr import qr_png, qr_svg


@team_page(Right.VIEW)
@require_safe
def turnout(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    response = render(request, "ballots/setup/lifecycle/turnout.html", {"consultation": consultation})
    if consultation.state != State.OPEN:
        response["HX-Refresh"] = "true"
    return response


@team_page(Right.VIEW)
@require_safe
def qr_code(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    response = HttpResponse(qr_png(_public_link(request, consultation)), content_type="image/png")
    response["Content-Disposition"] = f'attachment; filename="{consultation.slug}.png"'
    return response


@team_page(Right.VIEW)
@require_safe
def action_log(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    page = Paginator(consultation.log.order_by("-pk"), 100).get_page(request.GET.get("page"))
    return render(request, "ballots/setup/lifecycle/log.html", {"consultation": consultation, "page": page})


@team_page(Right.EDIT)
@require_POST
def extend_deadline(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    form = DeadlineForm(consultation, request.POST)
    if form.is_valid():
        with errors_to_form(form):
            actions.extend_deadline(consultation, request.user, form.cleaned_data["closes_at"])
            messages.success(request, _("The new deadline is set."))
            return redirect("manage", consultation.slug)
    return overview(request, form)


@team_button(Right.EDIT, then="manage")
def return_to_draft(request: TeamRequest, consultation: Consultation) -> str:
    actions.return_to_draft(consultation, request.user)
    return _("This is a draft again.")


def overview(request: TeamRequest, deadline_form: DeadlineForm) -> HttpResponse:
    consultation = deadline_form.consultation
    link = _public_link(request, consultation)
    context = {
        "consultation": consultation,
        "eligible": eligible_count(consultation),
        "is_sealed": is_sealed(consultation),
        "link": link,
        "local_link": link if is_local(link) else "",
        "qr": qr_svg(link),
        "deadline_form": deadline_form,
    }
    return render(request, "ballots/setup/lifecycle/overview.html", context)


def _public_link(request: TeamRequest, consultation: Consultation) -> str:
    return full_link(request, consultation.get_absolute_url())

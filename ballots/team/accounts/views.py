"""Getting in by an invitation, and everyone's accounts for an administrator."""

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST

from ballots.access import TeamRequest
from ballots.models import Invitation
from ballots.team import invitations
from ballots.team.accounts import actions
from ballots.team.forms import OrganizerInvitationForm
from collective.accounts.actions import all_accounts
from collective.accounts.forms import SignUpForm
from collective.accounts.permissions import require_administrator
from collective.accounts.views import sign_in
from collective.web.forms import errors_to_form, errors_to_messages, posted_to
from collective.web.links import full_link


@never_cache
@login_required
def organizers(request: TeamRequest) -> HttpResponse:
    require_administrator(request.user)
    form, link = OrganizerInvitationForm(posted_to(request, "invite")), ""
    if form.is_valid():
        link = full_link(request, actions.invite_organizer(request.user, **form.cleaned_data))
        form = OrganizerInvitationForm()
    people = Paginator(all_accounts().order_by("first_name", "pk"), 100)
    context = {
        "form": form,
        "link": link,
        "page": people.get_page(request.GET.get("page")),
        "invitations": invitations.pending().filter(consultation=None, is_first=False),
    }
    return render(request, "ballots/team/accounts/organizers.html", context)


@login_required
@require_POST
def revoke_invitation(request: TeamRequest, invitation_id: int) -> HttpResponse:
    with errors_to_messages(request, _("The invitation is revoked.")):
        actions.revoke_organizer_invitation(request.user, invitation_id)
    return redirect("organizers")


@login_required
@require_POST
def close_account(request: TeamRequest, user_id: int) -> HttpResponse:
    with errors_to_messages(request, _("The account is closed.")):
        actions.close_account(request.user, user_id)
    return redirect("organizers")


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def join(request: HttpRequest) -> HttpResponse:
    """Only a POST spends the invitation: mail scanners open every link."""
    invitation = actions.find_invitation(request.GET.get("invitation", ""))
    if invitation is None:
        return render(request, "ballots/team/accounts/spent.html", status=404)
    if isinstance(request.user, User):
        return _join_with_account(request, invitation, request.user)
    form = SignUpForm(request.POST or None)
    if form.is_valid():
        with errors_to_form(form):
            sign_in(request, actions.sign_up(invitation, **form.cleaned_data))
            return _welcome(invitation)
    return render(request, "ballots/team/accounts/join.html", {"invitation": invitation, "form": form})


def _join_with_account(request: HttpRequest, invitation: Invitation, user: User) -> HttpResponse:
    if request.method == "POST":
        with errors_to_messages(request):
            actions.accept_invitation(invitation, user)
            return _welcome(invitation)
    context = {"invitation": invitation, "gains": actions.gains_from(invitation, user)}
    return render(request, "ballots/team/accounts/join.html", context)


def _welcome(invitation: Invitation) -> HttpResponse:
    consultation = invitation.consultation
    return redirect("manage", consultation.slug) if consultation else redirect("organize")

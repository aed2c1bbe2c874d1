"""Everyone's accounts, for an administrator."""

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from ballots.access import TeamRequest
from ballots.team import invitations
from ballots.team.accounts import actions
from ballots.team.forms import OrganizerInvitationForm
from collective.accounts.actions import all_accounts
from collective.accounts.permissions import require_administrator
from collective.web.forms import errors_to_messages, posted_to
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
    return render(request, "accounts/organizers.html", context)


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

"""One's own account and, for an administrator, everyone's."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from ballots.actions import accounts, invitations
from ballots.forms.accounts import ChangePasswordForm, DetailsForm
from ballots.forms.invitations import OrganizerInvitationForm
from ballots.forms.refusals import shown_on
from ballots.views.access import TeamRequest
from ballots.views.links import full_link
from ballots.views.reporting import posted_to, reported


@never_cache
@login_required
@sensitive_post_parameters()
def account(request: TeamRequest) -> HttpResponse:
    details = DetailsForm(request.user, posted_to(request, "details"))
    if details.is_valid():
        with shown_on(details):
            name, email = details.cleaned_data["name"], details.cleaned_data["email"]
            accounts.change_details(request.user, name, email)
            messages.success(request, _("Your changes are saved."))
            return redirect("account")
    password = ChangePasswordForm(request.user, posted_to(request, "password"))
    if password.is_valid():
        with shown_on(password):
            accounts.change_password(request.user, password.cleaned_data["new_password"])
            update_session_auth_hash(request, request.user)
            messages.success(request, _("Your new password is set."))
            return redirect("account")
    return render(request, "accounts/account.html", {"details": details, "password": password})


@never_cache
@login_required
def organizers(request: TeamRequest) -> HttpResponse:
    accounts.require_administrator(request.user)
    form, link = OrganizerInvitationForm(posted_to(request, "invite")), ""
    if form.is_valid():
        link = full_link(request, accounts.invite_organizer(request.user, **form.cleaned_data))
        form = OrganizerInvitationForm()
    people = Paginator(accounts.accounts().order_by("first_name", "pk"), 100)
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
    with reported(request, _("The invitation is revoked.")):
        accounts.revoke_organizer_invitation(request.user, invitation_id)
    return redirect("organizers")


@login_required
@require_POST
def close_account(request: TeamRequest, user_id: int) -> HttpResponse:
    with reported(request, _("The account is closed.")):
        accounts.close_account(request.user, user_id)
    return redirect("organizers")

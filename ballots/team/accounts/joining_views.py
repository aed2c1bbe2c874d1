"""Getting in by an invitation."""

from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from ballots.models import Invitation
from ballots.team.accounts import actions
from collective.accounts.forms import SignUpForm
from collective.accounts.views import sign_in
from collective.web.forms import errors_to_form, errors_to_messages


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def join(request: HttpRequest) -> HttpResponse:
    """Only a POST spends the invitation: mail scanners open every link."""
    invitation = actions.find_invitation(request.GET.get("invitation", ""))
    if invitation is None:
        return render(request, "accounts/spent.html", status=404)
    if isinstance(request.user, User):
        return _join_with_account(request, invitation, request.user)
    form = SignUpForm(request.POST or None)
    if form.is_valid():
        with errors_to_form(form):
            sign_in(request, actions.sign_up(invitation, **form.cleaned_data))
            return _welcome(invitation)
    return render(request, "accounts/join.html", {"invitation": invitation, "form": form})


def _join_with_account(request: HttpRequest, invitation: Invitation, user: User) -> HttpResponse:
    if request.method == "POST":
        with errors_to_messages(request):
            actions.accept_invitation(invitation, user)
            return _welcome(invitation)
    context = {"invitation": invitation, "gains": actions.gains_from(invitation, user)}
    return render(request, "accounts/join.html", context)


def _welcome(invitation: Invitation) -> HttpResponse:
    consultation = invitation.consultation
    return redirect("manage", consultation.slug) if consultation else redirect("organize")

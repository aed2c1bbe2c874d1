"""Getting in: by password, by invitation, or after forgetting the password."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView, PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from ballots.actions import accounts
from ballots.forms.accounts import ForgotPasswordForm, NewPasswordForm, SignInForm, SignUpForm
from ballots.forms.refusals import shown_on
from ballots.models import Invitation
from ballots.views.reporting import reported
from collective.network import client_address


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(has_organizer=accounts.has_organizer(), **kwargs)


class ResetPassword(PasswordResetConfirmView):
    template_name = "accounts/reset.html"

    def get_form_class(self) -> Any:
        return NewPasswordForm

    def form_valid(self, form: Any) -> HttpResponse:
        with shown_on(form):
            accounts.change_password(form.user, form.cleaned_data["new_password"])
            _sign_in(self.request, form.user)
            messages.success(self.request, _("Your new password is set."))
            return redirect("organize")
        return self.form_invalid(form)


@require_http_methods(["GET", "HEAD", "POST"])
def forgot_password(request: HttpRequest) -> HttpResponse:
    form = ForgotPasswordForm(request.POST or None)
    context = {"form": form, "sends_mail": not settings.MAIL_FOLDER}
    if not settings.MAIL_FOLDER and form.is_valid():
        with shown_on(form):
            accounts.request_reset(form.cleaned_data["email"], client_address(request))
            messages.success(request, _("If that address has an account, a link is on its way to it."))
            return redirect("sign-in")
    return render(request, "accounts/forgot.html", context)


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def join(request: HttpRequest) -> HttpResponse:
    """Only a POST spends the invitation: mail scanners open every link."""
    invitation = accounts.find_invitation(request.GET.get("invitation", ""))
    if invitation is None:
        return render(request, "accounts/spent.html", status=404)
    if isinstance(request.user, User):
        return _join_with_account(request, invitation, request.user)
    form = SignUpForm(request.POST or None)
    if form.is_valid():
        with shown_on(form):
            _sign_in(request, accounts.sign_up(invitation, **form.cleaned_data))
            return _welcome(invitation)
    return render(request, "accounts/join.html", {"invitation": invitation, "form": form})


def _join_with_account(request: HttpRequest, invitation: Invitation, user: User) -> HttpResponse:
    if request.method == "POST":
        with reported(request):
            accounts.accept_invitation(invitation, user)
            return _welcome(invitation)
    context = {"invitation": invitation, "gains": accounts.gains_from(invitation, user)}
    return render(request, "accounts/join.html", context)


def _sign_in(request: HttpRequest, user: User) -> None:
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")


def _welcome(invitation: Invitation) -> HttpResponse:
    consultation = invitation.consultation
    return redirect("manage", consultation.slug) if consultation else redirect("organize")

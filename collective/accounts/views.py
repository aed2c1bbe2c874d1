"""Signing in, after forgetting the password too, and changing one's own account."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView, PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from collective.accounts import actions
from collective.accounts.forms import (
    ChangePasswordForm,
    DetailsForm,
    ForgotPasswordForm,
    NewPasswordForm,
    SignInForm,
)
from collective.accounts.permissions import AccountRequest
from collective.web.forms import errors_to_form, posted_to
from collective.web.network import client_ip


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(has_organizer=actions.has_organizer(), **kwargs)


class ResetPassword(PasswordResetConfirmView):
    template_name = "accounts/reset.html"

    def get_form_class(self) -> Any:
        return NewPasswordForm

    def form_valid(self, form: Any) -> HttpResponse:
        with errors_to_form(form):
            actions.change_password(form.user, form.cleaned_data["new_password"])
            sign_in(self.request, form.user)
            messages.success(self.request, _("Your new password is set."))
            return redirect("organize")
        return self.form_invalid(form)


@require_http_methods(["GET", "HEAD", "POST"])
def forgot_password(request: HttpRequest) -> HttpResponse:
    form = ForgotPasswordForm(request.POST or None)
    context = {"form": form, "sends_mail": not settings.MAIL_FOLDER}
    if not settings.MAIL_FOLDER and form.is_valid():
        with errors_to_form(form):
            actions.request_reset(form.cleaned_data["email"], client_ip(request))
            messages.success(request, _("If that address has an account, a link is on its way to it."))
            return redirect("sign-in")
    return render(request, "accounts/forgot.html", context)


@never_cache
@login_required
@sensitive_post_parameters()
def account(request: AccountRequest) -> HttpResponse:
    details = DetailsForm(request.user, posted_to(request, "details"))
    if details.is_valid():
        with errors_to_form(details):
            name, email = details.cleaned_data["name"], details.cleaned_data["email"]
            actions.change_details(request.user, name, email)
            messages.success(request, _("Your changes are saved."))
            return redirect("account")
    password = ChangePasswordForm(request.user, posted_to(request, "password"))
    if password.is_valid():
        with errors_to_form(password):
            actions.change_password(request.user, password.cleaned_data["new_password"])
            update_session_auth_hash(request, request.user)
            messages.success(request, _("Your new password is set."))
            return redirect("account")
    return render(request, "accounts/account.html", {"details": details, "password": password})


def sign_in(request: HttpRequest, user: User) -> None:
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")

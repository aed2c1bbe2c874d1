from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from collective.accounts.actions import user_name
from collective.web import throttling
from collective.web.network import client_ip

# Axes guards each account. This stops one network from trying a password on every account.
WRONG_PASSWORDS_PER_IP = 100


def _email_field() -> forms.EmailField:
    widget = forms.EmailInput({"autocomplete": "username", "autocapitalize": "none"})
    return forms.EmailField(label=_("Email address"), max_length=150, widget=widget)


def _name_field() -> forms.CharField:
    return forms.CharField(
        label=_("Your name"),
        max_length=150,
        help_text=_("It appears in the public log, beside what you do in a consultation."),
        widget=forms.TextInput({"autocomplete": "name"}),
    )


def _password_field(label: Any, is_new: bool = False, **options: Any) -> forms.CharField:
    if is_new:
        options["help_text"] = _("At least 10 characters. A few unrelated words work well.")
    widget = forms.PasswordInput({"autocomplete": "new-password" if is_new else "current-password"})
    return forms.CharField(label=label, strip=False, widget=widget, **options)


class SignInForm(AuthenticationForm):
    username = _email_field()
    password = _password_field(_("Password"))

    def clean_username(self) -> str:
        return user_name(self.cleaned_data["username"])

    def clean(self) -> dict[str, Any]:
        assert self.request is not None
        ip = client_ip(self.request)
        if throttling.attempts("wrong password", ip) >= WRONG_PASSWORDS_PER_IP:
            raise forms.ValidationError(
                _("Too many requests came from your network. Try again in ten minutes.")
            )
        try:
            return super().clean()
        except forms.ValidationError as error:
            throttling.count_attempt("wrong password", ip)
            raise forms.ValidationError(_("The address or the password is wrong.")) from error


class SignUpForm(forms.Form):
    name = _name_field()
    email = _email_field()
    password = _password_field(_("Password"), is_new=True)


class ForgotPasswordForm(forms.Form):
    email = _email_field()


class NewPasswordForm(forms.Form):
    new_password = _password_field(_("New password"), is_new=True)

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user


class ChangePasswordForm(NewPasswordForm):
    old_password = _password_field(_("Current password"))
    field_order = ["old_password", "new_password"]

    def clean_old_password(self) -> None:
        _check_password(self.user, self.cleaned_data["old_password"])


class DetailsForm(forms.Form):
    name = _name_field()
    email = _email_field()
    password = _password_field(
        _("Current password"), required=False, help_text=_("Needed only to change your address.")
    )

    def __init__(self, user: User, data: Any = None) -> None:
        super().__init__(data, initial={"name": user.get_full_name(), "email": user.email})
        self.user = user

    def clean_password(self) -> None:
        if user_name(self.cleaned_data.get("email", self.user.username)) != self.user.username:
            _check_password(self.user, self.cleaned_data["password"])


def _check_password(user: User, password: str) -> None:
    if throttling.attempts("wrong password of", str(user.pk)) >= 8:
        raise forms.ValidationError(_("Too many requests came from your network. Try again in ten minutes."))
    if not user.check_password(password):
        throttling.count_attempt("wrong password of", str(user.pk))
        raise forms.ValidationError(_("That is not your current password."))

"""Accounts. The email address, in lower case, is the user name; the full name is kept in `first_name`."""

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from collective.errors import InvalidField, TooManyAttempts
from collective.models import ResetMail
from collective.web import throttling

RESETS_PER_ACCOUNT = 3
RESETS_PER_IP = 30


def all_accounts() -> QuerySet[User]:
    """Everyone who can sign in."""
    return User.objects.filter(is_active=True).exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)


def has_organizer() -> bool:
    return all_accounts().filter(is_staff=True).exists()


def change_details(user: User, name: str, email: str) -> None:
    name = " ".join(name.split())
    if "@" in name or not name:
        raise InvalidField("name", _("Give a name, not an email address: it appears in the public log."))
    user.first_name = name
    user.username = user.email = user_name(email)
    try:
        with transaction.atomic():
            user.save(update_fields=["first_name", "username", "email"] if user.pk else None)
    except IntegrityError as error:
        raise InvalidField("email", _("An account with this address already exists.")) from error


def change_password(user: User, password: str) -> None:
    set_password(user, password, "new_password")
    user.save(update_fields=["password"])


def request_reset(email: str, ip: str) -> None:
    """Behaves alike whether or not the account exists. `ip` is used for rate limits alone."""
    if throttling.count_attempt("reset from", ip) > RESETS_PER_IP:
        raise TooManyAttempts(_("Too many requests came from your network. Try again in ten minutes."))
    user = find_account(email)
    if throttling.count_attempt("reset of", user_name(email)) <= RESETS_PER_ACCOUNT and user:
        ResetMail.objects.get_or_create(user=user, defaults={"language": get_language() or "en"})


def reset_link(user: User) -> str:
    """The path of a link that works until the password changes, its owner signs in, or a day has passed."""
    user_id = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("reset-password", args=[user_id, default_token_generator.make_token(user)])


def find_account(email: str) -> User | None:
    return all_accounts().filter(username=user_name(email)).first()


def user_name(email: str) -> str:
    return User.normalize_username(email).strip().lower()


def set_password(user: User, password: str, field: str) -> None:
    try:
        validate_password(password)
    except ValidationError as error:
        raise InvalidField(field, " ".join(error.messages)) from error
    user.set_password(password)

"""Accounts. The email address, in lower case, is the user name; the full name is kept in `first_name`."""

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from ballots import throttling
from ballots.actions import invitations, team
from ballots.errors import SettingError, TooManyAttempts
from ballots.models import Consultation, Invitation, ResetMail, Role
from collective.errors import InputError

RESETS_PER_ACCOUNT = 3
RESETS_PER_ADDRESS = 30


def accounts() -> QuerySet[User]:
    """Everyone who can sign in."""
    return User.objects.filter(is_active=True).exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)


def has_organizer() -> bool:
    return accounts().filter(is_staff=True).exists()


def first_organizer_link() -> str | None:
    """The path of a new one-time link, or None once the site has an organizer."""
    return None if has_organizer() else invitations.issue(is_first=True, makes_administrator=True)


def invite_organizer(by: User, note: str = "", administrator: bool = False) -> str:
    require_administrator(by)
    return invitations.issue(invited_by=by, note=note, makes_administrator=administrator)


def revoke_organizer_invitation(by: User, invitation_id: int) -> None:
    require_administrator(by)
    Invitation.objects.filter(consultation=None, pk=invitation_id).delete()


def find_invitation(key: str) -> Invitation | None:
    invitation = invitations.pending().filter(key_hash=invitations.key_hash(key)).first()
    return None if invitation and invitation.is_first and has_organizer() else invitation


def gains_from(invitation: Invitation, user: User) -> bool:
    if invitation.consultation:
        return not invitation.consultation.team.filter(user=user).exists()
    return not user.is_staff or (invitation.makes_administrator and not user.is_superuser)


def sign_up(invitation: Invitation, name: str, email: str, password: str) -> User:
    user = User()
    # Hashing is slow on purpose, so it comes before the transaction.
    _set_password(user, password, "password")
    with transaction.atomic():
        change_details(user, name, email)
        accept_invitation(invitation, user)
    return user


@transaction.atomic
def accept_invitation(invitation: Invitation, user: User) -> None:
    if not gains_from(invitation, user):
        raise InputError(_("You already have the access that this link gives. It can still be passed on."))
    invitations.spend(invitation)
    if invitation.consultation:
        team.add_member(invitation.consultation, user, invitation.role)
        return
    user.is_staff = True
    user.is_superuser |= invitation.makes_administrator
    user.save(update_fields=["is_staff", "is_superuser"])
    if invitation.is_first:
        for demo in Consultation.objects.filter(is_demo=True):
            team.add_member(demo, user, Role.OWNER)


def change_details(user: User, name: str, email: str) -> None:
    name = " ".join(name.split())
    if "@" in name or not name:
        raise SettingError("name", _("Give a name, not an email address: it appears in the public log."))
    user.first_name = name
    user.username = user.email = user_name(email)
    try:
        with transaction.atomic():
            user.save(update_fields=["first_name", "username", "email"] if user.pk else None)
    except IntegrityError as error:
        raise SettingError("email", _("An account with this address already exists.")) from error


def change_password(user: User, password: str) -> None:
    _set_password(user, password, "new_password")
    user.save(update_fields=["password"])


@transaction.atomic
def close_account(by: User, user_id: int) -> None:
    """For someone who has left. What they alone owned passes to the administrator who closes it."""
    require_administrator(by)
    if user_id == by.pk:
        raise InputError(_("You cannot close your own account. Ask another administrator."))
    # Locking both keeps two administrators from closing each other's accounts at once.
    both = accounts().select_for_update(no_key=True).filter(pk__in=[by.pk, user_id]).order_by("pk").in_bulk()
    if len(both) < 2:
        raise InputError(_("This account is already closed."))
    user = both[user_id]
    for consultation in Consultation.objects.filter(team__user=user).order_by("pk"):
        team.hand_over(consultation, user, by)
    user.invitations.all().delete()
    ResetMail.objects.filter(user=user).delete()
    # The row stays for what refers to it. The address goes, and is free for a new account.
    user.username, user.email, user.is_active = f"closed-{user.pk}", "", False
    user.set_unusable_password()
    user.save()


def request_reset(email: str, address: str) -> None:
    """Behaves alike whether or not the account exists. `address` is used for rate limits alone."""
    if throttling.count_attempt("reset from", address) > RESETS_PER_ADDRESS:
        raise TooManyAttempts(_("Too many requests came from your network. Try again in ten minutes."))
    user = find_account(email)
    if throttling.count_attempt("reset of", user_name(email)) <= RESETS_PER_ACCOUNT and user:
        ResetMail.objects.get_or_create(user=user, defaults={"language": get_language() or "en"})


def reset_link(user: User) -> str:
    """The path of a link that works until the password changes, its owner signs in, or a day has passed."""
    user_id = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("reset-password", args=[user_id, default_token_generator.make_token(user)])


def find_account(email: str) -> User | None:
    return accounts().filter(username=user_name(email)).first()


def user_name(email: str) -> str:
    return User.normalize_username(email).strip().lower()


def require_administrator(user: User) -> None:
    if not user.is_superuser:
        raise PermissionDenied(_("Only the site’s administrator can do that."))


def _set_password(user: User, password: str, field: str) -> None:
    try:
        validate_password(password)
    except ValidationError as error:
        raise SettingError(field, " ".join(error.messages)) from error
    user.set_password(password)

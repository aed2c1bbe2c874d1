"""Accounts as they come and go: by invitation, and by being closed."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from ballots.models import Consultation, Invitation, Role
from ballots.team import actions as team
from ballots.team import invitations
from collective.accounts.actions import all_accounts, change_details, has_organizer, set_password
from collective.accounts.permissions import require_administrator
from collective.errors import InputError
from collective.models import ResetMail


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
    set_password(user, password, "password")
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


@transaction.atomic
def close_account(by: User, user_id: int) -> None:
    """For someone who has left. What they alone owned passes to the administrator who closes it."""
    require_administrator(by)
    if user_id == by.pk:
        raise InputError(_("You cannot close your own account. Ask another administrator."))
    # Locking both keeps two administrators from closing each other's accounts at once.
    both = (
        all_accounts().select_for_update(no_key=True).filter(pk__in=[by.pk, user_id]).order_by("pk").in_bulk()
    )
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

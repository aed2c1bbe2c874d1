"""Who works on a consultation. It always has an owner."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from ballots import log
from ballots.locking import changing, locked
from ballots.models import Consultation, Membership, Role
from ballots.permissions import Right, require
from ballots.team import invitations
from collective.errors import InputError, InvalidField


def invite_member(consultation: Consultation, by: User, role: str, note: str = "") -> str:
    """Returns the path of a one-time link."""
    with changing(consultation, by, Right.MANAGE):
        _check_role(role)
        log.record(consultation, by, "member-invited", role=role)
        return invitations.issue(consultation=consultation, role=role, invited_by=by, note=note)


def revoke_invitation(consultation: Consultation, by: User, invitation_id: int) -> None:
    require(by, consultation, Right.MANAGE)
    invitation = consultation.invitations.filter(pk=invitation_id).first()
    with locked(consultation):
        if invitation is None or not invitation.delete()[0]:
            raise InputError(_("This invitation has already been used or revoked."))
        log.record(consultation, by, "invitation-revoked", role=invitation.role)


def change_role(consultation: Consultation, by: User, member_id: int, role: str) -> None:
    with changing(consultation, by, Right.MANAGE):
        _check_role(role)
        member = _find_member(consultation, member_id)
        if member.role != role:
            _give_up_role(member)
            log.record(consultation, by, "role-changed", **_named(member), role=role)
            member.role = role
            member.save()


def remove_member(consultation: Consultation, by: User, member_id: int) -> None:
    """An owner can remove anyone, and anyone can leave."""
    with changing(consultation, by, Right.VIEW):
        member = _find_member(consultation, member_id)
        if member.user != by:
            require(by, consultation, Right.MANAGE)
        _remove(member, by)


def add_member(consultation: Consultation, user: User, role: str) -> None:
    """Checks no right: the caller has spent an invitation, or acts for the site."""
    consultation.team.update_or_create(user=user, defaults={"role": role})
    log.record(consultation, user, "member-joined", role=role)


def hand_over(consultation: Consultation, leaver: User, administrator: User) -> None:
    with locked(consultation):
        if member := consultation.team.filter(user=leaver).first():
            if _is_last_owner(member):
                add_member(consultation, administrator, Role.OWNER)
            _remove(member, administrator)


def _remove(member: Membership, by: User) -> None:
    _give_up_role(member)
    log.record(member.consultation, by, "member-removed", **_named(member))
    member.delete()


def _named(member: Membership) -> dict[str, object]:
    return {"name": member.user.get_full_name(), "account": member.user_id}


def _give_up_role(member: Membership) -> None:
    if _is_last_owner(member):
        raise InputError(_("A consultation needs an owner. Make someone else an owner first."))
    # Otherwise a former owner could come back through a link of their own.
    member.consultation.invitations.filter(invited_by=member.user).delete()


def _is_last_owner(member: Membership) -> bool:
    others = member.consultation.team.filter(role=Role.OWNER).exclude(pk=member.pk)
    return member.role == Role.OWNER and not others.exists()


def _find_member(consultation: Consultation, member_id: int) -> Membership:
    member = consultation.team.filter(pk=member_id).first()
    if member is None:
        raise InputError(_("This person is no longer on the team."))
    return member


def _check_role(role: str) -> None:
    if role not in Role.values:
        raise InvalidField("role", _("Choose a role: owner, editor or clerk."))

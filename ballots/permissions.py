"""What each role may do."""

from enum import StrEnum

from django.contrib.auth.models import AnonymousUser, User
from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from ballots.models import Consultation, Role


class Right(StrEnum):
    VIEW = "view"  # the consultation's set-up, turnout and log
    ENTER_PAPER = "enter_paper"
    EDIT = "edit"  # jobs, settings, voters and imports; opening and closing
    SEE_RESULT = "see_result"  # between closing and publication
    PUBLISH = "publish"
    MANAGE = "manage"  # the team, erasing addresses, deleting a draft


_CLERK = frozenset({Right.VIEW, Right.ENTER_PAPER})
_RIGHTS: dict[str, frozenset[Right]] = {
    Role.CLERK: _CLERK,
    Role.EDITOR: _CLERK | {Right.EDIT, Right.SEE_RESULT},
    Role.OWNER: frozenset(Right),
}


def rights_of(user: User | AnonymousUser, consultation: Consultation) -> frozenset[Right]:
    if not isinstance(user, User):
        return frozenset()
    role = consultation.team.filter(user=user).values_list("role", flat=True).first()
    return _RIGHTS[role] if role else frozenset()


def require(user: User | AnonymousUser, consultation: Consultation, right: Right) -> None:
    if right not in rights_of(user, consultation):
        raise PermissionDenied(_("Your role in this consultation does not allow that. Ask its owner."))

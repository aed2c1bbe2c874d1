"""Who may see a result."""

from django.contrib.auth.models import AnonymousUser, User
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions

from ballots.access import ConsultationEndpoint
from ballots.errors import WrongState
from ballots.models import Consultation, State
from ballots.permissions import Right, rights_of
from results.models import CountStage, Result


def may_see_result(user: User | AnonymousUser, consultation: Consultation) -> bool:
    """No one before closing, then the team's editors and owners, and everyone after publication."""
    if consultation.state == State.CLOSED:
        return Right.SEE_RESULT in rights_of(user, consultation)
    return consultation.state == State.PUBLISHED


def visible_result(user: User | AnonymousUser, consultation: Consultation) -> Result | None:
    """The finished result, if there is one and this visitor may see it."""
    if not may_see_result(user, consultation):
        return None
    result = Result.objects.filter(consultation=consultation, stage=CountStage.READY).first()
    if result:
        result.consultation = consultation
    return result


@extend_schema(tags=["results"])
class AboutResult(ConsultationEndpoint):
    open_to_all = ("GET", "POST")

    def result(self) -> Result:
        consultation = self.consultation()
        if not may_see_result(self.request.user, consultation):
            raise exceptions.PermissionDenied(
                "The result is not public yet. After closing, editors and owners may see it."
            )
        return Result.objects.get(consultation=consultation)

    def finished_result(self) -> Result:
        result = self.result()
        if not result.is_ready:
            raise WrongState(result.get_stage_display())
        return result

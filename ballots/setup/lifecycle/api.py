from collections.abc import Callable
from typing import Any

from django.contrib.auth.models import User
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ballots.access import ConsultationEndpoint
from ballots.models import Consultation
from ballots.permissions import Right
from ballots.setup.api import ConsultationSerializer
from ballots.setup.lifecycle import actions as lifecycle
from collective.api.fields import KnownFieldsOnly, MomentField


class DeadlineSerializer(KnownFieldsOnly):
    closes_at = MomentField()


@extend_schema(tags=["states"])
class Deadline(ConsultationEndpoint):
    @extend_schema("extend_deadline", request=DeadlineSerializer, responses=ConsultationSerializer)
    def post(self, request: Request, slug: str) -> Response:
        """Moves the deadline of an open vote to a later time. For editors and owners."""
        consultation = self.consultation(Right.EDIT)
        lifecycle.extend_deadline(consultation, self.by, **self.sent(DeadlineSerializer))
        return self.shown(ConsultationSerializer, consultation)


def step_endpoint(action: Callable[[Consultation, User], None], right: Right, meaning: str) -> Any:
    who = "For owners." if right == Right.PUBLISH else "For editors and owners."

    @extend_schema(tags=["states"], description=f"{meaning} {who}")
    class Step(ConsultationEndpoint):
        @extend_schema(action.__name__, request=None, responses=ConsultationSerializer)
        def post(self, request: Request, slug: str) -> Response:
            consultation = self.consultation(right)
            action(consultation, self.by)
            return self.shown(ConsultationSerializer, consultation)

    return Step


Open = step_endpoint(
    lifecycle.open_consultation,
    Right.EDIT,
    "Freezes the set-up, draws the lot and opens the vote. A plan that no schedule can keep is refused. "
    "Where that takes the worker to find out, the answer is 409 `still_searching`: call again shortly.",
)


ReturnToDraft = step_endpoint(
    lifecycle.return_to_draft, Right.EDIT, "Takes back a vote that has not started yet."
)


EndVoting = step_endpoint(
    lifecycle.end_voting,
    Right.EDIT,
    "Ends the voting. A vote that takes paper then waits for its sheets, until an owner calls `close`. Any "
    "other is counted at once.",
)


Close = step_endpoint(
    lifecycle.close_consultation,
    Right.EDIT,
    "Ends the vote for good, and starts the count. If it is waiting for paper, that takes an owner. If an "
    "editor closes an open vote that takes paper, the result says that sheets may be missing: use "
    "`end-voting` there.",
)

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots.voting.api import FoundBallotSerializer
from collective.api.fields import KnownFieldsOnly, OrderField
from collective.formats.places import plain_order
from results.access import AboutResult
from results.recount.parts import DistinctBallots
from results.recount.tracking import track


class CountedBallotSerializer(serializers.Serializer):
    order = OrderField()
    count = serializers.IntegerField()

    def to_representation(self, ballot: tuple[bytes, int]) -> dict[str, Any]:
        return {"order": plain_order(ballot[0]), "count": ballot[1]}


class TrackerSerializer(KnownFieldsOnly):
    tracker = serializers.CharField(max_length=80, help_text="A tracker, or a private key.")


class CountedBallots(AboutResult):
    @extend_schema("list_counted_ballots", responses=CountedBallotSerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        """The distinct ballots, sorted by content. For whoever may see the result, if ballots are public."""
        result = self.finished_result()
        if not result.consultation.ballots_public:
            raise exceptions.PermissionDenied("Only totals are public in this consultation.")
        return self.paged(CountedBallotSerializer, DistinctBallots(result))


class Track(AboutResult):
    @extend_schema("track_ballot", request=TrackerSerializer, responses=FoundBallotSerializer)
    def post(self, request: Request, slug: str) -> Response:
        """Confirms that one ballot was counted. For whoever may see the result."""
        tracked = track(self.finished_result(), self.sent(TrackerSerializer)["tracker"])
        found = {"tracker": tracked.tracker, "order": plain_order(tracked.places) if tracked.places else None}
        return self.shown(FoundBallotSerializer, found)

from typing import Any

from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots.api.endpoint import ConsultationEndpoint
from ballots.errors import WrongState
from ballots.models import State
from ballots.permissions import Right, rights_of
from ballots.setup.api import step_endpoint
from ballots.voting.api import FoundBallotSerializer
from collective.api.fields import KnownFieldsOnly, OrderField
from collective.api.schedules import OutcomeSerializer
from collective.formats.places import plain_order
from collective.web.links import full_link
from results.access import may_see_result
from results.counting import actions
from results.figures.privacy import NO_SCORE, shows_score
from results.figures.record import record_of
from results.models import Result
from results.programme import programme_of
from results.recount.files import digest_of_result
from results.recount.parts import DistinctBallots
from results.recount.tracking import track


class SittingSerializer(serializers.Serializer):
    """ISO 8601: two times with their offset for minutes and hours, otherwise the first and the last day."""

    starts = serializers.CharField()
    ends = serializers.CharField()


class SlotSerializer(serializers.Serializer):
    job = serializers.IntegerField(source="job.number")
    name = serializers.CharField(source="job.name")
    crew = serializers.IntegerField(help_text="Or room, from 1.")
    crew_name = serializers.CharField(help_text="Empty for a single crew or room without a name.")
    price = serializers.IntegerField(source="job.price", allow_null=True)
    start = serializers.IntegerField(help_text="In units from the start of the schedule.")
    end = serializers.IntegerField()
    sittings = serializers.SerializerMethodField(help_text="More than one if it runs past closing time.")

    @extend_schema_field(SittingSerializer(many=True))
    def get_sittings(self, slot: Any) -> list[dict[str, str]]:
        return [{"starts": starts.isoformat(), "ends": ends.isoformat()} for starts, ends in slot.sittings]


class SheetsSerializer(serializers.Serializer):
    counted_as_written = serializers.IntegerField()
    spoilt = serializers.IntegerField()


class WithdrawalSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    ballots = serializers.IntegerField()
    reason = serializers.CharField(help_text="Empty if none was given.")
    reason_given = serializers.BooleanField()
    earlier_order = serializers.ListField(
        child=serializers.IntegerField(), help_text="The result until then. Empty if it is not known."
    )


class RecordSerializer(serializers.Serializer):
    irregular_sheets = SheetsSerializer(source="sheets")
    paper_shut_out = serializers.BooleanField(
        help_text="The vote took paper, and was counted without an owner's word that every sheet was in."
    )
    withdrawals = WithdrawalSerializer(many=True, help_text="Ballots taken out once the count had begun.")


class ResultSerializer(serializers.ModelSerializer):
    """Until `stage` is `ready`, it has no outcome, schedule or digest."""

    counting = serializers.SerializerMethodField(help_text="While true, ask again.")
    awaits_count = serializers.SerializerMethodField(
        help_text="Paper is still being entered, and nothing is counted until an owner calls `close`."
    )
    detail = serializers.SerializerMethodField()
    rule = serializers.CharField(source="consultation.rule")
    outcome = serializers.SerializerMethodField(
        help_text="Where only totals are public, `objective` and `bound` are null if they could single out "
        "a few voters."
    )
    schedule = serializers.SerializerMethodField()
    verdict = serializers.CharField(
        allow_null=True,
        help_text="Of the second calculation: confirmed, unconfirmed, disagrees, not_applicable.",
    )
    digest = serializers.SerializerMethodField(help_text="Of the bundle. Null while that is being written.")
    bundle = serializers.SerializerMethodField(help_text="Where the bundle is, once the result is published.")
    record = serializers.SerializerMethodField()
    revision = serializers.SerializerMethodField(help_text="The number of the revision in force, if any.")

    class Meta:
        model = Result
        fields = [
            *("stage", "counting", "awaits_count", "detail", "rule", "outcome", "schedule", "verdict"),
            *("digest", "bundle", "record", "revision"),
        ]

    def get_counting(self, result: Result) -> bool:
        return result.is_counting and not self.get_awaits_count(result)

    def get_awaits_count(self, result: Result) -> bool:
        return result.consultation.state == State.ENDED

    def get_detail(self, result: Result) -> str:
        return str(actions.AWAITS_PAPER) if self.get_awaits_count(result) else result.get_stage_display()

    @extend_schema_field(OutcomeSerializer(allow_null=True))
    def get_outcome(self, result: Result) -> Any:
        if not result.is_ready:
            return None
        outcome = {**OutcomeSerializer(result).data, "starts": result.timetable().schedule.starts}
        return outcome if shows_score(result) else outcome | NO_SCORE

    @extend_schema_field(SlotSerializer(many=True))
    def get_schedule(self, result: Result) -> Any:
        entries = programme_of(result.timetable()).entries if result.is_ready else []
        return SlotSerializer(entries, many=True).data

    @extend_schema_field(RecordSerializer)
    def get_record(self, result: Result) -> Any:
        return RecordSerializer(record_of(result.consultation)).data

    def get_revision(self, result: Result) -> int | None:
        revision = result.revision_in_force
        return revision.number if revision else None

    def get_digest(self, result: Result) -> str | None:
        return (result.is_ready and digest_of_result(result)) or None

    def get_bundle(self, result: Result) -> str:
        return full_link(self.context["request"], reverse("bundle", args=[result.consultation.slug]))


class CountedBallotSerializer(serializers.Serializer):
    order = OrderField()
    count = serializers.IntegerField()

    def to_representation(self, ballot: tuple[bytes, int]) -> dict[str, Any]:
        return {"order": plain_order(ballot[0]), "count": ballot[1]}


class TrackerSerializer(KnownFieldsOnly):
    tracker = serializers.CharField(max_length=80, help_text="A tracker, or a private key.")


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


class OneResult(AboutResult):
    @extend_schema("get_result", responses=ResultSerializer)
    def get(self, request: Request, slug: str) -> Response:
        """The official result. After closing for editors and owners, and after publication for everyone."""
        consultation = self.consultation()
        if consultation.state == State.ENDED and Right.SEE_RESULT in rights_of(request.user, consultation):
            return self.shown(ResultSerializer, Result(consultation=consultation))
        return self.shown(ResultSerializer, self.result())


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


CountAgain = step_endpoint(actions.count_again, Right.EDIT, "Starts again a count that went wrong.")
Publish = step_endpoint(actions.publish_result, Right.PUBLISH, "Publishes the result, once it is counted.")

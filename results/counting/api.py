from typing import Any

from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots.models import State
from ballots.permissions import Right, rights_of
from ballots.setup.lifecycle.api import step_endpoint
from collective.api.schedules import OutcomeSerializer
from collective.web.links import full_link
from results.access import AboutResult
from results.counting import actions
from results.figures.privacy import NO_SCORE, shows_score
from results.figures.record import record_of
from results.models import Result
from results.programme import programme_of
from results.recount.files import digest_of_result


class SittingSerializer(serializers.Serializer):
    """ISO 8601: two times with their offset for minutes and hours, otherwise the first and the last day."""

    starts = serializers.CharField()
    ends = serializers.CharField()


class SlotSerializer(serializers.Serializer):
    job = serializers.IntegerField(source="job.number")
    name = serializers.CharField(source="job.name")
    crew = serializers.IntegerField(help_text="Or room, from 1.")
    crew_name = serializers.CharField(help_text="Empty for a single crew or room without a name.")
    crew_kind = serializers.CharField(source="job.crew_kind", help_text="Empty where there are no kinds.")
    price = serializers.IntegerField(source="job.price", allow_null=True)
    start = serializers.IntegerField(help_text="In units from the start of the schedule.")
    end = serializers.IntegerField()
    sittings = serializers.SerializerMethodField(help_text="More than one if it runs past closing time.")

    @extend_schema_field(SittingSerializer(many=True))
    def get_sittings(self, slot: Any) -> list[dict[str, str]]:
        return [{"starts": starts.isoformat(), "ends": ends.isoformat()} for starts, ends in slot.sittings]


class LeftOutSerializer(serializers.Serializer):
    job = serializers.IntegerField(source="job.number")
    name = serializers.CharField(source="job.name")
    crew_kind = serializers.CharField(source="job.crew_kind", help_text="Empty where there are no kinds.")
    price = serializers.IntegerField(source="job.price", allow_null=True)
    reason = serializers.CharField(source="why", help_text="For people to read. Its wording may change.")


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
    left_out = serializers.SerializerMethodField(
        help_text="The jobs that do not fit by the last day. They have no dates, and are not in `schedule`."
    )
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
            *("stage", "counting", "awaits_count", "detail", "rule", "outcome", "schedule", "left_out"),
            *("verdict", "digest", "bundle", "record", "revision"),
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
        schedule = result.timetable().schedule
        placed = {"starts": schedule.starts, "left_out": [turn.job for turn in schedule.left_out]}
        outcome = {**OutcomeSerializer(result).data, **placed}
        return outcome if shows_score(result) else outcome | NO_SCORE

    @extend_schema_field(SlotSerializer(many=True))
    def get_schedule(self, result: Result) -> Any:
        entries = programme_of(result.timetable()).entries if result.is_ready else []
        return SlotSerializer(entries, many=True).data

    @extend_schema_field(LeftOutSerializer(many=True))
    def get_left_out(self, result: Result) -> Any:
        return LeftOutSerializer(result.timetable().left_out if result.is_ready else [], many=True).data

    @extend_schema_field(RecordSerializer)
    def get_record(self, result: Result) -> Any:
        return RecordSerializer(record_of(result.consultation)).data

    def get_revision(self, result: Result) -> int | None:
        revision = result.revisions.in_force()
        return revision.number if revision else None

    def get_digest(self, result: Result) -> str | None:
        return (result.is_ready and digest_of_result(result)) or None

    def get_bundle(self, result: Result) -> str:
        return full_link(self.context["request"], reverse("bundle", args=[result.consultation.slug]))


class OneResult(AboutResult):
    @extend_schema("get_result", responses=ResultSerializer)
    def get(self, request: Request, slug: str) -> Response:
        """The official result. After closing for editors and owners, and after publication for everyone."""
        consultation = self.consultation()
        if consultation.state == State.ENDED and Right.SEE_RESULT in rights_of(request.user, consultation):
            return self.shown(ResultSerializer, Result(consultation=consultation))
        return self.shown(ResultSerializer, self.result())


CountAgain = step_endpoint(actions.count_again, Right.EDIT, "Starts again a count that went wrong.")
Publish = step_endpoint(actions.publish_result, Right.PUBLISH, "Publishes the result, once it is counted.")

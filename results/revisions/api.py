from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots.access import ConsultationEndpoint
from ballots.permissions import Right
from ballots.plans.api_fields import LocalMomentField
from collective.api.fields import KnownFieldsOnly
from collective.api.lists import ListField
from collective.api.schedules import STATUSES
from collective.limits import MAX_JOBS
from collective.web.links import full_link
from results.access import AboutResult
from results.counting.api import SlotSerializer
from results.in_force import schedule_of
from results.models import JobStatus, Revision
from results.models.revision import MAX_REASON
from results.recount.revised import digest_of_revision
from results.revisions import actions


class ChangedJobSerializer(KnownFieldsOnly):
    number = serializers.IntegerField()
    duration = serializers.IntegerField(
        min_value=1,
        required=False,
        help_text="Of a running job, the time that it still needs. That follows its expected end by default.",
    )
    price = serializers.IntegerField(required=False, allow_null=True)
    not_before = LocalMomentField()
    must_end_by = LocalMomentField()
    fixed_start = LocalMomentField()


class ChangesSerializer(KnownFieldsOnly):
    """What you leave out stays as it is in the schedule in force."""

    start = LocalMomentField(help_text="When the new plan starts. The default is now.")
    crews = serializers.IntegerField(required=False)
    budget = serializers.IntegerField(required=False, allow_null=True, help_text="For each year to come.")
    in_hand = serializers.IntegerField(
        required=False, help_text="The default is what has come in, less the prices of all that has started."
    )
    jobs = ListField(child=ChangedJobSerializer(), required=False, max_length=MAX_JOBS)
    council_order = ListField(
        child=serializers.IntegerField(),
        required=False,
        max_length=MAX_JOBS,
        help_text="The jobs that have not started, in an order that is to replace the rule's.",
    )

    def validate_jobs(self, jobs: list[dict[str, Any]]) -> dict[int, dict[str, Any]]:
        by_number = {job.pop("number"): job for job in jobs}
        if len(by_number) < len(jobs):
            raise serializers.ValidationError("Give each job at most once.")
        return by_number


class RevisedSlotSerializer(SlotSerializer):
    """A finished or cancelled job has no crew, start or end."""

    status = serializers.ChoiceField(JobStatus.values)
    crew = serializers.IntegerField(allow_null=True)
    start = serializers.IntegerField(allow_null=True, help_text="In units from the start of the revision.")
    end = serializers.IntegerField(allow_null=True)
    must_end_by = LocalMomentField(source="job.must_end_by")


class CostSerializer(serializers.Serializer):
    average_delay = serializers.FloatField(help_text="How much later than wished the average job ends.")
    rules_average_delay = serializers.FloatField(help_text="The same under the rule's schedule.")
    worse_off = serializers.IntegerField(help_text="Voters.")
    better_off = serializers.IntegerField()


class RevisionSerializer(serializers.ModelSerializer):
    """Until it is published it is a try, with no number, digest or bundle."""

    counting = serializers.BooleanField(source="is_counting", help_text="While true, ask again.")
    detail = serializers.CharField(source="stage_in_words")
    start = LocalMomentField()
    order = serializers.ListField(child=serializers.IntegerField(), help_text="The rule's.")
    status = serializers.ChoiceField(STATUSES, allow_blank=True)
    verdict = serializers.CharField(allow_null=True, help_text="Of the second calculation.")
    council_order = serializers.ListField(
        child=serializers.IntegerField(), help_text="Empty unless the council's order replaces the rule's."
    )
    cost = CostSerializer(allow_null=True, help_text="Of the council's order.")
    schedule = serializers.SerializerMethodField()
    digest = serializers.SerializerMethodField()
    bundle = serializers.SerializerMethodField()

    class Meta:
        model = Revision
        fields = [
            *("id", "number", "published_at", "reason", "stage", "counting", "detail"),
            *("start", "crews", "budget", "in_hand", "order", "status", "verdict", "council_order", "cost"),
            *("schedule", "digest", "bundle"),
        ]

    @extend_schema_field(RevisedSlotSerializer(many=True))
    def get_schedule(self, revision: Revision) -> Any:
        return RevisedSlotSerializer(
            schedule_of(revision).entries if revision.is_ready else [], many=True
        ).data

    def get_digest(self, revision: Revision) -> str | None:
        return digest_of_revision(revision) or None

    def get_bundle(self, revision: Revision) -> str | None:
        if not revision.number:
            return None
        path = reverse("revision-bundle", args=[revision.consultation.slug, revision.number])
        return full_link(self.context["request"], path)


class ListedRevisionSerializer(serializers.ModelSerializer):
    by_council = serializers.BooleanField(source="is_councils")

    class Meta:
        model = Revision
        fields = ["number", "published_at", "reason", "by_council"]


class ReasonSerializer(KnownFieldsOnly):
    reason = serializers.CharField(max_length=MAX_REASON, help_text="It is public, and cannot be changed.")


@extend_schema(tags=["revisions"])
class Tries(ConsultationEndpoint):
    @extend_schema("replan", request=ChangesSerializer, responses={202: RevisionSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Asks what the same ballots and rule give for the work that is left. For owners."""
        revision = actions.replan(self.consultation(Right.PUBLISH), self.by, **self.sent(ChangesSerializer))
        return self.shown(RevisionSerializer, revision, 202)


@extend_schema(tags=["revisions"])
class AboutTry(ConsultationEndpoint):
    def revision(self) -> Revision:
        result = actions.published_result(self.consultation(Right.PUBLISH))
        return get_object_or_404(result.revisions, pk=self.kwargs["id"])


class OneTry(AboutTry):
    @extend_schema("get_replan", responses=RevisionSerializer)
    def get(self, request: Request, slug: str, id: UUID) -> Response:
        """A try, which changes nothing until it is published. For owners."""
        return self.shown(RevisionSerializer, self.revision())


class PublishTry(AboutTry):
    @extend_schema("publish_revision", request=ReasonSerializer, responses=RevisionSerializer)
    def post(self, request: Request, slug: str, id: UUID) -> Response:
        """Makes a try the schedule in force. For owners."""
        revision = self.revision()
        actions.publish_revision(revision, self.by, **self.sent(ReasonSerializer))
        return self.shown(RevisionSerializer, revision)


@extend_schema(tags=["revisions"])
class Revisions(AboutResult):
    @extend_schema("list_revisions", responses=ListedRevisionSerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        """The published revisions, oldest first. The last is in force."""
        return self.paged(ListedRevisionSerializer, self.result().revisions.published())


@extend_schema(tags=["revisions"])
class OneRevision(AboutResult):
    @extend_schema("get_revision", responses=RevisionSerializer)
    def get(self, request: Request, slug: str, number: int) -> Response:
        """One published revision."""
        return self.shown(
            RevisionSerializer, get_object_or_404(self.result().revisions.published(), number=number)
        )

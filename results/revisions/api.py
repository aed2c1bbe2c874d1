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
from ballots.plans.calendar import MAX_YEARS
from collective.api.fields import KnownFieldsOnly
from collective.api.lists import ListField
from collective.api.schedules import STATUSES
from collective.limits import MAX_JOBS
from collective.scheduling.plans.plan import MAX_CREWS
from collective.web.links import full_link
from results.access import AboutResult
from results.counting.api import SlotSerializer
from results.models import JobStatus, Revision
from results.models.revision import MAX_REASON
from results.recount.revised import digest_of_revision
from results.revisions import actions
from results.revisions.comparison import Comparison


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


class CrewCountSerializer(KnownFieldsOnly):
    name = serializers.CharField()
    count = serializers.IntegerField(min_value=1, max_value=MAX_CREWS)


class ChangesSerializer(KnownFieldsOnly):
    """What you leave out stays as it is in the schedule in force."""

    start = LocalMomentField(help_text="When the new plan starts. The default is now.")
    end_date = serializers.DateField(
        required=False, allow_null=True, help_text="The programme's last day. Null: nothing is left out."
    )
    crews = serializers.IntegerField(required=False)
    crew_kinds = ListField(
        child=CrewCountSerializer(),
        required=False,
        max_length=MAX_CREWS,
        help_text="The kinds whose count changes. None can be added or removed.",
    )
    budget = serializers.IntegerField(
        required=False,
        allow_null=True,
        help_text="For each year to come. Where the budget is one sum, all of it, with what has been spent.",
    )
    budget_by_year = ListField(
        child=serializers.IntegerField(),
        required=False,
        max_length=MAX_YEARS,
        help_text="Where the budget is by year: every amount, from its first year on.",
    )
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


class RevisedLeftOutSerializer(serializers.Serializer):
    job = serializers.IntegerField(source="job.number")
    name = serializers.CharField(source="job.name")
    price = serializers.IntegerField(source="job.price", allow_null=True)
    status = serializers.ChoiceField(JobStatus.values, help_text="`planned` if a re-plan can bring it in.")
    why = serializers.CharField(help_text="Empty for one that was struck.")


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
    crew_kinds = CrewCountSerializer(many=True)
    budget_by_year = serializers.ListField(child=serializers.IntegerField())
    schedule = serializers.SerializerMethodField()
    left_out = serializers.SerializerMethodField(help_text="The jobs that have no dates.")
    brought_in = serializers.SerializerMethodField(help_text="The jobs that had no dates before, and now do.")
    newly_left_out = serializers.SerializerMethodField(help_text="The jobs that had dates, and now do not.")
    digest = serializers.SerializerMethodField()
    bundle = serializers.SerializerMethodField()

    class Meta:
        model = Revision
        fields = [
            *("id", "number", "published_at", "reason", "stage", "counting", "detail"),
            *("start", "crews", "budget", "in_hand", "order", "status", "verdict", "council_order", "cost"),
            *("end_date", "crew_kinds", "budget_by_year"),
            *("schedule", "left_out", "brought_in", "newly_left_out", "digest", "bundle"),
        ]

    def to_representation(self, revision: Revision) -> dict[str, Any]:
        self._comparison = Comparison(revision) if revision.is_ready else None
        return super().to_representation(revision)

    @extend_schema_field(RevisedSlotSerializer(many=True))
    def get_schedule(self, revision: Revision) -> Any:
        return RevisedSlotSerializer(
            self._comparison.programme.entries if self._comparison else [], many=True
        ).data

    @extend_schema_field(RevisedLeftOutSerializer(many=True))
    def get_left_out(self, revision: Revision) -> Any:
        left_out = self._comparison.programme.left_out if self._comparison else []
        return RevisedLeftOutSerializer(left_out, many=True).data

    def get_brought_in(self, revision: Revision) -> list[int]:
        return [entry.job.number for entry in self._comparison.brought_in] if self._comparison else []

    def get_newly_left_out(self, revision: Revision) -> list[int]:
        return [entry.job.number for entry in self._comparison.newly_left_out] if self._comparison else []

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

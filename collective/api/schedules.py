import dataclasses
from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from collective.accounts.permissions import require_organizer
from collective.api import profiles
from collective.api.endpoint import Endpoint
from collective.api.fields import ExactNumberField, KnownFieldsOnly, OrderField
from collective.api.lists import DictField, ListField, SetField, check_length, without_repeats
from collective.api.models import PostedProfile, SolveStage
from collective.limits import MAX_JOBS
from collective.scheduling import Plan
from collective.scheduling.plans.plan import MAX_RESOURCES
from collective.scheduling.rules import listed_rules
from collective.scheduling.solving import ENGINES

STATUSES = ["optimal", "feasible", "computed"]


class OutcomeSerializer(serializers.Serializer):
    order = serializers.ListField(child=serializers.IntegerField(), help_text="Job numbers, first to last.")
    starts = serializers.DictField(
        child=serializers.IntegerField(),
        required=False,
        help_text="By job number, in units from the start of the schedule. A job that is left out has none.",
    )
    left_out = serializers.ListField(
        child=serializers.IntegerField(),
        default=list,
        help_text="The numbers of the jobs that do not fit by the plan's `end`, as in `order`.",
    )
    voters = serializers.IntegerField()
    status = serializers.ChoiceField(
        STATUSES, help_text="Proven best; the best found in time; or given directly by the rule."
    )
    objective = ExactNumberField(allow_null=True, help_text="Null for a direct rule.")
    bound = ExactNumberField(allow_null=True, help_text="No schedule has a smaller objective.")
    tie_break_exact = serializers.BooleanField(help_text="Whether ties were settled as the rules say.")
    engine = serializers.CharField()
    seconds = serializers.FloatField()


class RuleSerializer(serializers.Serializer):
    id = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    guidance = serializers.CharField()
    formula = serializers.CharField()
    recommended = serializers.BooleanField()
    optimal = serializers.BooleanField(help_text="Whether it searches for the least cost.")
    needs_complete_ballots = serializers.BooleanField()


class CountsField(ListField):
    def run_child_validation(self, data: Any) -> list[Any]:
        ballots = self.parent.initial_data.get("ballots")
        if isinstance(data, list) and len(data) > (len(ballots) if isinstance(ballots, list) else 0):
            raise serializers.ValidationError("Give exactly one count for each ballot.")
        return super().run_child_validation(data)


class PlanField(DictField):
    """Measures the parts that name jobs or resources. `Plan` measures its breaks, funds and uses itself."""

    def to_internal_value(self, data: Any) -> Any:
        plan = super().to_internal_value(data)
        for name, part in plan.items():
            try:
                if name == "splittable":
                    plan[name] = without_repeats(part, MAX_JOBS)
                elif isinstance(part, dict):
                    check_length(part, MAX_RESOURCES if name == "resources" else MAX_JOBS)
                    if name == "resources" and any("\0" in resource for resource in part):
                        # PostgreSQL could not store it.
                        raise serializers.ValidationError("Null characters are not allowed.")
            except serializers.ValidationError as error:
                raise serializers.ValidationError({name: error.detail}) from None
        return plan


class ProfileSerializer(KnownFieldsOnly):
    """Jobs are numbered from 1 in the order of `durations`, which is also the last tie-break."""

    durations = ListField(child=serializers.IntegerField(min_value=1), min_length=1, max_length=MAX_JOBS)
    ballots = ListField(
        child=OrderField(), min_length=1, help_text="Orders of job numbers. An inner list is a tie."
    )
    counts = CountsField(
        child=serializers.IntegerField(min_value=1), required=False, help_text="How many cast each ballot."
    )
    before = SetField(
        most=MAX_JOBS * (MAX_JOBS - 1) // 2,  # more would wait in a circle
        child=ListField(child=serializers.IntegerField(min_value=1), min_length=2, max_length=2),
        default=list,
        help_text="Pairs [a, b]: job a ends before job b starts.",
    )
    plan = PlanField(
        most=len(dataclasses.fields(Plan)),
        required=False,
        help_text=(
            "Any of `crews`; `earliest`, `deadlines`, `fixed` and `prices`, each an object by job number; "
            "`breaks`; `splittable`; `funds`, as pairs [time, amount]; `resources`, how many there are of "
            "each by name; `uses`, a list of those names by job number; and `end`, by which a job ends or is "
            "left out. Times are in the jobs' unit."
        ),
    )
    rule = serializers.CharField(default="sum-T", max_length=40)
    engine = serializers.ChoiceField(ENGINES, default="auto")
    time_limit = serializers.IntegerField(
        default=10, min_value=1, max_value=profiles.MAX_SECONDS, help_text="In seconds."
    )


class ScheduleSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    stage = serializers.ChoiceField(SolveStage.choices)
    detail = serializers.CharField(help_text="Why it `failed`.")
    outcome = OutcomeSerializer(allow_null=True)


@extend_schema(tags=["schedules"])
class RuleList(Endpoint):
    open_to_all = ("GET",)

    @extend_schema("list_rules", responses=RuleSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The rules, the recommended ones first. Any other power works too, as in `l1.5-T`."""
        return self.paged(RuleSerializer, listed_rules())


@extend_schema(tags=["schedules"])
class NewSchedule(Endpoint):
    @extend_schema("post_profile", request=ProfileSerializer, responses={202: ScheduleSerializer})
    def post(self, request: Request) -> Response:
        """Asks the worker for a schedule, without a consultation. For accounts that may start one."""
        require_organizer(self.by)
        posted = profiles.post_profile(self.by, self.sent(ProfileSerializer))
        profiles.solve_posted(posted.pk)
        return self.shown(ScheduleSerializer, posted, 202)


@extend_schema(tags=["schedules"])
class OneSchedule(Endpoint):
    @extend_schema("get_schedule", responses=ScheduleSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Ask again while its stage is `solving`. It is kept for a day, for whoever posted it."""
        posted = get_object_or_404(PostedProfile.objects.defer("question"), user=self.by, pk=id)
        return self.shown(ScheduleSerializer, posted)

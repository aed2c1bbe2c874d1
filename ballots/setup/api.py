from datetime import date

from django.conf import settings
from django.db.models import Q
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots import log
from ballots.access import ConsultationEndpoint
from ballots.models import Consultation, LogEntry, State
from ballots.permissions import Right, rights_of
from ballots.plans.api_fields import TranslatedTitleSerializer
from ballots.plans.descriptions import DescribedSerializer
from ballots.setup import actions
from ballots.voting.sealing import is_sealed
from collective.accounts.permissions import require_organizer
from collective.api.fields import ClockField, KnownFieldsOnly, MomentField
from collective.api.lists import DictField, ListField, SetField
from collective.limits import MAX_JOBS
from collective.web.links import full_link

# Programs know these four, so a vote that waits for its paper is shown as closed.
_STATES = [state for state in State.values if state != State.ENDED]


class TurnoutSerializer(serializers.Serializer):
    online = serializers.IntegerField()
    paper = serializers.IntegerField()
    imported = serializers.IntegerField()


class ConsultationSerializer(KnownFieldsOnly, DescribedSerializer):
    """After opening, only these can change: `title`, `description`, `translations`, `run_by`, `contact`,
    `listed`, `language`, `takes_paper` and, by an owner, `erase_after_days`."""

    state = serializers.SerializerMethodField()
    awaits_count = serializers.SerializerMethodField(help_text="Closed, and paper is still being entered.")
    sealed = serializers.SerializerMethodField(
        help_text="The database's tables no longer show who cast which ballot. For the team; null for others."
    )
    url = serializers.SerializerMethodField(help_text="The page for voters.")
    language = serializers.ChoiceField(settings.LANGUAGES, required=False, help_text="Of the mail to voters.")
    start_time = ClockField(required=False, help_text="Such as 09:00. Used with minutes and hours.")
    day_opens = ClockField(required=False, allow_null=True, help_text="When the hall opens.")
    day_closes = ClockField(required=False, allow_null=True, help_text="When the hall closes.")
    closed_weekdays = SetField(
        most=7,
        child=serializers.IntegerField(min_value=0, max_value=6),
        required=False,
        help_text="Monday is 0.",
    )
    closed_dates = ListField(child=serializers.DateField(), required=False, max_length=10_000)
    translations = DictField(
        most=len(settings.LANGUAGES),
        child=TranslatedTitleSerializer(),
        required=False,
        help_text="By language, such as `fr`. Replaces them all.",
    )
    opens_at = MomentField(required=False, allow_null=True, help_text="Null: as soon as it is opened.")
    closes_at = MomentField(required=False, allow_null=True, help_text="Null: when it is closed by hand.")
    before = serializers.ListField(
        child=serializers.ListField(child=serializers.IntegerField()),
        read_only=True,
        help_text="Pairs [a, b]: job a ends before job b starts. Set them with a job's `after`.",
    )
    lot = serializers.ListField(
        child=serializers.IntegerField(), read_only=True, help_text="Drawn at opening, to break ties."
    )
    turnout = serializers.IntegerField(read_only=True)
    turnout_by_channel = serializers.SerializerMethodField(help_text="For the team, until publication.")

    class Meta:
        model = Consultation
        read_only_fields = ["slug", "is_demo", "published_at"]
        fields = [
            *read_only_fields,
            *("state", "awaits_count", "sealed", "url"),
            *actions.ALWAYS_EDITABLE,
            *actions.FROZEN_AT_OPENING,
            *("before", "lot", "turnout", "turnout_by_channel"),
        ]
        extra_kwargs = {
            "unit": {"help_text": "What durations count. The default is weeks."},
            "time_zone": {"help_text": "Such as Europe/Paris. The default is UTC."},
            "rule": {"help_text": "An id from the list of rules. The default is sum-T."},
            "min_ranked": {
                "min_value": 1,
                "max_value": MAX_JOBS,
                "help_text": "Null: voters rank every job.",
            },
            "takes_paper": {"help_text": "The count then waits for the sheets after the deadline."},
            "ballots_public": {"help_text": "False publishes only totals."},
            "erase_after_days": {"max_value": 3650, "help_text": "From publication, for voters' addresses."},
        }

    @extend_schema_field(serializers.ChoiceField(_STATES))
    def get_state(self, consultation: Consultation) -> str:
        return State.CLOSED.value if consultation.state == State.ENDED else str(consultation.state)

    def get_awaits_count(self, consultation: Consultation) -> bool:
        return consultation.state == State.ENDED

    def get_sealed(self, consultation: Consultation) -> bool | None:
        return is_sealed(consultation) if rights_of(self.context["request"].user, consultation) else None

    def get_url(self, consultation: Consultation) -> str:
        return full_link(self.context["request"], consultation.get_absolute_url())

    @extend_schema_field(TurnoutSerializer(allow_null=True))
    def get_turnout_by_channel(self, consultation: Consultation) -> dict[str, int] | None:
        if consultation.state == State.PUBLISHED or rights_of(self.context["request"].user, consultation):
            return consultation.turnout_by_channel
        return None

    def validate_closed_weekdays(self, days: list[int]) -> list[int]:
        return sorted(set(days))

    def validate_closed_dates(self, days: list[date]) -> list[str]:
        return sorted({day.isoformat() for day in days})


class FilterSerializer(serializers.Serializer):
    mine = serializers.BooleanField(default=False, help_text="Only those whose team you are on.")
    state = serializers.ChoiceField(_STATES, required=False)


class LogEntrySerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    actor = serializers.CharField(help_text="Empty for what happened automatically.")
    account = serializers.IntegerField(
        allow_null=True,
        help_text="The number of the account. Unlike the name, it cannot be changed. Null for what happened "
        "automatically, and in entries made by release 1.0.0.",
    )
    role = serializers.CharField(help_text="On the team, at the time.")
    action = serializers.CharField()
    text = serializers.SerializerMethodField()

    def get_text(self, entry: LogEntry) -> str:
        return log.in_words(entry)


@extend_schema(tags=["consultations"])
class ConsultationList(ConsultationEndpoint):
    open_to_all = ("GET",)

    @extend_schema("list_consultations", [FilterSerializer], responses=ConsultationSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The consultations on the front page, and those whose team you are on. The newest come first."""
        wanted = FilterSerializer(data=request.query_params)
        wanted.is_valid(raise_exception=True)
        visible = Q(pk__in=self.by.memberships.values("consultation") if request.auth else [])
        if not wanted.validated_data["mine"]:
            visible |= Q(listed=True) & ~Q(state=State.DRAFT)
        if state := wanted.validated_data.get("state"):
            visible &= Q(state__in=[state, State.ENDED] if state == State.CLOSED else [state])
        return self.paged(ConsultationSerializer, Consultation.objects.filter(visible))

    @extend_schema(
        "create_consultation", request=ConsultationSerializer, responses={201: ConsultationSerializer}
    )
    def post(self, request: Request) -> Response:
        """Creates a draft, which you own."""
        require_organizer(self.by)
        consultation = actions.create_consultation(self.by, **self.sent(ConsultationSerializer))
        return self.shown(ConsultationSerializer, consultation, 201)


@extend_schema(tags=["consultations"])
class OneConsultation(ConsultationEndpoint):
    open_to_all = ("GET",)

    @extend_schema("get_consultation", responses=ConsultationSerializer)
    def get(self, request: Request, slug: str) -> Response:
        """One consultation. Only its team sees a draft."""
        return self.shown(ConsultationSerializer, self.consultation())

    @extend_schema("edit_consultation", request=ConsultationSerializer, responses=ConsultationSerializer)
    def patch(self, request: Request, slug: str) -> Response:
        """Changes the settings that you send. For editors and owners."""
        consultation = self.consultation(Right.EDIT)
        actions.edit_consultation(consultation, self.by, **self.sent(ConsultationSerializer, True))
        return self.shown(ConsultationSerializer, consultation)

    @extend_schema("delete_draft", responses={204: None})
    def delete(self, request: Request, slug: str) -> Response:
        """Deletes a draft. For owners."""
        actions.delete_draft(self.consultation(Right.MANAGE), self.by)
        return Response(status=204)


@extend_schema(tags=["consultations"])
class Duplicate(ConsultationEndpoint):
    @extend_schema("duplicate_consultation", request=None, responses={201: ConsultationSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """A new draft with the same jobs and settings, and no voters. For editors and owners."""
        copy = actions.duplicate_consultation(self.consultation(Right.EDIT), self.by)
        return self.shown(ConsultationSerializer, copy, 201)


@extend_schema(tags=["consultations"])
class Log(ConsultationEndpoint):
    open_to_all = ("GET",)

    @extend_schema("read_log", responses=LogEntrySerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        """What the team did, oldest first. For the team, until publication."""
        consultation = self.consultation()
        if consultation.state != State.PUBLISHED:
            consultation = self.consultation(Right.VIEW)
        return self.paged(LogEntrySerializer, consultation.log.all())

from django.contrib.auth.models import AnonymousUser
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots.access import ConsultationEndpoint
from ballots.permissions import Right
from ballots.presentation.actions import read_picture
from collective.api.fields import KnownFieldsOnly, ObjectParser
from collective.formats.pictures import check_picture_size
from collective.web.links import full_link
from results.access import visible_result
from results.models import Event, ProgressEntry
from results.models.progress import MAX_NOTE
from results.progress.actions import record_progress
from results.progress.overview import Overview
from results.progress.status import WorkState


class JobProgressSerializer(serializers.Serializer):
    job = serializers.IntegerField(source="job.number")
    name = serializers.CharField(source="job.name")
    work_state = serializers.ChoiceField(WorkState.values, source="status.state")
    started_on = serializers.DateField(source="status.start", allow_null=True)
    finished_on = serializers.DateField(source="status.end", allow_null=True)
    cancelled_on = serializers.DateField(source="status.cancelled_on", allow_null=True)
    expected_end = serializers.DateField(source="status.expected_end", allow_null=True)
    decided = serializers.ListField(
        child=serializers.DateField(),
        allow_null=True,
        help_text="Its first and last day in the result. Null if the vote left it out.",
    )
    late = serializers.BooleanField(source="is_late", help_text="Running, or expected, past its decided end.")


class LeftOutProgressSerializer(serializers.Serializer):
    job = serializers.IntegerField(source="job.number")
    name = serializers.CharField(source="job.name")
    cancelled_on = serializers.DateField(source="status.cancelled_on", allow_null=True)


class ProgressSerializer(serializers.Serializer):
    summary = serializers.CharField(source="sentence")
    updated_at = serializers.DateTimeField(allow_null=True)
    jobs = JobProgressSerializer(source="lines", many=True)
    left_out = LeftOutProgressSerializer(
        many=True, help_text="By the schedule in force. One that is reported as begun moves to `jobs`."
    )


class ReportSerializer(KnownFieldsOnly):
    job = serializers.IntegerField(help_text="Its number.")
    event = serializers.ChoiceField(Event.values, help_text="`not_started` takes back the earlier entries.")
    on = serializers.DateField(required=False, help_text="The default is today. Never in the future.")
    started_on = serializers.DateField(required=False, help_text="With a finish, a delay or a cancellation.")
    expected_end = serializers.DateField(
        required=False, help_text="A delay needs it, and a start may have it."
    )
    note = serializers.CharField(required=False, allow_blank=True, max_length=MAX_NOTE)
    picture = serializers.FileField(required=False, help_text="To send one, use multipart/form-data.")
    picture_description = serializers.CharField(required=False, max_length=300)


class ProgressEntrySerializer(serializers.ModelSerializer):
    job = serializers.IntegerField(source="job.number")
    event = serializers.ChoiceField(Event.values)
    picture_url = serializers.SerializerMethodField()
    picture_description = serializers.CharField(source="picture.description", default="")

    class Meta:
        model = ProgressEntry
        fields = [
            *("id", "recorded_at", "job", "event", "on", "started_on", "expected_end", "note"),
            *("picture_url", "picture_description"),
        ]

    def get_picture_url(self, entry: ProgressEntry) -> str | None:
        return full_link(self.context["request"], entry.picture.urls["large"]) if entry.picture else None


@extend_schema(tags=["progress"])
class AboutProgress(ConsultationEndpoint):
    open_to_all = ("GET",)

    def overview(self) -> Overview:
        result = visible_result(AnonymousUser(), self.consultation())
        if result is None:
            raise exceptions.PermissionDenied("The works can be followed once the result is published.")
        return Overview(result)


class Progress(AboutProgress):
    @extend_schema("get_progress", responses=ProgressSerializer)
    def get(self, request: Request, slug: str) -> Response:
        """Where each job stands, by what has been reported. For everyone, after publication."""
        return self.shown(ProgressSerializer, self.overview())


class EntryList(AboutProgress):
    parser_classes = [ObjectParser, parsers.MultiPartParser]

    @extend_schema("list_progress_entries", responses=ProgressEntrySerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        """Every report, newest first. For everyone, after publication."""
        return self.paged(ProgressEntrySerializer, self.overview().history())

    @extend_schema(
        "record_progress",
        request=ReportSerializer,
        responses={201: ProgressEntrySerializer, 204: None},
    )
    def post(self, request: Request, slug: str) -> Response:
        """Reports on one job, or corrects an earlier report. For editors and owners.

        A report that says nothing new makes no entry, and is answered with 204.
        """
        consultation, report = self.consultation(Right.EDIT), self.sent(ReportSerializer)
        if picture := report.get("picture"):
            check_picture_size(picture.size)
            report["picture"] = read_picture(picture.read())
        entry = record_progress(consultation, self.by, **report)
        return self.shown(ProgressEntrySerializer, entry, 201) if entry else Response(status=204)

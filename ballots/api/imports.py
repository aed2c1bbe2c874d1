from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots.actions import imports
from ballots.api.endpoint import ConsultationEndpoint
from ballots.errors import WrongState
from ballots.import_preview import Preview, may_look_into, preview_of
from ballots.models import BallotFile
from ballots.permissions import Right
from collective.api.fields import KnownFieldsOnly
from collective.formats.text import check_size

STATUSES = ["reading", "asking", "refused", "ready", "counted"]
MAX_SKIPPED = 10_000


class UploadSerializer(KnownFieldsOnly):
    file = serializers.FileField(help_text="PrefLib, BLT, ABIF, CSV, XLSX or ODS, up to 50 MB.")


class QuestionSerializer(serializers.Serializer):
    text = serializers.CharField()
    choices = serializers.DictField(child=serializers.CharField(), help_text="Each answer, and its meaning.")


class ImportSerializer(serializers.Serializer):
    """A ballot file. The worker reads it, may ask about it, and leaves it ready to be counted."""

    id = serializers.IntegerField()
    name = serializers.CharField()
    entered_at = serializers.DateTimeField()
    status = serializers.ChoiceField(STATUSES)
    progress = serializers.IntegerField(help_text="Of the reading, in per cent.")
    voters = serializers.IntegerField()
    question = serializers.SerializerMethodField(help_text="While `asking`, for whoever uploaded it.")
    refusal = serializers.SerializerMethodField(help_text="Why it was `refused`, for whoever uploaded it.")

    # Both can quote the file, which no one else may look into yet.
    @extend_schema_field(QuestionSerializer(allow_null=True))
    def get_question(self, file: BallotFile) -> dict[str, Any] | None:
        if file.question and may_look_into(file, self.context["request"].user):
            return {"text": file.question["text"], "choices": dict(file.question["choices"])}
        return None

    def get_refusal(self, file: BallotFile) -> str:
        return file.refusal if may_look_into(file, self.context["request"].user) else ""


class ExampleSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    order = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))


class SkippedRowSerializer(serializers.Serializer):
    row = serializers.IntegerField()
    cause = serializers.CharField()


class PreviewSerializer(serializers.Serializer):
    job_names = serializers.ListField(child=serializers.CharField())
    layout = serializers.CharField(help_text="How the file was read.")
    examples = serializers.SerializerMethodField(help_text="The commonest ballots, as names by place.")
    skipped_count = serializers.SerializerMethodField()
    skipped = serializers.SerializerMethodField(help_text=f"The first {MAX_SKIPPED:,} skipped rows.")
    notes = serializers.ListField(child=serializers.CharField())
    repeats = serializers.IntegerField(
        source="repeats.pk", allow_null=True, help_text="A counted import that holds the same ballots."
    )

    @extend_schema_field(ExampleSerializer(many=True))
    def get_examples(self, preview: Preview) -> list[dict[str, Any]]:
        return [{"count": count, "order": order} for count, order in preview.examples]

    def get_skipped_count(self, preview: Preview) -> int:
        return len(preview.skipped)

    @extend_schema_field(SkippedRowSerializer(many=True))
    def get_skipped(self, preview: Preview) -> list[dict[str, Any]]:
        return [row._asdict() for row in preview.skipped[:MAX_SKIPPED]]


class AnswerSerializer(KnownFieldsOnly):
    answer = serializers.CharField(trim_whitespace=False, help_text="A key of the question's `choices`.")


class CountingSerializer(KnownFieldsOnly):
    even_if_repeated = serializers.BooleanField(default=False, help_text="Count the same ballots again.")


@extend_schema(tags=["imports"])
class ImportList(ConsultationEndpoint):
    parser_classes = [parsers.MultiPartParser]

    @extend_schema("list_imports", responses=ImportSerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        """The ballot files, newest first. For editors and owners."""
        return self.paged(ImportSerializer, self.consultation(Right.EDIT).ballot_files.brief())

    @extend_schema("upload_ballots", request=UploadSerializer, responses={202: ImportSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Uploads ballots on the consultation's jobs, until closing. For editors and owners."""
        consultation, upload = self.consultation(Right.EDIT), self.sent(UploadSerializer)["file"]
        check_size(upload.size)
        file = imports.upload_ballots(consultation, self.by, upload.name, upload.read())
        return self.shown(ImportSerializer, file, 202)


@extend_schema(tags=["imports"])
class AboutImport(ConsultationEndpoint):
    def file(self) -> BallotFile:
        return get_object_or_404(self.consultation(Right.EDIT).ballot_files.brief(), pk=self.kwargs["id"])


class OneImport(AboutImport):
    @extend_schema("get_import", responses=ImportSerializer)
    def get(self, request: Request, slug: str, id: int) -> Response:
        """Ask again while its status is `reading`. For editors and owners."""
        return self.shown(ImportSerializer, self.file())

    @extend_schema("remove_import", responses={204: None})
    def delete(self, request: Request, slug: str, id: int) -> Response:
        """Discards a file, or undoes a counted one until publication. For editors and owners."""
        imports.remove_import(self.file(), self.by)
        return Response(status=204)


class Answer(AboutImport):
    @extend_schema("answer_question", request=AnswerSerializer, responses={202: ImportSerializer})
    def post(self, request: Request, slug: str, id: int) -> Response:
        """Answers the file's question, and has it read again. For whoever uploaded it."""
        file = self.file()
        imports.answer_question(file, self.by, **self.sent(AnswerSerializer))
        return self.shown(ImportSerializer, file, 202)


class ImportPreview(AboutImport):
    @extend_schema("preview_import", responses=PreviewSerializer)
    def get(self, request: Request, slug: str, id: int) -> Response:
        """What was understood of a file that is ready or counted. Before closing, for whoever uploaded it."""
        file = self.file()
        if file.status not in ("ready", "counted"):
            raise WrongState("This file has not been read, so it has no preview.")
        return self.shown(PreviewSerializer, preview_of(file, self.by))


class CountImport(AboutImport):
    @extend_schema("count_import", request=CountingSerializer, responses=ImportSerializer)
    def post(self, request: Request, slug: str, id: int) -> Response:
        """Adds all the ballots of a file that is ready. For whoever uploaded it."""
        file = self.file()
        imports.count_import(file, self.by, **self.sent(CountingSerializer))
        return self.shown(ImportSerializer, file)

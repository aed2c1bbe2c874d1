from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots.access import ConsultationEndpoint
from ballots.errors import WrongState
from ballots.imports import actions
from ballots.imports.preview import Preview, may_look_into, preview_of
from ballots.models import BallotFile
from ballots.permissions import Right
from collective.api.fields import KnownFieldsOnly
from collective.api.lists import DictField
from collective.formats.surveys.roles import ballot_roles
from collective.formats.text import check_size

STATUSES = ["reading", "asking", "refused", "ready", "counted"]
MAX_SKIPPED = 10_000
MAX_CHANGED_COLUMNS = 16_384  # the width of a spreadsheet
ROLES = list(ballot_roles())


class UploadSerializer(KnownFieldsOnly):
    file = serializers.FileField(help_text="PrefLib, Pabulib, BLT, ABIF, CSV, XLSX or ODS, up to 50 MB.")
    show_columns = serializers.BooleanField(
        default=False, help_text="Ask about a table's columns. Without it, an unclear table is refused."
    )


class ColumnSerializer(serializers.Serializer):
    letter = serializers.CharField()
    heading = serializers.CharField()
    role = serializers.CharField(help_text=f"One of {', '.join(ROLES)}. Empty where it must be chosen.")


class ShownColumnSerializer(ColumnSerializer):
    cells = serializers.ListField(child=serializers.CharField(), help_text="One for each of `rows`.")


class TableSerializer(serializers.Serializer):
    sheet = serializers.CharField()
    sheets = serializers.ListField(child=serializers.CharField())
    heading_row = serializers.IntegerField(help_text="0 if there are no headings.")
    rows = serializers.ListField(child=serializers.IntegerField(), help_text="The first rows' numbers.")
    columns = ShownColumnSerializer(many=True)


class QuestionSerializer(serializers.Serializer):
    text = serializers.CharField()
    choices = serializers.DictField(child=serializers.CharField(), help_text="Each answer, and its meaning.")
    table = TableSerializer(required=False, help_text="In place of `choices`, when columns are asked about.")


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
        if not (file.question and may_look_into(file, self.context["request"].user)):
            return None
        question = {"text": file.question["text"], "choices": dict(file.question["choices"])}
        if table := file.question.get("table"):
            columns = [one | {"cells": [cell for _row, cell in one["cells"]]} for one in table["columns"]]
            question["table"] = table | {"columns": columns}
        return question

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
    columns = ColumnSerializer(many=True, help_text="What each column of a table was used as.")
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
    """Send `answer`, or `show_columns`, or what the question's `table` holds."""

    answer = serializers.CharField(required=False, trim_whitespace=False, help_text="A key of `choices`.")
    show_columns = serializers.BooleanField(required=False, help_text="Ask about the columns instead.")
    columns = DictField(
        most=MAX_CHANGED_COLUMNS,
        child=serializers.ChoiceField(ROLES),
        required=False,
        help_text="Roles by letter, where they change.",
    )
    heading_row = serializers.IntegerField(required=False)
    sheet = serializers.CharField(required=False, trim_whitespace=False)

    def validate(self, sent: dict[str, Any]) -> dict[str, Any]:
        sent = super().validate(sent)
        ways = ["answer" in sent, sent.get("show_columns"), sent.keys() & {"columns", "heading_row", "sheet"}]
        if sum(map(bool, ways)) != 1:
            raise serializers.ValidationError(
                {"answer": "Send one of `answer`, `show_columns` and `columns`."}
            )
        return sent


class WithdrawalSerializer(serializers.Serializer):
    reason = serializers.CharField(
        default="",
        allow_blank=True,
        help_text="Published with the result, if the count had begun. Without one, the result says so.",
    )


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
        """Uploads ballots on the consultation's jobs, until the count. For editors and owners."""
        consultation, sent = self.consultation(Right.EDIT), self.sent(UploadSerializer)
        upload, show = sent["file"], sent["show_columns"]
        check_size(upload.size)
        file = actions.upload_ballots(
            consultation, self.by, upload.name, upload.read(), {"columns": "refuse"}, show
        )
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

    @extend_schema("remove_import", parameters=[WithdrawalSerializer], responses={204: None})
    def delete(self, request: Request, slug: str, id: int) -> Response:
        """Discards a file, or undoes a counted one until publication. For editors and owners."""
        file, sent = self.file(), WithdrawalSerializer(data=request.data or request.query_params)
        sent.is_valid(raise_exception=True)
        actions.remove_import(file, self.by, sent.validated_data["reason"])
        return Response(status=204)


class AnswerQuestion(AboutImport):
    @extend_schema("answer_question", request=AnswerSerializer, responses={202: ImportSerializer})
    def post(self, request: Request, slug: str, id: int) -> Response:
        """Answers the file's question, and has it read again. For whoever uploaded it."""
        file, sent = self.file(), self.sent(AnswerSerializer)
        if "answer" in sent:
            actions.answer_question(file, self.by, sent["answer"])
        elif sent.get("show_columns"):
            actions.show_columns(file, self.by)
        else:
            actions.choose_columns(
                file, self.by, sent.get("columns", {}), sent.get("heading_row"), sent.get("sheet")
            )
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
        actions.count_import(file, self.by, **self.sent(CountingSerializer))
        return self.shown(ImportSerializer, file)

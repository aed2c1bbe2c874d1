from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots.access import ConsultationEndpoint
from ballots.permissions import Right
from ballots.voters.codes.actions import (
    MAX_CODES,
    MIN_COUNTED_BATCH,
    batches_with_use,
    create_codes,
    withdraw_codes,
)
from collective.api.fields import KnownFieldsOnly


class CodesWantedSerializer(KnownFieldsOnly):
    count = serializers.IntegerField(min_value=1, max_value=MAX_CODES)
    key = serializers.RegexField(
        "^[2-9A-HJKMNP-TV-Z]{24}$",
        required=False,
        help_text="The key of an earlier batch of this size, to get its codes again.",
    )


class NewCodesSerializer(serializers.Serializer):
    number = serializers.IntegerField(source="batch.number")
    key = serializers.CharField(help_text="As secret as the codes, which follow from it.")
    codes = serializers.ListField(child=serializers.CharField())


class BatchSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    size = serializers.IntegerField()
    used = serializers.IntegerField(
        help_text=f"How many of its codes are spent. Once any batch has fewer than {MIN_COUNTED_BATCH}, that "
        "would show who voted: this is then the online turnout, shared out over the batches by their sizes."
    )
    used_is_exact = serializers.BooleanField(help_text="False where `used` is shared out.")
    withdrawn = serializers.BooleanField()
    created_at = serializers.DateTimeField()


@extend_schema(tags=["codes"])
class BatchList(ConsultationEndpoint):
    @extend_schema("list_code_batches", responses=BatchSerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        """The batches of codes, without the codes. For editors and owners."""
        return self.paged(BatchSerializer, batches_with_use(self.consultation(Right.EDIT)))

    @extend_schema("create_codes", request=CodesWantedSerializer, responses={201: NewCodesSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Makes single-use codes, if `access` is `codes`. We keep only hashes. For editors and owners."""
        made = create_codes(self.consultation(Right.EDIT), self.by, **self.sent(CodesWantedSerializer))
        return self.shown(NewCodesSerializer, made, 201)


@extend_schema(tags=["codes"])
class OneBatch(ConsultationEndpoint):
    @extend_schema("withdraw_codes", responses={204: None})
    def delete(self, request: Request, slug: str, number: int) -> Response:
        """Cancels the batch's unused codes. Ballots already cast stand. For editors and owners."""
        consultation = self.consultation(Right.EDIT)
        withdraw_codes(
            consultation, self.by, get_object_or_404(consultation.code_batches, number=number).number
        )
        return Response(status=204)

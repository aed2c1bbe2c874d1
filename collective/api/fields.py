"""Reading JSON strictly: a misspelt or doubtful value is refused, never guessed at."""

import json
from datetime import datetime
from itertools import islice
from typing import IO, Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import parsers, serializers
from rest_framework.exceptions import ParseError

from collective.api.errors import MAX_FAULTS
from collective.errors import InputError
from collective.limits import MAX_JOBS

_MAX_WITHOUT_TOKEN = 20_000  # commas and opening brackets. The longest such call is one ballot
_JOB = {"type": "integer", "minimum": 1}


class ObjectParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> dict[str, Any]:
        body = stream.read()
        # Parsing a million entries takes a second, and counting their punctuation next to nothing.
        if not parser_context["request"].auth and sum(map(body.count, b",[{")) > _MAX_WITHOUT_TOKEN:
            raise InputError(f"The body has too many entries. An order can name at most {MAX_JOBS} jobs.")
        try:
            sent = json.loads(body)
            # Refuses NaN and half characters, which could be neither stored nor quoted back.
            json.dumps(sent, ensure_ascii=False, allow_nan=False).encode()
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The body is not valid JSON: {error}") from None
        if not isinstance(sent, dict):
            raise ParseError("The body must be a JSON object.")
        return sent


class KnownFieldsOnly(serializers.Serializer):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, dict):
            raise serializers.ValidationError("Give a JSON object.")
        if unknown := list(islice((name for name in data if name not in self.fields), MAX_FAULTS)):
            raise serializers.ValidationError({name: ["There is no such field."] for name in unknown})
        return super().to_internal_value(data)


@extend_schema_field({"type": "array", "items": {"oneOf": [_JOB, {"type": "array", "items": _JOB}]}})
class OrderField(serializers.Field):
    def to_internal_value(self, data: Any) -> Any:
        if type(data) is list:
            # An empty tie names no job, so there may be any number of them.
            order = list(islice((entry for entry in data if entry != []), MAX_JOBS + 1))
            groups = [entry if type(entry) is list else [entry] for entry in order]
            if sum(map(len, groups)) > MAX_JOBS:
                raise serializers.ValidationError(f"An order can name at most {MAX_JOBS} jobs.")
            if all(type(job) is int for group in groups for job in group):
                return order
        raise serializers.ValidationError("Give job numbers, first to last, such as [3, [1, 2]].")

    def to_representation(self, value: Any) -> Any:
        return value


class MomentField(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        if timezone.is_naive(value):
            raise serializers.ValidationError(
                "Give the offset from UTC too, as in 2027-03-01T18:00:00+01:00."
            )
        return super().enforce_timezone(value)


# OpenAPI's own format "time" would demand seconds and an offset.
@extend_schema_field({"type": "string", "pattern": "^([01][0-9]|2[0-3]):[0-5][0-9]$"})
class ClockField(serializers.TimeField):
    format = "%H:%M"
    input_formats = ["%H:%M"]


@extend_schema_field({"type": "number"})
class ExactNumberField(serializers.Field):
    """A whole number stays whole, however large."""

    def to_representation(self, value: Any) -> Any:
        return value

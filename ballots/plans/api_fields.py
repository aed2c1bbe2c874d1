"""How a plan's dates and periods, and translations, are written in JSON."""

import re
from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from ballots.models.fields import read_moment, write_moment
from collective.api.fields import KnownFieldsOnly
from collective.scheduling.plans.plan import MAX_CREWS

_MOMENT = "^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2})?$"
_CLOCK = "^([01][0-9]|2[0-3]):[0-5][0-9]$"
_DAY_OF_YEAR = "^[01][0-9]-[0-3][0-9]$"


@extend_schema_field({"type": "string", "pattern": _MOMENT})
class LocalMomentField(serializers.Field):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"required": False, "allow_null": True} | options)

    def to_internal_value(self, data: Any) -> date:
        try:
            if isinstance(data, str) and re.fullmatch(_MOMENT, data):
                return read_moment(data)
        except ValueError:
            pass
        raise serializers.ValidationError(
            "Give a day such as 2027-04-01, or a time on the consultation's clock such as 2027-04-01T09:30."
        )

    def to_representation(self, value: date) -> str:
        return write_moment(value)


class _Part(KnownFieldsOnly):
    """An object inside the body. It is replaced whole, so a PATCH cannot leave its fields out."""

    def to_internal_value(self, data: Any) -> Any:
        required = [name for name, field in self.fields.items() if field.required]
        if isinstance(data, dict) and (missing := [name for name in required if name not in data]):
            raise serializers.ValidationError({name: ["This field is required."] for name in missing})
        return super().to_internal_value(data)


class BreakSerializer(_Part):
    starts = serializers.RegexField(_CLOCK, help_text="Such as 12:30.")
    ends = serializers.RegexField(_CLOCK)


class PauseSerializer(_Part):
    starts = serializers.RegexField(_DAY_OF_YEAR, help_text="Its first day, as month and day: 12-15.")
    ends = serializers.RegexField(_DAY_OF_YEAR, help_text="Its last day.")


class CrewKindSerializer(_Part):
    name = serializers.CharField(help_text="Such as Road crew.")
    count = serializers.IntegerField(min_value=1, max_value=MAX_CREWS, help_text="How many there are.")
    was = serializers.CharField(
        required=False, write_only=True, help_text="To rename a kind, its old name. Its jobs then follow."
    )


class TranslatedTitleSerializer(_Part):
    title = serializers.CharField(required=False, allow_blank=True)
    description = serializers.CharField(required=False, allow_blank=True)


class TranslatedNameSerializer(_Part):
    name = serializers.CharField(required=False, allow_blank=True)
    description = serializers.CharField(required=False, allow_blank=True)

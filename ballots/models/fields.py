from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _


def read_moment(text: str) -> date:
    """A day from "2027-04-01", and a day with a time from "2027-04-01T09:30"."""
    try:
        return date.fromisoformat(text)
    except ValueError:
        return datetime.fromisoformat(text)


def write_moment(moment: date) -> str:
    return moment.isoformat(timespec="minutes") if isinstance(moment, datetime) else moment.isoformat()


class LocalMomentField(models.Field):
    """A day, or a day with a time on the consultation's own clock. It has no zone, so none can shift it."""

    def db_type(self, connection: Any) -> str:
        return "varchar(16)"

    def from_db_value(self, value: str | None, expression: Any, connection: Any) -> date | None:
        return self.to_python(value)

    def to_python(self, value: Any) -> date | None:
        if value is None or isinstance(value, date):
            return value
        try:
            return read_moment(value)
        except ValueError as error:
            message = _("“%(text)s” is not a date. Write it like 2027-12-24.") % {"text": value}
            raise ValidationError(message) from error

    def get_prep_value(self, value: Any) -> str | None:
        moment = self.to_python(value)
        return write_moment(moment) if moment else None

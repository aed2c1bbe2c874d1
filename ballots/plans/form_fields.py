"""Form fields for money, dates, daily breaks and seasons."""

import re
from calendar import monthrange
from datetime import date, time
from itertools import islice
from typing import Any

from django import forms
from django.utils.dates import MONTHS
from django.utils.translation import gettext as _

from ballots.models.fields import read_moment, write_moment
from ballots.plans.calendar import MAX_YEARS
from collective.errors import InputError
from collective.formats.money import parse_money
from collective.limits import MAX_PERIODS
from collective.scheduling.plans.plan import MAX_CREWS
from collective.web.wording import number_in_words

StartAndEnd = dict[str, str]


class MoneyField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput({"inputmode": "numeric"})
        super().__init__(required=False, max_length=40, widget=widget, **options)

    def prepare_value(self, value: Any) -> Any:
        return number_in_words(value) if isinstance(value, int) else value

    def clean(self, value: Any) -> int | None:
        text = super().clean(value)
        try:
            return parse_money(text) if text else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from error


def _check_count(entries: list[Any], most: int) -> None:
    if len(entries) > most:
        raise forms.ValidationError(_("Give at most %(most)s.") % {"most": most})


class LinesField(forms.CharField):
    """A name for each crew."""

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        lines = list(islice(filter(None, map(str.strip, super().clean(value).splitlines())), MAX_CREWS + 1))
        _check_count(lines, MAX_CREWS)
        return lines


class WordsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return "; ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return list(filter(None, map(str.strip, super().clean(value).split(";"))))


class DatesField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return sorted(set(re.findall(r"[^\s,;]+", super().clean(value))))


class MomentInput(forms.TextInput):
    """Asks for a time too if `with_clock`. What is already filled in keeps the form that it has."""

    with_clock = False

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        text = write_moment(value) if isinstance(value, date) else value
        context = super().get_context(name, text, attrs)
        context["widget"]["type"] = "datetime-local" if ("T" in text if text else self.with_clock) else "date"
        return context


class MomentField(forms.CharField):
    """A day, or a time on the consultation's own clock."""

    def __init__(self, with_clock: bool = False, **options: Any) -> None:
        super().__init__(widget=MomentInput, **{"required": False} | options)
        self.widget.with_clock = with_clock

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(initial and write_moment(initial), data)

    def clean(self, value: Any) -> date | None:
        text = super().clean(value)
        try:
            return read_moment(text) if text else None
        except ValueError as error:
            message = _("“%(text)s” is not a date. Write it like 2027-12-24.") % {"text": text[:40]}
            raise forms.ValidationError(message) from error


class Rows(forms.Widget):
    """A row of inputs for each entry, and an empty one for the next."""

    use_fieldset = True

    def __init__(self, template_name: str, *parts: str, most: int = MAX_PERIODS, spare: int = 1) -> None:
        super().__init__()
        self.template_name, self.parts, self.most, self.spare = template_name, parts, most, spare

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[StartAndEnd]:
        columns = [data.getlist(f"{name}_{part}") for part in self.parts]
        return [dict(zip(self.parts, row, strict=True)) for row in zip(*columns, strict=False) if any(row)]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        rows = list(value or [])
        return super().get_context(name, None, attrs) | {
            "rows": rows + [{}] * min(self.spare, self.most - len(rows)),
            "most": self.most,
            "months": [(str(number), month) for number, month in MONTHS.items()],
        }


class BreaksField(forms.Field):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            required=False, widget=Rows("ballots/plans/breaks.html", "starts", "ends"), **options
        )

    def to_python(self, value: Any) -> list[StartAndEnd]:
        _check_count(value, MAX_PERIODS)
        try:
            return [{edge: f"{time.fromisoformat(row[edge]):%H:%M}" for edge in row} for row in value]
        except ValueError as error:
            raise forms.ValidationError(_("Give each break a start and an end, such as 12:30.")) from error


class KindsField(forms.Field):
    """A row that was renamed says what it `was`. One whose name is wiped is removed."""

    def __init__(self, **options: Any) -> None:
        widget = Rows("ballots/plans/kinds.html", "name", "count", "was", most=MAX_CREWS, spare=2)
        super().__init__(required=False, widget=widget, **options)

    def prepare_value(self, value: Any) -> list[dict[str, Any]]:
        return [{"was": row["name"]} | row | {"count": str(row["count"])} for row in value or []]

    def to_python(self, value: Any) -> list[dict[str, Any]]:
        _check_count(value, MAX_CREWS)
        kinds = []
        for row in value:
            name, count = row["name"].strip(), row["count"].strip() or "1"
            if not name and row["was"]:
                continue
            if not (name and count.isdecimal() and len(count) < 10) or "\0" in name:
                raise forms.ValidationError(_("Give each kind a name, and a number from 1 up."))
            renamed = {} if row["was"] in ("", name) else {"was": row["was"]}
            kinds.append({"name": name, "count": int(count), **renamed})
        return kinds


class YearsInput(forms.Widget):
    """An amount for each of at least `years` years from `first_year`, and an empty one for the next."""

    template_name, use_fieldset = "ballots/plans/years.html", True
    first_year, years = 0, 0

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        amounts = [amount.strip() for amount in data.getlist(name)]
        while amounts and not amounts[-1]:
            amounts.pop()
        return amounts

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        amounts = list(value or [])[: MAX_YEARS + 1]
        amounts += [""] * (min(max(self.years, len(amounts) + 1), MAX_YEARS) - len(amounts))
        rows = [(str(year), amount) for year, amount in enumerate(amounts, self.first_year)]
        return super().get_context(name, None, attrs) | {"rows": rows, "most": MAX_YEARS}


class YearsField(forms.Field):
    """A year that is left empty brings nothing."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, widget=YearsInput, **options)

    def prepare_value(self, value: Any) -> list[str]:
        return [MoneyField().prepare_value(amount) for amount in value or []]

    def to_python(self, value: Any) -> list[int]:
        _check_count(value, MAX_YEARS)
        return [MoneyField().clean(amount) or 0 for amount in value]


class SeasonsField(forms.Field):
    """A season without days takes its months whole."""

    def __init__(self, **options: Any) -> None:
        widget = Rows("ballots/plans/seasons.html", "first_day", "first_month", "last_day", "last_month")
        super().__init__(required=False, widget=widget, **options)

    def prepare_value(self, value: Any) -> list[StartAndEnd]:
        return [self._typed(period) if "starts" in period else period for period in value or []]

    def to_python(self, value: Any) -> list[StartAndEnd]:
        _check_count(value, MAX_PERIODS)
        try:
            return [self._period(row) for row in value]
        except (ValueError, OverflowError) as error:
            message = _("Give each season a first and a last month, and days that those months have.")
            raise forms.ValidationError(message) from error

    def _typed(self, period: StartAndEnd) -> StartAndEnd:
        numbers = [str(int(part)) for edge in ("starts", "ends") for part in period[edge].split("-")]
        return dict(zip(("first_month", "first_day", "last_month", "last_day"), numbers, strict=True))

    def _period(self, row: StartAndEnd) -> StartAndEnd:
        first = date(2000, int(row["first_month"]), int(row["first_day"] or 1))
        month = int(row["last_month"])
        last = date(2000, month, int(row["last_day"] or monthrange(2000, month)[1]))
        return {"starts": f"{first:%m-%d}", "ends": f"{last:%m-%d}"}

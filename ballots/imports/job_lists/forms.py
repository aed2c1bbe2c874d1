"""The steps of importing a list of jobs."""

import json
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.imports.forms import UploadField
from ballots.models import JOB_DATES, Consultation, Unit
from ballots.models.fields import read_moment
from collective.errors import InputError
from collective.formats.dates import DateReader
from collective.formats.durations import parse_duration, split_duration, unit_names, unit_of
from collective.formats.jobs import JobRow
from collective.formats.lists.lengths import DurationsNeeded
from collective.formats.lists.programme import Programme, programme_rows, read_programme
from collective.formats.reading import tidy
from collective.formats.tables import Row
from collective.limits import MAX_JOBS

ANSWER = "answer:"


class JobListForm(forms.Form):
    cells = forms.CharField(
        label=_("Paste cells from a spreadsheet"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8, "spellcheck": "false"}),
        help_text=_(
            "A row for each item, with its name and either a duration or a start and an end. "
            "Prices, deadlines and the like are read by their headings."
        ),
    )
    file = UploadField(label=_("Or choose a file"), required=False, help_text=_("CSV, XLSX or ODS."))
    unit = forms.ChoiceField(
        label=_("Durations are counted in"),
        choices=Unit.choices,
        help_text=_("A bare number counts in this unit. “3 weeks” or “1h30” is converted to it."),
    )

    def __init__(self, consultation: Consultation, data: Any = None, files: Any = None) -> None:
        if data is not None:
            data.setdefault("unit", consultation.unit)
        super().__init__(data, files, initial={"unit": consultation.unit})


class LengthsForm(forms.Form):
    """Asks for the durations that a list does not give."""

    def __init__(self, needed: DurationsNeeded, unit: str, answers: Mapping[str, str]) -> None:
        typed = {ANSWER + key: answer for key, answer in answers.items() if key.startswith("lasts:")}
        super().__init__(typed or None)
        self.unit = unit_of(needed.word) or unit
        self.unit_name = unit_names()[self.unit]
        for number, name in enumerate(needed.names):
            widget = forms.TextInput({"id": f"lasts-{number}"})
            self.fields[f"{ANSWER}lasts:{name}"] = forms.CharField(label=name, required=False, widget=widget)

    def clean(self) -> None:
        for name, text in list(self.cleaned_data.items()):
            try:
                if text and not split_duration(text):
                    parse_duration(text, self.unit)
            except InputError as error:
                self.add_error(name, str(error))


def rows_as_json(jobs: list[JobRow]) -> str:
    return json.dumps(jobs, ensure_ascii=False, default=lambda moment: moment.isoformat())


def programme_as_json(programme: Programme) -> str:
    return json.dumps(programme_rows(programme), ensure_ascii=False)


class SaveJobsForm(forms.Form):
    """Carries the previewed rows, so that what is saved is what was shown."""

    rows = forms.JSONField()
    counted_in = forms.ChoiceField(choices=Unit.choices, required=False)
    currency = forms.CharField(max_length=8, required=False)
    programme = forms.JSONField(required=False)

    def clean_programme(self) -> Programme:
        try:
            rows = [Row(0, [tidy(a), tidy(b)]) for a, b in _measured(self.cleaned_data["programme"] or [])]
            return read_programme(rows, DateReader([], {}))[0]
        except (InputError, TypeError, ValueError) as error:
            raise forms.ValidationError(self.fields["programme"].error_messages["invalid"]) from error

    def clean_rows(self) -> list[JobRow]:
        try:
            return [_typed(JobRow(*row)) for row in _measured(self.cleaned_data["rows"])]
        except (AttributeError, TypeError, ValueError, OverflowError) as error:
            raise forms.ValidationError(self.fields["rows"].error_messages["invalid"]) from error


def _measured(entries: Any) -> Any:
    if len(entries) > MAX_JOBS:
        raise ValueError("No preview holds so many.")
    return entries


def _typed(row: Any) -> JobRow:
    """From a row of JSON values."""
    return row._replace(
        name=tidy(row.name),
        description=_text(row.description),
        duration=int(row.duration),
        price=None if row.price is None else int(row.price),
        after=tuple(map(tidy, _measured(row.after))),
        splittable=bool(row.splittable),
        place=tidy(row.place),
        crew_kind=tidy(row.crew_kind),
        apart=tuple(map(tidy, _measured(row.apart))),
        link=_text(row.link),
        translations={
            language: {field: _text(text) for field, text in _measured(texts).items()}
            for language, texts in _measured(row.translations).items()
        },
        **{field: read_moment(text) for field in JOB_DATES if (text := getattr(row, field)) is not None},
    )


def _text(text: str) -> str:
    return text.replace("\0", "").encode(errors="ignore").decode()

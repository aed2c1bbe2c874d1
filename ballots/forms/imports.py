from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from ballots.forms.consultations import NewConsultationForm
from ballots.models import BallotFile, Consultation, Unit
from collective.errors import InputError
from collective.formats.durations import parse_duration
from collective.formats.jobs import JobRow
from collective.formats.reading import tidy, tidy_lines
from collective.limits import MAX_UPLOAD_BYTES

_TOO_LARGE = format_lazy(
    _("This file is larger than {most} MB. Remove the columns that are not needed, or split it."),
    most=MAX_UPLOAD_BYTES >> 20,
)


class UploadField(forms.FileField):
    widget = forms.FileInput({"data-most-bytes": MAX_UPLOAD_BYTES, "data-too-large": _TOO_LARGE})

    def validate(self, file: Any) -> None:
        super().validate(file)
        if file and file.size > MAX_UPLOAD_BYTES:
            raise forms.ValidationError(_TOO_LARGE, "too_large")


def upload_status(form: forms.BaseForm) -> int:
    """A browser that is cut off while it sends shows our page only if the status is an error."""
    return 413 if form.has_error("file", "too_large") else 200


class BallotUploadForm(forms.Form):
    file = UploadField(
        label=_("File of ballots"),
        help_text=_("A survey’s export or a table (CSV, XLSX, ODS), or a PrefLib, BLT or ABIF file."),
    )


class FromFileForm(BallotUploadForm, NewConsultationForm):
    title = description = None  # type: ignore[assignment]
    field_order = ["file"]

    def chosen(self) -> dict[str, Any]:
        return {name: value for name, value in super().chosen().items() if name != "file"}


class AnswerForm(forms.Form):
    answer = forms.ChoiceField(widget=forms.RadioSelect)

    def __init__(self, question: dict[str, Any], data: Any = None) -> None:
        super().__init__(data)
        self.key = question["key"]
        self.fields["answer"].label = question["text"]
        self.fields["answer"].choices = question["choices"]  # type: ignore[attr-defined]

    def clean(self) -> None:
        # After the back button, the same choices may stand under another question.
        if self.data.get("key") != self.key:
            raise forms.ValidationError(_("That answer was for an earlier question. Please answer this one."))


class CountForm(forms.Form):
    even_if_repeated = forms.BooleanField(
        label=_("These are other people, who happened to vote in the same way. Count them too."),
        required=False,
    )


class DurationsForm(forms.Form):
    """What a ballot file cannot tell about its jobs."""

    title = NewConsultationForm.base_fields["title"]
    unit = forms.ChoiceField(label=_("Durations are counted in"), choices=Unit.choices)

    def __init__(self, file: BallotFile, data: Any = None) -> None:
        consultation = file.consultation
        is_untitled = file.name.startswith(consultation.title)
        title = (is_untitled and file.reading["title"][:200]) or consultation.title
        super().__init__(data, initial={"title": title, "unit": consultation.unit})
        for number, name in enumerate(file.reading["job_names"], 1):
            self.fields[f"duration-{number}"] = forms.CharField(label=name, max_length=40)

    def duration_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("duration-")]

    def clean(self) -> None:
        durations = []
        for field in self.duration_fields():
            if field.name in self.cleaned_data and "unit" in self.cleaned_data:
                try:
                    durations.append(parse_duration(self.cleaned_data[field.name], self.cleaned_data["unit"]))
                except InputError as error:
                    self.add_error(field.name, str(error))
        self.cleaned_data["durations"] = durations


class JobListForm(forms.Form):
    cells = forms.CharField(
        label=_("Paste cells from a spreadsheet"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8, "spellcheck": "false"}),
        help_text=_("A row for each item: its name, its duration and, if you like, a description."),
    )
    file = UploadField(label=_("Or choose a file"), required=False, help_text=_("CSV, XLSX or ODS."))
    unit = forms.ChoiceField(
        label=_("Durations are counted in"),
        choices=Unit.choices,
        help_text=_("A bare number counts in this unit. “3 weeks” or “1h30” is converted to it."),
    )

    def __init__(self, consultation: Consultation, data: Any = None, files: Any = None) -> None:
        super().__init__(data, files, initial={"unit": consultation.unit})


class SaveJobsForm(forms.Form):
    """Carries the previewed rows, so that what is saved is what was shown."""

    rows = forms.JSONField()
    unit = forms.ChoiceField(choices=Unit.choices)

    def clean_rows(self) -> list[JobRow]:
        rows = self.cleaned_data["rows"]
        try:
            return [JobRow(tidy(name), tidy_lines(text), int(length)) for name, text, length in rows]
        except (AttributeError, TypeError, ValueError, OverflowError) as error:
            raise forms.ValidationError(self.fields["rows"].error_messages["invalid"]) from error

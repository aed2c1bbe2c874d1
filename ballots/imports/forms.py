from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from ballots.models import BallotFile, BudgetKind, Unit
from ballots.setup.forms import NewConsultationForm, SettingsForm
from ballots.setup.lifecycle.actions import MAX_REASON
from collective.errors import InputError
from collective.formats.durations import parse_duration
from collective.formats.mapping import remapped
from collective.limits import MAX_UPLOAD_BYTES
from collective.scheduling.plans.plan import MAX_CREWS
from collective.web.wording import date_in_words, money_in_words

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
        help_text=_(
            "A survey’s export or a table (CSV, XLSX, ODS), or a PrefLib, Pabulib, BLT or ABIF file."
        ),
    )
    show_columns = forms.BooleanField(label=_("Let me check a table’s columns first"), required=False)


class FromFileForm(BallotUploadForm, NewConsultationForm):
    title = description = None  # type: ignore[assignment]
    field_order = ["file", "show_columns"]

    def chosen(self) -> dict[str, Any]:
        return {name: value for name, value in super().chosen().items() if name not in self.field_order}


def posted_roles(posted: Mapping[str, Any]) -> dict[str, str]:
    return {
        key.removeprefix("column:"): posted[key]
        for key in posted
        if key.startswith("column:") and posted[key]
    }


def mapping_answers(posted: Mapping[str, Any], earlier: Mapping[str, str]) -> dict[str, str]:
    """The earlier answers, with what the mapping screen sent, if it did."""
    if "shown-sheet" not in posted:
        return dict(earlier)
    roles = posted_roles(posted)
    return remapped(earlier, posted["shown-sheet"], roles, posted.get("heading-row"), posted.get("sheet"))


class AnswerForm(forms.Form):
    answer = forms.ChoiceField(widget=forms.RadioSelect)

    def __init__(self, question: dict[str, Any], data: Any = None, name: str = "answer") -> None:
        super().__init__(data)
        self.key, self.name = question["key"], name
        self.fields["answer"].label = question["text"]
        self.fields["answer"].choices = question["choices"]  # type: ignore[attr-defined]

    def add_prefix(self, field_name: str) -> str:
        return self.name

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
        if budget := file.reading.get("budget"):
            amount = money_in_words(budget, file.reading["currency"])
            label = _("Spend the file’s budget of %(amount)s, and no more") % {"amount": amount}
            self.fields["keeps_budget"] = forms.BooleanField(label=label, required=False)
            self.fields["budget_kind"] = forms.ChoiceField(
                label=_("The budget is"),
                choices=[(kind.value, kind.label) for kind in (BudgetKind.ONCE, BudgetKind.YEARLY)],
                required=not self.is_bound or "budget_kind" in self.data,
            )
            self.fields["end_date"] = last_day = deepcopy(SettingsForm.base_fields["end_date"])
            starts = _("The schedule starts on %(date)s.") % {"date": date_in_words(consultation.start_date)}
            last_day.initial, last_day.help_text = consultation.end_date, f"{starts} {last_day.help_text}"
            self.fields["crews"] = forms.IntegerField(
                label=_("How many can be under way at once"), min_value=1, max_value=MAX_CREWS, required=False
            )
        self._budget = budget

    def chosen(self) -> dict[str, Any]:
        data = self.cleaned_data
        chosen = {name: data[name] for name in ("durations", "title", "unit", "crews") if data.get(name)}
        if "end_date" in data and "end_date" in self.data:
            chosen["end_date"] = data["end_date"]
        if data.get("keeps_budget"):
            # A form from an earlier release names no kind, and means each year.
            chosen |= {"budget": self._budget, "budget_kind": data["budget_kind"] or BudgetKind.YEARLY}
        return chosen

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


class WithdrawalForm(forms.Form):
    reason = forms.CharField(
        label=_("Why are these ballots withdrawn?"), max_length=MAX_REASON, widget=forms.Textarea({"rows": 3})
    )

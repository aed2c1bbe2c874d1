from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.models import Consultation, Job
from ballots.models.consultation import JOB_FIELDS
from collective.errors import InputError
from collective.formats.durations import parse_duration


class JobForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)
    duration = forms.CharField(max_length=40)
    description = forms.CharField(
        label=_("Description"), max_length=2_000, required=False, widget=forms.Textarea({"rows": 2})
    )
    after = forms.TypedMultipleChoiceField(
        label=_("Can only start after"), coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, consultation: Consultation, data: Any = None, job: Job | None = None) -> None:
        super().__init__(data, auto_id=f"job-{job.pk if job else 'new'}-%s")
        self.unit, self.job = consultation.unit, job
        self.fields["duration"].label = _("Duration (%(unit)s)") % {"unit": consultation.get_unit_display()}
        others = [(other.number, other.name) for other in consultation.jobs.all() if other != job]
        self.fields["after"].choices = others  # type: ignore[attr-defined]
        if job:
            self.initial = {name: getattr(job, name) for name in JOB_FIELDS}
            self.initial["after"] = consultation.prerequisites_of(job.number)

    def clean_duration(self) -> int:
        try:
            return parse_duration(self.cleaned_data["duration"], self.unit)
        except InputError as error:
            raise forms.ValidationError(str(error)) from error

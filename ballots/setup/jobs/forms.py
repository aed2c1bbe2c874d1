from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.models import JOB_DATES, JOB_FIELDS, JOB_WORDING, Consultation, Job, Unit
from ballots.plans.calendar import CLOCK_UNITS
from ballots.plans.descriptions import OF_A_JOB, complete_form
from ballots.plans.planning import jobs_as_shown
from ballots.setup.editing import EditingForm
from ballots.setup.forms import MARKDOWN_HELP
from collective.errors import InputError
from collective.formats.durations import parse_duration, split_duration
from collective.web.forms import any_script

_ABOUT = ("description", "place", "link", "after")
_LIMITS = ("price", *JOB_DATES, "splittable", "apart")


class JobForm(EditingForm):
    # It shares a page's one form, which can be sent with these fields left empty.
    use_required_attribute = False

    name = forms.CharField(max_length=200, widget=any_script())
    duration = forms.CharField(max_length=40)
    description = forms.CharField(
        max_length=2_000, required=False, widget=any_script(2), help_text=MARKDOWN_HELP
    )
    place = forms.CharField(max_length=200, required=False, widget=any_script())
    link = forms.CharField(max_length=500, required=False, widget=forms.TextInput({"inputmode": "url"}))
    # By id, as numbers shift when an item is removed.
    after = forms.TypedMultipleChoiceField(
        label=_("Can only start after"), coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(
        self,
        consultation: Consultation,
        data: Any = None,
        job: Job | None = None,
        unit: str = "",
        wording_only: bool = False,
    ) -> None:
        """`unit` is the one chosen on the page, which may not be saved yet."""
        super().__init__(data, auto_id="job-%s", prefix=str(job.pk) if job else "new")
        self.unit, self.job = unit or consultation.unit, job
        jobs = jobs_as_shown(consultation)
        others = [other for other in jobs if other != job]
        self.numbers = {other.pk: other.number for other in others}
        self.fields["after"].choices = [(other.pk, other.name) for other in others]  # type: ignore[attr-defined]
        self.fields["duration"].label = _("Duration (%(unit)s)") % {"unit": Unit(self.unit).label}
        for name in JOB_DATES:
            self.fields[name].widget.with_clock = self.unit in CLOCK_UNITS
        names = set(JOB_WORDING if wording_only else self.fields)
        self._offer_kinds(consultation)
        if not consultation.crew_kinds:
            names -= {"crew_kind"}
        if consultation.crews == 1 and not any(one.apart for one in jobs):
            # One crew does nothing at the same time anyway.
            names -= {"apart"}
        if not consultation.is_events:
            names -= {"splittable"}
        elif not (consultation.has_budget or (job and job.price)):
            names -= {"price"}
        if job:
            after = consultation.prerequisites_of(job.number)
            self.initial = {name: getattr(job, name) for name in JOB_FIELDS}
            self.initial["splittable"] = any(shown == job and shown.splittable for shown in jobs)
            self.initial["after"] = sorted(pk for pk, number in self.numbers.items() if number in after)
        self.keep_only(names, later_additions=("place", "link", *OF_A_JOB))

    def _offer_kinds(self, consultation: Consultation) -> None:
        field = self.fields["crew_kind"]
        if consultation.is_events:
            field.label = _("Kind of room")
        # A kind that has been taken off the list stays until another is chosen.
        names = dict.fromkeys(["", *consultation.kind_names, self.job.crew_kind if self.job else ""])
        field.choices = [(name, name or _("Not chosen yet")) for name in names]  # type: ignore[attr-defined]

    def clean_duration(self) -> int:
        text = self.cleaned_data["duration"]
        try:
            return parse_duration(text, self.unit)
        except InputError as error:
            messages = [str(error)]
        parts = split_duration(text, self.unit)
        if parts and (written := parts[-1][1]) and written != self.unit:
            advice = _("Or set “Durations are counted in” to %(unit)s, under Calendar.")
            messages.append(advice % {"unit": Unit(written).label})
        raise forms.ValidationError(messages)

    def clean_after(self) -> list[int]:
        return sorted(self.cleaned_data["after"])

    def chosen(self) -> dict[str, Any]:
        """The arguments for `add_job` or `change_job`."""
        chosen = self.changes()
        if "after" in chosen:
            chosen["after"] = [self.numbers[pk] for pk in chosen["after"]]
        return chosen

    def is_blank(self) -> bool:
        return not any(field.value() for field in self)

    def shows_about(self) -> bool:
        return any(self[name].value() for name in _ABOUT if name in self.fields)

    def shows_limits(self) -> bool:
        return any(self[name].value() for name in _LIMITS if name in self.fields)


complete_form(JobForm, Job)

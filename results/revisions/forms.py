from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ballots.models import Job, Unit
from ballots.plans.descriptions import label_of
from ballots.plans.form_fields import MomentField
from collective.web.wording import date_in_words, money_in_words
from results.models import REVISED_FIELDS, JobStatus, RevisedJob
from results.models.revision import MAX_REASON
from results.revisions.current_state import CurrentState


class ItemFields(NamedTuple):
    item: RevisedJob
    fields: list[forms.BoundField]
    is_open: bool


class ReplanForm(forms.Form):
    def __init__(
        self, current: CurrentState, data: Any = None, earlier: dict[str, Any] | None = None
    ) -> None:
        """`earlier` holds the inputs of a try to start from."""
        super().__init__(data)
        self.current, earlier = current, earlier or {}
        self.items = [item for item in current.items() if item.is_left]
        self._running = [_name(item, "duration") for item in self.items if item.status == JobStatus.RUNNING]
        self._add_means({"start": current.now(), "crews": current.crews, "budget": current.budget} | earlier)
        for item in self.items:
            self._add_job(item, earlier.get("jobs", {}).get(item.job.number, {}))

    def add_prefix(self, field_name: str) -> str:
        """On a page from before an item started, its whole duration must not pass for the time left."""
        return f"{field_name}-left" if field_name in self._running else field_name

    @property
    def rows(self) -> list[ItemFields]:
        rows = []
        for item in sorted(self.items, key=lambda item: item.status != JobStatus.RUNNING):
            fields = [self[name] for name in self._names(item).values()]
            is_notable = self.is_bound and any(field.errors or _is_changed(field) for field in fields)
            rows.append(ItemFields(item, fields, is_notable or item.status == JobStatus.RUNNING))
        return rows

    @property
    def changes(self) -> dict[str, Any]:
        """As `replan` takes them."""
        cleaned = self.cleaned_data
        jobs = {
            item.job.number: {field: cleaned[name] for field, name in self._names(item).items()}
            for item in self.items
        }
        return {name: cleaned[name] for name in ("start", "crews", "budget", "in_hand")} | {"jobs": jobs}

    def _names(self, item: RevisedJob) -> dict[str, str]:
        return {field: _name(item, field) for field in REVISED_FIELDS if _name(item, field) in self.fields}

    def _add_means(self, initial: dict[str, Any]) -> None:
        current, consultation = self.current, self.current.consultation
        in_hand, estimate = current.money_in_hand(initial["start"]), ""
        if in_hand is not None:
            estimate = _(
                "Leave it empty for what has come in, less all that has started: %(amount)s on %(date)s."
            )
            estimate %= {
                "amount": money_in_words(in_hand, consultation.currency),
                "date": date_in_words(initial["start"]),
            }
        crews = _("Number of rooms") if consultation.is_events else _("Number of crews")
        self.fields |= {
            "start": MomentField(
                current.has_clock,
                initial=initial["start"],
                required=True,
                label=_("The new plan starts on"),
                help_text=self._step_hint(initial["start"]),
            ),
            "crews": forms.IntegerField(label=crews, initial=initial["crews"], min_value=1),
            "budget": self._money(_("Yearly budget"), initial["budget"]),
            "in_hand": self._money(
                _("Money in hand at the start"), initial.get("in_hand"), help_text=estimate
            ),
        }

    def _step_hint(self, start: date) -> str:
        """Whole months or weeks count from the start, so another day moves every date a little."""
        if self.current.consultation.unit not in (Unit.WEEKS, Unit.MONTHS):
            return ""
        last, following = self.current.steps_around(start)
        if last == start:
            return ""
        hint = _("To stay in step with the dates of the schedule in force, choose %(last)s or %(next)s.")
        return hint % {"last": date_in_words(last), "next": date_in_words(following)}

    def _add_job(self, item: RevisedJob, earlier: dict[str, Any]) -> None:
        current, is_running = self.current, item.status == JobStatus.RUNNING
        initial = {field: getattr(item, field) for field in REVISED_FIELDS} | earlier
        unit = {"unit": current.consultation.get_unit_display()}
        fields: dict[str, forms.Field] = {}
        if is_running:
            end = current.expected_end(item.job.number)
            hint = _("Leave it empty to go by its expected end, %(date)s.")
            if end.toordinal() < current.now().toordinal():
                hint = _("It should have ended on %(date)s, so say how long it still needs.")
            fields["duration"] = forms.IntegerField(
                label=_("Time still needed (%(unit)s)") % unit,
                initial=earlier.get("duration"),
                min_value=1,
                required=False,
                help_text=hint % {"date": date_in_words(end)},
            )
        else:
            label = _("Duration (%(unit)s)") % unit
            fields["duration"] = forms.IntegerField(label=label, initial=initial["duration"], min_value=1)
            fields["price"] = self._money(_("Price"), initial["price"])
        dates = ["must_end_by"] if is_running else ["not_before", "must_end_by"]
        for field in dates + (["fixed_start"] if item.fixed_start and not is_running else []):
            fields[field] = MomentField(current.has_clock, initial=initial[field], label=label_of(Job, field))
        self.fields |= {_name(item, field): input for field, input in fields.items()}

    def _money(self, label: str, initial: int | None, **options: Any) -> forms.Field:
        if currency := self.current.consultation.currency:
            label = f"{label} ({currency})"
        return forms.IntegerField(label=label, initial=initial, min_value=0, required=False, **options)


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=gettext_lazy("Why does the schedule change?"),
        help_text=gettext_lazy("Everyone will read this, and it cannot be changed afterwards."),
        max_length=MAX_REASON,
        widget=forms.Textarea({"rows": 3, "dir": "auto"}),
    )


class CouncilOrderForm(forms.Form):
    """A position for each job. `jobs` are in the order to start from."""

    def __init__(self, jobs: Sequence[Job], data: Any = None) -> None:
        super().__init__(data)
        self.jobs = jobs
        for position, job in enumerate(jobs, 1):
            self.fields[f"place-{job.number}"] = forms.IntegerField(
                label=job.local_name, initial=position, min_value=0
            )

    def clean(self) -> None:
        taken: dict[int, Job] = {}
        for job in self.jobs:
            position = self.cleaned_data.get(f"place-{job.number}")
            if position is not None and taken.setdefault(position, job) is not job:
                message = _("“%(name)s” has this place too. Give each item a number of its own.")
                self.add_error(f"place-{job.number}", message % {"name": taken[position].local_name})

    @property
    def order(self) -> list[int]:
        return sorted(
            (job.number for job in self.jobs), key=lambda number: self.cleaned_data[f"place-{number}"]
        )


def _name(item: RevisedJob, field: str) -> str:
    """As an action's error names it."""
    return f"jobs.{item.job.number}.{field}"


def _is_changed(field: forms.BoundField) -> bool:
    return field.name in field.form.changed_data

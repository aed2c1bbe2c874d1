from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ballots.models import BudgetKind, Job, Unit
from ballots.plans.descriptions import label_of
from ballots.plans.form_fields import MomentField, YearsField
from collective.web.forms import DATE_INPUT
from collective.web.wording import date_in_words, isolated, money_in_words
from results.models import REVISED_FIELDS, REVISED_MEANS, JobStatus, RevisedJob
from results.models.revision import MAX_REASON
from results.programme import LeftOutEntry
from results.revisions.current_state import CurrentState

# Fields for a budget by year, beyond those that it has, so that a programme can be made longer.
_FURTHER_YEARS = 3


class ItemFields(NamedTuple):
    item: RevisedJob
    fields: list[forms.BoundField]
    is_open: bool
    is_left_out: bool


class ReplanForm(forms.Form):
    def __init__(
        self, current: CurrentState, data: Any = None, earlier: dict[str, Any] | None = None
    ) -> None:
        """`earlier` holds the inputs of a try to start from."""
        super().__init__(data)
        self.current, earlier = current, earlier or {}
        self.items = [item for item in current.items() if item.is_left]
        self._running = [_name(item, "duration") for item in self.items if item.status == JobStatus.RUNNING]
        self._add_means({"start": current.now()} | current.means | earlier)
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
            is_running = item.status == JobStatus.RUNNING
            is_left_out = isinstance(self.current.entries[item.job.number], LeftOutEntry) and not is_running
            rows.append(ItemFields(item, fields, is_notable or is_running, is_left_out))
        return sorted(rows, key=lambda row: row.is_left_out)

    @property
    def time_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("start", "end_date") if name in self.fields]

    @property
    def crew_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("crew")]

    @property
    def changes(self) -> dict[str, Any]:
        """As `replan` takes them."""
        cleaned = self.cleaned_data
        jobs = {
            item.job.number: {field: cleaned[name] for field, name in self._names(item).items()}
            for item in self.items
        }
        kinds = [
            {"name": name, "count": cleaned[f"crew_kinds.{index}"]}
            for index, name in enumerate(self.current.consultation.kind_names)
        ]
        means = {name: cleaned[name] for name in ("start", "in_hand", *REVISED_MEANS) if name in cleaned}
        return means | {"crew_kinds": kinds, "jobs": jobs}

    def _names(self, item: RevisedJob) -> dict[str, str]:
        return {field: _name(item, field) for field in REVISED_FIELDS if _name(item, field) in self.fields}

    def _add_means(self, initial: dict[str, Any]) -> None:
        current, consultation = self.current, self.current.consultation
        self.fields["start"] = MomentField(
            current.has_clock,
            initial=initial["start"],
            required=True,
            label=_("The new plan starts on"),
            help_text=self._step_hint(initial["start"]),
        )
        if consultation.end_date or current.means["end_date"] or initial["end_date"]:
            self.fields["end_date"] = forms.DateField(
                label=label_of(consultation, "end_date"),
                initial=initial["end_date"],
                required=False,
                widget=DATE_INPUT,
                help_text=_("A later day, or more money, can bring in what is left out."),
            )
        for index, kind in enumerate(initial["crew_kinds"]):
            label = _("How many: %(kind)s") % {"kind": isolated(kind["name"])}
            count = forms.IntegerField(label=label, initial=kind["count"], min_value=1)
            self.fields[f"crew_kinds.{index}"] = count
        if not initial["crew_kinds"]:
            label = _("Number of rooms") if consultation.is_events else _("Number of crews")
            self.fields["crews"] = forms.IntegerField(label=label, initial=initial["crews"], min_value=1)
        self._add_money(initial)

    def _add_money(self, initial: dict[str, Any]) -> None:
        consultation, in_hand = self.current.consultation, initial.get("in_hand")
        if consultation.budget_kind == BudgetKind.BY_YEAR:
            label = self._in_currency(label_of(consultation, "budget_by_year"))
            hint = _("Only money that comes by the last day counts.") if "end_date" in self.fields else ""
            years = YearsField(label=label, initial=initial["budget_by_year"], help_text=hint)
            years.widget.first_year = first = consultation.first_payday.year
            until = max(initial["start"].year, (initial["end_date"] or initial["start"]).year)
            years.widget.years = max(len(initial["budget_by_year"]), until - first + 1) + _FURTHER_YEARS
            self.fields["budget_by_year"] = years
        else:
            self.fields["budget"] = self._money(consultation.budget_label, initial["budget"])
        estimate, hint = self.current.money_in_hand(initial["start"], initial), ""
        if estimate is not None:
            hint = _(
                "Leave it empty for what has come in, less all that has started: %(amount)s on %(date)s."
            )
            hint %= {
                "amount": money_in_words(estimate, consultation.currency),
                "date": date_in_words(initial["start"]),
            }
        if consultation.budget_kind != BudgetKind.YEARLY and in_hand == estimate:
            in_hand = None  # Filled in, it would override the next change to the budget.
        self.fields["in_hand"] = self._money(_("Money in hand at the start"), in_hand, help_text=hint)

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
        label = self._in_currency(label)
        return forms.IntegerField(label=label, initial=initial, min_value=0, required=False, **options)

    def _in_currency(self, label: str) -> str:
        currency = self.current.consultation.currency
        return f"{label} ({currency})" if currency else label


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

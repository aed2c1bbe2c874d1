import json
from contextlib import AbstractContextManager, suppress
from datetime import date, time
from typing import Any

from dateutil.relativedelta import MO, relativedelta
from django import forms
from django.conf import settings
from django.utils import timezone
from django.utils.dates import WEEKDAYS
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from ballots.models import Access, BudgetKind, Consultation, Kind, Unit
from ballots.plans.descriptions import OF_A_CONSULTATION, complete_form
from ballots.plans.form_fields import DatesField
from ballots.setup.actions import ALWAYS_EDITABLE, FROZEN_AT_OPENING
from ballots.setup.checks import time_zones, unused_years
from ballots.setup.editing import EditingForm
from collective.scheduling.rules import Rule, listed_rules
from collective.web.forms import DATE_INPUT, DescribedChoices, any_script

_TIME = forms.TimeInput({"type": "time"}, "%H:%M")
DATE_AND_TIME = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
MARKDOWN_HELP = _("You can use **bold**, *italics*, lists and [links](https://example.org).")

_OF_A_HALL = ("day_opens", "day_closes", "closed_weekdays", "closed_dates", "daily_breaks", "changeover")
_BUDGET_YEARS = 5  # offered where there is no last day to go by
_MONEY = ("budget_kind", "budget", "budget_by_year", "currency", "budget_starts")


def _time_zone_choices() -> list[tuple[str, str]]:
    return [(zone, zone.replace("_", " ")) for zone in time_zones()]


class NewConsultationForm(forms.Form):
    title = forms.CharField(
        label=_("Title"),
        max_length=200,
        widget=any_script(),
        help_text=_("Residents see this first. A question works well."),
    )
    kind = forms.ChoiceField(
        label=_("What will people put in order?"),
        choices=Kind.choices,
        initial=Kind.WORKS,
        widget=DescribedChoices(
            {
                Kind.WORKS: _("Phases that one or more crews build, over weeks or months."),
                Kind.EVENTS: _("Talks or performances that share rooms, within their opening hours."),
            }
        ),
    )
    description = forms.CharField(
        label=_("Description"),
        max_length=10_000,
        required=False,
        widget=any_script(3),
        help_text=format_lazy(
            "{} {}", _("Say what is being decided, and what you will do with the result."), MARKDOWN_HELP
        ),
    )
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        choices=_time_zone_choices,
        initial="UTC",
        widget=forms.Select({"data-guess-zone": True}),
    )

    def chosen(self) -> dict[str, Any]:
        """The answers, and a likely calendar: it starts on a Monday that leaves a month for voting."""
        chosen = self.cleaned_data | {
            "start_date": timezone.localdate() + relativedelta(months=1, weekday=MO)
        }
        if chosen["kind"] == Kind.EVENTS:
            return chosen | {"unit": Unit.MINUTES, "day_opens": time(9), "day_closes": time(18)}
        return chosen | {"unit": Unit.WEEKS}


class ZonedForm(forms.Form):
    """Reads and shows times on the consultation's clock, whatever the server's."""

    def __init__(self, consultation: Consultation, data: Any = None) -> None:
        super().__init__(data)
        self.consultation = consultation

    def full_clean(self) -> None:
        with self.in_zone():
            super().full_clean()

    def in_zone(self) -> AbstractContextManager[None]:
        typed = self.data.get("time_zone") or self.initial.get("time_zone")
        return timezone.override(typed if typed in time_zones() else self.consultation.time_zone)


class SettingsForm(ZonedForm, EditingForm):
    title = NewConsultationForm.base_fields["title"]
    description = NewConsultationForm.base_fields["description"]
    run_by = forms.CharField(
        max_length=200,
        required=False,
        widget=any_script(),
        help_text=_("Such as a department. It is named on the public pages and in every mail."),
    )
    contact = forms.CharField(
        max_length=300,
        required=False,
        widget=any_script(),
        help_text=_("An email address, a telephone number or a place. Everyone can read it."),
    )
    unit = forms.ChoiceField(
        choices=Unit.choices, help_text=_("Changing this keeps the numbers, and changes what they mean.")
    )
    start_date = forms.DateField(widget=DATE_INPUT)
    start_time = forms.TimeField(widget=_TIME, help_text=_("Used with minutes and hours."))
    time_zone = forms.ChoiceField(choices=_time_zone_choices)
    day_opens = forms.TimeField(required=False, widget=_TIME)
    day_closes = forms.TimeField(required=False, widget=_TIME)
    closed_weekdays = forms.TypedMultipleChoiceField(
        choices=list(WEEKDAYS.items()),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple({"class": "inline"}),
    )
    closed_dates = DatesField(required=False, help_text=_("Dates like 2027-12-24, with commas between."))
    rule = forms.CharField()
    access = forms.ChoiceField(
        choices=Access.choices,
        widget=DescribedChoices(
            {
                Access.LINK: _(
                    "One ballot per browser, and a limit on how fast one network can send them. This stops "
                    "accidents, not cheats: anyone can vote again in another browser, from anywhere."
                ),
                Access.CODES: _(
                    "You hand out printed codes, and each casts one ballot. This stops repeat voting and "
                    "outsiders, but not someone who passes a code on or collects several."
                ),
                Access.EMAIL: _(
                    "Each address gets a personal link that casts one ballot. This is as good as your list: "
                    "someone with two addresses on it, or with another’s mail, can vote twice."
                ),
            }
        ),
    )
    min_ranked = forms.IntegerField(
        required=False,
        min_value=1,
        help_text=_("Leave this empty to have them rank everything. With a long list, 3 to 5 is kinder."),
    )
    ballots_public = forms.TypedChoiceField(
        label=_("What becomes public with the result"),
        choices=[(True, _("Every ballot, without names")), (False, _("Totals only"))],
        coerce=lambda text: text == "True",
        widget=DescribedChoices(
            {
                True: _(
                    "Anyone can recount, and voters can find their own ballot. In a small group, or with a "
                    "long list, an unusual order can give its author away."
                ),
                False: _("No single order is shown, so the public cannot recount from the ballots."),
            }
        ),
    )
    takes_paper = forms.BooleanField(
        required=False, help_text=_("When voting ends, the count then waits until the sheets are entered.")
    )
    opens_at = forms.DateTimeField(
        required=False,
        widget=DATE_AND_TIME,
        help_text=_("Leave this empty to start as soon as you open the vote."),
    )
    closes_at = forms.DateTimeField(
        required=False,
        widget=DATE_AND_TIME,
        help_text=_("Leave this empty to close it yourself. A deadline can be extended later."),
    )
    listed = forms.BooleanField(required=False, help_text=_("Otherwise only people with the link find it."))
    language = forms.ChoiceField(choices=settings.LANGUAGES)
    erase_after_days = forms.IntegerField(min_value=0, max_value=3650)

    def __init__(self, consultation: Consultation, data: Any, is_draft: bool, is_owner: bool) -> None:
        super().__init__(consultation, data)
        self.fields["changeover"].label = _("Changeover (%(unit)s)") % {
            "unit": consultation.get_unit_display()
        }
        self._label_budget()
        if not is_owner:
            self.fields["erase_after_days"].disabled = True
            self.fields["erase_after_days"].help_text = _("Only an owner can change this.")
        editable = {*ALWAYS_EDITABLE, *(FROZEN_AT_OPENING if is_draft else ())}
        if consultation.is_events:
            self.fields["crews"].label = _("Number of rooms")
            self.fields["crew_kinds"].label = _("Kinds of room")
            editable -= {"pauses", *(() if consultation.has_budget else _MONEY)}
        else:
            editable -= set(_OF_A_HALL)
        if consultation.crew_kinds:
            editable -= {"crews", "crew_names"}
        self.initial = {name: getattr(consultation, name) for name in self.fields}
        self.keep_only(editable, later_additions=("run_by", "contact", "takes_paper", *OF_A_CONSULTATION))

    def _label_budget(self) -> None:
        typed = Consultation(budget_kind=self.data.get("budget_kind") or self.consultation.budget_kind)
        self.fields["budget"].label = typed.budget_label
        self.fields["budget"].widget.attrs["data-labels"] = json.dumps(
            {kind: Consultation(budget_kind=kind).budget_label for kind in BudgetKind.values}
        )
        years = self.fields["budget_by_year"].widget
        years.first_year = (
            self._year("budget_starts") or self._year("start_date") or timezone.localdate().year
        )
        last_year = self._year("end_date")
        years.years = last_year - years.first_year + 1 if last_year else _BUDGET_YEARS

    def _year(self, name: str) -> int | None:
        with suppress(ValueError):
            return date.fromisoformat(str(self.data.get(name, getattr(self.consultation, name)))).year
        return None

    def clean_budget_kind(self) -> str:
        return self.cleaned_data["budget_kind"] or self.consultation.budget_kind

    def clean(self) -> None:
        """The amounts of another kind of budget are hidden, and left over from before the choice."""
        chosen = self.cleaned_data
        if chosen.get("budget_kind") == BudgetKind.BY_YEAR:
            if chosen.get("budget") and chosen.get("budget_by_year") == []:
                self.add_error("budget_by_year", _("Give each year’s amount."))
            chosen["budget"] = None
        elif chosen.get("budget"):
            chosen["budget_by_year"] = []
        elif "budget" in chosen and chosen.get("budget_by_year"):
            # Saving would wipe every year's amount, and leave no budget at all.
            self.add_error("budget_kind", unused_years())

    def shows_plan(self) -> bool:
        return self._has_any(*(name for name in OF_A_CONSULTATION if name != "end_date"), "closed_dates")

    def shows_kinds(self) -> bool:
        return self._has_any("crew_kinds")

    def shows_budget_kinds(self) -> bool:
        return self._has_any("budget_kind", "budget", "budget_by_year")

    def shows_end(self) -> bool:
        return self._has_any("end_date", "budget", "budget_by_year")

    def _has_any(self, *names: str) -> bool:
        plain: dict[str, tuple[Any, ...]] = {"crews": (1, "1"), "budget_kind": (None, BudgetKind.YEARLY)}
        return any(
            self[name].errors or self[name].value() not in plain.get(name, (None, "", [], 0, "0"))
            for name in names
            if name in self.fields
        )

    def rules(self) -> list[Rule]:
        rules = listed_rules()
        current = self.consultation.scheduling_rule
        return rules if current.id in {rule.id for rule in rules} else [*rules, current]

    def has_recommended_rule(self) -> bool:
        return any(rule.recommended and rule.id == self["rule"].value() for rule in self.rules())


complete_form(SettingsForm, Consultation)

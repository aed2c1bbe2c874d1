"""Each limit that an organizer can set, under its field's name: how it is typed, sent and told.

Forms, the API and the wording read these tables. The bundle holds the `Plan` that `planning` makes of them.
"""

from collections.abc import Callable
from copy import deepcopy
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from ballots.models import BudgetKind, Consultation, Job
from ballots.plans import limit_words as words
from ballots.plans.api_fields import BreakSerializer, CrewKindSerializer, LocalMomentField, PauseSerializer
from ballots.plans.calendar import MAX_YEARS
from ballots.plans.form_fields import (
    BreaksField,
    KindsField,
    LinesField,
    MomentField,
    MoneyField,
    SeasonsField,
    WordsField,
    YearsField,
)
from collective.api.lists import ListField
from collective.limits import MAX_ENTERED_MONEY, MAX_PERIODS, MAX_SHARED_WORDS
from collective.scheduling.clashes import LimitKind
from collective.scheduling.plans.plan import MAX_CREWS
from collective.web.forms import DATE_INPUT, DescribedChoices, any_script
from collective.web.wording import date_in_words, duration_in_words, isolated


class Description(NamedTuple):
    form: forms.Field
    api: serializers.Field | dict[str, Any]  # a field, or options for the one that the model implies
    in_words: Callable[[Any, Consultation], str] | None = None  # its value, if that is not plain
    to_voters: Callable[[Any], str] = lambda owner: ""  # given its consultation or job. Empty if it is unset
    kind: LimitKind | None = None  # what the library calls it in an impossible plan
    in_clash: Callable[[Consultation, Any], str] = lambda consultation, job: ""  # and what we say of it then


def _job_date(name: str, kind: LimitKind, api: str, told: Any, clash: Any, hint: Any = "") -> Description:
    def to_voters(job: Job) -> str:
        return told % {"date": date_in_words(moment)} if (moment := getattr(job, name)) else ""

    def in_clash(consultation: Consultation, job: Job) -> str:
        # In a re-plan, what is running is fixed at the start without a date of its own.
        moment = date_in_words(getattr(job, name) or consultation.start_date)
        duration = duration_in_words(job.duration, consultation.unit)
        return clash % {"name": isolated(job.local_name), "duration": duration, "date": moment}

    return Description(
        MomentField(help_text=hint), LocalMomentField(help_text=api), None, to_voters, kind, in_clash
    )


OF_A_JOB = {
    "price": Description(
        MoneyField(),
        {"max_value": MAX_ENTERED_MONEY, "help_text": "A whole amount, paid when it starts."},
        words.amount_in_words,
    ),
    "fixed_start": _job_date(
        "fixed_start",
        LimitKind.FIXED,
        "It starts exactly then, and voters do not rank it.",
        _("Fixed for %(date)s"),
        _("“%(name)s” takes %(duration)s and is fixed for %(date)s."),
        hint=_("Voters see it, but do not rank it."),
    ),
    "not_before": _job_date(
        "not_before",
        LimitKind.EARLIEST,
        "It starts on this day, or at this time, or later.",
        _("Not before %(date)s"),
        _("“%(name)s” cannot start before %(date)s."),
    ),
    "must_end_by": _job_date(
        "must_end_by",
        LimitKind.DEADLINE,
        "It ends by this time, or by the end of this day.",
        _("Must end by %(date)s"),
        _("“%(name)s” takes %(duration)s and must end by %(date)s."),
    ),
    "splittable": Description(
        forms.BooleanField(required=False),
        {
            "help_text": "Whether an event may run on after a break. Null, the default, means that it may, "
            "unless the draft has several rooms, kinds of room, daily breaks, a changeover, a budget, a last "
            "day, or a job with a date, a shared word or `splittable` false. It then may only where no "
            "sitting is long enough, or the rule cannot keep events whole."
        },
        kind=LimitKind.BREAKS,
        in_clash=lambda consultation, job: str(
            _("An event cannot run across a break or a closing time, unless it may be split.")
        ),
    ),
    "crew_kind": Description(
        forms.ChoiceField(label=_("Kind of crew"), required=False),
        {"help_text": "The name of one of `crew_kinds`. Where there are any, each job needs one to open."},
        to_voters=words.kind_to_voters,
    ),
    "apart": Description(
        WordsField(
            required=False,
            max_length=2_000,
            widget=any_script(),
            help_text=_(
                "Items that share a word here never overlap, such as “Town centre detour” or a speaker’s "
                "name. Put a semicolon between several."
            ),
        ),
        ListField(
            child=serializers.CharField(),
            required=False,
            max_length=MAX_SHARED_WORDS,
            help_text="Jobs that share one of these words never overlap. Case and spacing do not matter.",
        ),
        to_voters=words.apart_to_voters,
    ),
}


OF_A_CONSULTATION = {
    "crews": Description(
        forms.IntegerField(label=_("Number of crews"), min_value=1, max_value=MAX_CREWS),
        {"min_value": 1, "max_value": MAX_CREWS, "help_text": "How many jobs can run at once."},
        to_voters=words.crews_to_voters,
        kind=LimitKind.CREWS,
        in_clash=words.crews_in_clash,
    ),
    "crew_names": Description(
        LinesField(
            label=_("What they are called"),
            required=False,
            widget=any_script(2),
            help_text=_("One on each line. They are only labels."),
        ),
        ListField(child=serializers.CharField(), required=False, max_length=MAX_CREWS),
    ),
    "crew_kinds": Description(
        KindsField(
            label=_("Kinds of crew"),
            help_text=_(
                "Save these, then give each item its kind: it goes to no other. Kinds replace the plain "
                "number and names. To remove one, empty its name."
            ),
        ),
        ListField(
            child=CrewKindSerializer(),
            required=False,
            max_length=MAX_CREWS,
            help_text="Kinds of crew or room. With any, `crews` is their total and `crew_names` is empty.",
        ),
        words.kinds_in_words,
        words.kinds_to_voters,
    ),
    "budget_kind": Description(
        forms.ChoiceField(
            choices=BudgetKind.choices,
            required=False,
            widget=DescribedChoices(
                {
                    BudgetKind.YEARLY: _("The amount above comes every year."),
                    BudgetKind.ONCE: _("The amount above is all there is."),
                    BudgetKind.BY_YEAR: _("Such as for a grant in one year."),
                }
            ),
        ),
        {"help_text": "`yearly`, the default, and `once` use `budget`. `by-year` uses `budget_by_year`."},
    ),
    "budget": Description(
        MoneyField(
            help_text=_(
                "An item is paid for when it starts. What is not spent carries over to the next year."
            )
        ),
        {
            "min_value": 1,
            "max_value": MAX_ENTERED_MONEY,
            "help_text": "For each year, or in all where `budget_kind` is `once`. Null: no limit.",
        },
        words.amount_in_words,
        words.budget_to_voters,
        LimitKind.BUDGET,
        words.budget_in_clash,
    ),
    "budget_by_year": Description(
        YearsField(help_text=_("A year that is left empty brings nothing.")),
        ListField(
            child=serializers.IntegerField(min_value=0, max_value=MAX_ENTERED_MONEY),
            required=False,
            max_length=MAX_YEARS,
            help_text="Amounts for consecutive years from `budget_starts`, where `budget_kind` is `by-year`.",
        ),
        words.by_year_in_words,
    ),
    "currency": Description(
        forms.CharField(max_length=8, required=False, help_text=_("Such as EUR or zł.")),
        {"help_text": "Such as EUR or zł."},
    ),
    "budget_starts": Description(
        forms.DateField(
            required=False,
            widget=DATE_INPUT,
            help_text=_(
                "Money comes then, and on that day of each later year. Empty: when the schedule starts."
            ),
        ),
        {"help_text": "The first day of its first year. Null: `start_date`."},
    ),
    "end_date": Description(
        forms.DateField(
            required=False,
            widget=DATE_INPUT,
            help_text=_(
                "What cannot be paid for and finished by then is left out. Empty: everything is done, "
                "however long it takes."
            ),
        ),
        {"help_text": "The programme's last day. What does not end by then is left out. Null: nothing is."},
        to_voters=words.end_to_voters,
        kind=LimitKind.END,
        in_clash=words.end_in_clash,
    ),
    "pauses": Description(
        SeasonsField(
            help_text=_(
                "Every year. A work that is under way goes on afterwards. Leave the days out for whole "
                "months."
            )
        ),
        ListField(
            child=PauseSerializer(),
            max_length=MAX_PERIODS,
            required=False,
            help_text="Seasons of every year in which works pause.",
        ),
        words.seasons_in_words,
        words.pauses_to_voters,
    ),
    "daily_breaks": Description(
        BreaksField(help_text=_("Such as lunch. No event runs across one.")),
        ListField(
            child=BreakSerializer(),
            max_length=MAX_PERIODS,
            required=False,
            help_text="Of a hall that counts in minutes or hours.",
        ),
        words.times_in_words,
        words.breaks_to_voters,
    ),
    "changeover": Description(
        forms.IntegerField(min_value=0, help_text=_("The time between two events in one room.")),
        {"help_text": "Between events in one room, in the consultation's unit."},
        lambda length, consultation: duration_in_words(length, consultation.unit),
        words.changeover_to_voters,
    ),
}
DESCRIPTIONS = OF_A_JOB | OF_A_CONSULTATION


def label_of(owner: Any, name: str) -> Any:
    """Of a field of this model, or of this instance."""
    if name == "budget" and isinstance(owner, Consultation):
        return owner.budget_label
    return owner._meta.get_field(name).verbose_name


def complete_form(form: type[forms.Form], model: type[Consultation | Job]) -> None:
    """Adds the fields for the model's limits, and gives a field without a label the model's."""
    limits = OF_A_JOB if model is Job else OF_A_CONSULTATION
    form.base_fields |= {name: deepcopy(limit.form) for name, limit in limits.items()}
    for name, field in form.base_fields.items():
        field.label = field.label or label_of(model, name)


class DescribedSerializer(serializers.ModelSerializer):
    def get_extra_kwargs(self) -> dict[str, Any]:
        options = {name: one.api for name, one in DESCRIPTIONS.items() if isinstance(one.api, dict)}
        return super().get_extra_kwargs() | deepcopy(options)

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for name in fields.keys() & DESCRIPTIONS.keys():
            if isinstance(field := DESCRIPTIONS[name].api, serializers.Field):
                fields[name] = deepcopy(field)
        return fields

from datetime import date, time
from typing import Any
from zoneinfo import ZoneInfo

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from ballots.models.fields import LocalMomentField
from collective.scheduling.rules import Rule, find_rule

_NONE = models.Value([], models.JSONField())


class Kind(models.TextChoices):
    WORKS = "works", _("Public works")
    EVENTS = "events", _("Events in one hall")


class Unit(models.TextChoices):
    MINUTES = "minutes", _("minutes")
    HOURS = "hours", _("hours")
    DAYS = "days", _("days")
    WEEKS = "weeks", _("weeks")
    MONTHS = "months", _("months")


class State(models.TextChoices):
    DRAFT = "draft", pgettext_lazy("state of a consultation", "Draft")
    OPEN = "open", pgettext_lazy("state of a consultation", "Open")
    ENDED = "ended", pgettext_lazy("state of a consultation", "Voting has ended")  # sheets are still entered
    CLOSED = "closed", pgettext_lazy("state of a consultation", "Closed")
    PUBLISHED = "published", pgettext_lazy("state of a consultation", "Published")


COUNTED = (State.CLOSED, State.PUBLISHED)


class Access(models.TextChoices):
    LINK = "link", _("Anyone with the link")
    CODES = "codes", _("People with a single-use code")
    EMAIL = "email", _("People on a list of email addresses")


class BudgetKind(models.TextChoices):
    YEARLY = "yearly", _("The same amount each year")
    ONCE = "once", _("One sum")
    BY_YEAR = "by-year", _("A different amount each year")


class Translated:
    translations: Any

    def _local(self, field: str) -> str:
        texts = self.translations.get((get_language() or "").split("-")[0], {})
        return str(texts.get(field) or getattr(self, field))

    @property
    def local_description(self) -> str:
        return self._local("description")


class Consultation(Translated, models.Model):
    slug = models.SlugField(max_length=80, unique=True)
    kind = models.CharField(_("Kind"), max_length=10, choices=Kind, default=Kind.WORKS)
    title = models.CharField(_("Title"), max_length=200)
    description = models.TextField(_("Description"), max_length=10_000, blank=True)
    # By language: {"fr": {"title": …, "description": …}}
    translations = models.JSONField(_("Translations"), default=dict, blank=True)
    run_by = models.CharField(_("Who runs it"), max_length=200, blank=True)
    contact = models.CharField(_("How to reach them"), max_length=300, blank=True)
    language = models.CharField(_("Language of the mail to voters"), max_length=10, default="en")
    is_demo = models.BooleanField(default=False)

    unit = models.CharField(_("Durations are counted in"), max_length=10, choices=Unit, default=Unit.WEEKS)
    start_date = models.DateField(_("The schedule starts on"), default=timezone.localdate)
    end_date = models.DateField(_("Last day of the programme"), null=True, blank=True)
    start_time = models.TimeField(_("Starting time"), default=time(9))
    time_zone = models.CharField(_("Time zone"), max_length=64, default="UTC")
    day_opens = models.TimeField(_("The hall opens at"), null=True, blank=True)
    day_closes = models.TimeField(_("The hall closes at"), null=True, blank=True)
    closed_weekdays = models.JSONField(_("Closed every"), default=list, blank=True)  # Monday is 0
    closed_dates = models.JSONField(_("Also closed on"), default=list, blank=True)  # ISO dates
    # Each is {"starts": …, "ends": …}: times such as "12:30", and days of every year such as "12-15".
    daily_breaks = models.JSONField(_("Daily breaks"), default=list, blank=True)
    pauses = models.JSONField(_("Seasons in which works pause"), default=list, blank=True)
    changeover = models.PositiveSmallIntegerField(_("Changeover"), default=0)

    crews = models.PositiveSmallIntegerField(_("Number of crews or rooms"), default=1)
    crew_names = models.JSONField(_("Names of the crews or rooms"), default=list, blank=True)
    # Each is {"name": …, "count": …}. Where there are any, `crews` is their total and has no `crew_names`.
    crew_kinds = models.JSONField(_("Kinds of crew or room"), default=list, db_default=_NONE, blank=True)
    budget_kind = models.CharField(
        _("The budget is"), max_length=10, choices=BudgetKind, default=BudgetKind.YEARLY, db_default="yearly"
    )
    budget = models.PositiveBigIntegerField(_("Budget"), null=True, blank=True)  # unless it is by year
    # For consecutive years from `first_payday`.
    budget_by_year = models.JSONField(_("Budget by year"), default=list, db_default=_NONE, blank=True)
    currency = models.CharField(_("Currency"), max_length=8, blank=True)
    budget_starts = models.DateField(_("First day of the budget"), null=True, blank=True)
    # Job numbers whose placing keeps the plan, found before opening, so that a count has a start.
    allowed_order = models.JSONField(default=list, blank=True)
    # What `splittable=None` means, settled at opening. Release 1.1.0 opened every vote with True.
    whole_unless_stated = models.BooleanField(default=True)

    rule = models.CharField(_("Rule"), max_length=40, default="sum-T")
    before = models.JSONField(default=list, blank=True)  # [a, b]: job number a ends before b starts
    lot = models.JSONField(default=list, blank=True)  # job numbers, in the order drawn at opening
    min_ranked = models.PositiveSmallIntegerField(_("Voters must rank at least"), null=True, blank=True)
    access = models.CharField(_("Who may vote"), max_length=10, choices=Access, default=Access.LINK)
    takes_paper = models.BooleanField(_("Paper ballots are taken too"), default=False)
    ballots_public = models.BooleanField(_("Publish single ballots"), default=True)
    listed = models.BooleanField(_("List it on the front page"), default=True)
    erase_after_days = models.PositiveSmallIntegerField(
        _("Days after publication until voters’ addresses are erased"), default=30
    )

    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    created_at = models.DateTimeField(auto_now_add=True)
    opens_at = models.DateTimeField(_("Voting starts"), null=True, blank=True)
    closes_at = models.DateTimeField(_("Voting ends"), null=True, blank=True)
    published_at = models.DateTimeField(null=True, blank=True)

    # Raising a count is also how a ballot takes its turn against the closing: see `admit`.
    online_ballots = models.PositiveIntegerField(default=0)
    paper_ballots = models.PositiveIntegerField(default=0)
    imported_ballots = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["-created_at", "-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("consultation", args=[self.slug])

    @property
    def local_title(self) -> str:
        return self._local("title")

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def crew_name(self, crew: int) -> str:
        """Of a crew or room, by its number from 1. They are numbered kind after kind."""
        within = crew
        for kind in self.crew_kinds:
            if within <= kind["count"]:
                return kind["name"] if kind["count"] == 1 else f"{kind['name']} {within}"
            within -= kind["count"]
        if crew <= len(self.crew_names):
            return self.crew_names[crew - 1]
        return str(_("Room %(number)s") if self.is_events else _("Crew %(number)s")) % {"number": crew}

    @property
    def scheduling_rule(self) -> Rule:
        return find_rule(self.rule)

    @property
    def turnout(self) -> int:
        return self.online_ballots + self.paper_ballots + self.imported_ballots

    @property
    def turnout_by_channel(self) -> dict[str, int]:
        return {"online": self.online_ballots, "paper": self.paper_ballots, "imported": self.imported_ballots}

    @property
    def lot_was_drawn(self) -> bool:
        return not self.log.filter(action="opened-in-order").exists() or self.lot != sorted(self.lot)

    @property
    def kind_names(self) -> list[str]:
        return [kind["name"] for kind in self.crew_kinds]

    @property
    def has_budget(self) -> bool:
        return any(self.budget_by_year) if self.budget_kind == BudgetKind.BY_YEAR else bool(self.budget)

    @property
    def budget_label(self) -> str:
        return str(_("Yearly budget") if self.budget_kind == BudgetKind.YEARLY else _("Budget"))

    @property
    def first_payday(self) -> date:
        return self.budget_starts or self.start_date

    @property
    def count_has_begun(self) -> bool:
        return self.state in COUNTED

    @property
    def is_events(self) -> bool:
        return self.kind == Kind.EVENTS

    @property
    def needs_code(self) -> bool:
        return self.access != Access.LINK

    @property
    def is_scheduled(self) -> bool:
        """Opened, and so frozen, but waiting for its starting time."""
        return self.state == State.OPEN and self.opens_at is not None and timezone.now() < self.opens_at

    @property
    def is_overdue(self) -> bool:
        return self.state == State.OPEN and self.closes_at is not None and self.closes_at <= timezone.now()

    @property
    def accepts_ballots(self) -> bool:
        return self.state == State.OPEN and not self.is_scheduled and not self.is_overdue

    @property
    def voting_has_ended(self) -> bool:
        return self.state in (State.ENDED, State.CLOSED, State.PUBLISHED) or self.is_overdue

    def fewest_ranked(self, job_count: int) -> int:
        return min(self.min_ranked or job_count, job_count)

    def prerequisites_of(self, number: int) -> list[int]:
        return [first for first, then in self.before if then == number]


# What an organizer says of a job. Actions, forms, the API and copies all go by this list.
JOB_WORDING = ("name", "description", "place", "link", "translations")  # can be corrected after opening
JOB_DATES = ("not_before", "must_end_by", "fixed_start")
JOB_FIELDS = ("duration", *JOB_WORDING, "price", *JOB_DATES, "splittable", "crew_kind", "apart")
JOB_LIMITS = tuple(field for field in JOB_FIELDS if field not in JOB_WORDING)  # what its dates rest on


class Job(Translated, models.Model):
    """A phase or an event. Ballots know it by its number, which runs from 1 and is fixed once they exist."""

    consultation = models.ForeignKey(Consultation, models.CASCADE, related_name="jobs")
    number = models.PositiveSmallIntegerField()
    name = models.CharField(_("Name"), max_length=200)
    description = models.TextField(_("Description"), max_length=2_000, blank=True)
    duration = models.PositiveIntegerField(_("Duration"))
    place = models.CharField(pgettext_lazy("where an item is", "Place"), max_length=200, blank=True)
    link = models.CharField(_("Link to more information"), max_length=500, blank=True)
    # By language: {"fr": {"name": …, "description": …}}
    translations = models.JSONField(_("Translations"), default=dict, blank=True)
    former_names = models.JSONField(default=list, blank=True)  # what it was called while ballots existed

    price = models.PositiveBigIntegerField(_("Price"), null=True, blank=True)  # in whole units of money
    not_before = LocalMomentField(_("Not before"), null=True, blank=True)
    must_end_by = LocalMomentField(_("Must end by"), null=True, blank=True)  # a day counts to its end
    fixed_start = LocalMomentField(_("Fixed start"), null=True, blank=True)
    # None is what a program gets that does not say: see `planning.whole_events`.
    splittable = models.BooleanField(
        _("It may be split by a break or a night"), default=False, null=True, blank=True
    )
    # In a draft it may name a kind that has since been taken off the list, and then counts as empty.
    crew_kind = models.CharField(
        _("Kind of crew or room"), max_length=60, blank=True, db_default="", default=""
    )
    # Jobs that share one of these words never overlap.
    apart = models.JSONField(_("Not at the same time"), default=list, db_default=_NONE, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["consultation", "number"], name="one_job_per_number"),
            models.CheckConstraint(condition=models.Q(duration__gt=0), name="job_takes_time"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def local_name(self) -> str:
        return self._local("name")

    @property
    def all_names(self) -> list[str]:
        """Whatever a ballot or a file may call it: its name, then translated and former ones."""
        translated = [texts["name"] for texts in self.translations.values() if texts.get("name")]
        return list(dict.fromkeys([self.name, *translated, *self.former_names]))

    @property
    def colour(self) -> int:
        """Which of the stylesheet's twelve job colours it wears."""
        return (self.number - 1) % 12 + 1

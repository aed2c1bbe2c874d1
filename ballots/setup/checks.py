"""What makes a setting valid. Nothing here saves, so a preview can use it on copies."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from ballots.models import BudgetKind, Consultation, Job
from ballots.plans.calendar import MAX_YEARS
from collective.errors import InputError, InvalidField
from collective.formats.lists.sharing import word_key
from collective.limits import MAX_ENTERED_MONEY, MAX_JOBS, MAX_PERIODS
from collective.scheduling.plans.plan import MAX_CREWS
from collective.scheduling.rules import find_rule
from collective.web.wording import date_in_words, number_in_words

MAX_LABEL = 60  # of a crew's name, a kind or a shared word
_MIN_WORKING_DAYS = 62  # of a year
_DAY = 24 * 60


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def apply_settings(consultation: Consultation, changes: Mapping[str, Any]) -> Consultation:
    for name, value in changes.items():
        setattr(consultation, name, value)
    for name in ("title", "run_by", "contact", "currency"):
        setattr(consultation, name, one_line(getattr(consultation, name)))
    try:
        consultation.clean_fields(exclude=["slug"])
    except ValidationError as error:
        name, messages = next(iter(error.message_dict.items()))
        raise InvalidField(name, messages[0]) from error
    consultation.translations = tidy_translations(consultation, "title")
    _check_calendar(consultation)
    _check_breaks(consultation)
    _check_pauses(consultation)
    _check_kinds(consultation, changes)
    _check_crews(consultation)
    _check_budget(consultation, changes)
    _check_voting(consultation, changes)
    return consultation


def _check_calendar(consultation: Consultation) -> None:
    if consultation.time_zone not in time_zones():
        raise InvalidField("time_zone", _("Choose a time zone such as Europe/Paris."))
    for name in ("start_date", "end_date", "budget_starts", "opens_at", "closes_at"):
        check_year(name, getattr(consultation, name))
    if consultation.end_date and consultation.end_date < consultation.start_date:
        message = _("The last day cannot come before the schedule starts, on %(date)s.")
        raise InvalidField("end_date", message % {"date": date_in_words(consultation.start_date)})
    if (consultation.day_opens is None) != (consultation.day_closes is None):
        raise InvalidField("day_closes", _("Give both the opening and the closing time, or neither."))
    if not set(consultation.closed_weekdays) < set(range(7)):
        raise InvalidField("closed_weekdays", _("Leave the hall open on at least one day of the week."))
    for text in consultation.closed_dates:
        try:
            date.fromisoformat(text)
        except ValueError as error:
            message = _("“%(text)s” is not a date. Write it like 2027-12-24.") % {"text": text}
            raise InvalidField("closed_dates", message) from error


def _check_breaks(consultation: Consultation) -> None:
    _check_period_count("daily_breaks", consultation.daily_breaks)
    opens = _minute_of(consultation.day_opens or time.min)
    open_for = (_minute_of(consultation.day_closes or time.min) - opens) % _DAY or _DAY
    changeover = consultation.changeover * (60 if consultation.unit == "hours" else 1)
    if changeover > _DAY:
        raise InvalidField("changeover", _("A changeover cannot take more than a day."))
    for period in consultation.daily_breaks:
        starts, ends = (_minute_of(time.fromisoformat(period[edge])) for edge in ("starts", "ends"))
        length = (ends - starts) % _DAY
        if not 0 < length < open_for or (starts - opens) % _DAY + length > open_for:
            message = _("The break from %(starts)s to %(ends)s does not lie within the opening hours.")
            raise InvalidField("daily_breaks", message % period)
        if length < changeover:
            message = _("The break from %(starts)s to %(ends)s is shorter than the changeover.")
            raise InvalidField("daily_breaks", message % period)


def _check_pauses(consultation: Consultation) -> None:
    _check_period_count("pauses", consultation.pauses)
    paused: set[int] = set()
    for period in consultation.pauses:
        try:
            # 2000 is a leap year, so it has every day.
            first, last = (date.fromisoformat(f"2000-{period[edge]}") for edge in ("starts", "ends"))
        except ValueError as error:
            message = _("Give a season’s first and last day as month and day, such as 12-15.")
            raise InvalidField("pauses", message) from error
        paused |= {(first.toordinal() + days) % 366 for days in range((last - first).days % 366 + 1)}
    if 366 - len(paused) < _MIN_WORKING_DAYS:
        raise InvalidField("pauses", _("Leave at least two months of the year for work."))


def _check_period_count(field: str, periods: Sequence[Any]) -> None:
    if len(periods) > MAX_PERIODS:
        raise InvalidField(field, _("Give at most %(most)s.") % {"most": MAX_PERIODS})


def _check_kinds(consultation: Consultation, changes: Mapping[str, Any]) -> None:
    """Kinds take the place of the number and the names of crews that are all alike."""
    kinds = [{"name": one_line(kind["name"]), "count": kind["count"]} for kind in consultation.crew_kinds]
    consultation.crew_kinds = kinds
    if not kinds:
        return
    for kind in kinds:
        if not kind["name"] or kind["count"] < 1:
            raise InvalidField("crew_kinds", _("Give each kind a name, and a number from 1 up."))
        check_length("crew_kinds", kind["name"], MAX_LABEL)
    total = sum(kind["count"] for kind in kinds)
    if total > MAX_CREWS:
        message = _("These add up to %(total)s. There can be at most %(most)s in all.")
        raise InvalidField("crew_kinds", message % {"total": total, "most": MAX_CREWS})
    crews = [consultation.crew_name(crew) for crew in range(1, total + 1)]
    if any(len(set(map(word_key, names))) < len(names) for names in (consultation.kind_names, crews)):
        raise InvalidField("crew_kinds", _("Give each a different name."))
    if changes.get("crews", total) != total:
        message = _("The kinds add up to %(total)s. Change how many there are of a kind instead.")
        raise InvalidField("crews", message % {"total": total})
    if changes.get("crew_names"):
        raise InvalidField("crew_names", _("Where there are kinds, they give the names. Leave this empty."))
    consultation.crews, consultation.crew_names = total, []


def _check_crews(consultation: Consultation) -> None:
    if not 1 <= consultation.crews <= MAX_CREWS:
        raise InvalidField("crews", _("Give a whole number from 1 to %(most)s.") % {"most": MAX_CREWS})
    names = consultation.crew_names = list(filter(None, map(one_line, consultation.crew_names)))
    if len(names) > consultation.crews:
        message = _("There are more names (%(names)s) than the number that you gave (%(crews)s).")
        raise InvalidField("crew_names", message % {"names": len(names), "crews": consultation.crews})
    if len({name.casefold() for name in names}) < len(names):
        raise InvalidField("crew_names", _("Give each a different name."))
    for name in names:
        check_length("crew_names", name, MAX_LABEL)


def _check_budget(consultation: Consultation, changes: Mapping[str, Any]) -> None:
    """Only the amounts that the kind of budget uses are kept."""
    if consultation.budget_kind == BudgetKind.BY_YEAR:
        if changes.get("budget"):
            message = _(
                "This budget differs by year. Give each year’s amount, or choose another kind of budget."
            )
            raise InvalidField("budget", message)
        consultation.budget = None
    elif changes.get("budget_by_year"):
        raise InvalidField("budget_kind", unused_years())
    else:
        consultation.budget_by_year = []
    check_money("budget", consultation.budget, least=1)
    amounts = consultation.budget_by_year = list(consultation.budget_by_year)
    if len(amounts) > MAX_YEARS:
        raise InvalidField("budget_by_year", _("Give at most %(most)s.") % {"most": MAX_YEARS})
    for amount in amounts:
        check_money("budget_by_year", amount, least=0)
    if amounts and not any(amounts):
        raise InvalidField("budget_by_year", _("Give at least one year some money, or leave them all empty."))


def unused_years() -> str:
    message = _("These amounts only count if the budget is “%(kind)s”. Choose that, or remove them.")
    return message % {"kind": BudgetKind.BY_YEAR.label}


def _check_voting(consultation: Consultation, changed: Iterable[str]) -> None:
    if consultation.language not in dict(settings.LANGUAGES):
        raise InvalidField("language", _("The site does not speak that language."))
    try:
        rule = find_rule(consultation.rule)
    except InputError as error:
        raise InvalidField("rule", str(error)) from error
    if consultation.min_ranked is not None:
        if not 1 <= consultation.min_ranked <= MAX_JOBS:
            message = _("Give a number from 1 to %(most)s, or leave it empty.") % {"most": MAX_JOBS}
            raise InvalidField("min_ranked", message)
        if rule.needs_complete_ballots:
            raise InvalidField(
                "min_ranked",
                _("The chosen rule needs complete ballots. Leave this empty, or choose another rule."),
            )
    if consultation.closes_at and {"opens_at", "closes_at"} & set(changed):
        if consultation.closes_at <= timezone.now():
            raise InvalidField("closes_at", _("That time has already passed."))
        if consultation.opens_at and consultation.closes_at <= consultation.opens_at:
            raise InvalidField("closes_at", _("Voting must end after it starts."))


def tidy_translations(owner: Consultation | Job, heading: str) -> dict[str, dict[str, str]]:
    """Without empty texts. Each is held to the length of the field that it translates."""
    tidied: dict[str, dict[str, str]] = {}
    for language, texts in owner.translations.items():
        if language not in dict(settings.LANGUAGES):
            raise InvalidField("translations", _("The site does not speak that language."))
        for field, text in texts.items():
            if field not in (heading, "description"):
                raise InvalidField("translations", _("“%(field)s” cannot be translated.") % {"field": field})
            check_length("translations", text, max_length(owner, field))
            if text := one_line(text) if field == heading else text.strip():
                tidied.setdefault(language, {})[field] = text
    return tidied


def check_money(field: str, amount: int | None, least: int) -> None:
    if amount is not None and not least <= amount <= MAX_ENTERED_MONEY:
        message = _("Give a whole amount from %(least)s to %(most)s, or leave it empty.")
        raise InvalidField(field, message % {"least": least, "most": number_in_words(MAX_ENTERED_MONEY)})


def checked_moment(field: str, moment: date, consultation: Consultation) -> date:
    """A day, or a minute on the consultation's own clock."""
    check_year(field, moment)
    if not isinstance(moment, datetime):
        return moment
    local = timezone.make_naive(moment, consultation.zone) if moment.tzinfo else moment
    return local.replace(second=0, microsecond=0)


def check_year(field: str, moment: date | None) -> None:
    if moment and not 2000 <= moment.year <= 2200:
        raise InvalidField(field, _("Give a date between the years 2000 and 2200."))


def check_length(field: str, text: str, most: int) -> None:
    if len(text) > most:
        message = _("“%(start)s…” is too long. Keep it to %(most)s characters.")
        raise InvalidField(field, message % {"start": text[:30], "most": most})


def max_length(owner: models.Model, field: str) -> int:
    return getattr(owner._meta.get_field(field), "max_length", 0)


def one_line(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _minute_of(clock: time) -> int:
    return 60 * clock.hour + clock.minute

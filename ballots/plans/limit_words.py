"""How each limit is told: as a value, to voters, and in an impossible plan."""

from datetime import date
from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from ballots.models import BudgetKind, Consultation, Job
from ballots.plans.planning import calendar_of
from collective.web.wording import date_in_words, duration_in_words, isolated, money_in_words


def amount_in_words(amount: int, consultation: Consultation) -> str:
    return money_in_words(amount, consultation.currency)


def kind_to_voters(job: Job) -> str:
    return isolated(job.crew_kind) if job.crew_kind and job.crew_kind in job.consultation.kind_names else ""


def apart_to_voters(job: Job) -> str:
    words = "; ".join(map(isolated, job.apart))
    return _("One at a time: %(words)s") % {"words": words} if words else ""


def crews_to_voters(consultation: Consultation) -> str:
    crews = consultation.crews
    if consultation.is_events:
        sentence = ngettext("Events run in %(count)s room.", "Events run in %(count)s rooms at once.", crews)
    else:
        sentence = ngettext("%(count)s crew does the work.", "%(count)s crews work at the same time.", crews)
    return sentence % {"count": crews} if crews > 1 and not consultation.crew_kinds else ""


def kinds_in_words(kinds: list[dict[str, Any]], consultation: Consultation) -> str:
    return ", ".join(f"{isolated(kind['name'])} ({kind['count']})" for kind in kinds)


def kinds_to_voters(consultation: Consultation) -> str:
    if consultation.is_events:
        sentence = _("Each event needs its own kind of room: %(kinds)s.")
    else:
        sentence = _("Each work needs its own kind of crew: %(kinds)s.")
    kinds = kinds_in_words(consultation.crew_kinds, consultation)
    return sentence % {"kinds": kinds} if kinds else ""


def crews_in_clash(consultation: Consultation, job: None) -> str:
    crews = consultation.crews
    if consultation.is_events:
        return ngettext("There is %(count)s room.", "There are %(count)s rooms.", crews) % {"count": crews}
    return ngettext("There is %(count)s crew.", "There are %(count)s crews.", crews) % {"count": crews}


def by_year_in_words(amounts: list[int], consultation: Consultation) -> str:
    words = _("%(amount)s in %(year)s")
    years = enumerate(amounts, consultation.first_payday.year)
    return "; ".join(
        words % {"amount": amount_in_words(one, consultation), "year": year} for year, one in years if one
    )


def budget_in_clash(consultation: Consultation, job: None = None) -> str:
    if not consultation.has_budget:
        return ""
    day = date_in_words(consultation.first_payday)
    if consultation.budget_kind == BudgetKind.BY_YEAR:
        amounts = by_year_in_words(consultation.budget_by_year, consultation)
        return _("The budget’s years run from %(date)s: %(amounts)s.") % {"amounts": amounts, "date": day}
    if consultation.budget_kind == BudgetKind.ONCE:
        sentence = _("The budget is %(amount)s in all, from %(date)s.")
    else:
        sentence = _("The budget is %(amount)s a year, from %(date)s.")
    return sentence % {"amount": amount_in_words(consultation.budget or 0, consultation), "date": day}


def budget_to_voters(consultation: Consultation) -> str:
    budget = budget_in_clash(consultation)
    if not budget or consultation.budget_kind == BudgetKind.ONCE:
        return budget
    return " ".join([budget, _("An item is paid for when it starts, and what is not spent carries over.")])


def end_in_clash(consultation: Consultation, job: None = None) -> str:
    day = consultation.end_date
    return _("The programme’s last day is %(date)s.") % {"date": date_in_words(day)} if day else ""


def end_to_voters(consultation: Consultation) -> str:
    last_day = end_in_clash(consultation)
    return last_day and " ".join([last_day, _("What does not fit by then is left out.")])


def seasons_in_words(pauses: list[dict[str, str]], consultation: Consultation) -> str:
    # Translators: a Django date format for a chart's axis, for "4 Jan".
    pattern = pgettext("date format", "j M")
    days = [[date.fromisoformat(f"2000-{pause[edge]}") for edge in ("starts", "ends")] for pause in pauses]
    return ", ".join(f"{date_format(first, pattern)} – {date_format(last, pattern)}" for first, last in days)


def pauses_to_voters(consultation: Consultation) -> str:
    days = seasons_in_words(consultation.pauses, consultation)
    return _("Works pause every year: %(days)s.") % {"days": days} if calendar_of(consultation).pauses else ""


def times_in_words(breaks: list[dict[str, str]], consultation: Consultation) -> str:
    return ", ".join("{starts}–{ends}".format(**period) for period in breaks)


def breaks_to_voters(consultation: Consultation) -> str:
    count = len(calendar_of(consultation).daily_breaks)
    sentence = ngettext("Daily break: %(times)s.", "Daily breaks: %(times)s.", count)
    return sentence % {"times": times_in_words(consultation.daily_breaks, consultation)} if count else ""


def changeover_to_voters(consultation: Consultation) -> str:
    length = calendar_of(consultation).changeover
    sentence = _("The changeover between events takes %(length)s.")
    return sentence % {"length": duration_in_words(length, consultation.unit)} if length else ""

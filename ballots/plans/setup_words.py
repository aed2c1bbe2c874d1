"""Settings and limits, as they are told to organizers and voters."""

from collections.abc import Iterable
from datetime import date, datetime, time
from typing import Any

from django.conf import settings
from django.utils.dates import WEEKDAYS
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from ballots.models import Consultation, Job
from ballots.plans.descriptions import DESCRIPTIONS, OF_A_CONSULTATION, OF_A_JOB, label_of
from ballots.plans.timetable import Timetable
from collective.web.wording import date_in_words, duration_in_words, isolated, moment_in_words, sums_in_words

_MOST_NAMED = 5


def limits_of(owner: Consultation | Job) -> list[str]:
    """A sentence for each limit that holds for all items, or a few words for each of one item's dates."""
    described = OF_A_JOB if isinstance(owner, Job) else OF_A_CONSULTATION
    return [words for limit in described.values() if (words := limit.to_voters(owner))]


def fit_in_words(timetable: Timetable) -> str:
    """Such as "9 of 14 works fit by the end of 2031, for €6.3 million of €6.6 million", given an end."""
    consultation, count = timetable.consultation, len(timetable.slots)
    if not (last_day := consultation.end_date):
        return ""
    if consultation.is_events:
        fit = ngettext(
            "%(count)s of %(all)s events fits %(by)s", "%(count)s of %(all)s events fit %(by)s", count
        )
    else:
        fit = ngettext(
            "%(count)s of %(all)s works fits %(by)s", "%(count)s of %(all)s works fit %(by)s", count
        )
    if (last_day.month, last_day.day) == (12, 31):
        by = _("by the end of %(year)s") % {"year": last_day.year}
    else:
        by = _("by %(date)s") % {"date": date_in_words(last_day)}
    fit %= {"count": count, "all": len(timetable.turns), "by": by}
    if not timetable.plan.prices:
        return f"{fit}."
    spent, funds = sums_in_words([timetable.spent, timetable.funds], consultation.currency)
    # Translators: "fit" is such as "9 of 14 works fit by the end of 2031".
    return _("%(fit)s, for %(spent)s of %(budget)s.") % {"fit": fit, "spent": spent, "budget": funds}


def names_in_words(names: Iterable[str]) -> str:
    """The first few, each in quotes."""
    quoted = [_("“%(name)s”") % {"name": isolated(name)} for name in names]
    return ", ".join(quoted[:_MOST_NAMED] + ["…"] * (len(quoted) > _MOST_NAMED))


def field_in_words(owner: Consultation | Job, name: str) -> str:
    """Such as "Rule: Least total delay"."""
    label = _("Can only start after") if name == "after" else label_of(owner, name)
    value = field_value(owner, name) or pgettext("a setting without a value", "none")
    return _("%(setting)s: %(value)s") % {"setting": capfirst(label), "value": value}


def field_value(owner: Consultation | Job, name: str) -> str:
    consultation = owner if isinstance(owner, Consultation) else owner.consultation
    if name == "after" and isinstance(owner, Job):
        earlier = consultation.jobs.filter(number__in=consultation.prerequisites_of(owner.number))
        return ", ".join(isolated(job.local_name) for job in earlier)
    value = getattr(owner, name)
    if value is None:
        return ""
    if name in DESCRIPTIONS and (in_words := DESCRIPTIONS[name].in_words):
        return in_words(value, consultation)
    match name:
        case "kind" | "unit" | "access" | "budget_kind":
            return str(getattr(owner, f"get_{name}_display")())
        case "rule":
            return str(consultation.scheduling_rule.title)
        case "language":
            return str(dict(settings.LANGUAGES)[value])
        case "duration":
            return duration_in_words(value, consultation.unit)
        case "opens_at" | "closes_at":
            return moment_in_words(value, consultation.time_zone)
        case "closed_weekdays":
            value = [WEEKDAYS[day] for day in value]
        case "closed_dates":
            value = [date.fromisoformat(day) for day in value]
        case "translations":
            value = [text for texts in value.values() for text in texts.values()]
    return _plain(value)


def _plain(value: Any) -> str:
    match value:
        case bool():
            return _("yes") if value else _("no")
        case date() | datetime():
            return date_in_words(value)
        case time():
            return f"{value:%H:%M}"
        case list():
            return ", ".join(map(_plain, value))
    return isolated(Truncator(str(value)).chars(300))

"""Settings and limits, as they are told to organizers and voters."""

from datetime import date, datetime, time
from typing import Any

from django.conf import settings
from django.utils.dates import WEEKDAYS
from django.utils.formats import date_format
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from ballots.models import Consultation, Job
from ballots.plans.planning import calendar_of
from collective.web.wording import date_in_words, duration_in_words, isolated, moment_in_words, money_in_words


def limits_of(job: Job) -> list[str]:
    """A few words for each of an item's dates."""
    phrases = {
        _("Fixed for %(date)s"): job.fixed_start,
        _("Not before %(date)s"): job.not_before,
        _("Must end by %(date)s"): job.must_end_by,
    }
    return [phrase % {"date": date_in_words(moment)} for phrase, moment in phrases.items() if moment]


def plan_sentences(consultation: Consultation) -> list[str]:
    """What holds for all items. There is nothing to say of one crew that never stops."""
    calendar, sentences = calendar_of(consultation), []
    if (crews := consultation.crews) > 1:
        if consultation.is_events:
            sentence = ngettext(
                "Events run in %(count)s room.", "Events run in %(count)s rooms at once.", crews
            )
        else:
            sentence = ngettext(
                "%(count)s crew does the work.", "%(count)s crews work at the same time.", crews
            )
        sentences.append(sentence % {"count": crews})
    if consultation.budget:
        sentence = _(
            "The budget is %(amount)s a year, from %(date)s. An item is paid for when it starts, and what is "
            "not spent carries over."
        )
        first_day = date_in_words(consultation.first_payday)
        sentences.append(sentence % {"amount": field_value(consultation, "budget"), "date": first_day})
    if calendar.pauses:
        sentences.append(pauses_in_words(consultation))
    if calendar.daily_breaks:
        sentence = ngettext("Daily break: %(times)s.", "Daily breaks: %(times)s.", len(calendar.daily_breaks))
        sentences.append(sentence % {"times": field_value(consultation, "daily_breaks")})
    if calendar.changeover:
        sentences.append(changeover_in_words(consultation))
    return sentences


def pauses_in_words(consultation: Consultation) -> str:
    return _("Works pause every year: %(days)s.") % {"days": field_value(consultation, "pauses")}


def changeover_in_words(consultation: Consultation) -> str:
    length = field_value(consultation, "changeover")
    return _("The changeover between events takes %(length)s.") % {"length": length}


def field_in_words(owner: Consultation | Job, name: str) -> str:
    """Such as "Rule: Least total delay"."""
    label = _("Can only start after") if name == "after" else owner._meta.get_field(name).verbose_name  # type: ignore[union-attr]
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
    match name:
        case "kind" | "unit" | "access":
            return str(getattr(owner, f"get_{name}_display")())
        case "rule":
            return str(consultation.scheduling_rule.title)
        case "language":
            return str(dict(settings.LANGUAGES)[value])
        case "duration" | "changeover":
            return duration_in_words(value, consultation.unit)
        case "price" | "budget":
            return money_in_words(value, consultation.currency)
        case "opens_at" | "closes_at":
            return moment_in_words(value, consultation.time_zone)
        case "closed_weekdays":
            value = [WEEKDAYS[day] for day in value]
        case "closed_dates":
            value = [date.fromisoformat(day) for day in value]
        case "daily_breaks":
            value = ["{starts}–{ends}".format(**period) for period in value]
        case "pauses":
            value = [f"{_day_of_year(period['starts'])} – {_day_of_year(period['ends'])}" for period in value]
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


def _day_of_year(text: str) -> str:
    # Translators: a Django date format for a chart's axis, for "4 Jan".
    return date_format(date.fromisoformat(f"2000-{text}"), pgettext("date format", "j M"))

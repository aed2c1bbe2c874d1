import re
from datetime import date
from functools import cache
from pathlib import Path

from django import template
from django.contrib.staticfiles import finders
from django.utils.html import conditional_escape
from django.utils.translation import gettext as _

from ballots.models import Job
from ballots.plans.setup_words import fit_in_words, limits_of
from ballots.plans.timetable import DatedSlot, Timetable
from collective.web.wording import date_in_words, duration_in_words, isolated, number_in_words, share_of_width
from results.charts import words
from results.charts.axis import axis_of
from results.charts.baseline import Turn, in_time_order, period_of, position_of
from results.dashboard.distribution import Band
from results.models import Result

register = template.Library()
register.filter("percent", words.percent_in_words)
register.filter("time_taken", words.time_in_words)
register.filter("named", words.named)
register.filter("names", words.names_of)
register.filter("few_names", words.names_of_few)
register.filter("mean", words.mean_in_words)
register.filter("period", period_of)
register.filter("in_time_order", in_time_order)
register.filter("voters", words.voters_in_words)
register.filter("axis", lambda timetable: axis_of(timetable))
register.filter("width", share_of_width)


@register.filter
def per_voter(total: int, result: Result) -> str:
    return words.average_in_words(total, result.voters, result.consultation.unit)


@register.filter
def burden(total: int, timetable: Timetable) -> str:
    """A sum of delays. Under an end it is a score, which has no unit."""
    return (
        number_in_words(total)
        if timetable.plan.end
        else duration_in_words(total, timetable.consultation.unit)
    )


@register.filter
def burden_per_voter(total: int, result: Result) -> str:
    return (
        words.mean_in_words(total, result.voters)
        if result.consultation.end_date
        else per_voter(total, result)
    )


@register.filter
def score(value: float) -> str:
    return number_in_words(round(value, 2), 2 if value % 1 else 0)


@register.filter
def answer(timetable: Timetable) -> str:
    if timetable.plan.end:
        return conditional_escape(fit_in_words(timetable))
    first = min(timetable.slots, key=lambda slot: (slot.start, not slot.job.fixed_start))
    last = max(reversed(timetable.slots), key=lambda slot: slot.end)
    if timetable.consultation.is_events:
        sentence = _("“%(first)s” opens the programme on %(start)s, and “%(last)s” closes it.")
    else:
        sentence = _("“%(first)s” comes first, and “%(last)s” completes the works on %(end)s.")
    dates = {
        "start": date_in_words(date.fromordinal(first.starts.toordinal())),
        "end": date_in_words(last.ends),
    }
    return words.sentence_with(sentence, first=words.named(first.job), last=words.named(last.job), **dates)


@register.filter
def nth(turn: Turn) -> str:
    return words.position_in_words(position_of(turn)) if isinstance(turn, DatedSlot) else ""


@register.filter
def limits_beside_crew(job: Job) -> list[str]:
    """Its crew's name already says the kind."""
    return [limit for limit in limits_of(job) if limit != isolated(job.crew_kind)]


@register.filter
def crew_colour(crew: int) -> int:
    """Which of the stylesheet's six it wears."""
    return (crew - 1) % 6 + 1


@register.filter
def most_voters(bands: list[Band]) -> int:
    return max(band.voters for band in bands)


@register.filter
def engine_name(engine: str) -> str:
    return {"gurobi": "Gurobi", "pulp": "PuLP"}.get(engine, engine)


@register.simple_tag
@cache
def plotly_style_ids() -> list[str]:
    """Plotly adds <style> elements, which our security policy forbids, unless it finds these ids in use."""
    script = Path(str(finders.find("plotly.min.js"))).read_bytes()
    bundled = re.findall(rb'getElementById\("([0-9a-f]{64})"\)', script)
    return ["plotly.js-style-global", *(name.decode() for name in bundled)]

import re
from datetime import datetime
from functools import cache
from pathlib import Path

from django import template
from django.contrib.staticfiles import finders

from ballots.timetable import DatedSlot
from collective.web.wording import date_in_words, number_in_words, share_of_width
from results.display import words
from results.display.axis import ticks_of
from results.display.distribution import Band
from results.models import Result

register = template.Library()
register.filter("percent", words.percent_in_words)
register.filter("shift", words.shift_in_words)
register.filter("voters", words.voters_in_words)
register.filter("ticks", ticks_of)
register.filter("width", share_of_width)


@register.filter
def per_voter(total: int, result: Result) -> str:
    return words.average_in_words(total, result.voters, result.consultation.unit)


@register.filter
def score(value: float) -> str:
    return number_in_words(round(value, 2), 2 if value % 1 else 0)


@register.filter
def ending(slot: DatedSlot) -> str:
    """Where it ends on the day that it starts, the time is enough."""
    if isinstance(slot.ends, datetime) and slot.ends.toordinal() == slot.starts.toordinal():
        return f"{slot.ends:%H:%M}"
    return date_in_words(slot.ends)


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

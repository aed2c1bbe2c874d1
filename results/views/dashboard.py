"""The tabs that show what was decided and what voters wanted."""

from typing import Any

import numpy as np
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_safe

from ballots import keys
from ballots.actions.casting import find_ballot
from ballots.views.device import Device
from results.display.charts import ballot_row, gantt, spread_chart, wishes_of
from results.display.distribution import delay_bands
from results.display.week import Week, mondays
from results.display.words import voters_in_words
from results.models import Topic
from results.privacy import shows_statistics
from results.snapshot import counted_ballots
from results.views.page import Page, result_page

_FIRST_BALLOTS = 6
_BALLOTS_PER_PAGE = 20
_BARS_PER_PAGE = 400


@require_safe
@result_page
def decided(page: Page) -> HttpResponse:
    weeks = Paginator(mondays(page.timetable), 1).get_page(page.request.GET.get("page"))
    return page.render(
        "decided",
        weeks=weeks,
        week=Week(page.timetable, weeks[0]) if weeks else None,
        own=page.own_ballot,
        embed_height=200 + 60 * len(page.timetable.jobs),
        **_ballots(page, "common", _FIRST_BALLOTS, None),
    )


@require_safe
@result_page
def voters(page: Page) -> HttpResponse:
    asked, crowd = page.request.GET, page.explanation(Topic.CROWD)
    sort = asked["sort"] if asked.get("sort") in ("best", "worst") else "common"
    return page.render(
        "voters",
        crowd=crowd,
        spread=spread_chart(page.timetable, crowd.findings["spread"]) if crowd and crowd.findings else None,
        sort=sort,
        **_ballots(page, sort, _BALLOTS_PER_PAGE, asked.get("page")),
    )


@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
@result_page
def mine(page: Page) -> HttpResponse:
    if page.request.method != "POST":
        return _own_ballot(page)
    device, typed = Device(page.request, page.consultation), page.request.POST.get("private_key", "")
    response: HttpResponse = redirect("results-mine", page.consultation.slug)
    if "forget" in page.request.POST:
        device.forget(response)
        return response
    # On the device that voted, the code that was used stands for the key.
    key = (
        keys.tidy(typed) if keys.is_key(typed) or not page.consultation.needs_code else device.key_for(typed)
    )
    ballot = find_ballot(page.consultation, key)
    if ballot is None:
        error = _("No ballot has this key. Check it against your receipt: it has 24 characters.")
        return page.render("mine", status=400, error=error, typed=typed)
    if device.is_shared:
        page.own_ballot = bytes(ballot.places)
        return _own_ballot(page)
    device.remember(response, key, "")
    device.note(response, "returned")
    return response


def _own_ballot(page: Page) -> HttpResponse:
    if page.own_ballot is None:
        return page.render("mine")
    delay = page.delay_of(page.own_ballot)
    context: dict[str, Any] = {
        "delay": delay,
        "wishes": wishes_of(page.timetable, page.own_ballot),
        "chart": gantt(page.timetable, page.own_rows()),
    }
    if shows_statistics(page.result):
        counted = counted_ballots(page.result)
        bands = delay_bands(counted, page.consultation.ballots_public)
        context |= {"bands": bands, "own_band": next(band for band in bands if band.holds(delay))}
        if page.consultation.ballots_public:
            context["worse_off"] = int(counted.counts[counted.delays > delay].sum())
            context["better_off"] = int(counted.counts[counted.delays < delay].sum())
    return page.render("mine", **context)


def _ballots(page: Page, sort: str, most: int, page_number: str | None) -> dict[str, Any]:
    """The Gantt chart: the decided schedule, the visitor's own ballot, then one page of everyone's."""
    chart = gantt(page.timetable, page.own_rows())
    if not page.consultation.ballots_public:
        return {"chart": chart}
    counted = counted_ballots(page.result)
    leading = {"common": -counted.counts, "best": counted.delays, "worst": -counted.delays}[sort]
    ranking = np.lexsort((-counted.counts, leading))
    size = min(most, _BARS_PER_PAGE // len(page.timetable.jobs))
    shown = Paginator(range(len(ranking)), size).get_page(page_number)
    for index in ranking[list(shown)]:
        label = voters_in_words(int(counted.counts[index]))
        chart.rows.append(
            ballot_row(page.timetable, counted.places[index].tobytes(), label, int(counted.delays[index]))
        )
    return {"chart": chart, "page": shown}

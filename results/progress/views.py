"""How the works are going, for everyone: a page, its history, a frame for other sites, and a feed."""

from typing import Any

from csp.decorators import csp_replace
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.http import require_safe

from ballots.access import public_consultation
from ballots.models import State
from ballots.permissions import Right, rights_of
from ballots.voting.device import Device
from collective.web.links import full_link
from collective.web.numbers import whole_number
from results.dashboard.page import public_result
from results.progress.chart import progress_chart
from results.progress.feed import progress_feed
from results.progress.overview import Line, Overview

_OWN_CHOICES = 3
_LATEST = 3


# It can hold the visitor's own choices, so nothing may keep a copy.
@never_cache
@require_safe
def progress(request: HttpRequest, slug: str) -> HttpResponse:
    if public_consultation(slug).state != State.PUBLISHED:
        return redirect("results", slug)
    overview = _overview(slug)
    own = Device(request, overview.consultation).own_ballot()
    ballot = bytes(own.places) if own else b""
    ranked = [line for line in overview.all_lines if ballot and ballot[line.job.number - 1]]
    ranked.sort(key=lambda line: ballot[line.job.number - 1])
    lines = [line for line in ranked if not line.stands_apart]
    context = _chart_context(overview, lines + [line for line in overview.lines if line not in lines]) | {
        "own": [(ballot[line.job.number - 1], line) for line in ranked[:_OWN_CHOICES]],
        "latest": overview.history()[:_LATEST],
        "embed_link": full_link(request, reverse("progress-embed", args=[slug])),
        "may_record": Right.EDIT in rights_of(request.user, overview.consultation),
    }
    return render(request, "results/progress/progress.html", context)


@require_safe
@xframe_options_exempt
@csp_replace({"frame-ancestors": ["*"]})  # type: ignore[arg-type]  # Its annotation allows no slug.
def embed(request: HttpRequest, slug: str) -> HttpResponse:
    overview = _overview(slug)
    return render(request, "results/progress/embed.html", _chart_context(overview, overview.lines))


@require_safe
def history(request: HttpRequest, slug: str) -> HttpResponse:
    overview, number = _overview(slug), whole_number(request.GET.get("item", ""))
    line = next((line for line in overview.all_lines if line.job.number == number), None)
    entries = overview.history().filter(job=line.job) if line else overview.history()
    page = Paginator(entries, 30).get_page(request.GET.get("page"))
    context = {"consultation": overview.consultation, "line": line, "page": page}
    return render(request, "results/progress/history.html", context)


@require_safe
def feed(request: HttpRequest, slug: str) -> HttpResponse:
    atom = progress_feed(_overview(slug), full_link(request, "/").rstrip("/"))
    return HttpResponse(atom.writeString("utf-8"), atom.content_type)


def _overview(slug: str) -> Overview:
    return Overview(public_result(slug))


def _chart_context(overview: Overview, lines: list[Line]) -> dict[str, Any]:
    return {
        "consultation": overview.consultation,
        "overview": overview,
        "lines": lines,
        "chart": progress_chart(lines, overview.consultation.unit),
    }

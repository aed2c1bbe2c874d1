"""The page "Check the count", and the bundle."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_safe

from ballots import keys
from ballots.models import Job
from ballots.views.access import public_consultation
from ballots.views.device import Device
from collective.formats.places import unpack_order
from results.access import visible_result
from results.models import Result
from results.recount.files import digest_of_result
from results.recount.parts import DistinctBallots, bundle_ending
from results.recount.sending import result_to_download, send_stored
from results.recount.tracking import NotCounted, track

BALLOTS_PER_PAGE = 10
LOG_ENTRIES_PER_PAGE = 20


@require_safe
def bundle(request: HttpRequest, slug: str) -> HttpResponseBase:
    result = result_to_download(request, slug)
    return send_stored(request, result, "bundle", "application/json", "bundle", bundle_ending(result))


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def check_the_count(request: HttpRequest, slug: str) -> HttpResponse:
    consultation = public_consultation(slug)
    result = visible_result(request.user, consultation)
    if result is None:
        return redirect("results", slug)
    jobs = list(consultation.jobs.all())
    context = {
        "consultation": consultation,
        "result": result,
        "digest": digest_of_result(result),
        "lot": [jobs[number - 1] for number in consultation.lot],
        "log": Paginator(consultation.log.all(), LOG_ENTRIES_PER_PAGE).get_page(request.GET.get("log")),
    } | _look_up(request, result, jobs)
    if consultation.ballots_public:
        page = Paginator(DistinctBallots(result), BALLOTS_PER_PAGE).get_page(request.GET.get("page"))
        rows = enumerate(page, page.start_index())
        context["ballots"] = page
        context["rows"] = [(row, _groups(places, jobs), count) for row, (places, count) in rows]
    return render(request, "recount/check.html", context, status=400 if "error" in context else 200)


def _look_up(request: HttpRequest, result: Result, jobs: list[Job]) -> dict[str, Any]:
    """By POST, since a tracker in an address would reach a proxy's log beside the voter's own address."""
    device = Device(request, result.consultation)
    if request.method != "POST":
        own = device.ballot()
        return {"typed": keys.grouped(own.tracker) if own else ""}
    typed = request.POST.get("tracker", "")
    try:
        tracked = track(result, typed, device.key)
    except NotCounted as error:
        return {"typed": typed, "error": error}
    return {
        "tracked": tracked,
        "tracked_order": _groups(tracked.places, jobs) if tracked.places else None,
        "tracked_page": (tracked.row - 1) // BALLOTS_PER_PAGE + 1 if tracked.row else None,
    }


def _groups(places: bytes, jobs: list[Job]) -> list[list[Job]]:
    return [[jobs[number - 1] for number in group] for group in unpack_order(places)]

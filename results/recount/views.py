"""The page "Check the count"."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from ballots import keys
from ballots.models import Job
from collective.formats.places import unpack_order
from results.dashboard.page import Page, result_page
from results.recount.files import digest_of_result
from results.recount.parts import DistinctBallots
from results.recount.tracking import NotCounted, track

BALLOTS_PER_PAGE = 10
LOG_ENTRIES_PER_PAGE = 20


@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
@result_page
def check_the_count(page: Page) -> HttpResponse:
    consultation, asked = page.consultation, page.request.GET
    jobs = page.timetable.jobs
    context = {
        "digest": digest_of_result(page.result),
        "lot": [jobs[number - 1] for number in consultation.lot],
        "log": Paginator(consultation.log.all(), LOG_ENTRIES_PER_PAGE).get_page(asked.get("log")),
    } | _look_up(page, jobs)
    if consultation.ballots_public:
        ballots = Paginator(DistinctBallots(page.result), BALLOTS_PER_PAGE).get_page(asked.get("page"))
        rows = enumerate(ballots, ballots.start_index())
        context["ballots"] = ballots
        context["rows"] = [(row, _groups(places, jobs), count) for row, (places, count) in rows]
    return page.device.save(
        page.render("results/recount/check", status=400 if "error" in context else 200, **context)
    )


def _look_up(page: Page, jobs: list[Job]) -> dict[str, Any]:
    """By POST, since a tracker in a URL would reach a proxy's log beside the voter's IP."""
    request, consultation = page.request, page.consultation
    own_key = page.device.own_key if page.own_ballot else ""
    if request.method != "POST":
        return {"typed": keys.grouped(keys.tracker_for(consultation.pk, own_key)) if own_key else ""}
    typed = request.POST.get("tracker", "")
    if page.device.is_shared:
        page.device.forget()
    try:
        tracked = track(page.result, typed, own_key)
    except NotCounted as error:
        return {"typed": typed, "error": error}
    return {
        "tracked": tracked,
        "tracked_order": _groups(tracked.places, jobs) if tracked.places else None,
        "tracked_page": (tracked.row - 1) // BALLOTS_PER_PAGE + 1 if tracked.row else None,
    }


def _groups(places: bytes, jobs: list[Job]) -> list[list[Job]]:
    return [[jobs[number - 1] for number in group] for group in unpack_order(places)]

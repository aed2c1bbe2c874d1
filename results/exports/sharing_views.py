"""The result away from its dashboard: on paper, in another site, and in a link's preview."""

from csp.decorators import csp_replace
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.http import require_safe

from collective.web.qr import qr_svg
from results.dashboard.limit_costs import limit_costs
from results.dashboard.page import Page, public_result, result_page
from results.dashboard.spending import spending_of
from results.dashboard.views import wanted_rows
from results.dashboard.week import Week, mondays
from results.exports.preview import schedule_png
from results.recount.files import digest_of_result

_MAX_PRINTED_WEEKS = 6
_MAX_PRINTED_LIMITS = 5


@require_safe
@result_page
def report(page: Page) -> HttpResponse:
    link, starts = page.link("results"), mondays(page.timetable)
    return page.render(
        "results/exports/report",
        digest=digest_of_result(page.result),
        link=link,
        qr=qr_svg(link),
        weeks=[Week(page.timetable, day) for day in starts] if len(starts) <= _MAX_PRINTED_WEEKS else [],
        spending=spending_of(page.timetable),
        wanted=wanted_rows(page),
        limits=limit_costs(page.result, page.timetable, _MAX_PRINTED_LIMITS),
    )


@require_safe
@xframe_options_exempt
@csp_replace({"frame-ancestors": ["*"]})  # type: ignore[arg-type]  # Its annotation allows no slug.
def embed(request: HttpRequest, slug: str) -> HttpResponse:
    return Page(request, public_result(slug)).render("results/exports/embed")


@require_safe
@cache_control(public=True, max_age=24 * 3600)
def picture(request: HttpRequest, slug: str) -> HttpResponse:
    return HttpResponse(schedule_png(public_result(slug).timetable()), content_type="image/png")

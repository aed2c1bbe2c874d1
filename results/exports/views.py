from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse
from django.views.decorators.http import require_safe

from collective.web.links import full_link
from results.exports import schedule
from results.recount.parts import bundle_ending
from results.recount.sending import as_download, result_to_download, send_stored

_CSV = "text/csv; charset=utf-8"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@require_safe
def schedule_ics(request: HttpRequest, slug: str) -> HttpResponseBase:
    link = full_link(request, reverse("results", args=[slug]))
    content = schedule.schedule_ics(result_to_download(request, slug), link)
    return as_download(HttpResponse(content, "text/calendar; charset=utf-8"), f"{slug}.ics")


@require_safe
def schedule_csv(request: HttpRequest, slug: str) -> HttpResponseBase:
    content = schedule.schedule_csv(result_to_download(request, slug))
    return as_download(HttpResponse(content, _CSV), f"{slug}.csv")


@require_safe
def schedule_xlsx(request: HttpRequest, slug: str) -> HttpResponseBase:
    content = schedule.schedule_xlsx(result_to_download(request, slug))
    return as_download(HttpResponse(content, _XLSX), f"{slug}.xlsx")


@require_safe
def ballots(request: HttpRequest, slug: str, file: str) -> HttpResponseBase:
    result = result_to_download(request, slug)
    if not result.consultation.ballots_public:
        raise Http404
    content_type = _CSV if file == "csv" else "text/plain; charset=utf-8"
    return send_stored(request, result, file, content_type, f"{slug}-ballots")


@require_safe
def bundle(request: HttpRequest, slug: str) -> HttpResponseBase:
    result = result_to_download(request, slug)
    return send_stored(request, result, "bundle", "application/json", "bundle", bundle_ending(result))

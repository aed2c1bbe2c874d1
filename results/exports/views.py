from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_safe

from ballots.plans.calendar import CLOCK_UNITS
from collective.recount.bundle import revision_wrapping
from collective.web.links import full_link
from results.dashboard.wanted import what_people_wanted
from results.exports import frab, ical, tables
from results.exports.text import XLSX
from results.in_force import schedule_in_force, schedule_of
from results.models import Revision
from results.programme import Programme, programme_of
from results.recount.parts import bundle_ending
from results.recount.revised import revision_parts
from results.recount.sending import as_download, result_to_download, send_stored, still_being_written

_CSV = "text/csv; charset=utf-8"


# Calendars and conference apps keep one address, so these two give the schedule that is in force.
@require_safe
def schedule_ics(request: HttpRequest, slug: str) -> HttpResponseBase:
    programme = schedule_in_force(result_to_download(request, slug))
    content = ical.schedule_ics(programme, _link_to(request, programme))
    return as_download(HttpResponse(content, "text/calendar; charset=utf-8"), f"{slug}.ics")


@require_safe
def schedule_xml(request: HttpRequest, slug: str) -> HttpResponseBase:
    result = result_to_download(request, slug)
    if not (result.consultation.is_events and result.consultation.unit in CLOCK_UNITS):
        raise Http404
    programme = schedule_in_force(result)
    content = frab.schedule_xml(programme, _link_to(request, programme))
    return as_download(HttpResponse(content, "application/xml; charset=utf-8"), f"{slug}.xml")


@require_safe
def schedule_csv(request: HttpRequest, slug: str) -> HttpResponseBase:
    content = tables.schedule_csv(programme_of(result_to_download(request, slug).timetable()))
    return as_download(HttpResponse(content, _CSV), f"{slug}.csv")


@require_safe
def schedule_xlsx(request: HttpRequest, slug: str) -> HttpResponseBase:
    result = result_to_download(request, slug)
    content = tables.schedule_xlsx(programme_of(result.timetable()), what_people_wanted(result))
    return as_download(HttpResponse(content, XLSX), f"{slug}.xlsx")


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
    return send_stored(request, result, "bundle", "application/json", "bundle", ending=bundle_ending(result))


@require_safe
def revision_csv(request: HttpRequest, slug: str, number: int) -> HttpResponseBase:
    content = tables.schedule_csv(schedule_of(_revision(request, slug, number)))
    return as_download(HttpResponse(content, _CSV), f"{slug}-revision-{number}.csv")


@require_safe
def revision_xlsx(request: HttpRequest, slug: str, number: int) -> HttpResponseBase:
    content = tables.schedule_xlsx(schedule_of(_revision(request, slug, number)))
    return as_download(HttpResponse(content, XLSX), f"{slug}-revision-{number}.xlsx")


@require_safe
def revision_bundle(request: HttpRequest, slug: str, number: int) -> HttpResponseBase:
    revision = _revision(request, slug, number)
    result, parts = revision.result, revision_parts(revision)
    if parts is None:
        return still_being_written(request, result)
    beginning, ending = revision_wrapping(parts)
    ending = bundle_ending(result) + ending
    return send_stored(request, result, "bundle", "application/json", f"revision-{number}", beginning, ending)


def _revision(request: HttpRequest, slug: str, number: int) -> Revision:
    return get_object_or_404(result_to_download(request, slug).revisions.published(), number=number)


def _link_to(request: HttpRequest, programme: Programme) -> str:
    revision, slug = programme.revision, programme.consultation.slug
    return full_link(request, revision.get_absolute_url() if revision else reverse("results", args=[slug]))

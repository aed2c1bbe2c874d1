"""The tabs for residents: what was decided, how one ballot fared, and why."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_safe

from results.charts.baseline import as_listed
from results.dashboard.ballot import BallotView
from results.dashboard.limit_costs import limit_costs
from results.dashboard.listing import Listing
from results.dashboard.page import Page, result_page
from results.dashboard.reasons import Case
from results.dashboard.spending import spending_of
from results.dashboard.spread import spread_chart
from results.dashboard.wanted import Wanted, what_people_wanted
from results.dashboard.week import Week, mondays
from results.figures.snapshot import counted_ballots
from results.models import Topic

_FIRST_GROUPS = 5


@require_safe
@result_page
def decided(page: Page) -> HttpResponse:
    weeks = Paginator(mondays(page.timetable), 1).get_page(page.request.GET.get("page"))
    listing = _listing(page)
    return page.render(
        "results/dashboard/decided",
        weeks=weeks,
        week=Week(page.timetable, weeks[0]) if weeks else None,
        spending=spending_of(page.timetable),
        wanted=wanted_rows(page),
        chart=listing and listing.show_groups(None, _FIRST_GROUPS).chart,
        embed_link=page.link("results-embed"),
        embed_height=200 + 60 * len(page.timetable.jobs),
    )


@require_safe
@result_page
def voters(page: Page) -> HttpResponse:
    listing, asked = _listing(page), page.request.GET
    sort = asked["sort"] if asked.get("sort") in ("best", "worst") else ""
    if listing:
        counted, row = listing.counted, page.chosen_number("ballot")
        if row and row <= len(counted.counts):
            ballot = BallotView(page.timetable, counted.places[row - 1].tobytes())
            chart, cast = ballot.chart(_("Wanted")), int(counted.counts[row - 1])
            return page.render("results/dashboard/ballot", "results", ballot=ballot, chart=chart, cast=cast)
        if sort:
            listing.show_all(asked.get("page"), worst_first=sort == "worst")
        elif group := listing.group_of(page.chosen_number("first")):
            listing.show_group(group, asked.get("page"))
        else:
            listing.show_groups(asked.get("page"))
    crowd = page.explanation(Topic.CROWD)
    found = crowd and crowd.findings and crowd.findings.get("ranked_spread")
    wanted = what_people_wanted(page.result, page.timetable.jobs)
    spread = spread_chart(page.timetable, found, wanted, page.result.voters) if found else None
    return page.render(
        "results/dashboard/voters", "results", listing=listing, sort=sort, wishes=crowd, spread=spread
    )


@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
@result_page
def mine(page: Page) -> HttpResponse:
    if page.request.method != "POST":
        return _own_ballot(page)
    device, typed = page.device, page.request.POST.get("private_key", "")
    if "forget" in page.request.POST:
        device.forget()
    elif not (ballot := device.open_with(typed)):
        error = _("No ballot has this key. Check it against your receipt: it has 24 characters.")
        return device.save(page.render("results/dashboard/mine", status=400, error=error, typed=typed))
    elif device.is_shared:
        page.own_ballot = BallotView(page.timetable, bytes(ballot.places))
        return device.save(_own_ballot(page))
    return device.save(redirect("results-mine", page.consultation.slug))


@require_safe
@result_page
def why(page: Page) -> HttpResponse:
    wanted = what_people_wanted(page.result, page.timetable.jobs)
    number = _asked_about(page, wanted)
    crowd, first = page.explanation(Topic.CROWD), page.explanation(Topic.FIRST, number)
    case = Case(
        page.result, page.timetable.turn(number), wanted[number - 1] if wanted else None, crowd, first
    )
    limits = limit_costs(page.result, page.timetable)
    return page.render("results/dashboard/why", case=case, limits=limits)


def wanted_rows(page: Page) -> list[tuple[int | None, Wanted]]:
    """Each with its place in the schedule, if it has one. No one ranks an item whose time is fixed."""
    wanted = what_people_wanted(page.result, page.timetable.jobs)
    return [
        (None if slot.is_left_out else position, wanted[slot.job.number - 1])
        for position, slot in enumerate(as_listed(page.timetable), 1)
        if wanted and slot.job.number not in page.timetable.plan.fixed
    ]


def _listing(page: Page) -> Listing | None:
    if not page.consultation.ballots_public:
        return None
    own = (
        (page.own_ballot, reverse("results-mine", args=[page.consultation.slug])) if page.own_ballot else None
    )
    url = reverse("results-voters", args=[page.consultation.slug])
    return Listing(page.result, page.timetable, url, own)


def _own_ballot(page: Page) -> HttpResponse:
    if (ballot := page.own_ballot) is None:
        return page.render("results/dashboard/mine")
    worse_off = None
    if page.consultation.ballots_public:
        counted = counted_ballots(page.result)
        worse_off = int(counted.counts[counted.delays > ballot.delay].sum())
    chart = ballot.chart(_("You wanted"), reverse("results-why", args=[page.consultation.slug]))
    return page.render("results/dashboard/mine", ballot=ballot, chart=chart, worse_off=worse_off)


def _asked_about(page: Page, wanted: list[Wanted]) -> int:
    """Unless one is picked, the visitor's own first choice. Or else the favourite of those that must wait."""
    number = page.chosen_number("job")
    if number and number in page.timetable.order:
        return number
    if page.own_ballot and page.own_ballot.first_choice:
        return page.own_ballot.first_choice.slot.job.number
    numbers, starts = [turn.job.number for turn in as_listed(page.timetable)], page.timetable.schedule.starts
    waiting = [number for number in numbers if starts.get(number) != 0] or numbers
    return max(waiting, key=lambda number: (wanted and wanted[number - 1].first) or 0)

"""Other rules, and the statistics of delay."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from collective.scheduling import measures
from collective.scheduling.rules import RECOMMENDED, find_rule
from results.charts.baseline import as_listed, in_time_order
from results.dashboard.comparing import Rival, duels, rivals
from results.dashboard.distribution import delay_bands, median_delay
from results.dashboard.page import Page, result_page
from results.dashboard.strips import Strips
from results.figures.blurring import blurred
from results.figures.privacy import public_counts, shows_other_schedules, shows_statistics
from results.figures.snapshot import counted_ballots
from results.models import Topic

_MAX_JOBS_IN_MATRIX = 20


@require_safe
@result_page
def rules(page: Page) -> HttpResponse:
    topics = [Topic.CROWD, Topic.RULE, Topic.EQUAL_DURATIONS]
    explanations = list(page.result.explanations.filter(topic__in=topics))
    awaited = next((one for one in explanations if one.pending and not one.findings), None)
    if awaited or not explanations or not (crowd := explanations[0].findings):
        return page.render("results/dashboard/rules", "recount", awaited=awaited)
    listed = rivals(page.result, crowd["official"], explanations[1:])
    withheld = not all(shows_other_schedules(page.result, find_rule(rule)) for rule in RECOMMENDED)
    context: dict[str, Any] = {"rivals": listed, "withholds_rules": withheld} | _side_by_side(page, listed)
    if len(page.timetable.jobs) <= _MAX_JOBS_IN_MATRIX:
        context["matrix"] = [duels(page.result, crowd["pairs"], turn) for turn in as_listed(page.timetable)]
    return page.render("results/dashboard/rules", "recount", **context)


@require_safe
@result_page
def fairness(page: Page) -> HttpResponse:
    stability, positions = page.explanation(Topic.STABILITY), []
    if stability and (found := stability.findings):
        names = "done" if page.timetable.plan.end else "kept", "earliest", "latest"
        positions = [
            (turn, *(found[name][turn.job.number - 1] for name in names))
            for turn in as_listed(page.timetable)
        ]
    figures = _delays(page) | _picks(page)
    return page.render(
        "results/dashboard/fairness", "recount", stability=stability, positions=positions, **figures
    )


def _side_by_side(page: Page, listed: list[Rival]) -> dict[str, Any]:
    decided = page.timetable
    strips, others = Strips(decided, listed[0].title, _("Official")), []
    for rival in listed[1:]:
        if rival.findings:
            timetable = decided.reordered(rival.findings["order"])
            same = _("Same schedule") if timetable.schedule.starts == decided.schedule.starts else ""
            strips.add_schedule(timetable, rival.title, same if rival.findings["proven"] else _("Not proven"))
            others += [timetable] if rival.topic == Topic.RULE else []
    firsts = [next((slot.job for slot in in_time_order(one)), None) for one in (decided, *others)]
    return {
        "chart": strips.chart(),
        "compared": len(others),
        "agreeing": sum(other.schedule.starts == decided.schedule.starts for other in others),
        "same_start": len(set(firsts)) == 1 and firsts[0],
    }


def _picks(page: Page) -> dict[str, Any]:
    crowd = page.explanation(Topic.CROWD) if page.timetable.plan.end else None
    if not (crowd and crowd.findings):
        return {"crowd": crowd}
    picks, voters = crowd.findings["picks"], page.result.voters
    sides = public_counts(page.consultation, voters, picks["served"], voters - picks["served"])
    return {"picks": picks, "served": sides[0] if sides else None}


def _delays(page: Page) -> dict[str, Any]:
    if not shows_statistics(page.result):
        return {}
    counted, public = counted_ballots(page.result), page.consultation.ballots_public
    delays, voters = counted.by_delay if public else blurred(*counted.by_delay)
    bands = delay_bands(counted, public)
    own = page.own_ballot.delay if page.own_ballot else None
    return {
        "bands": bands,
        "total": int(delays @ voters),
        "median": median_delay(counted),
        "worst": int(delays[-1]) if public else None,
        "gini": round(measures.gini(delays, voters), 2),
        "own_delay": own,
        "own_band": own is not None and next(band for band in bands if band.holds(own)),
    }

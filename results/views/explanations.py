"""The tabs that explain the result, from what the worker found."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from ballots.timetable import DatedSlot
from collective.scheduling import measures
from results.display.charts import gantt, schedule_row
from results.display.comparing import Change, duels, rivals
from results.display.distribution import delay_bands, median_delay
from results.models import Topic
from results.privacy import shows_statistics, singles_out
from results.snapshot import counted_ballots
from results.views.page import Page, result_page

_MAX_JOBS_IN_MATRIX = 20


@require_safe
@result_page
def why(page: Page) -> HttpResponse:
    crowd = page.explanation(Topic.CROWD)
    if not (crowd and crowd.findings):
        return page.render("why", crowd=crowd)
    timetable, pairs = page.timetable, crowd.findings["pairs"]
    firsts = [None if singles_out(page.consultation, count) else count for count in crowd.findings["firsts"]]
    chosen = _chosen_slot(page, firsts)
    context: dict[str, Any] = {
        "crowd": crowd,
        "chosen": chosen,
        "firsts": firsts[chosen.job.number - 1],
        "duels": [duel for duel in duels(timetable, pairs, chosen) if duel.other != chosen],
        "first": (first := page.explanation(Topic.FIRST, chosen.job.number)),
    }
    if len(timetable.slots) <= _MAX_JOBS_IN_MATRIX:
        context["matrix"] = [duels(timetable, pairs, slot) for slot in timetable.slots]
    if first and first.findings:
        context |= _starting_with(page, chosen, first.findings, crowd.findings["official"])
    return page.render("why", **context)


@require_safe
@result_page
def rules(page: Page) -> HttpResponse:
    context = compared_rules(page)
    if "rivals" in context:
        official, *others = (rival for rival in context["rivals"] if rival.findings)
        rows = [
            schedule_row(
                page.timetable.reordered(rival.findings["order"]), rival.title, _note(page, rival.findings)
            )
            for rival in others
        ]
        orders = [rival.findings["order"] for rival in others if rival.topic == Topic.RULE]
        context |= {
            "chart": gantt(page.timetable, rows, official.title, _("Official")),
            "compared": len(orders),
            "agreeing": orders.count(page.timetable.order),
            "same_start": all(order[0] == page.timetable.order[0] for order in orders),
        }
    return page.render("rules", **context)


@require_safe
@result_page
def fairness(page: Page) -> HttpResponse:
    stability, places = page.explanation(Topic.STABILITY), []
    if stability and (found := stability.findings):
        places = [
            (slot, *(found[name][slot.job.number - 1] for name in ("kept", "earliest", "latest")))
            for slot in page.timetable.slots
        ]
    return page.render("fairness", stability=stability, places=places, **delay_figures(page))


def compared_rules(page: Page) -> dict[str, Any]:
    """`rivals` once all are worked out, and until then the explanation to wait for."""
    explanations = list(
        page.result.explanations.filter(topic__in=[Topic.CROWD, Topic.RULE, Topic.EQUAL_DURATIONS])
    )
    if not explanations:
        return {}
    crowd, *others = explanations
    if crowd.findings is None or any(explanation.pending for explanation in others):
        return {"awaited": next((explanation for explanation in explanations if explanation.pending), crowd)}
    return {"rivals": rivals(page.result, crowd.findings["official"], others)}


def delay_figures(page: Page) -> dict[str, Any]:
    if not shows_statistics(page.result):
        return {}
    counted, public = counted_ballots(page.result), page.consultation.ballots_public
    delays, voters = counted.by_delay
    return {
        "bands": delay_bands(counted, public),
        "total": int(delays @ voters),
        "median": median_delay(counted),
        "worst": int(delays[-1]) if public else None,
        "gini": round(measures.gini(delays, voters), 2),
    }


def _chosen_slot(page: Page, firsts: list[int | None]) -> DatedSlot:
    """Unless one is picked: the job that most voters put first, of those that do not come first."""
    number = page.chosen_number("job")
    if number in page.timetable.order:
        return page.timetable.slot(number)
    return max(page.timetable.slots[1:], key=lambda slot: firsts[slot.job.number - 1] or 0)


def _starting_with(
    page: Page, chosen: DatedSlot, found: dict[str, Any], official: dict[str, Any]
) -> dict[str, Any]:
    timetable = page.timetable.reordered(found["order"])
    moved = timetable.slot(chosen.job.number)
    label = _("If it came first") if moved.place == 1 else _("If it came as early as it can")
    sides = (
        [] if singles_out(page.consultation, found["gain"], found["lose"]) else [found["gain"], found["lose"]]
    )
    context = {
        "moved": moved,
        "sooner": chosen.end - moved.end,
        "needs": [slot.job for slot in timetable.slots[: moved.place - 1]],
        "change": Change(page.result.voters, found["total"] - official["total"], *sides),
        "chart": gantt(page.timetable, [schedule_row(timetable, label)]),
    }
    if found["score"] is not None:
        context["worse_by"] = found["score"] - official["score"]
    return context


def _note(page: Page, found: dict[str, Any]) -> str:
    if not found["proven"]:
        return _("Not proven")
    return _("Same order") if found["order"] == page.timetable.order else ""

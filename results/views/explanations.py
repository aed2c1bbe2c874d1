"""The tabs that explain the result, from what the worker found."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from collective.scheduling import measures
from results.display.charts import gantt, schedule_row
from results.display.comparing import Change, duels, rivals
from results.display.distribution import delay_bands, median_delay
from results.display.plan import Slot
from results.models import Topic
from results.privacy import shows_statistics, singles_out
from results.snapshot import counted_ballots
from results.views.page import Page, result_page

_MOST_JOBS_IN_MATRIX = 20


@require_safe
@result_page
def why(page: Page) -> HttpResponse:
    crowd = page.extra(Topic.CROWD)
    if not (crowd and crowd.findings):
        return page.render("why", crowd=crowd)
    plan, pairs = page.plan, crowd.findings["pairs"]
    firsts = [None if singles_out(page.consultation, count) else count for count in crowd.findings["firsts"]]
    chosen = _chosen_slot(page, firsts)
    context: dict[str, Any] = {
        "crowd": crowd,
        "chosen": chosen,
        "firsts": firsts[chosen.job.number - 1],
        "duels": [duel for duel in duels(plan, pairs, chosen) if duel.other != chosen],
        "first": (first := page.extra(Topic.FIRST, chosen.job.number)),
    }
    if len(plan.slots) <= _MOST_JOBS_IN_MATRIX:
        context["matrix"] = [duels(plan, pairs, slot) for slot in plan.slots]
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
                page.plan.reordered(rival.findings["order"]), rival.title, _note(page, rival.findings)
            )
            for rival in others
        ]
        orders = [rival.findings["order"] for rival in others if rival.topic == Topic.RULE]
        context |= {
            "chart": gantt(page.plan, rows, official.title, _("Official")),
            "compared": len(orders),
            "agreeing": orders.count(page.plan.order),
            "same_start": all(order[0] == page.plan.order[0] for order in orders),
        }
    return page.render("rules", **context)


@require_safe
@result_page
def fairness(page: Page) -> HttpResponse:
    firmness, places = page.extra(Topic.FIRMNESS), []
    if firmness and (found := firmness.findings):
        places = [
            (slot, *(found[name][slot.job.number - 1] for name in ("kept", "earliest", "latest")))
            for slot in page.plan.slots
        ]
    return page.render("fairness", firmness=firmness, places=places, **delay_figures(page))


def compared_rules(page: Page) -> dict[str, Any]:
    """`rivals` once all are worked out, and until then the extra to wait for."""
    extras = list(page.result.extras.filter(topic__in=[Topic.CROWD, Topic.RULE, Topic.EQUAL_DURATIONS]))
    if not extras:
        return {}
    crowd, *others = extras
    if crowd.findings is None or any(extra.pending for extra in others):
        return {"awaited": next((extra for extra in extras if extra.pending), crowd)}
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


def _chosen_slot(page: Page, firsts: list[int | None]) -> Slot:
    """Unless one is picked: the job that most voters put first, of those that do not come first."""
    number = page.chosen_number("job")
    if number in page.plan.order:
        return page.plan.slot(number)
    return max(page.plan.slots[1:], key=lambda slot: firsts[slot.job.number - 1] or 0)


def _starting_with(
    page: Page, chosen: Slot, found: dict[str, Any], official: dict[str, Any]
) -> dict[str, Any]:
    plan = page.plan.reordered(found["order"])
    moved = plan.slot(chosen.job.number)
    label = _("If it came first") if moved.place == 1 else _("If it came as early as it can")
    sides = (
        [] if singles_out(page.consultation, found["gain"], found["lose"]) else [found["gain"], found["lose"]]
    )
    context = {
        "moved": moved,
        "sooner": chosen.end - moved.end,
        "needs": [slot.job for slot in plan.slots[: moved.place - 1]],
        "change": Change(page.result.voters, found["total"] - official["total"], *sides),
        "chart": gantt(page.plan, [schedule_row(plan, label)]),
    }
    if found["score"] is not None:
        context["worse_by"] = found["score"] - official["score"]
    return context


def _note(page: Page, found: dict[str, Any]) -> str:
    if not found["proven"]:
        return _("Not proven")
    return _("Same order") if found["order"] == page.plan.order else ""

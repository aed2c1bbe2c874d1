"""Computing the official result. Only the worker calls this."""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from ballots import log
from ballots.locking import locked
from ballots.models import Consultation, State
from ballots.voting.reading import distinct_ballots, profile_of
from collective.background.leases import lease
from collective.errors import InputError
from collective.scheduling import Outcome, Profile, solve
from collective.scheduling.confirm import Confirmation, Reason, confirm
from results.explanations.work import order_explanations
from results.figures import snapshot
from results.figures.delays import delays_of
from results.models import COUNTING, CountStage, Result
from results.models.result import Count
from results.recount.parts import parts_to_freeze

logger = logging.getLogger(__name__)
AnyCount = TypeVar("AnyCount", bound=Count)

# With reading and storing a million ballots, these stay within a minute.
SOLVING_SECONDS = 28
CONFIRMING_SECONDS = 14


def tally(result_id: UUID) -> None:
    run_count(Result.objects.filter(pk=result_id), _count)


def run_count(row: QuerySet[AnyCount], count: Callable[[AnyCount, QuerySet[AnyCount]], None]) -> None:
    """`count` writes through the query set that it is given. If that matches nothing, it is not wanted."""
    with lease(row.filter(stage__in=COUNTING)) as held:
        if held is None or (counted := held.first()) is None:
            return
        if counted.is_out_of_attempts:
            held.update(stage=CountStage.FAILED)
            return
        held.update(stage=CountStage.READING)
        try:
            count(counted, held)
        except InputError as refusal:
            logger.warning("The %s could not be counted: %s", counted, refusal)
            held.update(stage=CountStage.REFUSED)


def solve_and_confirm(
    profile: Profile, rule: str, start: list[int], held: QuerySet[AnyCount]
) -> dict[str, Any] | None:
    """The count's fields, or None if it is no longer wanted. `start` keeps the plan, or is empty."""
    if not held.update(stage=CountStage.SOLVING):
        return None
    outcome = solve(profile, rule, "auto", SOLVING_SECONDS, start or None)
    if not held.update(stage=CountStage.CONFIRMING):
        return None
    return _best_of(outcome, confirm(profile, outcome, CONFIRMING_SECONDS)) | {"voters": profile.voters}


def mark_published(consultation: Consultation) -> None:
    consultation.state, consultation.published_at = State.PUBLISHED, timezone.now()
    consultation.save(update_fields=["state", "published_at"])


def _count(result: Result, held: QuerySet[Result]) -> None:
    started, consultation = time.monotonic(), result.consultation
    places, counts = distinct_ballots(consultation)
    if not len(counts):
        held.update(stage=CountStage.NO_BALLOTS)
        return
    result.freeze_limits()
    profile = profile_of(consultation, result.jobs(), places, counts)
    if (found := solve_and_confirm(profile, consultation.rule, consultation.allowed_order, held)) is None:
        return
    for name, value in found.items():
        setattr(result, name, value)
    counted = snapshot.Counted(places, counts, delays_of(result.timetable(), places))
    found |= {
        "frozen_parts": parts_to_freeze(result, profile, counted),
        "frozen_limits": result.frozen_limits,
    }
    with locked(consultation):
        if held.update(stage=CountStage.READY, seconds=time.monotonic() - started, **found):
            result = held.get()
            snapshot.keep(result, counted)
            order_explanations(result)
            if result.publishes_itself and not result.is_disputed:
                mark_published(consultation)
                log.record(consultation, None, "published")


def _best_of(outcome: Outcome, check: Confirmation) -> dict[str, Any]:
    """The result's fields. An unproven outcome takes the model's better schedule, bound or proof."""
    kept = ("order", "objective", "bound", "status", "tie_break_exact", "engine")
    found = {name: value for name, value in asdict(outcome).items() if name in kept}
    if check.reason == Reason.IMPROVED:
        found |= {"order": check.order, "objective": check.objective, "engine": check.engine}
    if outcome.status == "feasible" and check.reason in (Reason.IMPROVED, Reason.PROVEN, Reason.UNFINISHED):
        bounds = [bound for bound in (outcome.bound, check.bound) if bound is not None]
        found["bound"] = max(bounds, default=None)
        if check.reason == Reason.PROVEN or (bounds and found["bound"] >= found["objective"]):
            found |= {"status": "optimal", "bound": found["objective"]}
    if found["bound"] is not None and not math.isfinite(found["bound"]):
        found["bound"] = None
    return found | {"confirmation": check.reason.value, "confirmation_engine": check.engine}

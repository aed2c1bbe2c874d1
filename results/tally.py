"""Computing the official result. Only the worker calls this."""

import logging
import math
import time
from dataclasses import asdict
from typing import Any
from uuid import UUID

import numpy as np
from django.db.models import QuerySet
from django.utils import timezone

from ballots import log
from ballots.actions.locking import locked
from ballots.models import Consultation, State
from ballots.reading import distinct_ballots, profile_of
from collective.background.leases import lease
from collective.errors import InputError
from collective.scheduling import Outcome, solve
from collective.scheduling.confirm import Confirmation, Reason, confirm
from results import snapshot
from results.delays import delays_under
from results.explanations.work import order_explanations
from results.models import COUNTING, CountStage, Result
from results.recount.parts import parts_to_freeze

logger = logging.getLogger(__name__)

# With reading and storing a million ballots, these stay within a minute.
SOLVING_SECONDS = 28
CONFIRMING_SECONDS = 14


def tally(result_id: UUID) -> None:
    with lease(Result.objects.filter(pk=result_id, stage__in=COUNTING)) as held:
        if held is None or (result := held.select_related("consultation").first()) is None:
            return
        if result.is_out_of_attempts:
            held.update(stage=CountStage.FAILED)
            return
        held.update(stage=CountStage.READING)
        try:
            _count(result, held)
        except InputError as refusal:
            logger.warning("%s could not be counted: %s", result.consultation.slug, refusal)
            held.update(stage=CountStage.REFUSED)


def mark_published(consultation: Consultation) -> None:
    consultation.state, consultation.published_at = State.PUBLISHED, timezone.now()
    consultation.save(update_fields=["state", "published_at"])


def _count(result: Result, held: QuerySet[Result]) -> None:
    """A write through `held` that matches nothing means that this tally is no longer wanted."""
    started, consultation = time.monotonic(), result.consultation
    places, counts = distinct_ballots(consultation)
    if not held.update(stage=CountStage.SOLVING if len(counts) else CountStage.NO_BALLOTS) or not len(counts):
        return
    profile = profile_of(consultation, places, counts)
    outcome = solve(profile, consultation.rule, "auto", SOLVING_SECONDS)
    if not held.update(stage=CountStage.CONFIRMING):
        return
    found = _best_of(outcome, confirm(profile, outcome, CONFIRMING_SECONDS))
    durations = np.array(consultation.jobs.values_list("duration", flat=True))
    counted = snapshot.Counted(places, counts, delays_under(places, durations, found["order"]))
    with locked(consultation):
        found["frozen_parts"] = parts_to_freeze(consultation)
        if held.update(
            stage=CountStage.READY, voters=profile.voters, seconds=time.monotonic() - started, **found
        ):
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

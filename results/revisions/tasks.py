"""Counting a revision, as the official result is counted. Only the worker does."""

import time
from typing import Any
from uuid import UUID

import numpy as np
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone, translation

from ballots import log
from ballots.locking import locked
from ballots.plans.clash_words import clash_in_words
from collective.background.leases import UNCLAIMED
from collective.background.queues import urgent
from collective.errors import InputError
from collective.recount.remainder import cost_to_voters, remaining_profile
from collective.scheduling import Profile
from collective.scheduling.clashes import ImpossiblePlan
from results.counting.tally import run_count, solve_and_confirm
from results.figures.blurring import blurred_sum
from results.figures.privacy import MIN_CROWD, public_counts, singles_out
from results.figures.snapshot import counted_ballots
from results.models import COUNTING, CountStage, Revision
from results.recount.revised import parts_to_freeze
from results.work_left import WorkLeft


@urgent.task(due=lambda: Revision.objects.filter(UNCLAIMED, stage__in=COUNTING))
def count_revision(revision_id: UUID) -> None:
    run_count(Revision.objects.filter(pk=revision_id), _count)


def mark_published(revision: Revision, by: User | None) -> None:
    """The caller holds the consultation's lock."""
    revision.number, revision.published_at = revision.follows + 1, timezone.now()
    revision.frozen_parts = parts_to_freeze(revision)
    revision.save(update_fields=["number", "reason", "published_at", "frozen_parts"])
    action = "council-order-published" if revision.is_councils else "revision-published"
    log.record(revision.consultation, by, action, number=revision.number)


def _count(revision: Revision, held: QuerySet[Revision]) -> None:
    started, work = time.monotonic(), WorkLeft(revision)
    consultation, planned, counted = revision.consultation, work.planned, counted_ballots(revision.result)
    with translation.override(revision.language):
        try:
            profile = remaining_profile(
                counted.places,
                counted.counts,
                consultation.lot,
                planned.durations,
                planned.before,
                planned.plan,
            )
            if profile is None or _singles_out(revision, profile):
                held.update(stage=CountStage.NO_BALLOTS)
                return
            found = solve_and_confirm(profile, consultation.rule, revision.council_order, held)
        except InputError as error:
            held.update(stage=CountStage.REFUSED, refusal=_in_words(error, work))
            return
    if found is None:
        return
    found["cost"] = _public_cost(revision, profile, found["order"]) if revision.is_councils else None
    with locked(consultation):
        if held.update(stage=CountStage.READY, seconds=time.monotonic() - started, **found):
            revision = held.get()
            if revision.publishes_itself and not revision.is_disputed:
                mark_published(revision, None)


def _singles_out(revision: Revision, profile: Profile) -> bool:
    """Striking items can leave the ballots of a few, whose order the schedule would then be."""
    return profile.voters < revision.result.voters and singles_out(revision.consultation, profile.voters)


def _in_words(error: InputError, work: WorkLeft) -> str:
    if isinstance(error, ImpossiblePlan):
        return clash_in_words(work.consultation, work.jobs, error.limits)
    return str(error)


def _public_cost(revision: Revision, profile: Profile, rules_order: list[int]) -> dict[str, Any] | None:
    consultation = revision.consultation
    if not consultation.ballots_public and profile.voters < MIN_CROWD:
        return None
    add_up = np.dot if consultation.ballots_public else blurred_sum
    cost = cost_to_voters(profile, revision.council_order, rules_order, add_up)
    groups = public_counts(consultation, profile.voters, cost["worse_off"], cost["better_off"])
    # The averages would give away the size of a group that is withheld.
    return cost | {"worse_off": groups[0], "better_off": groups[1]} if groups else None

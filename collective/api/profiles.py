"""Schedules for posted profiles: taken in by the web process, solved by the worker."""

import math
from dataclasses import asdict
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone, translation

from collective.accounts.permissions import require_organizer
from collective.api.models import PostedProfile, SolveStage
from collective.background.leases import UNCLAIMED, lease
from collective.background.queues import deferred
from collective.errors import InputError, TooManyAttempts
from collective.scheduling import Plan, Profile, solve
from collective.scheduling.rules import find_rule

MAX_SECONDS = 60
MAX_UNSOLVED = 5
KEPT_FOR = timedelta(days=1)


def post_profile(by: User, question: dict[str, Any]) -> PostedProfile:
    """`question` has durations, ballots, before, rule, engine and time_limit, and may have counts, plan."""
    require_organizer(by)
    rule, profile = find_rule(question["rule"]), _profile(question)
    if refusal := rule.refusal(profile.plan, profile.before):
        raise InputError(refusal)
    with transaction.atomic():
        # Parallel requests take turns here, so that they cannot all slip under the limit.
        User.objects.select_for_update(no_key=True).get(pk=by.pk)
        if by.posted_profiles.filter(stage=SolveStage.SOLVING).count() >= MAX_UNSOLVED:
            raise TooManyAttempts(
                f"{MAX_UNSOLVED} of your profiles are not solved yet. Wait for one of them."
            )
        return by.posted_profiles.create(question=question, language=translation.get_language() or "en")


@deferred.task()
def solve_posted(posted_id: UUID) -> None:
    with lease(PostedProfile.objects.filter(pk=posted_id, stage=SolveStage.SOLVING)) as held:
        if held is None or (posted := held.first()) is None or posted.question is None:
            return
        try:
            if posted.is_out_of_attempts:
                raise InputError("The worker stopped twice while solving this. Try another engine.")
            with translation.override(posted.language):
                answer = {"stage": SolveStage.READY, "outcome": _outcome(posted.question)}
        except InputError as refusal:
            answer = {"stage": SolveStage.FAILED, "detail": str(refusal)}
        held.update(question=None, **answer)


def _outcome(question: dict[str, Any]) -> dict[str, Any]:
    profile = _profile(question)
    outcome = solve(profile, question["rule"], question["engine"], question["time_limit"])
    bound = outcome.bound if outcome.bound is not None and math.isfinite(outcome.bound) else None
    return asdict(outcome) | {"bound": bound, "voters": profile.voters}


def _profile(question: dict[str, Any]) -> Profile:
    durations = dict(enumerate(question["durations"], 1))
    plan = Plan.from_json(question.get("plan", {}))
    return Profile(durations, question["ballots"], question.get("counts"), question["before"], plan)


def tend_posted_profiles() -> None:
    old = PostedProfile.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    if old.exists():
        old.delete()
    unsolved = PostedProfile.objects.filter(UNCLAIMED, stage=SolveStage.SOLVING).order_by("created_at")
    for posted_id in unsolved.values_list("pk", flat=True):
        solve_posted(posted_id)

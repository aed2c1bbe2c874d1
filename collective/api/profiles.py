"""Schedules for posted profiles: taken in by the web process, solved by the worker."""

import math
from dataclasses import asdict
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils import translation

from ballots.errors import TooManyAttempts
from ballots.permissions import require_organizer
from collective.api.models import PostedProfile, Progress
from collective.background import lease
from collective.errors import InputError
from collective.scheduling import Profile, solve
from collective.scheduling.rules import find_rule

MOST_SECONDS = 60
MOST_UNSOLVED = 5
KEPT_FOR = timedelta(days=1)
ATTEMPTS = 2


def post_profile(by: User, question: dict[str, Any]) -> PostedProfile:
    """`question` holds durations, ballots, before, rule, engine and time_limit, and may hold counts."""
    require_organizer(by)
    find_rule(question["rule"])
    _profile(question)
    with transaction.atomic():
        # Parallel requests take turns here, so that they cannot all slip under the limit.
        User.objects.select_for_update(no_key=True).get(pk=by.pk)
        if by.posted_profiles.filter(stage=Progress.SOLVING).count() >= MOST_UNSOLVED:
            raise TooManyAttempts(
                f"{MOST_UNSOLVED} of your profiles are not solved yet. Wait for one of them."
            )
        return by.posted_profiles.create(question=question, language=translation.get_language() or "en")


def solve_posted(posted_id: UUID) -> None:
    with lease(PostedProfile.objects.filter(pk=posted_id, stage=Progress.SOLVING)) as held:
        if held is None or (posted := held.first()) is None or posted.question is None:
            return
        # Attempts are counted first, because a solve that kills its worker cannot count itself.
        held.update(attempts=F("attempts") + 1)
        try:
            if posted.attempts >= ATTEMPTS:
                raise InputError("The worker stopped twice while solving this. Try another engine.")
            with translation.override(posted.language):
                answer = {"stage": Progress.READY, "outcome": _outcome(posted.question)}
        except InputError as refusal:
            answer = {"stage": Progress.FAILED, "detail": str(refusal)}
        held.update(question=None, **answer)


def _outcome(question: dict[str, Any]) -> dict[str, Any]:
    profile = _profile(question)
    outcome = solve(profile, question["rule"], question["engine"], question["time_limit"])
    bound = outcome.bound if outcome.bound is not None and math.isfinite(outcome.bound) else None
    return asdict(outcome) | {"bound": bound, "voters": profile.voters}


def _profile(question: dict[str, Any]) -> Profile:
    durations = dict(enumerate(question["durations"], 1))
    return Profile(durations, question["ballots"], question.get("counts"), question["before"])

"""Works out what each kind of explanation finds."""

import time
from functools import cached_property
from typing import Any

import numpy as np

from ballots.reading import profile_of
from collective.scheduling import Profile, measures, solve
from collective.scheduling.costs import objective
from results.explanations.crowd import crowd_findings
from results.models import Explanation, Result, Topic
from results.snapshot import counted_ballots

Findings = dict[str, Any]

# The budget for one result comes to about two minutes.
SECONDS_PER_SCHEDULE = 5.0
SECONDS_FOR_ALL_FIRSTS = 60.0
SECONDS_FOR_RESAMPLES = 30.0
SECONDS_PER_RESAMPLE = 1.0
RESAMPLES = 100
MIN_RESAMPLES = 10
SEED = 2018


class Explainer:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.rule = result.consultation.scheduling_rule

    @cached_property
    def profile(self) -> Profile:
        counted = counted_ballots(self.result)
        return profile_of(self.result.consultation, counted.places, counted.counts)

    def findings(self, explanation: Explanation) -> Findings | None:
        match Topic(explanation.topic):
            case Topic.CROWD:
                official = self._judged(self.result.order, self.result.status != "feasible")
                crowd = crowd_findings(self.profile, self.result.consultation.ballots_public)
                return crowd | {"official": official}
            case Topic.RULE:
                return self._judged(*_solved(self.profile, explanation.subject, SECONDS_PER_SCHEDULE))
            case Topic.EQUAL_DURATIONS:
                equal = self.profile.replace(durations=dict.fromkeys(self.profile.jobs, 1))
                return self._judged(*_solved(equal, self.rule.id, SECONDS_PER_SCHEDULE))
            case Topic.FIRST:
                return self._starting_with(int(explanation.subject))
            case Topic.STABILITY:
                return self._stability()
            case Topic.DURATION:
                number, duration = map(int, explanation.subject.split(":"))
                changed = self.profile.replace(durations={number: duration})
                order, proven = _solved(changed, self.rule.id, SECONDS_PER_SCHEDULE)
                return {"order": order, "proven": proven}

    def _starting_with(self, number: int) -> Findings:
        """Only the job's prerequisites may come before it."""
        profile = self.profile
        needed = profile.precedes[:, profile.jobs.index(number)]
        if self.result.order.index(number) == needed.sum():
            return self._judged(self.result.order, self.result.status != "feasible")
        later = [job for job, first in zip(profile.jobs, needed, strict=True) if not first and job != number]
        forced = profile.replace(before=[*profile.before, *((number, job) for job in later)])
        seconds = min(SECONDS_PER_SCHEDULE, SECONDS_FOR_ALL_FIRSTS / len(profile.jobs))
        return self._judged(*_solved(forced, self.rule.id, seconds))

    def _judged(self, order: list[int], proven: bool) -> Findings:
        profile, counts = self.profile, self.profile.counts
        delays = measures.voter_costs(profile, order)
        # A maximum is one voter's own figure, and a norm comes close to one.
        public = self.result.consultation.ballots_public
        scored = self.rule.optimal and (public or self.rule.aggregation == "sum")
        return {
            "order": order,
            "proven": proven,
            "score": objective(profile, self.rule, profile.indices(order)) if scored else None,
            "total": int(delays @ counts),
            "worst": int(delays.max()) if public else None,
            "gini": measures.gini(delays, counts),
            "violations": len(measures.condorcet_violations(profile, order)),
            "gain": int(counts[delays < self._official_delays].sum()),
            "lose": int(counts[delays > self._official_delays].sum()),
        }

    @cached_property
    def _official_delays(self) -> np.ndarray:
        return measures.voter_costs(self.profile, self.result.order)

    def _stability(self) -> Findings | None:
        """Counts again and again, each time with as many ballots drawn at random from those cast."""
        profile, chance = self.profile, np.random.default_rng(SEED)
        orders: list[list[int]] = []
        unproven, deadline = 0, time.monotonic() + SECONDS_FOR_RESAMPLES
        while len(orders) < RESAMPLES and time.monotonic() < deadline:
            drawn = chance.multinomial(profile.voters, profile.counts / profile.voters)
            order, proven = _solved(profile.replace(counts=drawn), self.rule.id, SECONDS_PER_RESAMPLE)
            orders.append(order)
            unproven += not proven
        if len(orders) < MIN_RESAMPLES:
            return None
        places, official = np.argsort(orders, axis=1) + 1, np.argsort(self.result.order) + 1
        return {
            "rounds": len(orders),
            "unproven": unproven,
            "same": orders.count(self.result.order),
            "kept": (places == official).sum(axis=0).tolist(),
            "earliest": places.min(axis=0).tolist(),
            "latest": places.max(axis=0).tolist(),
        }


def _solved(profile: Profile, rule: str, seconds: float) -> tuple[list[int], bool]:
    outcome = solve(profile, rule, "search", seconds)
    return outcome.order, outcome.status != "feasible"

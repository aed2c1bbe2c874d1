"""Works out what each kind of explanation finds."""

import math
import time
from collections.abc import Container
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ballots.models import Job
from ballots.voting.reading import profile_of
from collective.errors import InputError
from collective.scheduling import Plan, Profile, measures, solve
from collective.scheduling.clashes import ImpossiblePlan, LimitKind
from collective.scheduling.costs import clearly_below, objective
from results.explanations.crowd import crowd_findings
from results.explanations.relaxing import lifted, limits_of
from results.figures.blurring import blurred, blurred_sum
from results.figures.privacy import hides_winner
from results.figures.snapshot import counted_ballots
from results.models import Explanation, Result, Topic

Findings = dict[str, Any]
Starts = list[int | None]  # by job index; None for a job that is left out

# The budget for one result is under three minutes.
SECONDS_PER_SCHEDULE = 5.0
SECONDS_FOR_ALL_FIRSTS = 60.0
SECONDS_FOR_ALL_LIMITS = 30.0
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
        return self._profile_of(self.result.jobs())

    def _profile_of(self, jobs: list[Job]) -> Profile:
        counted = counted_ballots(self.result)
        return profile_of(self.result.consultation, jobs, counted.places, counted.counts)

    def findings(self, explanation: Explanation) -> Findings | None:
        match Topic(explanation.topic):
            case Topic.CROWD:
                crowd = crowd_findings(self.profile, self.result.timetable(), counted_ballots(self.result))
                return crowd | {"official": self._official}
            case Topic.RULE:
                return self._judged(*self._solved(self.profile, rule=explanation.subject))
            case Topic.EQUAL_DURATIONS:
                equal = self.profile.replace(durations=dict.fromkeys(self.profile.jobs, 1))
                return self._judged(*self._solved(equal))
            case Topic.FIRST:
                return self._as_soon_as_possible(int(explanation.subject))
            case Topic.LIMIT:
                return self._without(explanation.subject)
            case Topic.STABILITY:
                return self._stability()
            case Topic.DURATION:
                return self._with_duration(*map(int, explanation.subject.split(":")))

    def _solved(
        self, profile: Profile, seconds: float = math.inf, rule: str = "", start: list[int] | None = None
    ) -> tuple[list[int], bool]:
        seconds = min(seconds, SECONDS_PER_SCHEDULE)
        outcome = solve(profile, rule or self.rule.id, "search", seconds, start or self.result.order)
        return outcome.order, outcome.status != "feasible"

    @cached_property
    def _official(self) -> Findings:
        return self._judged(self.result.order, self.result.status != "feasible")

    def _as_soon_as_possible(self, number: int) -> Findings:
        """The job ends as soon as it would if only its prerequisites were placed before it.

        One that is left out need only get in, where the rule can be asked for that.
        """
        profile, official = self.profile, self.result.order
        needed = {profile.jobs[job] for job in profile.precedes[:, profile.jobs.index(number)].nonzero()[0]}
        order = sorted(official, key=lambda job: (job not in needed, job != number))
        soonest, decided = (profile.place_order(one).starts.get(number) for one in (order, official))
        if soonest is None or (decided is not None and soonest >= decided):
            return self._official
        if profile.planned and self.rule.judges_dates:
            latest = (decided is None and profile.plan.end) or soonest + profile.lengths[number]
            deadlines = {**profile.plan.deadlines, number: latest}
            forced = profile.restricted(plan=replace(profile.plan, deadlines=deadlines))
        else:
            later = [(number, job) for job in order[len(needed) + 1 :]]
            forced = profile.replace(before=[*profile.before, *later], plan=Plan())
        try:
            return self._judged(*self._solved(forced, SECONDS_FOR_ALL_FIRSTS / len(order), start=order))
        except ImpossiblePlan as clash:
            dated = (
                limit.job for limit in clash.limits if limit.kind in (LimitKind.DEADLINE, LimitKind.FIXED)
            )
            return {"blocked_by": sorted(set(dated) - {number})}

    def _without(self, limit: str) -> Findings:
        """The count as it would have gone without one limit. Voters’ wishes move with the plan."""
        timetable = self.result.timetable()
        profile = self.profile.replace(plan=lifted(timetable, limit))
        order, proven = self._solved(profile, SECONDS_FOR_ALL_LIMITS / len(limits_of(timetable.planned)))
        return {"starts": _starts(profile, order), "proven": proven}

    def _with_duration(self, number: int, duration: int) -> Findings:
        jobs = self.result.jobs()
        jobs[number - 1].duration = duration
        try:
            order, proven = self._solved(self._profile_of(jobs))
        except InputError:
            if not self.profile.planned:
                raise
            return {"refusal": True}
        return {"order": order, "proven": proven}

    def _judged(self, order: list[int], proven: bool) -> Findings:
        counts, delays = self.profile.counts, measures.voter_costs(self.profile, order)
        figures = self._exact_figures if self.result.consultation.ballots_public else self._blurred_figures
        done = self.profile.place_order(order).starts if self.profile.plan.end else order
        return figures(order, delays) | {
            "order": order,
            "proven": proven,
            "done": len(done),
            "violations": self._overruled_wins(order, done),
            "gain": int(counts[delays < self._official_delays].sum()),
            "lose": int(counts[delays > self._official_delays].sum()),
        }

    def _exact_figures(self, order: list[int], delays: np.ndarray) -> Findings:
        return {
            "score": self._score(order) if self.rule.optimal else None,
            "total": int(delays @ self.profile.counts),
            "worst": int(delays.max()),
            "gini": measures.gini(delays, self.profile.counts),
        }

    def _blurred_figures(self, order: list[int], delays: np.ndarray) -> Findings:
        counts, official = self.profile.counts, self._official_delays
        is_better = self.rule.optimal and clearly_below(self._score(order), self._score(self.result.order))
        # Blurring each voter's change errs less than blurring two totals, which are often close.
        more = blurred_sum(delays - official, counts)
        total = max(blurred_sum(official, counts) + more, 0)
        scores_delay = self.rule.id == "sum-T"
        if scores_delay and more < 0 and not is_better:
            total = blurred_sum(official, counts)
        return {
            "score": total if scores_delay else None,
            "is_better": is_better,
            "total": total,
            "worst": None,
            "gini": measures.gini(*blurred(delays, counts)),
        }

    def _score(self, order: list[int]) -> float:
        return objective(self.profile, self.rule, self.profile.indices(order))

    def _overruled_wins(self, order: list[int], done: Container[int]) -> int:
        """A job that is left out comes after all that are done, and before none."""
        wins = measures.condorcet_violations(self.profile, sorted(order, key=lambda job: job not in done))
        lengths = self.profile.lengths
        return sum(self._is_known(win, lengths) for win in wins if win[1] in done)

    def _is_known(self, win: tuple[int, int], lengths: dict[int, int]) -> bool:
        (one, other), pairs = self.profile.find(win), self.profile.pair_counts
        votes = int(pairs[one, other]), int(pairs[other, one])
        return not hides_winner(self.result.consultation, votes, (lengths[win[0]], lengths[win[1]]))

    @cached_property
    def _official_delays(self) -> np.ndarray:
        return measures.voter_costs(self.profile, self.result.order)

    def _stability(self) -> Findings | None:
        """Counts again and again, each time with as many ballots drawn at random from those cast."""
        profile, chance = self.profile, np.random.default_rng(SEED)
        rounds: list[Starts] = []
        unproven, deadline = 0, time.monotonic() + SECONDS_FOR_RESAMPLES
        while len(rounds) < RESAMPLES and time.monotonic() < deadline:
            drawn = chance.multinomial(profile.voters, profile.counts / profile.voters)
            order, proven = self._solved(profile.replace(counts=drawn), SECONDS_PER_RESAMPLE)
            rounds.append(_starts(profile, order))
            unproven += not proven
        if len(rounds) < MIN_RESAMPLES:
            return None
        starts = _starts(profile, self.result.order)
        positions, official = np.array([self._positions(one) for one in rounds]), self._positions(starts)
        done = positions > 0
        return {
            "rounds": len(rounds),
            "unproven": unproven,
            "same": rounds.count(starts),
            "kept": (positions == official).sum(axis=0).tolist(),
            "same_jobs": int((done == (official > 0)).all(axis=1).sum()),
            "done": done.sum(axis=0).tolist(),
            "earliest": np.where(done, positions, positions.max(axis=0)).min(axis=0).tolist(),
            "latest": positions.max(axis=0).tolist(),
        }

    def _positions(self, starts: Starts) -> np.ndarray:
        """Jobs that start together keep their official order. Those that are left out have 0."""
        times = np.array([math.inf if start is None else start for start in starts])
        return (np.lexsort((np.argsort(self.result.order), times)).argsort() + 1) * np.isfinite(times)


def _starts(profile: Profile, order: list[int]) -> Starts:
    return list(map(profile.place_order(order).starts.get, sorted(profile.jobs)))

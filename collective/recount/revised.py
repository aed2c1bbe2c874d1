"""A revision's parts, read against those of the result that it revises."""

from collections.abc import Iterator
from typing import Any

from collective.errors import InputError
from collective.recount.claims import Stated, Times
from collective.recount.contents import Contents
from collective.recount.crews import at_once
from collective.recount.remainder import cost_to_voters, remaining_prerequisites, remaining_profile
from collective.recount.shapes import take, take_numbers
from collective.scheduling import Profile


class Revised(Stated):
    """The names, the rule, the lot, the prerequisites and the ballots all come from the original."""

    def __init__(self, bundle: dict[str, Any], original: Contents) -> None:
        about, jobs = bundle["revision"], take(bundle, "jobs", list)
        self.version, self._original = bundle["version"], original
        self.number = take(about, "number", int, "the revision")
        self.reason = take(about, "reason", str, "the revision")
        self.finished, self.cancelled, self.running = (
            take_numbers(about, name, "the revision") for name in ("finished", "cancelled", "running")
        )
        self.names, self.rule, self._voters = original.names, original.rule, about.get("voters")
        self.durations = {
            take(job, "number", int, "a job"): take(job, "duration", int, "a job") for job in jobs
        }
        original.permutation(
            [*(job["number"] for job in jobs), *self.finished, *self.cancelled],
            "A revision cannot add a job or drop one: between finished, cancelled and left, it",
        )
        if not set(self.running) <= self.durations.keys():
            raise InputError("A job that the revision calls running is not among those that are left.")
        self.before = remaining_prerequisites(len(self.names), original.before, self.durations, self.running)
        self.read_plan(bundle)
        # Refuses durations and limits that no count can have had.
        Profile(self.lengths, [list(self.durations)], before=self.before, plan=self.plan)
        self.claim = self.read_claim(bundle["result"], needs_objective=original.profile is not None)
        self._council = bundle["council"]
        self.council = None if self._council is None else self.read_times(self._council, "council")
        self.profile = None
        if original.profile:
            self.profile = remaining_profile(
                original.places, original.counts, original.lot, self.lengths, self.before, self.plan
            )
            if self.profile is None:
                raise InputError("No ballot ranks any of the jobs that are left.")

    def contradictions(self) -> Iterator[str]:
        for job in self.running:
            if self.plan and self.plan.fixed.get(job) != 0:
                yield f"“{self.names[job]}” is running, but the plan does not fix it at the start."
        for job in self.durations:
            now, before = (kinds[job].name if kinds else None for kinds in (self.kinds, self._original.kinds))
            if now != before:
                yield f"“{self.names[job]}” has another kind of crew than in the result that is revised."
        yield from self._overlap_faults(self.claim, "result")
        yield from self.schedule_faults(self.claim)
        if self.council:
            yield from self._overlap_faults(self.council, "council")
            yield from self.schedule_faults(self.council, "council")
        if not self.profile:
            return
        if self._voters != self.profile.voters:
            yield f"The revision counts {self._voters!s:.20} ballots, but {self.profile.voters:,} are left."
        if self.council:
            cost = cost_to_voters(self.profile, self.council.order, self.claim.order)
            if self._council.get("cost") != cost:
                figures = ", ".join(f"{name} {value}" for name, value in cost.items())
                yield f"What the council’s order costs voters is misstated. The ballots give: {figures}."

    def _overlap_faults(self, times: Times, whose: str) -> Iterator[str]:
        """What the vote kept apart stays apart, whatever the revision's plan says, unless both have begun."""
        if not (plan := self._original.plan):
            return
        kinds = {kind.name for kind in self._original.kinds.values()}
        words = {name for name, count in plan.resources.items() if count == 1} - kinds
        for one, other in at_once(times.slots):
            shared = words.intersection(plan.uses.get(one.job, ()), plan.uses.get(other.job, ()))
            if shared and not {one.job, other.job} <= set(self.running):
                pair = f"“{self.names[one.job]}” and “{self.names[other.job]}”"
                yield f"The {whose} runs {pair} at once, though they share “{min(shared)}”."

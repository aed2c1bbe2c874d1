"""What a bundle says was asked and decided, and whether the schedule that it gives keeps every limit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from collective.errors import InputError
from collective.recount.bundle import version_for
from collective.recount.crews import CrewKind, crew_faults, read_kinds
from collective.recount.left_out import needlessly_left_out
from collective.recount.shapes import take, take_figure, take_numbers
from collective.scheduling import Plan, Profile
from collective.scheduling.clashes import broken_limits, describe
from collective.scheduling.plans.schedule import Slot, place_order
from collective.scheduling.rules import Rule


@dataclass(frozen=True)
class Times:
    """A published schedule. Version 1 gives only the ends, as its one crew never rests."""

    order: list[int]
    slots: list[Slot]  # of the jobs that are done

    @property
    def starts(self) -> dict[int, int]:
        return {slot.job: slot.start for slot in self.slots}

    @property
    def left_out(self) -> list[int]:
        done = self.starts
        return [job for job in self.order if job not in done]


@dataclass(frozen=True)
class Claim(Times):
    """A published result."""

    status: str
    objective: int | float | None
    bound: int | float | None
    tie_break_exact: bool


class Stated:
    """A result or a revision, as its bundle states it. The jobs go by their numbers."""

    names: dict[int, str]
    durations: dict[int, int]
    before: list[list[int]]
    rule: Rule
    claim: Claim
    profile: Profile | None  # None where only totals are public
    plan: Plan | None = None  # None in version 1
    changeovers: dict[int, int] = {}
    kinds: dict[int, CrewKind] = {}
    unit = ""  # such as "months"; read from version 3 on
    version: int

    @property
    def lengths(self) -> dict[int, int]:
        return {job: duration + self.changeovers.get(job, 0) for job, duration in self.durations.items()}

    def broken_prerequisites(self) -> list[list[int]]:
        position = self.claim.order.index
        return [[first, then] for first, then in self.before if position(first) >= position(then)]

    def keeps_limits(self) -> bool:
        if self.plan is None:
            return not self.broken_prerequisites()
        return not any(self._limit_faults(self.claim, self.plan, "result"))

    def read_plan(self, bundle: dict[str, Any]) -> None:
        part = bundle["plan"]
        limits = take(part, "limits", dict, "the plan")
        if self.version != (needed := version_for(limits)):
            raise InputError(
                f"The bundle says that it has version {self.version}, but its plan belongs to version "
                f"{needed}. Version 3 is for resources or an end, and only for those."
            )
        self.plan = Plan.from_json(limits)
        self._refuse_before_version_3(part, "crew_kinds")
        if self.version >= 3:
            self.unit = take(bundle["calendar"], "unit", str, "the calendar")[:20]
            self.kinds = read_kinds(part, self.plan, {job: self.names[job] for job in self.durations})
        changeovers = take_numbers(part, "changeovers", "the plan")
        if len(changeovers) != len(self.durations) or min(changeovers, default=0) < 0:
            raise InputError("In the plan, “changeovers” must hold one number for each job, of 0 or more.")
        self.changeovers = dict(zip(self.durations, changeovers, strict=True))

    def read_claim(self, result: Any, needs_objective: bool) -> Claim:
        times, status = self.read_times(result, "result"), take(result, "status", str, "the result")
        if status not in (("optimal", "feasible") if self.rule.optimal else ("computed",)):
            raise InputError(f"The rule {self.rule.id} cannot give a result whose status is “{status[:40]}”.")
        objective, bound = (
            take_figure(result, n) if self.rule.optimal else None for n in ("objective", "bound")
        )
        if self.rule.optimal and needs_objective and objective is None:
            raise InputError("The result lacks its objective.")
        is_exact = take(result, "tie_break_exact", bool, "the result")
        return Claim(times.order, times.slots, status, objective, bound, is_exact)

    def read_times(self, part: object, whose: str) -> Times:
        def for_each_job(name: str) -> list[int]:
            """That is done."""
            numbers = take_numbers(part, name, f"the {whose}", gaps=self.version >= 3)
            if len(numbers) != len(order):
                raise InputError(f"In the {whose}, “{name}” must hold one number for each job.")
            if [job for job, number in zip(order, numbers, strict=True) if number is None] != left_out:
                raise InputError(
                    f"In the {whose}, “left_out” must list exactly the jobs that have null in “{name}”."
                )
            return [number for number in numbers if number is not None]

        order = self.permutation(take(part, "order", list, f"the {whose}"), f"The {whose}’s order")
        self._refuse_before_version_3(part, "left_out")
        left_out = take_numbers(part, "left_out", f"the {whose}") if self.version >= 3 else []
        done, ends = [job for job in order if job not in left_out], for_each_job("ends")
        if self.plan is None:
            return Times(order, list(map(Slot, done, [0, *ends], ends, [1] * len(ends))))
        return Times(order, list(map(Slot, done, for_each_job("starts"), ends, for_each_job("crews"))))

    def _refuse_before_version_3(self, part: object, name: str) -> None:
        """A reader could take it for checked."""
        if self.version < 3 and isinstance(part, dict) and name in part:
            raise InputError(f"“{name}” has no place in version {self.version} of the format.")

    def permutation(self, jobs: list[Any], what: str) -> list[int]:
        if any(type(job) is not int for job in jobs) or sorted(jobs) != sorted(self.durations):
            raise InputError(f"{what} must name each job exactly once.")
        return jobs

    def schedule_faults(self, times: Times, whose: str = "result") -> Iterator[str]:
        faults = list(self._length_faults(times.slots, whose))
        if self.plan is None:
            faults += [
                f"The result puts “{self.names[then]}” before its prerequisite “{self.names[first]}”."
                for first, then in self.broken_prerequisites()
            ]
        else:
            faults += self._limit_faults(times, self.plan, whose)
            faults += crew_faults(times.slots, self.kinds, self.names, whose) if self.kinds else ()
            faults = faults or list(self._left_out_faults(times, self.plan, whose))
        yield from faults or self._placing_faults(times, whose)

    def _length_faults(self, slots: list[Slot], whose: str) -> Iterator[str]:
        given = {slot.job: slot.end - slot.start - self.changeovers.get(slot.job, 0) for slot in slots}
        wrong = [job for job, length in given.items() if length != self.durations[job]]
        if wrong and sorted(given.values()) == sorted(self.durations.values()):
            yield f"The {whose}’s order does not fit its end times: they belong to another order."
        else:
            for job in wrong:
                yield (
                    f"The duration of “{self.names[job]}” is {self.durations[job]}, "
                    f"but the {whose} gives it {given[job]}."
                )

    def _limit_faults(self, times: Times, plan: Plan, whose: str) -> Iterator[str]:
        """`broken_limits` reads the published times, and shares no code with the placing."""
        for limit in broken_limits(self.lengths, times.starts, self.before, plan):
            named = limit._replace(job=self.names.get(limit.job), after=self.names.get(limit.after))
            dates: dict[str, Any] = {
                kind: {named.job: getattr(plan, kind).get(limit.job, 0)}
                for kind in ("earliest", "deadlines", "fixed")
            }
            yield f"The {whose} breaks a limit. {describe(named, replace(plan, **dates))}"
        for slot in times.slots:
            if plan.end and slot.end > plan.end:
                yield f"“{self.names[slot.job]}” ends at {slot.end}, after the end, and is not left out."

    def _left_out_faults(self, times: Times, plan: Plan, whose: str) -> Iterator[str]:
        for job, start in needlessly_left_out(self.lengths, times.starts, self.before, plan):
            yield f"The {whose} leaves out “{self.names[job]}”, which fits at {start} and moves nothing."

    def _placing_faults(self, times: Times, whose: str) -> Iterator[str]:
        placed = place_order(self.lengths, times.order, self.before, self.plan)
        placed = placed.with_crews({job: kind.crews for job, kind in self.kinds.items()})
        if wrong := sorted(placed.starts.keys() ^ times.starts.keys()):
            for job in wrong:
                fate = "gives it a start" if job in placed.starts else "leaves it out"
                yield f"The {whose} is wrong about “{self.names[job]}”: placing its order {fate}."
            return
        for given, right in zip(times.slots, placed.slots, strict=True):
            if (given.start, given.crew) != (right.start, right.crew):
                yield (
                    f"The {whose} starts “{self.names[given.job]}” at {given.start} with crew {given.crew}, "
                    f"but placing its order gives {right.start} and crew {right.crew}."
                )

"""What a bundle says was asked and decided, and whether the schedule that it gives keeps every limit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from collective.errors import InputError
from collective.recount.shapes import take, take_figure, take_numbers
from collective.scheduling import Plan, Profile
from collective.scheduling.clashes import broken_limits, describe
from collective.scheduling.plans.schedule import Slot, place_order
from collective.scheduling.rules import Rule


@dataclass(frozen=True)
class Claim:
    """A published result. Version 1 gives only the ends, as its one crew never rests."""

    slots: list[Slot]
    status: str
    objective: int | float | None
    bound: int | float | None
    tie_break_exact: bool

    @property
    def order(self) -> list[int]:
        return [slot.job for slot in self.slots]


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

    @property
    def lengths(self) -> dict[int, int]:
        return {job: duration + self.changeovers.get(job, 0) for job, duration in self.durations.items()}

    def broken_prerequisites(self) -> list[list[int]]:
        position = self.claim.order.index
        return [[first, then] for first, then in self.before if position(first) >= position(then)]

    def keeps_limits(self) -> bool:
        if self.plan is None:
            return not self.broken_prerequisites()
        return not any(self._limit_faults(self.claim.slots, self.plan, "result"))

    def read_plan(self, part: object) -> None:
        self.plan = Plan.from_json(take(part, "limits", dict, "the plan"))
        changeovers = take_numbers(part, "changeovers", "the plan")
        if len(changeovers) != len(self.durations) or min(changeovers, default=0) < 0:
            raise InputError("In the plan, “changeovers” must hold one number for each job, of 0 or more.")
        self.changeovers = dict(zip(self.durations, changeovers, strict=True))

    def read_claim(self, result: Any, needs_objective: bool) -> Claim:
        slots, status = self.read_slots(result, "result"), take(result, "status", str, "the result")
        if status not in (("optimal", "feasible") if self.rule.optimal else ("computed",)):
            raise InputError(f"The rule {self.rule.id} cannot give a result whose status is “{status[:40]}”.")
        objective, bound = (
            take_figure(result, n) if self.rule.optimal else None for n in ("objective", "bound")
        )
        if self.rule.optimal and needs_objective and objective is None:
            raise InputError("The result lacks its objective.")
        return Claim(slots, status, objective, bound, take(result, "tie_break_exact", bool, "the result"))

    def read_slots(self, part: object, whose: str) -> list[Slot]:
        def for_each_job(name: str) -> list[int]:
            numbers = take_numbers(part, name, f"the {whose}")
            if len(numbers) != len(order):
                raise InputError(f"In the {whose}, “{name}” must hold one number for each job.")
            return numbers

        order = self.permutation(take(part, "order", list, f"the {whose}"), f"The {whose}’s order")
        ends = for_each_job("ends")
        if self.plan is None:
            return list(map(Slot, order, [0, *ends], ends, [1] * len(ends)))
        return list(map(Slot, order, for_each_job("starts"), ends, for_each_job("crews")))

    def permutation(self, jobs: list[Any], what: str) -> list[int]:
        if any(type(job) is not int for job in jobs) or sorted(jobs) != sorted(self.durations):
            raise InputError(f"{what} must name each job exactly once.")
        return jobs

    def schedule_faults(self, slots: list[Slot], whose: str = "result") -> Iterator[str]:
        faults = list(self._length_faults(slots, whose))
        if self.plan is None:
            faults += [
                f"The result puts “{self.names[then]}” before its prerequisite “{self.names[first]}”."
                for first, then in self.broken_prerequisites()
            ]
        else:
            faults += self._limit_faults(slots, self.plan, whose)
        yield from faults or self._placing_faults(slots, whose)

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

    def _limit_faults(self, slots: list[Slot], plan: Plan, whose: str) -> Iterator[str]:
        """`broken_limits` reads the published times, and shares no code with the placing."""
        starts = {slot.job: slot.start for slot in slots}
        for limit in broken_limits(self.lengths, starts, self.before, plan):
            named = limit._replace(job=self.names.get(limit.job), after=self.names.get(limit.after))
            dates: dict[str, Any] = {
                kind: {named.job: getattr(plan, kind).get(limit.job, 0)}
                for kind in ("earliest", "deadlines", "fixed")
            }
            yield f"The {whose} breaks a limit. {describe(named, replace(plan, **dates))}"

    def _placing_faults(self, slots: list[Slot], whose: str) -> Iterator[str]:
        placed = place_order(self.lengths, [slot.job for slot in slots], self.before, self.plan).slots
        for given, right in zip(slots, placed, strict=True):
            if (given.start, given.crew) != (right.start, right.crew):
                yield (
                    f"The {whose} starts “{self.names[given.job]}” at {given.start} with crew {given.crew}, "
                    f"but placing its order gives {right.start} and crew {right.crew}."
                )

"""A bundle's parts as values that can be counted with, and the checks that they agree with each other.

The parts repeat some facts on purpose: a forger who recomputes the digests must also make these agree.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from collective.errors import InputError
from collective.formats.places import pack_order
from collective.scheduling import Profile
from collective.scheduling.rules import find_rule
from collective.scheduling.schedule import place

T = TypeVar("T")
_KINDS = {int: "a whole number", str: "text", list: "a list", bool: "true or false"}
_MAX_NAMED = 5


@dataclass(frozen=True)
class Claim:
    """The published result."""

    order: list[int]
    ends: list[int]
    status: str
    objective: int | float | None
    bound: int | float | None
    tie_break_exact: bool


class Contents:
    """Raises InputError, naming the place, where a part does not have the shape that the format gives it."""

    def __init__(self, bundle: dict[str, Any]) -> None:
        jobs = _take(bundle, "jobs", list)
        self.names = {n: _take(job, "name", str, f"job {n}") for n, job in enumerate(jobs, 1)}
        self.durations = {n: _take(job, "duration", int, f"job {n}") for n, job in enumerate(jobs, 1)}
        if [job.get("number") for job in jobs] != list(self.names):
            raise InputError("The jobs are not numbered 1, 2, 3 and so on.")
        self.rule = find_rule(_take(bundle, "rule", str))
        self.lot = self._permutation(_take(bundle, "lot", list), "The lot")
        self.before = _table(bundle, "prerequisites", 2)
        if not {job for pair in self.before for job in pair} <= self.names.keys():
            raise InputError("A prerequisite names a job that is not on the list.")
        self.turnout = {
            channel: _take(bundle["turnout"], channel, int, "the turnout")
            for channel in ("online", "paper", "imported")
        }
        self.claim = self._read_claim(bundle["result"])
        self.trackers: list[str] = []
        public = _take(bundle["vote"], "ballots_public", bool, "the vote")
        if not public and bundle["ballots"] is not None:
            raise InputError("The bundle holds ballots, yet says that only totals are public.")
        self.head_to_head: list[list[int | None]] = []
        if public or bundle["totals"] is not None:
            self.head_to_head = _table(bundle["totals"], "head_to_head", len(jobs), gaps=not public)
            if len(self.head_to_head) != len(jobs):
                raise InputError("“head_to_head” must have one row for each job.")
        self.profile = self._read_ballots(_take(bundle, "ballots", list)) if public else None

    def contradictions(self) -> Iterator[str]:
        yield from self._schedule_faults()
        if self.profile:
            yield from self._turnout_faults(self.profile)
        pairs = list(self._pair_faults()) if self.head_to_head else []
        yield from pairs[:_MAX_NAMED]
        if len(pairs) > _MAX_NAMED:
            yield f"{len(pairs) - _MAX_NAMED:,} more head-to-head totals are wrong."

    def broken_prerequisites(self) -> list[list[int]]:
        position = self.claim.order.index
        return [[first, then] for first, then in self.before if position(first) >= position(then)]

    def _schedule_faults(self) -> Iterator[str]:
        if [slot.end for slot in place(self.durations, self.claim.order).slots] != self.claim.ends:
            yield from self._time_faults()
        for first, then in self.broken_prerequisites():
            yield f"The result puts “{self.names[then]}” before its prerequisite “{self.names[first]}”."

    def _time_faults(self) -> Iterator[str]:
        starts = [0, *self.claim.ends]
        lengths = {job: starts[index + 1] - starts[index] for index, job in enumerate(self.claim.order)}
        wrong = [job for job, length in lengths.items() if length != self.durations[job]]
        if wrong and sorted(lengths.values()) == sorted(self.durations.values()):
            yield "The result’s order does not fit its end times: they belong to another order."
        else:
            for job in wrong:
                yield (
                    f"The duration of “{self.names[job]}” is {self.durations[job]}, "
                    f"but the result gives it {lengths[job]}."
                )

    def _turnout_faults(self, profile: Profile) -> Iterator[str]:
        tracked, cast = len(self.trackers), self.turnout["online"] + self.turnout["paper"]
        if tracked != cast:
            yield f"The turnout has {cast:,} online and paper ballots, but the list has {tracked:,} trackers."
        untracked, imported = profile.voters - tracked, self.turnout["imported"]
        if untracked != imported:
            yield f"The turnout has {imported:,} imported ballots, but the list has {untracked:,}."
        if len(set(self.trackers)) < tracked:
            tracker, times = Counter(self.trackers).most_common(1)[0]
            yield f"The tracker {tracker} is on {times} ballots."

    def _pair_faults(self) -> Iterator[str]:
        voters = sum(self.turnout.values())
        for row, first in enumerate(self.lot):
            for column, second in enumerate(self.lot):
                total = self.head_to_head[first - 1][second - 1] or 0
                if self.profile and total != (counted := self.profile.pair_counts[row, column]):
                    problem = f"the ballots give {counted:,}"
                elif not 0 <= total <= voters - (self.head_to_head[second - 1][first - 1] or 0):
                    problem = f"with those who put it after, that does not fit a turnout of {voters:,}"
                else:
                    continue
                pair = f"“{self.names[first]}” before “{self.names[second]}”"
                yield f"The totals say that {total:,} put {pair}, but {problem}."

    def _read_claim(self, result: Any) -> Claim:
        order = self._permutation(_take(result, "order", list, "the result"), "The result’s order")
        ends = _take(result, "ends", list, "the result")
        if len(ends) != len(order) or any(type(end) is not int for end in ends):
            raise InputError("The result must give one end time for each job.")
        status = _take(result, "status", str, "the result")
        if status not in (("optimal", "feasible") if self.rule.optimal else ("computed",)):
            raise InputError(f"The rule {self.rule.id} cannot give a result whose status is “{status[:40]}”.")
        objective, bound = (_figure(result, n) if self.rule.optimal else None for n in ("objective", "bound"))
        if self.rule.optimal and objective is None:
            raise InputError("The result lacks its objective.")
        exact = _take(result, "tie_break_exact", bool, "the result")
        return Claim(order, ends, status, objective, bound, exact)

    def _permutation(self, jobs: list[Any], what: str) -> list[int]:
        if any(type(job) is not int for job in jobs) or sorted(jobs) != list(self.names):
            raise InputError(f"{what} must name each job from 1 to {len(self.names)} exactly once.")
        return jobs

    def _read_ballots(self, ballots: list[Any]) -> Profile:
        names, places, counts = list(self.names.values()), bytearray(), []
        # Refuses too many jobs, whose places would not fit in a byte.
        Profile(self.durations, [self.lot])
        for number, ballot in enumerate(ballots, 1):
            try:
                places += pack_order(_take(ballot, "order", list, "it"), names)
                counts.append(_take(ballot, "count", int, "it"))
                trackers = _take(ballot, "trackers", list, "it")
                if len(trackers) > counts[-1] or any(type(tracker) is not str for tracker in trackers):
                    raise InputError("Its trackers must be text, and no more than its count.")
            except InputError as error:
                raise InputError(f"Ballot {number} cannot be counted. {error}") from None
            self.trackers += trackers
        table = np.frombuffer(places, np.uint8).reshape(-1, len(names))
        durations = {job: self.durations[job] for job in self.lot}
        return Profile.from_places(durations, table[:, [job - 1 for job in self.lot]], counts, self.before)


def _take(container: object, name: str, kind: type[T], owner: str = "the bundle") -> T:
    value = container.get(name) if isinstance(container, dict) else None
    if type(value) is not kind:
        raise InputError(f"In {owner}, “{name}” must be {_KINDS[kind]}.")
    return value


def _table(container: object, name: str, width: int, gaps: bool = False) -> list[list[Any]]:
    rows, kinds = _take(container, name, list), {int, type(None)} if gaps else {int}
    if any(type(row) is not list or len(row) != width or not set(map(type, row)) <= kinds for row in rows):
        raise InputError(f"Each row of “{name}” must hold {width} whole numbers.")
    return rows


def _figure(result: dict[str, Any], name: str) -> int | float | None:
    """Figures are written as text, so that no JSON tool rounds them."""
    if result.get(name) is None:
        return None
    text = str(result[name])
    try:
        if math.isfinite(float(text)):
            return int(text) if text.lstrip("-").isdigit() else float(text)
    except ValueError:
        pass
    raise InputError(f"In the result, “{name}” must be a number.")

"""A bundle's parts as values that can be counted with, and the checks that they agree with each other.

The parts repeat some facts on purpose: a forger who recomputes the digests must also make these agree.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from collective.errors import InputError
from collective.formats.places import pack_order
from collective.recount.claims import Stated
from collective.recount.shapes import take, take_table
from collective.scheduling import Profile
from collective.scheduling.rules import find_rule

_MAX_NAMED = 5


class Contents(Stated):
    """Raises InputError, naming the path, where a part does not have the shape that the format gives it."""

    def __init__(self, bundle: dict[str, Any]) -> None:
        self.version, jobs = bundle["version"], take(bundle, "jobs", list)
        self.names = {n: take(job, "name", str, f"job {n}") for n, job in enumerate(jobs, 1)}
        self.durations = {n: take(job, "duration", int, f"job {n}") for n, job in enumerate(jobs, 1)}
        if [job.get("number") for job in jobs] != list(self.names):
            raise InputError("The jobs are not numbered 1, 2, 3 and so on.")
        self.rule = find_rule(take(bundle, "rule", str))
        self.lot = self.permutation(take(bundle, "lot", list), "The lot")
        self.before = take_table(bundle, "prerequisites", 2)
        if not {job for pair in self.before for job in pair} <= self.names.keys():
            raise InputError("A prerequisite names a job that is not on the list.")
        self.turnout = {
            channel: take(bundle["turnout"], channel, int, "the turnout")
            for channel in ("online", "paper", "imported")
        }
        if self.version > 1:
            self.read_plan(bundle)
        # Refuses durations and limits that no count can have had, and more jobs than fit in a byte.
        Profile(self.lengths, [self.lot], before=self.before, plan=self.plan)
        self.claim = self.read_claim(bundle["result"], needs_objective=bundle["ballots"] is not None)
        self.trackers: list[str] = []
        public = take(bundle["vote"], "ballots_public", bool, "the vote")
        if not public and bundle["ballots"] is not None:
            raise InputError("The bundle holds ballots, yet says that only totals are public.")
        self.head_to_head: list[list[int | None]] = []
        if public or bundle["totals"] is not None:
            self.head_to_head = take_table(bundle["totals"], "head_to_head", len(jobs), gaps=not public)
            if len(self.head_to_head) != len(jobs):
                raise InputError("“head_to_head” must have one row for each job.")
        self.profile = self._read_ballots(take(bundle, "ballots", list)) if public else None

    def contradictions(self) -> Iterator[str]:
        yield from self.schedule_faults(self.claim)
        if self.profile:
            yield from self._turnout_faults(self.profile)
        pairs = list(self._pair_faults()) if self.head_to_head else []
        yield from pairs[:_MAX_NAMED]
        if len(pairs) > _MAX_NAMED:
            yield f"{len(pairs) - _MAX_NAMED:,} more head-to-head totals are wrong."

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

    def _read_ballots(self, ballots: list[Any]) -> Profile:
        names, places, counts = list(self.names.values()), bytearray(), []
        for number, ballot in enumerate(ballots, 1):
            try:
                places += pack_order(take(ballot, "order", list, "it"), names)
                counts.append(take(ballot, "count", int, "it"))
                trackers = take(ballot, "trackers", list, "it")
                if len(trackers) > counts[-1] or any(type(tracker) is not str for tracker in trackers):
                    raise InputError("Its trackers must be text, and no more than its count.")
            except InputError as error:
                raise InputError(f"Ballot {number} cannot be counted. {error}") from None
            self.trackers += trackers
        self.places = np.frombuffer(places, np.uint8).reshape(-1, len(names))
        lengths, by_lot = {job: self.lengths[job] for job in self.lot}, [job - 1 for job in self.lot]
        profile = Profile.from_places(lengths, self.places[:, by_lot], counts, self.before, self.plan)
        self.counts = np.array(counts)
        return profile

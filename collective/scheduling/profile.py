"""Jobs, ballots and prerequisites, checked once and held in the form that every rule reads."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from collective.errors import InputError
from collective.limits import MAX_JOBS, MAX_TOTAL_DURATION
from collective.scheduling.places import CHUNK, check_ballot_limit, merge, read_ballots, renumber, windows
from collective.scheduling.plans.arrays import PlanArrays, horizon, placeable_arrays, time_step
from collective.scheduling.plans.placing import Placing
from collective.scheduling.plans.plan import Plan, is_whole
from collective.scheduling.plans.schedule import Schedule, place_order
from collective.scheduling.plans.wishes import due_dates
from collective.scheduling.prerequisites import read_prerequisites
from collective.translation import gettext as _

Counts = Sequence[int] | np.ndarray
Prerequisites = Iterable[Sequence[Any]]


class Profile:
    """What the voters want. Its arrays are read-only, and index the jobs in the order of `durations`.

    jobs       the labels
    durations  int64 [jobs]
    places     uint8 [distinct ballots, jobs]: the number, from 1, of the job's group in the ballot.
               Jobs that were left out are in the last group.
    counts     int64 [distinct ballots]: how many voters cast each
    before     the prerequisites as given, as pairs of labels
    precedes   bool [jobs, jobs]: the row's job must end before the column's starts, directly or not
    plan       the limits; one crew and nothing else, unless given
    """

    def __init__(
        self,
        durations: Mapping[Any, int],
        ballots: Iterable[Sequence[Any]],
        counts: Counts | None = None,
        before: Prerequisites = (),
        plan: Plan | None = None,
    ) -> None:
        self._set_jobs(durations, before, plan)
        self._set_ballots(renumber(read_ballots(ballots, self._index)), counts)

    @classmethod
    def from_places(
        cls,
        durations: Mapping[Any, int],
        places: np.ndarray,
        counts: Counts | None = None,
        before: Prerequisites = (),
        plan: Plan | None = None,
    ) -> Self:
        """For bulk data: places[ballot, job] is the number of the job's group, from 1, or 0 if left out."""
        profile = cls.__new__(cls)
        profile._set_jobs(durations, before, plan)
        places = np.asarray(places)
        if places.size == 0:
            places = np.zeros((0, len(durations)), np.uint8)
        elif (
            places.shape[1:] != (len(durations),)
            or places.dtype.kind not in "iu"
            or not 0 <= places.min() <= places.max() <= 255
        ):
            raise InputError(_("Each ballot needs one place for each job: a whole number from 0 to 255."))
        check_ballot_limit(len(places))
        profile._set_ballots(renumber(places), counts)
        return profile

    def replace(
        self,
        *,
        durations: Mapping[Any, int] | None = None,
        counts: Counts | None = None,
        before: Prerequisites | None = None,
        plan: Plan | None = None,
    ) -> Self:
        """A cheap variant for asking "what if". `durations` need only name the jobs that change.

        `counts` lines up with `self.counts`, and a count of zero drops that ballot. Under a plan, other
        durations, prerequisites or limits also change what each ballot wishes for.
        """
        changed = durations or {}
        self.find(changed)
        profile = type(self).__new__(type(self))
        profile._set_jobs(
            {**self.lengths, **changed},
            self.before if before is None else before,
            self.plan if plan is None else plan,
        )
        profile.places, profile.counts = self.places, self.counts
        if counts is not None:
            checked = _read_counts(counts, len(self.counts), least=0)
            profile.places = _read_only(self.places[checked > 0])
            profile.counts = _read_only(checked[checked > 0])
            if self.planned and durations is None and before is None and plan is None:
                profile._keep_wishes(self, checked > 0)
        return profile

    def restricted(self, *, before: Prerequisites | None = None, plan: Plan | None = None) -> Self:
        """Other limits on the result, while the ballots go on wishing for the same dates as now."""
        profile = self.replace(before=before, plan=plan)
        if self.planned or profile.planned:
            profile._keep_wishes(self, slice(None))
        return profile

    def _keep_wishes(self, other: "Profile", rows: slice | np.ndarray) -> None:
        self.planned, self.dues = True, _read_only(other.dues[rows])
        self.step = math.gcd(self.step, other.step)

    def _set_jobs(self, durations: Mapping[Any, int], before: Prerequisites, plan: Plan | None) -> None:
        self.durations = _read_only(read_durations(durations))
        self.jobs: tuple[Any, ...] = tuple(durations)
        self._index = {label: job for job, label in enumerate(self.jobs)}
        pairs = list(before)
        self.precedes = _read_only(read_prerequisites(pairs, self._index))
        self.before = tuple((first, second) for first, second in pairs)
        if not isinstance(plan, Plan | None):
            raise InputError(_("Give the plan as a Plan, such as Plan(crews=2)."))
        self.plan = plan or Plan()
        self.plan.check_jobs(self.jobs)
        self.planned = self.plan.is_limiting

    def _set_ballots(self, places: np.ndarray, counts: Counts | None) -> None:
        checked = _read_counts(np.ones(len(places), int) if counts is None else counts, len(places), least=1)
        self.places, self.counts = map(_read_only, merge(places, checked))

    def __repr__(self) -> str:
        return f"<Profile of {len(self.jobs)} jobs and {self.voters} voters>"

    @cached_property
    def voters(self) -> int:
        return int(self.counts.sum())

    @property
    def lengths(self) -> dict[Any, int]:
        """The durations by label."""
        return dict(zip(self.jobs, self.durations.tolist(), strict=True))

    @cached_property
    def arrays(self) -> PlanArrays:
        return placeable_arrays(self.lengths, self.before, self.plan)

    @cached_property
    def placing(self) -> Placing:
        return Placing(self.arrays)

    @cached_property
    def step(self) -> int:
        """Every job ends at a multiple of this. Without a plan, it is the durations' greatest divisor."""
        return time_step(self.arrays) if self.planned else int(np.gcd.reduce(self.durations))

    @cached_property
    def horizon(self) -> int:
        """No order that obeys the prerequisites does a job later."""
        return horizon(self.arrays) if self.planned else int(self.durations.sum())

    @cached_property
    def complete(self) -> bool:
        """Whether every ballot puts all jobs in order, without ties."""
        return bool((self.places.max(axis=1) == len(self.jobs)).all())

    @cached_property
    def pair_counts(self) -> np.ndarray:
        """[k, l]: the number of voters who put k in an earlier group than l."""
        pairs = np.zeros((len(self.jobs), len(self.jobs)), np.int64)
        # One pass for each binary digit of the counts turns a weighted sum into counting bits.
        for digit in range(int(self.counts.max()).bit_length()):
            rows = np.flatnonzero(self.counts >> digit & 1)
            for first in range(0, len(rows), CHUNK):
                columns = np.ascontiguousarray(self.places[rows[first : first + CHUNK]].T)
                for job, column in enumerate(columns):
                    earlier = np.bitwise_count(np.packbits(column < columns, axis=1))
                    pairs[job] += earlier.sum(axis=1, dtype=np.int64) << digit
        return _read_only(pairs)

    @cached_property
    def priority(self) -> np.ndarray:
        """The jobs from highest priority to lowest: by `psf-borda` score, then in the order given."""
        if self.planned:
            return self.replace(plan=Plan()).priority
        total_due = sum(self.counts[rows] @ latest for rows, _earliest, latest in self.window_chunks())
        return _read_only(np.argsort(total_due, kind="stable"))

    @cached_property
    def dues(self) -> np.ndarray:
        """[distinct ballots, jobs]: every due date, in the narrowest type. Placing is too slow to repeat."""
        arrays = self.arrays
        waits = (arrays.releases.max(), arrays.fixed.max(), arrays.paydays[-1], *self.plan.breaks[-1:])
        latest = max(max(waits) + self.durations.sum(), arrays.left_out if self.plan.end else 0)
        dues = np.empty(self.places.shape, np.min_scalar_type(latest))
        for first in range(0, len(dues), CHUNK):
            dues[first : first + CHUNK] = due_dates(self.places[first : first + CHUNK], arrays)
        return _read_only(dues)

    def windows(
        self, rows: slice | np.ndarray = slice(None), *, by_position: bool = False
    ) -> tuple[np.ndarray, np.ndarray]:
        """The due windows (lo, hi) of these distinct ballots, or their windows of positions, counted from 1.

        A plan defines only the due date, so there `lo` is `hi`.
        """
        if self.planned and not by_position:
            dues = self.dues[rows].astype(np.int64)
            return dues, dues
        return windows(self.places[rows], np.ones_like(self.durations) if by_position else self.durations)

    def window_chunks(self, *, by_position: bool = False) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
        """(rows, lo, hi) for a few thousand ballots at a time: a million at once would not fit in memory."""
        for first in range(0, len(self.counts), CHUNK):
            rows = slice(first, first + CHUNK)
            yield rows, *self.windows(rows, by_position=by_position)

    def place_order(self, order: Iterable[Hashable]) -> Schedule:
        labels = [self.jobs[job] for job in self.indices(order)]
        return place_order(self.lengths, labels, self.before, self.plan)

    def indices(self, order: Iterable[Hashable]) -> tuple[int, ...]:
        """A schedule written with labels, as job indices."""
        jobs = self.find(order)
        for job, label in enumerate(self.jobs):
            if jobs.count(job) != 1:
                raise InputError(_("A schedule must name “%(job)s” exactly once.") % {"job": label})
        return jobs

    def find(self, labels: Iterable[Hashable]) -> tuple[int, ...]:
        try:
            return tuple(self._index[label] for label in labels)
        except KeyError as error:
            raise InputError(_("“%(job)s” is not in the list of jobs.") % {"job": error.args[0]}) from None


def _read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


def read_durations(durations: Mapping[Any, int]) -> np.ndarray:
    if not isinstance(durations, Mapping):
        raise InputError(_("Give the durations as a mapping from each job to its duration."))
    if not durations:
        raise InputError(_("There are no jobs to schedule. Add at least one."))
    if len(durations) > MAX_JOBS:
        raise InputError(_("There are too many jobs. The limit is %(limit)s.") % {"limit": MAX_JOBS})
    for label, duration in durations.items():
        if not is_whole(duration) or duration < 1:
            raise InputError(
                _("The duration of “%(job)s” must be a whole number, 1 or more. It is %(duration)s.")
                % {"job": label, "duration": repr(duration) if isinstance(duration, str) else duration}
            )
    if sum(map(int, durations.values())) > MAX_TOTAL_DURATION:
        raise InputError(
            _("The durations add up to more than %(limit)s. Use a larger unit of time.")
            % {"limit": MAX_TOTAL_DURATION}
        )
    return np.array(list(durations.values()), np.int64)


def _read_counts(counts: Counts, ballots: int, least: int) -> np.ndarray:
    whole = isinstance(counts, np.ndarray) and counts.dtype.kind in "iu"
    values = np.asarray(counts, None if whole else object)
    if values.shape != (ballots,):
        raise InputError(_("Give exactly one count for each ballot."))
    valid = (
        values >= least
        if whole
        else np.array([(type(count) is int or is_whole(count)) and count >= least for count in values], bool)
    )
    if not valid.all():
        raise InputError(
            _("The count of ballot %(number)s must be a whole number, %(least)s or more.")
            % {"number": int(valid.argmin()) + 1, "least": least}
        )
    if not values.any():
        raise InputError(_("There are no ballots, so there is nothing to schedule by."))
    check_ballot_limit(values.max())  # First alone, so that the sum cannot overflow.
    values = values.astype(np.int64)
    check_ballot_limit(values.sum())
    return values

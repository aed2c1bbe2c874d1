"""Delay is the dashboard's one measure, whatever the rule: how much later than wished, over all jobs.

Under an end, a job that is left out counts as ending at twice that end. Such an offset is no date, and pages
call a sum that may hold one a score. Every array here is by job index.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ballots.plans.timetable import Timetable
from collective.scheduling.places import CHUNK, renumber, windows
from collective.scheduling.plans.arrays import placeable_arrays
from collective.scheduling.plans.wishes import due_dates

Numbers = NDArray[np.int64]


def ends_of(timetable: Timetable) -> Numbers:
    return np.array([end for _number, end in sorted(timetable.ends.items())])


def durations_by_lot(timetable: Timetable) -> dict[int, int]:
    """Under a plan, the lot settles which of a ballot's tied jobs is placed first."""
    return {number: int(timetable.durations[number - 1]) for number in timetable.consultation.lot}


def wished_ends(timetable: Timetable, places: NDArray[np.uint8]) -> Iterator[tuple[slice, Numbers]]:
    """For a few thousand ballots at a time: their rows, and by when each wants each job to end."""
    durations = durations_by_lot(timetable)
    lot = np.array(list(durations)) - 1
    arrays = placeable_arrays(durations, timetable.consultation.before, timetable.plan)
    for first in range(0, len(places), CHUNK):
        rows = slice(first, first + CHUNK)
        groups = renumber(places[rows])
        if timetable.plan.is_limiting:
            yield rows, due_dates(groups[:, lot], arrays)[:, lot.argsort()].astype(np.int64)
        else:
            yield rows, windows(groups, timetable.durations)[1]


def delays_of(timetable: Timetable, places: NDArray[np.uint8]) -> Numbers:
    ends = ends_of(timetable)
    return np.concatenate(
        [np.maximum(ends - wished, 0).sum(axis=1) for _rows, wished in wished_ends(timetable, places)]
    )

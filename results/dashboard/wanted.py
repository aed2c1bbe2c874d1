"""What people wanted, item by item, with no rule and no durations."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ballots.models import Job
from collective.scheduling.places import CHUNK, renumber, windows
from results.figures.blurring import blurred_sum
from results.figures.delays import Numbers
from results.figures.privacy import MIN_GROUP, public_counts, shows_statistics
from results.figures.snapshot import counted_ballots
from results.models import Result


@dataclass(frozen=True)
class Wanted:
    """Numbers of voters, and the average place among those who ranked it. None is withheld, or unknown."""

    job: Job
    first: int | None
    top_three: int | None
    average_position: float | None
    unranked: int | None


def what_people_wanted(result: Result, jobs: list[Job] | None = None) -> list[Wanted]:
    """In the order of the jobs. A first choice stands alone; other tied items share the highest place."""
    if not shows_statistics(result):
        return []
    places, firsts = _places(result)
    ranked = result.voters - places[:, 0]
    public = result.consultation.ballots_public
    add_up = np.dot if public else blurred_sum
    averages = [add_up(np.arange(1, len(row)), row[1:]) for row in places] / np.maximum(ranked, 1)
    columns = zip(
        jobs or result.jobs(),
        _public_column(result, firsts),
        _public_column(result, places[:, 1:4].sum(axis=1)),
        [round(float(average), 1 if public else None) for average in averages],
        _public_column(result, places[:, 0]),
        ranked >= (1 if public else MIN_GROUP),
        strict=True,
    )
    return [
        Wanted(job, first, top_three, average if enough else None, unranked)
        for job, first, top_three, average, unranked, enough in columns
    ]


@lru_cache(maxsize=4)
def first_choices(result: Result) -> NDArray[np.uint8]:
    """The number of each distinct ballot's first choice, or 0 where several share the first place."""
    first = counted_ballots(result).places == 1
    return np.where(first.sum(axis=1) == 1, first.argmax(axis=1) + 1, 0).astype(np.uint8)


@lru_cache(maxsize=4)
def _places(result: Result) -> tuple[Numbers, Numbers]:
    """[job, place]: how many voters put it there, 0 being unranked. And how many put it first by itself."""
    counted = counted_ballots(result)
    jobs = counted.places.shape[1]
    table = np.zeros(jobs * (jobs + 1))
    for start in range(0, len(counted.counts), CHUNK):
        groups, counts = counted.places[start : start + CHUNK], counted.counts[start : start + CHUNK]
        places, tied = groups.astype(np.intp), groups.max(axis=1) < np.count_nonzero(groups, axis=1)
        if tied.any():
            places[tied] = windows(renumber(groups[tied]), np.ones(jobs, np.int64))[0] * (groups[tied] > 0)
        table += np.bincount((places + np.arange(jobs) * (jobs + 1)).ravel(), counts.repeat(jobs), len(table))
    firsts = np.bincount(first_choices(result), counted.counts, jobs + 1)
    return table.astype(np.int64).reshape(jobs, -1), firsts[1:].astype(np.int64)


def _public_column(result: Result, counts: Numbers) -> list[int | None]:
    """A column's total can be known, so a small cell is withheld together with the next smallest."""
    consultation, voters = result.consultation, result.voters
    if consultation.ballots_public:
        return counts.tolist()
    cells = [public_counts(consultation, voters, count, voters - count) for count in counts.tolist()]
    shown = [index for index, cell in enumerate(cells) if cell]
    if 0 < len(shown) < len(cells):
        cells[min(shown, key=lambda index: min(counts[index], voters - counts[index]))] = None
    return [cell[0] if cell else None for cell in cells]

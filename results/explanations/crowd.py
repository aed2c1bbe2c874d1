"""What all voters wished, summed up job by job."""

from typing import Any

import numpy as np

from ballots.plans.timetable import Timetable
from collective.scheduling import Profile
from results.figures.blurring import blurred, blurred_sum
from results.figures.delays import Numbers, ends_of, wished_ends
from results.figures.privacy import MIN_CROWD, MIN_GROUP
from results.figures.snapshot import Counted

_MAX_GROUPS = 40


def crowd_findings(profile: Profile, timetable: Timetable, counted: Counted) -> dict[str, Any]:
    """Lists are by job index."""
    by_number, public = np.argsort(profile.jobs), timetable.consultation.ballots_public
    unranked, ranked = _wishes(timetable, counted)
    shares, fewest = ((10, 25, 50, 75, 90), 1) if public else ((25, 50, 75), MIN_CROWD)
    groups = max(1, min(_MAX_GROUPS, profile.voters // MIN_GROUP))
    edges = np.arange(groups + 1) * profile.voters // groups
    everyone = ranked + unranked if public else map(_blurred_wishes, ranked + unranked)
    dated = ranked[:, : end + 1] if (end := timetable.plan.end) else ranked
    return {
        "ranked_spread": [
            {share: _wished_by(row, share) for share in shares if row.sum() >= fewest} for row in dated
        ],
        "picks": _picks(timetable, counted, end) if end else None,
        "pairs": profile.pair_counts[np.ix_(by_number, by_number)].tolist(),
        "group_sizes": np.diff(edges).tolist(),
        "group_wishes": [_group_sums(wishes, edges) for wishes in everyone],
    }


def estimated_delay(crowd: dict[str, Any], ends: Numbers) -> int:
    """The total delay if each group of voters wished its average. However often asked, it tells no more."""
    late = np.outer(ends, crowd["group_sizes"]) - np.array(crowd["group_wishes"])
    return int(np.maximum(late, 0).sum())


def _picks(timetable: Timetable, counted: Counted, end: int) -> dict[str, Any]:
    """A pick is a job that a ballot ranks and has room for. Only one that is done can be late."""
    ends, counts = ends_of(timetable), counted.counts
    is_done = ends <= end
    is_free = np.array([job.number not in timetable.plan.fixed for job in timetable.jobs])
    done, lost, late = np.zeros((3, len(counts)), np.int64)
    for rows, latest in wished_ends(timetable, counted.places):
        picked = (counted.places[rows] > 0) & (latest <= end) & is_free
        done[rows], lost[rows] = (picked & is_done).sum(axis=1), (picked & ~is_done).sum(axis=1)
        late[rows] = (np.maximum(ends - latest, 0) * (picked & is_done)).sum(axis=1)
    add_up = np.dot if timetable.consultation.ballots_public else blurred_sum
    totals = {"done": done, "lost": lost, "late": late}
    return {name: int(add_up(values, counts)) for name, values in totals.items()} | {
        "served": int(counts[done > 0].sum())
    }


def _wishes(timetable: Timetable, counted: Counted) -> Numbers:
    """[whether they ranked it, job, t]: how many voters want the job over by t at the latest."""
    jobs = len(timetable.jobs)
    wishes = np.zeros((2, jobs, 0), np.int64)
    for rows, latest in wished_ends(timetable, counted.places):
        if (missing := int(latest.max()) + 1 - wishes.shape[2]) > 0:
            wishes = np.pad(wishes, [(0, 0), (0, 0), (0, missing)])
        cells = ((counted.places[rows] > 0) * jobs + np.arange(jobs)) * wishes.shape[2] + latest
        np.add.at(wishes.ravel(), cells.ravel(), np.repeat(counted.counts[rows], jobs))
    return wishes


def _blurred_wishes(wishes: Numbers) -> Numbers:
    times = np.flatnonzero(wishes)
    return np.bincount(*blurred(times, wishes[times])).astype(np.int64)


def _wished_by(wishes: Numbers, percent: int) -> int:
    return int(np.searchsorted(100 * wishes.cumsum(), percent * wishes.sum()))


def _group_sums(wishes: Numbers, edges: Numbers) -> list[int]:
    """With the voters lined up by their wish, the sum of the wishes between each edge and the next."""
    voters, sums = wishes.cumsum(), (wishes * np.arange(len(wishes))).cumsum()
    times = np.searchsorted(voters, edges)
    return np.diff(sums[times] - (voters[times] - edges) * times).tolist()

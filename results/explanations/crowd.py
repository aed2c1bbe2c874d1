"""What all voters wished, summed up job by job."""

from typing import Any

import numpy as np

from collective.scheduling import Profile
from results.delays import Numbers
from results.privacy import MIN_GROUP

_MAX_GROUPS = 40


def crowd_findings(profile: Profile, ballots_public: bool) -> dict[str, Any]:
    """Lists are by job index."""
    by_number = np.argsort(profile.jobs)
    wishes = _wishes(profile)[by_number]
    shares = (10, 25, 50, 75, 90) if ballots_public else (25, 50, 75)
    groups = max(1, min(_MAX_GROUPS, profile.voters // MIN_GROUP))
    edges = np.arange(groups + 1) * profile.voters // groups
    return {
        "spread": [{share: _wished_by(row, share) for share in shares} for row in wishes],
        "pairs": profile.pair_counts[np.ix_(by_number, by_number)].tolist(),
        "firsts": _sole_firsts(profile)[by_number].tolist(),
        "group_sizes": np.diff(edges).tolist(),
        "group_wishes": [_group_sums(row, edges) for row in wishes],
    }


def estimated_delay(crowd: dict[str, Any], ends: Numbers) -> int:
    """The total delay if each group of voters wished its average. However often asked, it tells no more."""
    late = np.outer(ends, crowd["group_sizes"]) - np.array(crowd["group_wishes"])
    return int(np.maximum(late, 0).sum())


def _wishes(profile: Profile) -> Numbers:
    """[job, t]: how many voters want the job over by t at the latest."""
    jobs, width = len(profile.jobs), int(profile.durations.sum()) + 1
    wishes = np.zeros((jobs, width), np.int64)
    for rows, _earliest, latest in profile.window_chunks():
        cells = latest + np.arange(jobs) * width
        np.add.at(wishes.ravel(), cells.ravel(), np.repeat(profile.counts[rows], jobs))
    return wishes


def _wished_by(wishes: Numbers, percent: int) -> int:
    return int(np.searchsorted(100 * wishes.cumsum(), percent * wishes.sum()))


def _group_sums(wishes: Numbers, edges: Numbers) -> list[int]:
    """With the voters lined up by their wish, the sum of the wishes between each edge and the next."""
    voters, sums = wishes.cumsum(), (wishes * np.arange(len(wishes))).cumsum()
    times = np.searchsorted(voters, edges)
    return np.diff(sums[times] - (voters[times] - edges) * times).tolist()


def _sole_firsts(profile: Profile) -> Numbers:
    first = profile.places == 1
    alone = first.sum(axis=1) == 1
    chosen = first.argmax(axis=1)[alone]
    return np.bincount(chosen, profile.counts[alone], len(profile.jobs)).astype(np.int64)

"""What is left of a vote once some jobs are struck. The site's worker and `verify` both count with this."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from collective.scheduling import Plan, Profile
from collective.scheduling.measures import voter_costs
from collective.scheduling.prerequisites import direct_links, read_prerequisites


def remaining_prerequisites(
    jobs: int, before: Iterable[Sequence[int]], left: Collection[int], running: Collection[int]
) -> list[list[int]]:
    """A job still waits for what a struck prerequisite waited for. One that is running waits for nothing."""
    precedes = read_prerequisites(before, {job + 1: job for job in range(jobs)})
    precedes[[job + 1 not in left for job in range(jobs)]] = False
    precedes[:, [job + 1 not in left or job + 1 in running for job in range(jobs)]] = False
    return (np.argwhere(direct_links(precedes)) + 1).tolist()


def remaining_profile(
    places: np.ndarray,
    counts: np.ndarray,
    lot: Sequence[int],
    lengths: Mapping[int, int],
    before: Iterable[Sequence[int]],
    plan: Plan | None,
) -> Profile | None:
    """Keeps the jobs in `lengths`, and the ballots that rank one of them. None if no ballot does."""
    left = [job for job in lot if job in lengths]
    places = places[:, [job - 1 for job in left]]
    kept = places.any(axis=1)
    if not kept.any():
        return None
    return Profile.from_places({job: lengths[job] for job in left}, places[kept], counts[kept], before, plan)


def cost_to_voters(
    profile: Profile,
    order: Sequence[int],
    rules_order: Sequence[int],
    add_up: Callable[[np.ndarray, np.ndarray], int] = np.dot,
) -> dict[str, Any]:
    """An order against the rule's: the delay of the average item for the average voter, and who gains."""
    delays, rules_delays = (voter_costs(profile, jobs, "T") for jobs in (order, rules_order))
    wishes = profile.voters * len(profile.jobs)
    return {
        "average_delay": f"{int(add_up(delays, profile.counts)) / wishes:.1f}",
        "rules_average_delay": f"{int(add_up(rules_delays, profile.counts)) / wishes:.1f}",
        "worse_off": int(profile.counts[delays > rules_delays].sum()),
        "better_off": int(profile.counts[delays < rules_delays].sum()),
    }

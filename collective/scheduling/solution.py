"""What every engine returns: `engine(profile, rule, time_limit) -> Solution`."""

from dataclasses import dataclass

import numpy as np

from collective.scheduling.costs import Order, ends_of
from collective.scheduling.profile import Profile

# Up to this many jobs, only the time limit stops the search for the tie-break's schedule.
ALWAYS_EXACT = 10


@dataclass(frozen=True)
class Solution:
    order: tuple[int, ...]  # Job indices; it obeys the prerequisites.
    bound: int | float  # No schedule has a smaller objective.
    proven: bool
    tie_break_exact: bool
    engine: str = "search"
    note: str = ""  # Why another engine ran than the one asked for, in translated sentences.


def tie_break_key(priority: np.ndarray, order: Order) -> list[int]:
    """Among equally good schedules, the one with the smallest key wins."""
    return (-np.argsort(priority)[np.asarray(order)[::-1]]).tolist()


def wins_tie(priority: np.ndarray, order: Order, other: Order) -> bool:
    return tie_break_key(priority, order) < tie_break_key(priority, other)


def is_preferred(profile: Profile, order: Order, other: Order) -> bool:
    """`wins_tie`, or under a plan: whether the job of highest priority that differs starts sooner."""
    if not profile.planned:
        return wins_tie(profile.priority, order, other)
    ends, other_ends = (ends_of(profile, jobs)[profile.priority].tolist() for jobs in (order, other))
    return bool(ends < other_ends)

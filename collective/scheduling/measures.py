"""How well any schedule serves the voters. Here an order is a sequence of labels."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from collective.errors import InputError
from collective.scheduling import costs as _costs
from collective.scheduling.direct import scaled_margins
from collective.scheduling.prerequisites import first_available
from collective.scheduling.profile import Profile
from collective.scheduling.rules import DELAY_COSTS, PLAN_COSTS
from collective.scheduling.wording import COSTS
from collective.translation import gettext as _

__all__ = [
    "condorcet_violations",
    "consistent_schedule",
    "gini",
    "margin",
    "pareto_violations",
    "voter_costs",
]


def voter_costs(profile: Profile, order: Iterable[Any], cost: str = "T") -> np.ndarray:
    """The cost to one voter of each distinct ballot, in line with `profile.places` and `profile.counts`."""
    if cost not in COSTS and cost not in _costs.PAIR_COSTS:
        raise InputError(
            _("There is no cost “%(cost)s”. Use one of %(costs)s.")
            % {"cost": cost, "costs": ", ".join(COSTS)}
        )
    if profile.planned and cost in DELAY_COSTS and cost not in PLAN_COSTS:
        raise InputError(
            _("The cost “%(cost)s” is not defined under a plan. Use T, U or L.") % {"cost": cost}
        )
    return _costs.voter_costs(profile, cost, profile.indices(order))


def gini(costs: np.ndarray | list[int], counts: np.ndarray | list[int] | None = None) -> float:
    """0 when all voters bear the same cost, and nearly 1 when one of many bears it all."""
    values = np.asarray(costs, float)
    weights = np.ones(len(values)) if counts is None else np.asarray(counts, float)
    if (values < 0).any():
        raise InputError(_("The Gini index is not defined for negative costs."))
    if not values @ weights:
        return 0.0
    rising = values.argsort()
    values, weights = values[rising], weights[rising]
    below = weights.cumsum()[:-1]
    # The gap between two neighbouring costs separates every voter below it from every voter above.
    return float(np.diff(values) @ (below * (weights.sum() - below)) / (weights.sum() * (values @ weights)))


def margin(profile: Profile, first: Any, second: Any) -> Fraction:
    """By how many votes `first` exceeds the share that its duration asks of it against `second`."""
    one, other = profile.find([first, second])
    return Fraction(int(scaled_margins(profile)[one, other]), int(profile.durations[[one, other]].sum()))


def condorcet_violations(profile: Profile, order: Iterable[Any]) -> list[tuple[Any, Any]]:
    """The pairs (k, l) in which k has a positive margin over l, yet runs after it."""
    return _reversed_pairs(profile, order, scaled_margins(profile) > 0)


def pareto_violations(profile: Profile, order: Iterable[Any]) -> list[tuple[Any, Any]]:
    """The pairs (k, l) in which every voter put k before l, yet k runs after it."""
    return _reversed_pairs(profile, order, profile.pair_counts == profile.voters)


def consistent_schedule(profile: Profile) -> list[Any] | None:
    """A schedule that obeys the prerequisites and has no PTA Condorcet violation, if there is one."""
    required = (scaled_margins(profile) > 0) | profile.precedes
    order = first_available(profile.priority, required)
    return [profile.jobs[job] for job in order] if len(order) == len(profile.jobs) else None


def _reversed_pairs(profile: Profile, order: Iterable[Any], wanted: np.ndarray) -> list[tuple[Any, Any]]:
    jobs = profile.indices(order)
    labels = [profile.jobs[job] for job in jobs]
    return [
        (labels[later], labels[earlier])
        for later, earlier in np.argwhere(np.tril(wanted[np.ix_(jobs, jobs)]))
    ]

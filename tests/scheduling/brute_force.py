"""The rules written straight from their definitions, sharing no code with the product."""

import random
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, combinations, permutations

from collective.scheduling import Profile

COSTS = ("T", "U", "L", "E", "D", "SD", "S", "K")


@dataclass
class Instance:
    """The arguments of Profile."""

    durations: dict
    ballots: list
    counts: list
    before: list = field(default_factory=list)

    def profile(self):
        return Profile(self.durations, self.ballots, self.counts, self.before)

    @cached_property
    def wishes(self):
        """For each ballot and job: (lo, hi, first place, last place)."""
        return [self._wishes(ballot) for ballot in self.ballots]

    def _wishes(self, ballot):
        groups = [entry if isinstance(entry, list) else [entry] for entry in ballot]
        groups.append([job for job in self.durations if not any(job in group for group in groups)])
        wishes, start, place = {}, 0, 0
        for group in groups:
            end = start + sum(self.durations[job] for job in group)
            for job in group:
                wishes[job] = (start + self.durations[job], end, place + 1, place + len(group))
            start, place = end, place + len(group)
        return wishes

    def prefer(self, first, second):
        return sum(
            n for n, wish in zip(self.counts, self.wishes, strict=True) if wish[first][2] < wish[second][2]
        )

    def priority(self):
        pairs = list(zip(self.counts, self.wishes, strict=True))
        return sorted(self.durations, key=lambda job: sum(n * wish[job][1] for n, wish in pairs))

    def allows(self, order):
        return sorted(order) == sorted(self.durations) and all(
            order.index(first) < order.index(second) for first, second in self.before
        )

    def schedules(self):
        """Every allowed schedule, in the order in which the tie-break prefers them."""
        orders = (list(backwards[::-1]) for backwards in permutations(self.priority()[::-1]))
        return [order for order in orders if self.allows(order)]

    def costs(self, cost, order):
        """One voter's cost, for each ballot."""
        if cost == "K":
            return [sum(wish[b][2] < wish[a][2] for a, b in combinations(order, 2)) for wish in self.wishes]
        ends = list(accumulate(self.durations[job] for job in order))
        return [
            sum(_job_cost(cost, ends[at], at + 1, *wish[job]) for at, job in enumerate(order))
            for wish in self.wishes
        ]

    def objective(self, rule, order):
        if rule == "pta-kemeny":
            return sum(self.durations[a] * self.prefer(b, a) for a, b in combinations(order, 2))
        aggregation, cost = rule.split("-")
        pairs = list(zip(self.counts, self.costs(cost, order), strict=True))
        if aggregation in ("sum", "l1"):
            return sum(n * value for n, value in pairs)
        if aggregation == "max":
            return max(value for _, value in pairs)
        p = float(aggregation[1:])
        return sum(n * abs(value) ** p for n, value in pairs) ** (1 / p)

    def best(self, rule):
        """(order, objective) of an optimal rule, with the tie-break."""
        scored = [(order, self.objective(rule, order)) for order in self.schedules()]
        least = min(value for _, value in scored)
        slack = least * 1e-12 if isinstance(least, float) else 0
        return next((order, value) for order, value in scored if value <= least + slack)


def _job_cost(cost, end, place, lo, hi, first, last):
    late, early = max(0, end - hi), max(0, lo - end)
    return {
        "T": late,
        "U": int(late > 0),
        "L": end - hi,
        "E": early,
        "D": late + early,
        "SD": (late + early) ** 2,
        "S": max(0, place - last, first - place),
    }[cost]


def random_instance(seed, jobs=5, ballots=4, longest=6, ties=True, prerequisites=True):
    """Jobs are numbered from 1. With `ties`, about half of the ballots are tied or partial."""
    rng = random.Random(seed)
    labels = list(range(1, jobs + 1))
    orders = []
    for _ in range(ballots):
        order = rng.sample(labels, jobs)
        if ties and rng.random() < 0.5:
            named, order = order[: rng.randint(1, jobs)], []
            while named:
                size = rng.choice([1, 1, 2, 3])
                order.append(named[0] if size == 1 else named[:size])
                named = named[size:]
        orders.append(order)
    pairs = list(combinations(rng.sample(labels, jobs), 2))
    before = rng.sample(pairs, rng.randint(0, jobs // 2)) if prerequisites else []
    durations = {job: rng.randint(1, longest) for job in labels}
    return Instance(durations, orders, [rng.randint(1, 4) for _ in orders], before)

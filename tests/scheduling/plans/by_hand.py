"""Plans straight from their definitions, one unit of time at a time. Shares no code with the package."""

import random
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from math import inf

from collective.scheduling import Plan, Profile


@dataclass
class Works:
    durations: dict
    ballots: list  # each a list of groups
    counts: list
    before: list
    plan: Plan

    def profile(self):
        return Profile(self.durations, self.ballots, self.counts, self.before, self.plan)

    def ends(self, starts):
        """Of all jobs, as costs and wishes count them."""
        return {
            job: starts[job] + length if job in starts else 2 * self.plan.end
            for job, length in self.durations.items()
        }

    @cached_property
    def needs(self):
        pairs = set(self.before)
        for _ in self.durations:
            pairs |= {(a, d) for a, b in pairs for c, d in pairs if b == c}
        return {job: {a for a, b in pairs if b == job} for job in self.durations}

    def fits(self, starts, job):
        """Whether this job has its resources, its money and no break, beside the others in `starts`."""
        plan, ends = self.plan, {other: start + self.durations[other] for other, start in starts.items()}
        if job not in plan.splittable and any(starts[job] < time < ends[job] for time in plan.breaks):
            return False
        for now in range(starts[job], ends[job]):
            running = [other for other in starts if starts[other] <= now < ends[other]]
            taken = [name for other in running for name in plan.uses.get(other, ())]
            if len(running) > plan.crews or any(taken.count(name) > plan.resources[name] for name in taken):
                return False
        return not (plan.funds and plan.prices.get(job)) or all(
            sum(plan.prices.get(other, 0) for other in starts if starts[other] <= now)
            <= sum(amount for time, amount in plan.funds if time <= now)
            for now in starts.values()
            if now >= starts[job]
        )

    def allows(self, starts):
        plan, ends = self.plan, {job: start + self.durations[job] for job, start in starts.items()}
        return (
            (
                max(ends.values(), default=0) <= plan.end
                if plan.end
                else starts.keys() == self.durations.keys()
            )
            and all(start >= plan.earliest.get(job, 0) for job, start in starts.items())
            and all(job in ends and ends[job] <= time for job, time in plan.deadlines.items())
            and all(starts.get(job) == time for job, time in plan.fixed.items())
            and all(a in ends and ends[a] <= starts[b] for a, b in self.before if b in starts)
            and all(self.fits(starts, job) for job in starts)
        )

    def placed(self, order):
        return _done(self._turns(order, self.plan.fixed))

    def _turns(self, order, already):
        """A job that is left out starts at None."""
        turns, end = dict(already), self.plan.end
        for job in order:
            starts, needs = _done(turns), self.needs[job] & turns.keys()
            if job not in turns and needs <= starts.keys():
                ready = max([self.plan.earliest.get(job, 0), *(starts[a] + self.durations[a] for a in needs)])
                times = range(ready, end - self.durations[job] + 1) if end else count(ready)
                turns[job] = next((time for time in times if self.fits(starts | {job: time}, job)), None)
            turns.setdefault(job, None)
        return turns

    def dues(self, ballot):
        groups = [*ballot, [job for job in self.durations if not any(job in group for group in ballot)]]
        groups = [
            [job for job in self.durations if job in group and job not in self.plan.fixed] for group in groups
        ]
        order = []
        for left in map(list, groups):
            while left:
                order.append(next(job for job in left if not self.needs[job] & set(left)))
                left.remove(order[-1])
        ends = self.ends(self.placed(order))
        return ends | {job: max(ends[other] for other in group) for group in groups for job in group}

    @cached_property
    def wishes(self):
        return [self.dues(ballot) for ballot in self.ballots]

    @cached_property
    def priority(self):
        alone = Works(self.durations, self.ballots, self.counts, [], Plan())
        wishes = list(zip(self.counts, alone.wishes, strict=True))
        return sorted(self.durations, key=lambda job: sum(voters * dues[job] for voters, dues in wishes))

    def objective(self, rule, starts):
        aggregation, cost = rule.split("-")
        each = {"T": lambda late: max(0, late), "U": lambda late: late > 0, "L": lambda late: late}[cost]
        costs = [sum(each(end - dues[job]) for job, end in self.ends(starts).items()) for dues in self.wishes]
        if aggregation == "max":
            return max(costs)
        p = 1 if aggregation == "sum" else float(aggregation[1:])
        total = sum(voters * cost**p for voters, cost in zip(self.counts, costs, strict=True))
        return total if p == 1 else total ** (1 / p)

    @cached_property
    def schedules(self):
        """Every allowed placing. Orders whose first jobs are placed alike are followed only once."""
        distinct = {frozenset(self.plan.fixed.items())}
        for _ in range(len(self.durations) - len(self.plan.fixed)):
            distinct = {
                frozenset(self._turns([job], turns).items())
                for turns in map(dict, distinct)
                for job in self.durations.keys() - turns.keys()
            }
        return list(filter(self.allows, (_done(dict(turns)) for turns in distinct)))

    def listed(self, starts):
        """By start, then priority. Jobs that are left out follow by priority, prerequisites first."""
        order = sorted((job for job in self.priority if job in starts), key=starts.get)
        while rest := [job for job in self.priority if job not in order]:
            order.append(next(job for job in rest if self.needs[job].isdisjoint(rest)))
        return order

    def best(self, rule):
        def key(starts):
            return round(self.objective(rule, starts), 9), [starts.get(job, inf) for job in self.priority]

        starts = min(self.schedules, key=key)
        return starts, self.objective(rule, starts)


def _done(turns):
    return {job: start for job, start in turns.items() if start is not None}


def random_works(seed, jobs=None, voters=None, deadlines=0.15):
    """Each kind of limit is present about half the time. Some of these plans are impossible."""
    rng = random.Random(seed)
    labels = list("abcdefghijklmnopqrstuvwxyz"[: jobs or rng.randint(1, 5)])
    unit = rng.choice([1, 1, 1, 3])
    durations = {job: unit * rng.randint(1, 6) for job in labels}
    crews = rng.choice([1, 1, 2, 2, 3])
    span = sum(durations.values()) // unit // crews + 3

    def some(share, value):
        return {job: value() for job in labels if rng.random() < share}

    def ballot():
        groups = [[]]
        for job in rng.sample(labels, rng.choice([len(labels), rng.randint(1, len(labels))])):
            groups += [[]] if groups[-1] and rng.random() < 0.8 else []
            groups[-1].append(job)
        return groups

    prices = some(0.8, lambda: rng.randint(0, 9) * 10) if rng.random() < 0.5 else {}
    years, year = rng.randint(2, 4), unit * rng.randint(2, 7)
    plan = Plan(
        crews=crews,
        earliest={labels[0]: unit} | some(rng.choice([0, 0.3]), lambda: unit * rng.randint(0, span)),
        deadlines=some(deadlines, lambda: rng.randint(unit * span // 2, unit * span * 3 // 2)),
        fixed=some(rng.choice([0, 0.8 / len(labels)]), lambda: unit * rng.randint(1, span)),
        breaks=[unit * time for time in rng.sample(range(3 * span), rng.choice([0, span // 3]))],
        splittable=list(some(0.2, int)),
        prices=prices,
        funds=[(year * (number + seed % 2), sum(prices.values()) // years + 1) for number in range(years)],
    )
    chain = rng.sample(labels, len(labels))
    before = [
        (a, b) for at, a in enumerate(chain) for b in chain[at + 1 :] if rng.random() < 0.5 / len(labels)
    ]
    ballots = [ballot() for _ in range(voters or rng.randint(1, 6))]
    return Works(durations, ballots, [rng.randint(1, 5) for _ in ballots], before, plan)


def with_resources(seed, **options):
    """Up to three resources, of which a job takes none, some or all. Half of these have kinds of crew too."""
    rng, works = random.Random(-seed), random_works(seed, **options)
    kinds = {kind: rng.choice([1, 1, 2]) for kind in ("roads", "buildings") if seed % 2}
    others = dict(zip("xyz", rng.choices([1, 1, 2, 3], k=rng.randint(not kinds, 3)), strict=False))
    uses = {job: rng.sample(list(kinds), bool(kinds)) for job in works.durations}
    for name, capacity in others.items():
        for names in uses.values():
            names += [name] * rng.choice([0, 0, 1, rng.randint(1, capacity)])
    crews = sum(kinds.values()) if kinds and rng.random() < 0.8 else rng.randint(2, 4)
    return replace(works, plan=replace(works.plan, crews=crews, resources=kinds | others, uses=uses))


def with_an_end(seed, **options):
    """The time, and often the money, is too little for all jobs. It may come as one sum."""
    rng = random.Random(seed + 0.5)
    works = rng.choice([random_works, with_resources])(seed, **options)
    work, plan = sum(works.durations.values()), works.plan
    end = rng.randint(work // plan.crews // 2 + 1, work + 2) * rng.choice([1, 1, 1, 1, 3])
    prices = {job: rng.randint(0, 9) for job in works.durations}
    times = rng.choice([[], [0], [0], [2], [0, end // 2], [0, end // 3, end // 2, end + 1]])
    funds = [(time, rng.randint(0, sum(prices.values())) // len(times) + 1) for time in times]
    return replace(works, plan=replace(plan, end=end, prices=prices, funds=funds))


def few_voters(seed):
    """Two or three ballots on five to seven short jobs, where a bound often equals the optimum."""
    rng = random.Random(seed)
    if seed % 3 == 0:
        return random_works(seed, jobs=rng.randint(5, 7), voters=rng.randint(2, 3), deadlines=0.05)
    durations = {job: rng.choice([1, 2, 2, 4, 6]) for job in "abcdefg"[: rng.randint(5, 7)]}
    ballots = [
        [[job] for job in rng.sample(list(durations), len(durations))] for _ in range(rng.randint(2, 3))
    ]
    return Works(durations, ballots, [1] * len(ballots), [], Plan(crews=rng.randint(2, 3)))


def tight_funds(seed, least_price=10**9, jobs=None):
    """By each payday the funds pay for some set of the jobs exactly, or miss it by one."""
    rng = random.Random(seed)
    works = random_works(seed, jobs or rng.randint(2, 6), voters=rng.randint(2, 3), deadlines=0.05)
    spread = rng.choice([1, 5, 8 * least_price])
    prices = {job: least_price + rng.randint(0, spread) for job in works.durations}
    funds, received, year = [], 0, rng.randint(2, 7)
    for number, size in enumerate(sorted(rng.choices(range(1, len(prices)), k=2))):
        wanted = sum(rng.sample(list(prices.values()), size)) - rng.choice([0, 1, 1])
        funds.append((number * year, max(0, wanted - received)))
        received = max(received, wanted)
    funds.append((2 * year, sum(prices.values()) - received))
    # No single amount may pass the limit on money.
    payments = [(time, part) for time, amount in funds for part in _parts(amount, 9 * least_price + 5)]
    return replace(works, plan=replace(works.plan, crews=rng.randint(2, 4), prices=prices, funds=payments))


def _parts(amount, most):
    return [most] * (amount // most) + [amount % most]

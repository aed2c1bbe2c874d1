"""The direct rules written straight from their definitions, sharing no code with the product."""

from decimal import Decimal
from fractions import Fraction
from itertools import chain, permutations, product

SCORES = {"psf-borda": lambda x: x, "psf-square": lambda x: x * x, "psf-sqrt": lambda x: Decimal(x).sqrt()}


def margin(instance, first, second):
    votes, against = instance.prefer(first, second), instance.prefer(second, first)
    share = Fraction(instance.durations[first], instance.durations[first] + instance.durations[second])
    return votes - share * (votes + against)


def direct_order(instance, rule):
    locked = _locked_pairs(instance) if rule == "pta-ranked-pairs" else instance.before
    left, order = instance.priority(), []
    while left:
        ready = [job for job in left if not any(a in left and b == job for a, b in locked)]
        order.append(min(ready, key=lambda job: _badness(instance, rule, job, left)))
        left.remove(order[-1])
    return order


def _badness(instance, rule, job, left):
    if rule in SCORES:
        total = sum(instance.durations.values())
        wishes = zip(instance.counts, instance.wishes, strict=True)
        return -round(sum(n * SCORES[rule](total - wish[job][1]) for n, wish in wishes), 15)
    if rule == "pta-copeland":
        return -sum(margin(instance, job, other) >= 0 for other in instance.durations)
    if rule == "pta-minimax":
        return max(-margin(instance, job, other) for other in left)
    return _swaps_to_win(instance, job, left) if rule == "pta-dodgson" else 0


def _locked_pairs(instance):
    locked = list(instance.before)

    def leads_to(start, goal):
        return start == goal or any(leads_to(b, goal) for a, b in locked if a == start)

    for pair in sorted(permutations(instance.priority(), 2), key=lambda pair: -margin(instance, *pair)):
        if margin(instance, *pair) > 0 and not leads_to(*pair[::-1]):
            locked.append(pair)
    return locked


def _swaps_to_win(instance, job, left):
    """Try every way of moving the job up in every voter's ballot."""
    ballots = [ballot for ballot, n in zip(instance.ballots, instance.counts, strict=True) for _ in range(n)]
    above = [[other for other in ballot[: ballot.index(job)] if other in left] for ballot in ballots]
    margins = {rival: margin(instance, job, rival) for rival in left}
    choices = product(*([jobs[at:] for at in range(len(jobs) + 1)] for jobs in above))
    return min(
        len(passed)
        for passed in (list(chain(*choice)) for choice in choices)
        if all(margins[rival] + passed.count(rival) >= 0 for rival in left)
    )

"""The dashboard's numbers, voter by voter and from the definitions. It shares no code with the product."""

from datetime import date, timedelta
from fractions import Fraction
from itertools import combinations, permutations


class Vote:
    """Jobs are numbered from 1, the lot is in that order, and the unit is a week from 1 March 2027."""

    def __init__(self, durations, ballots):
        self.durations = dict(enumerate(durations, 1))
        self.ballots = ballots
        self.windows = [self.window(ballot) for ballot in ballots]

    def window(self, ballot):
        left_out = [job for job in self.durations if not any(job in group for group in ballot)]
        start, found = 0, {}
        for group in [*ballot, left_out]:
            length = sum(self.durations[job] for job in group)
            found |= {job: (start + self.durations[job], start + length) for job in group}
            start += length
        return found

    def ends(self, order):
        return {
            job: sum(self.durations[done] for done in order[: place + 1]) for place, job in enumerate(order)
        }

    def delays(self, order):
        ends = self.ends(order)
        return [sum(max(0, ends[job] - wished[job][1]) for job in ends) for wished in self.windows]

    def priority(self):
        return sorted(self.durations, key=lambda job: sum(wished[job][1] for wished in self.windows))

    def best(self, score=sum, allowed=lambda order: True):
        priority = self.priority()
        orders = filter(allowed, map(list, permutations(self.durations)))
        return min(
            orders,
            key=lambda order: (score(self.delays(order)), [-priority.index(job) for job in order[::-1]]),
        )

    def prefer(self, one, other):
        return sum(wished[one][1] < wished[other][1] for wished in self.windows)

    def threshold(self, one, other):
        share = Fraction(self.durations[one], self.durations[one] + self.durations[other])
        return share * (self.prefer(one, other) + self.prefer(other, one))

    def beats(self, one, other):
        return self.prefer(one, other) > self.threshold(one, other)

    def copeland(self):
        return sorted(
            self.priority(), key=lambda job: sum(self.beats(other, job) for other in self.durations)
        )

    def violations(self, order):
        return sum(self.beats(later, earlier) for earlier, later in combinations(order, 2))

    def gain_and_lose(self, order, official):
        pairs = list(zip(self.delays(order), self.delays(official), strict=True))
        return sum(new < old for new, old in pairs), sum(new > old for new, old in pairs)


def gini(delays):
    return sum(abs(one - other) for one in delays for other in delays) / (2 * len(delays) * sum(delays))


def day(weeks, shift=-1):
    """The last day of that many weeks."""
    moment = date(2027, 3, 1) + timedelta(days=7 * weeks + shift)
    return f"{moment.day} {moment:%b %Y}"


def weeks(count):
    return f"{count:,} week{'s' * (count != 1)}"


def voters(count):
    return f"{count:,} voter{'s' * (count != 1)}"


def average(total, count):
    return weeks(total // count) if total % count == 0 else f"{total / count:.1f} weeks"


def percent(part, whole):
    return f"{(200 * part + whole) // (2 * whole)}%"

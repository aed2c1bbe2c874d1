"""What the dashboard may say where only totals are public."""

from ballots.models import Consultation
from collective.scheduling.rules import Rule
from results.figures.delays import Numbers
from results.figures.snapshot import Counted, counted_ballots
from results.models import Result

# No count of voters is shown that is smaller than this.
MIN_GROUP = 5
# With fewer ballots, even totals could be combined into someone's order.
MIN_CROWD = 30
NO_SCORE = {"objective": None, "bound": None}


def shows_statistics(result: Result) -> bool:
    return result.consultation.ballots_public or result.voters >= MIN_CROWD


def shows_score(result: Result, counted: Counted | None = None) -> bool:
    """The exact objective and its bound. Give `counted` until the snapshot is stored."""
    consultation = result.consultation
    if consultation.ballots_public:
        return True
    if not shows_statistics(result) or _follows_the_worst_off(consultation.scheduling_rule):
        return False
    counted = counted or counted_ballots(result)
    return not (_is_nearly_unanimous(counted) or 0 < _in_small_groups(counted.by_delay[1]) < MIN_GROUP)


def shows_other_schedules(result: Result, rule: Rule | None = None) -> bool:
    """Those that this rule, or else the official one, gives besides the result."""
    consultation = result.consultation
    if consultation.ballots_public:
        return True
    if not shows_statistics(result) or _is_nearly_unanimous(counted := counted_ballots(result)):
        return False
    stand_out = 0 < _in_small_groups(counted.counts) < MIN_CROWD
    return not (stand_out and _follows_the_worst_off(rule or consultation.scheduling_rule))


def hides_winner(consultation: Consultation, votes: tuple[int, int], lengths: tuple[int, int]) -> bool:
    """Whether the winner of two jobs' head to head would tell how large a side of under five is."""
    if not singles_out(consultation, *votes):
        return False
    (ours, theirs), (own, other), more = map(rounded_down, votes), lengths, MIN_GROUP - 1
    return ours * other <= (theirs + more) * own and theirs * own <= (ours + more) * other


def singles_out(consultation: Consultation, *counts: int) -> bool:
    """Whether one of these numbers of voters must be withheld. So is 0, or the gaps would tell the same."""
    return not consultation.ballots_public and min(counts) < MIN_GROUP


def public_counts(consultation: Consultation, voters: int, *parts: int) -> list[int] | None:
    """Groups of these voters that do not overlap, as they may be shown. None if they must be withheld.

    Whoever is in none of them is a group too. Rounding keeps one exact count from being taken from another.
    """
    if consultation.ballots_public:
        return list(parts)
    if min(parts) < MIN_GROUP or 0 < voters - sum(parts) < MIN_GROUP:
        return None
    return [rounded_down(part) for part in parts]


def rounded_down(voters: int) -> int:
    return voters - voters % MIN_GROUP


def _follows_the_worst_off(rule: Rule) -> bool:
    """A maximum is one voter's own figure, and a norm comes close to one."""
    return rule.optimal and rule.aggregation != "sum"


def _is_nearly_unanimous(counted: Counted) -> bool:
    return bool(counted.counts.sum() - counted.counts.max() < MIN_GROUP)


def _in_small_groups(sizes: Numbers) -> int:
    return int(sizes[sizes < MIN_GROUP].sum())

"""What the dashboard may say where only totals are public."""

from ballots.models import Consultation
from results.models import Result

# No count of voters is shown that is smaller than this.
MIN_GROUP = 5
# With fewer ballots, even totals could be combined into someone's order.
MIN_CROWD = 30


def shows_statistics(result: Result) -> bool:
    return result.consultation.ballots_public or result.voters >= MIN_CROWD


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

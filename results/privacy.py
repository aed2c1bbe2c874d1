"""What the dashboard may say where only totals are public."""

from results.models import Result

# No figure describes fewer voters than this.
SMALLEST_GROUP = 5
# With fewer ballots, even totals could be combined into someone's order.
SMALLEST_CROWD = 30


def shows_statistics(result: Result) -> bool:
    return result.consultation.ballots_public or result.voters >= SMALLEST_CROWD

"""The mathematics: ballots in, one schedule out. Importing this package loads NumPy and nothing heavier."""

from collective.scheduling.plans.plan import Plan
from collective.scheduling.profile import Profile
from collective.scheduling.rules import scoring_rule
from collective.scheduling.solving import Outcome, solve

__all__ = ["Outcome", "Plan", "Profile", "scoring_rule", "solve"]

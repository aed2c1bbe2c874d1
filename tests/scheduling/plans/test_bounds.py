"""The table that bounds a maximum or a norm is made of floats, and must hold in spite of their rounding."""

import math

import numpy as np
import pytest

from collective.scheduling import Plan
from collective.scheduling.costs import NORM_TOLERANCE
from collective.scheduling.plans.reduction import DueDates
from collective.scheduling.rules import find_rule
from collective.scheduling.search.planned.incumbent import PlanIncumbent
from tests.scheduling.checking import impartial


@pytest.mark.parametrize("rule", ["max-T", "max-U", "l2-T", "l1.5-U"])
@pytest.mark.parametrize("voters", [3, 7, 49, 300_000])
@pytest.mark.parametrize("longest", [5, 90_000])
def test_where_the_bound_is_tight_it_is_never_too_high_and_still_rules_out_a_tie(rule, voters, longest):
    arrays = impartial([longest, 2, 3], 1).replace(plan=Plan(earliest={1: 1})).arrays
    dues = np.ones((voters, 3), np.uint8)
    profile = DueDates(arrays, dues, np.ones(voters, np.int64), np.arange(3))
    best = PlanIncumbent(profile, find_rule(rule), (0, 1, 2))
    bound = math.fsum(best.table[np.arange(3), best.ends])
    assert best.value * (1 - NORM_TOLERANCE) < bound <= best.value

import pytest

from collective.scheduling import solve

# Long enough never to run out, even on a loaded machine.
AMPLE = 600


def assert_best(instance, rule, engine, expected=None):
    """The engine proves the brute force's schedule, tie-break included."""
    order, objective = expected or instance.best(rule)
    outcome = solve(instance.profile(), rule, engine, AMPLE)
    found = (outcome.order, outcome.status, outcome.tie_break_exact, outcome.engine)
    assert found == (order, "optimal", True, engine), (rule, instance)
    if rule.startswith("l"):
        # The reference cases give norms to six decimals.
        objective = pytest.approx(objective, rel=1e-12, abs=1e-6)
    assert outcome.objective == outcome.bound == objective, (rule, instance)

"""Tells a deployment whether Gurobi is running on a licence that is not meant for production."""

from collective.scheduling.milp.solvers import gurobi_is_allowed

# One more column than the licence that comes with gurobipy accepts.
_TOO_MANY_COLUMNS = 2001


def gurobi_is_on_bundled_licence() -> bool:
    """False when Gurobi has a full licence, or none, or is not installed, or is switched off."""
    if not gurobi_is_allowed():
        return False
    try:
        import gurobipy
    except ImportError:
        return False
    # Gurobi does not say which licence it holds, but only the bundled one refuses a model for its size.
    try:
        with gurobipy.Env(params={"OutputFlag": 0}) as environment, gurobipy.Model(env=environment) as model:
            model.addVars(_TOO_MANY_COLUMNS)
            model.optimize()
    except gurobipy.GurobiError as error:
        return error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED
    return False

"""Tells a deployment what is wrong with Gurobi's licence, if anything."""

import os
from pathlib import Path
from typing import NamedTuple

from collective.scheduling.milp.solvers import MAX_START_SECONDS, gurobi_is_allowed

# One more column than the licence that comes with gurobipy accepts.
_TOO_MANY_COLUMNS = 2001


class Licence(NamedTuple):
    bundled: bool = False  # the one that comes with gurobipy, which is not meant for production
    fault: str = ""  # for the operator: why Gurobi cannot run on the licence that they meant


def inspect_licence() -> Licence:
    """Nothing is wrong when Gurobi has a full licence, or is not installed, or is switched off."""
    if not gurobi_is_allowed():
        return Licence()
    try:
        import gurobipy

        from collective.scheduling.milp.gurobi_solver import StartTimeout, start_environment
    except ImportError:
        return Licence()
    if (named := os.environ.get("GRB_LICENSE_FILE")) and not Path(named).is_file():
        return Licence(fault=f"GRB_LICENSE_FILE names {named}, and there is no such file.")
    # Gurobi does not say which licence it holds, but only the bundled one refuses a model for its size.
    try:
        with start_environment(MAX_START_SECONDS) as environment, gurobipy.Model(env=environment) as model:
            model.addVars(_TOO_MANY_COLUMNS)
            model.optimize()
    except StartTimeout:
        return Licence(
            fault=f"Gurobi did not start in {MAX_START_SECONDS} seconds. Does its licence server answer?"
        )
    except gurobipy.GurobiError as error:
        if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            return Licence(bundled=True)
        return Licence(fault=f"Gurobi does not start: {error}")
    return Licence()

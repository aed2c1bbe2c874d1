"""Runs a program on Gurobi."""

import math
import threading
import time
from concurrent.futures import Future

import gurobipy
import numpy as np
from gurobipy import GRB

from collective.scheduling.milp.program import Floats, Linear, Query, SolverResult, seconds_left

_MEMORY_GB = 0.6
_RETRY_SECONDS = 600


class StartTimeout(Exception):
    """Gurobi did not start in time, as when its licence server accepts a connection and says nothing."""


class _Start:
    """Gurobi's start-up cannot be interrupted, so it runs in a thread that can be left behind."""

    def __init__(self) -> None:
        self.began = time.monotonic()
        self.environment: Future[gurobipy.Env] = Future()
        threading.Thread(target=self._run, name="Gurobi's start-up", daemon=True).start()

    def _run(self) -> None:
        try:
            # Output must be off before the start, which is when the licence notice is printed.
            self.environment.set_result(gurobipy.Env(params={"OutputFlag": 0}))
        except Exception as error:
            self.environment.set_exception(error)


_left_behind: list[_Start] = []


def start_environment(timeout: float) -> gurobipy.Env:
    """While a start that was left behind still hangs, no other is tried for a while: it would hang too."""
    for earlier in _left_behind[-1:]:
        if not earlier.environment.done() and timeout <= time.monotonic() - earlier.began < _RETRY_SECONDS:
            raise StartTimeout
    start = _Start()
    try:
        return start.environment.result(timeout)
    except TimeoutError:
        _left_behind[:] = [start]
        start.environment.add_done_callback(_give_back)
        raise StartTimeout from None


def _give_back(environment: "Future[gurobipy.Env]") -> None:
    if not environment.exception():
        environment.result().dispose()


class GurobiSolver:
    """Has an environment of its own, because threads must not share one."""

    def __init__(self, timeout: float) -> None:
        self._environment = start_environment(timeout)

    def close(self) -> None:
        self._environment.dispose()

    def solve(self, query: Query) -> SolverResult:
        with gurobipy.Model(env=self._environment) as model:
            columns = _load(model, query)
            _configure(model, query)
            model.optimize()
            if model.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD, GRB.CUTOFF):
                return SolverResult(bound=query.cutoff)
            if not model.IsMIP and model.Status != GRB.OPTIMAL:
                return SolverResult()
            values: Floats | None = np.array(model.getAttr("X", columns)) if model.SolCount else None
            trusted = (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.USER_OBJ_LIMIT, GRB.MEM_LIMIT)
            if model.Status not in trusted:
                return SolverResult(values)
            bound = model.ObjBound if model.IsMIP else model.ObjVal
            return SolverResult(values, min(bound, query.cutoff))


def _load(model: gurobipy.Model, query: Query) -> list[gurobipy.Var]:
    kind = GRB.CONTINUOUS if query.relaxed else GRB.BINARY
    upper_bounds = query.program.upper_bounds
    columns = [
        model.addVar(ub=1, vtype=kind) if binary else model.addVar(ub=upper_bounds.get(i, math.inf))
        for i, binary in enumerate(query.program.binary)
    ]

    def weighted_sum(expression: Linear) -> gurobipy.LinExpr:
        variables = [columns[i] for i in expression.columns.tolist()]
        return gurobipy.LinExpr(expression.coefficients.tolist(), variables)

    for row in query.rows:
        seconds_left(query.deadline)
        sense = GRB.EQUAL if row.equality else GRB.GREATER_EQUAL
        model.addLConstr(weighted_sum(row.expression), sense, -row.expression.constant)
    objective = query.program.objective.merged()
    model.setObjective(weighted_sum(objective) + objective.constant)
    return columns


def _configure(model: gurobipy.Model, query: Query) -> None:
    parameters = model.Params
    parameters.Threads = 1
    parameters.MIPGap = 0
    parameters.MIPGapAbs = 0
    parameters.IntFeasTol = 1e-7
    parameters.OptimalityTol = 1e-8
    parameters.SoftMemLimit = _MEMORY_GB
    parameters.TimeLimit = seconds_left(query.deadline)
    if not query.relaxed:
        parameters.Cutoff = query.cutoff
        if query.stop_at_first:
            parameters.BestObjStop = query.cutoff

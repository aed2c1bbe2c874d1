"""Runs a program on Gurobi."""

import math
import threading
import time
from concurrent.futures import Future

import gurobipy
import numpy as np
from gurobipy import GRB

from collective.scheduling.milp.program import Answer, Floats, Linear, Question, seconds_left

_MEMORY_GB = 0.6
_RETRY_SECONDS = 600


class NoAnswer(Exception):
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


def start_environment(patience: float) -> gurobipy.Env:
    """While a start that was left behind still hangs, no other is tried for a while: it would hang too."""
    for earlier in _left_behind[-1:]:
        if not earlier.environment.done() and patience <= time.monotonic() - earlier.began < _RETRY_SECONDS:
            raise NoAnswer
    start = _Start()
    try:
        return start.environment.result(patience)
    except TimeoutError:
        _left_behind[:] = [start]
        start.environment.add_done_callback(_give_back)
        raise NoAnswer from None


def _give_back(environment: "Future[gurobipy.Env]") -> None:
    if not environment.exception():
        environment.result().dispose()


class GurobiSolver:
    """Has an environment of its own, because threads must not share one."""

    def __init__(self, patience: float) -> None:
        self._environment = start_environment(patience)

    def close(self) -> None:
        self._environment.dispose()

    def answer(self, question: Question) -> Answer:
        with gurobipy.Model(env=self._environment) as model:
            columns = _load(model, question)
            _configure(model, question)
            model.optimize()
            if model.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD, GRB.CUTOFF):
                return Answer(bound=question.cutoff)
            if not model.IsMIP and model.Status != GRB.OPTIMAL:
                return Answer()
            values: Floats | None = np.array(model.getAttr("X", columns)) if model.SolCount else None
            trusted = (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.USER_OBJ_LIMIT, GRB.MEM_LIMIT)
            if model.Status not in trusted:
                return Answer(values)
            bound = model.ObjBound if model.IsMIP else model.ObjVal
            return Answer(values, min(bound, question.cutoff))


def _load(model: gurobipy.Model, question: Question) -> list[gurobipy.Var]:
    kind = GRB.CONTINUOUS if question.relaxed else GRB.BINARY
    ceilings = question.program.ceilings
    columns = [
        model.addVar(ub=1, vtype=kind) if binary else model.addVar(ub=ceilings.get(i, math.inf))
        for i, binary in enumerate(question.program.binary)
    ]

    def weighted_sum(expression: Linear) -> gurobipy.LinExpr:
        return gurobipy.LinExpr(
            expression.weights.tolist(), [columns[i] for i in expression.columns.tolist()]
        )

    for row in question.rows:
        seconds_left(question.deadline)
        sense = GRB.EQUAL if row.equality else GRB.GREATER_EQUAL
        model.addLConstr(weighted_sum(row.expression), sense, -row.expression.constant)
    objective = question.program.objective.merged()
    model.setObjective(weighted_sum(objective) + objective.constant)
    return columns


def _configure(model: gurobipy.Model, question: Question) -> None:
    parameters = model.Params
    parameters.Threads = 1
    parameters.MIPGap = 0
    parameters.MIPGapAbs = 0
    parameters.IntFeasTol = 1e-7
    parameters.OptimalityTol = 1e-8
    parameters.SoftMemLimit = _MEMORY_GB
    parameters.TimeLimit = seconds_left(question.deadline)
    if not question.relaxed:
        parameters.Cutoff = question.cutoff
        if question.first_will_do:
            parameters.BestObjStop = question.cutoff

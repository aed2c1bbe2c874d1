"""Runs a program on Gurobi."""

import math

import gurobipy
import numpy as np
from gurobipy import GRB

from collective.scheduling.milp.program import Answer, Floats, Linear, Question, seconds_left

_MEMORY_GB = 0.6


class GurobiSolver:
    """Has an environment of its own, because threads must not share one."""

    def __init__(self) -> None:
        # Output must be off before the start, which is when the licence notice is printed.
        self._environment = gurobipy.Env(params={"OutputFlag": 0})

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
    columns = [
        model.addVar(ub=1, vtype=kind) if binary else model.addVar(ub=math.inf)
        for binary in question.program.binary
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

"""Runs a program on PuLP with HiGHS. Uses only what PuLP 3.3 and 4 have in common."""

import time

import highspy
import numpy as np
import pulp

from collective.scheduling.milp.program import Answer, Linear, Question, seconds_left

_Status = highspy.HighsModelStatus
_ESCAPE_MARGIN = 1e-3
_PROBING = 1 << 15  # a rule of presolve that takes seconds on these programs, and finds little
_OPTIONS = {
    "output_flag": False,
    "mip_feasibility_tolerance": 1e-7,
    # The best schedule is usually known already, so the time goes into proof and not into heuristics.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}


class PulpSolver:
    def close(self) -> None:
        """Nothing outlives a question."""

    def answer(self, question: Question) -> Answer:
        began = time.monotonic()
        problem = _load(question)
        # PuLP cannot be stopped while it copies the problem into HiGHS, which takes about as long again.
        seconds_left(question.deadline - (time.monotonic() - began))
        solver = _Highs(question)
        solver.actualSolve(problem)
        return solver.result


def _load(question: Question) -> pulp.LpProblem:
    problem = pulp.LpProblem("schedule", pulp.LpMinimize)
    kind = pulp.LpContinuous if question.relaxed else pulp.LpInteger
    # PuLP 3 passes on only the columns that are in use, sorted by name: see the names and the objective.
    columns = [
        problem.add_variable(f"x{i:07}", 0, 1, kind)
        if binary
        else problem.add_variable(f"x{i:07}", 0, question.program.ceilings.get(i))
        for i, binary in enumerate(question.program.binary)
    ]

    def weighted_sum(expression: Linear) -> pulp.LpAffineExpression:
        terms = zip(
            [columns[i] for i in expression.columns.tolist()], expression.weights.tolist(), strict=True
        )
        return _from_terms(list(terms))

    objective = question.program.objective
    weights = np.bincount(objective.columns, objective.weights, len(columns))
    problem.setObjective(weighted_sum(Linear(np.arange(len(columns)), weights)))
    for row in question.rows:
        seconds_left(question.deadline)
        left, right = weighted_sum(row.expression), -row.expression.constant
        problem.addConstraint(left == right if row.equality else left >= right)
    return problem


_from_terms = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)


class _Highs(pulp.HiGHS):
    """Reads the result from HiGHS itself: PuLP 3 has no bound, and calls a run that timed out optimal."""

    def __init__(self, question: Question) -> None:
        super().__init__(msg=False, gapRel=0, gapAbs=0, threads=1, **_OPTIONS)
        self._question = question
        self.result = Answer()

    def callSolver(self, lp: pulp.LpProblem, **_changes: object) -> None:
        highs, question = lp.solverModel, self._question
        constant = question.program.objective.constant
        if not question.relaxed:
            highs.setOptionValue("objective_bound", question.cutoff - constant)
            if question.first_will_do:
                highs.setOptionValue("objective_target", question.cutoff - constant)
            if question.zero_is_cheapest:
                _add_escape(highs, question.cutoff - constant + _ESCAPE_MARGIN)
        highs.setOptionValue("time_limit", seconds_left(question.deadline))
        highs.run()
        if highs.getModelStatus() == _Status.kNotset:
            # Other code has started HiGHS with more threads, and that cannot be changed.
            highs.setOptionValue("threads", 0)
            highs.run()
        self.result = _read(highs, question)


def _add_escape(highs: highspy.Highs, cost: float) -> None:
    """HiGHS ignores a cutoff, but prunes by a solution. So it gets a column that meets all rows alone."""
    needed, columns = np.array(highs.getLp().row_lower_), highs.getNumCol()
    rows = np.flatnonzero(needed)
    highs.addCol(cost, 0, 1, len(rows), rows, needed[rows])
    highs.changeColIntegrality(columns, highspy.HighsVarType.kInteger)
    escape = highspy.HighsSolution()
    escape.col_value = [0.0] * columns + [1.0]
    highs.setSolution(escape)
    highs.setOptionValue("presolve_rule_off", _PROBING)


def _read(highs: highspy.Highs, question: Question) -> Answer:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return Answer(bound=question.cutoff)
    if status != _Status.kOptimal and (
        question.relaxed or status not in (_Status.kTimeLimit, _Status.kObjectiveTarget)
    ):
        return Answer()
    constant = question.program.objective.constant
    bound = info.objective_function_value if question.relaxed else info.mip_dual_bound
    solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values, escaped = np.split(np.array(highs.getSolution().col_value), [len(question.program.binary)])
    return Answer(values if solved and escaped.sum() < 0.5 else None, min(bound + constant, question.cutoff))

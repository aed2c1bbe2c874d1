"""Runs a program on PuLP with HiGHS. Uses only what PuLP 3.3 and 4 have in common."""

import time

import highspy
import numpy as np
import pulp

from collective.scheduling.milp.program import Linear, Query, SolverResult, seconds_left

_Status = highspy.HighsModelStatus
_ARTIFICIAL_MARGIN = 1e-3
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
        """Nothing outlives a query."""

    def solve(self, query: Query) -> SolverResult:
        began = time.monotonic()
        problem = _load(query)
        # PuLP cannot be stopped while it copies the problem into HiGHS, which takes about as long again.
        seconds_left(query.deadline - (time.monotonic() - began))
        solver = _Highs(query)
        solver.actualSolve(problem)
        return solver.result


def _load(query: Query) -> pulp.LpProblem:
    problem = pulp.LpProblem("schedule", pulp.LpMinimize)
    kind = pulp.LpContinuous if query.relaxed else pulp.LpInteger
    # PuLP 3 passes on only the columns that are in use, sorted by name: see the names and the objective.
    columns = [
        problem.add_variable(f"x{i:07}", 0, 1, kind)
        if binary
        else problem.add_variable(f"x{i:07}", 0, query.program.upper_bounds.get(i))
        for i, binary in enumerate(query.program.binary)
    ]

    def weighted_sum(expression: Linear) -> pulp.LpAffineExpression:
        variables = [columns[i] for i in expression.columns.tolist()]
        return _from_terms(list(zip(variables, expression.coefficients.tolist(), strict=True)))

    objective = query.program.objective
    coefficients = np.bincount(objective.columns, objective.coefficients, len(columns))
    problem.setObjective(weighted_sum(Linear(np.arange(len(columns)), coefficients)))
    for row in query.rows:
        seconds_left(query.deadline)
        left, right = weighted_sum(row.expression), -row.expression.constant
        problem.addConstraint(left == right if row.equality else left >= right)
    return problem


_from_terms = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)


class _Highs(pulp.HiGHS):
    """Reads the result from HiGHS itself: PuLP 3 has no bound, and calls a run that timed out optimal."""

    def __init__(self, query: Query) -> None:
        super().__init__(msg=False, gapRel=0, gapAbs=0, threads=1, **_OPTIONS)
        self._query = query
        self.result = SolverResult()

    def callSolver(self, lp: pulp.LpProblem, **_changes: object) -> None:
        highs, query = lp.solverModel, self._query
        constant = query.program.objective.constant
        if not query.relaxed:
            highs.setOptionValue("objective_bound", query.cutoff - constant)
            if query.stop_at_first:
                highs.setOptionValue("objective_target", query.cutoff - constant)
            if query.nonnegative_costs:
                _add_artificial(highs, query.cutoff - constant + _ARTIFICIAL_MARGIN)
        highs.setOptionValue("time_limit", seconds_left(query.deadline))
        highs.run()
        if highs.getModelStatus() == _Status.kNotset:
            # Other code has started HiGHS with more threads, and that cannot be changed.
            highs.setOptionValue("threads", 0)
            highs.run()
        self.result = _read(highs, query)


def _add_artificial(highs: highspy.Highs, cost: float) -> None:
    """HiGHS ignores a cutoff, but prunes by a solution. An artificial column alone meets all rows."""
    right_sides, columns = np.array(highs.getLp().row_lower_), highs.getNumCol()
    rows = np.flatnonzero(right_sides)
    highs.addCol(cost, 0, 1, len(rows), rows, right_sides[rows])
    highs.changeColIntegrality(columns, highspy.HighsVarType.kInteger)
    solution = highspy.HighsSolution()
    solution.col_value = [0.0] * columns + [1.0]
    highs.setSolution(solution)
    highs.setOptionValue("presolve_rule_off", _PROBING)


def _read(highs: highspy.Highs, query: Query) -> SolverResult:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return SolverResult(bound=query.cutoff)
    if status != _Status.kOptimal and (
        query.relaxed or status not in (_Status.kTimeLimit, _Status.kObjectiveTarget)
    ):
        return SolverResult()
    constant = query.program.objective.constant
    bound = info.objective_function_value if query.relaxed else info.mip_dual_bound
    solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values, artificial = np.split(np.array(highs.getSolution().col_value), [len(query.program.binary)])
    feasible = solved and artificial.sum() < 0.5
    return SolverResult(values if feasible else None, min(bound + constant, query.cutoff))

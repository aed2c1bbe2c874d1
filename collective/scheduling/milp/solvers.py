"""Chooses the solver: Gurobi where it will run, and PuLP from the moment it will not."""

import logging
import os

from collective.errors import InputError
from collective.scheduling.milp.program import Query, Solver, SolverResult
from collective.translation import gettext as _

_log = logging.getLogger(__name__)

# Gurobi may take this much of the time limit to start. The rest is kept for PuLP.
_START_SHARE = 0.25
_MIN_START_SECONDS, MAX_START_SECONDS = 0.2, 10


def gurobi_is_allowed() -> bool:
    """An operator without a licence for production sets COLLECTIVE_SOLVER=pulp."""
    choice = os.environ.get("COLLECTIVE_SOLVER", "").strip().lower() or "gurobi"
    if choice not in ("gurobi", "pulp"):
        raise InputError(
            _("COLLECTIVE_SOLVER must be gurobi or pulp. It is “%(choice)s”.") % {"choice": choice}
        )
    return choice == "gurobi"


class FallbackSolver:
    """`engine` is the one in use, and `note` says why, if it is not the one that was asked for."""

    def __init__(self, engine: str, time_limit: float) -> None:
        self.engine, self.note = engine, ""
        self._solver = self._start_gurobi(time_limit) if engine == "gurobi" else _start_pulp()

    def _start_gurobi(self, time_limit: float) -> Solver:
        if not gurobi_is_allowed():
            return self._fall_back(_("Gurobi is switched off here, so PuLP ran the model."))
        try:
            import gurobipy

            from collective.scheduling.milp.gurobi_solver import GurobiSolver, StartTimeout
        except ImportError:
            return self._fall_back(_("Gurobi is not installed, so PuLP ran the model."))
        try:
            return GurobiSolver(min(max(time_limit * _START_SHARE, _MIN_START_SECONDS), MAX_START_SECONDS))
        except StartTimeout:
            _log.warning("Gurobi did not start in time. Does its licence server answer?")
            return self._fall_back(_("Gurobi did not start in time, so PuLP ran the model."))
        except gurobipy.GurobiError as error:
            _log.warning("Gurobi did not start, with error %s: %s", error.errno, error)
            return self._fall_back(_("Gurobi has no valid licence, so PuLP ran the model."))

    def _fall_back(self, note: str) -> Solver:
        self.engine, self.note = "pulp", note
        return _start_pulp()

    def solve(self, query: Query) -> SolverResult:
        if self.engine == "gurobi":
            import gurobipy

            try:
                return self._solver.solve(query)
            except gurobipy.GurobiError as error:
                self._solver.close()
                if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
                    note = _("The model is too large for Gurobi’s licence, so PuLP ran it.")
                else:
                    _log.warning("Gurobi failed with error %s: %s", error.errno, error)
                    note = _("Gurobi stopped with an error, so PuLP ran the model.")
                self._solver = self._fall_back(note)
        return self._solver.solve(query)

    def close(self) -> None:
        self._solver.close()


def _start_pulp() -> Solver:
    from collective.scheduling.milp.pulp_solver import PulpSolver

    return PulpSolver()

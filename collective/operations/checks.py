"""What `collective check --deploy` adds to Django's own checks."""

from typing import Any

from django.core import checks


@checks.register(deploy=True)
def gurobi_licence(**kwargs: Any) -> list[checks.Warning]:
    from collective.scheduling.milp.licence import gurobi_is_on_bundled_licence

    if not gurobi_is_on_bundled_licence():
        return []
    return [
        checks.Warning(
            "Gurobi is running on the licence that comes with gurobipy, which is not for production.",
            hint="Point GRB_LICENSE_FILE at a licence of your own, or set COLLECTIVE_SOLVER=pulp.",
            id="collective.W001",
        )
    ]

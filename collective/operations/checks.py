"""What `collective check --deploy` adds to Django's own checks."""

from typing import Any

from django.core import checks


@checks.register(deploy=True)
def gurobi_licence(**kwargs: Any) -> list[checks.Warning]:
    from collective.scheduling.milp.licence import inspect_licence

    licence = inspect_licence()
    hint = "Point GRB_LICENSE_FILE at a licence of your own, or set COLLECTIVE_SOLVER=pulp."
    if licence.fault:
        message = f"{licence.fault} PuLP will run the models instead."
        return [checks.Warning(message, hint=hint, id="collective.W002")]
    if licence.bundled:
        message = "Gurobi is running on the licence that comes with gurobipy, which is not for production."
        return [checks.Warning(message, hint=hint, id="collective.W001")]
    return []

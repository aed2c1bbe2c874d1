import pytest


@pytest.fixture(params=["gurobi", "pulp"])
def engine(request):
    return request.param


@pytest.fixture
def unaided(monkeypatch):
    """On small profiles the local search finds the best schedule by itself. This leaves it to the solver."""
    monkeypatch.setattr("collective.scheduling.milp.local_search._CELLS_PER_SEARCH", 0)

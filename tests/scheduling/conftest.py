import pytest


@pytest.fixture(autouse=True)
def default_solver(monkeypatch):
    monkeypatch.delenv("COLLECTIVE_SOLVER", raising=False)

import pytest

from results.explanations import explainer


@pytest.fixture(autouse=True)
def few_resamples(monkeypatch):
    """Fewer rounds, and limits that a loaded machine cannot reach."""
    monkeypatch.setattr(explainer, "RESAMPLES", 10)
    for limit in (
        "SECONDS_PER_SCHEDULE",
        "SECONDS_FOR_ALL_FIRSTS",
        "SECONDS_FOR_ALL_LIMITS",
        "SECONDS_FOR_RESAMPLES",
        "SECONDS_PER_RESAMPLE",
    ):
        monkeypatch.setattr(explainer, limit, 600)

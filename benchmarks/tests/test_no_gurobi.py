"""Gurobi's licence forbids publishing its timings."""

import re
from collections import defaultdict
from pathlib import Path

import pytest

from benchmarks import plans, scratch_site, speed
from benchmarks.speed_cases import Case
from collective.scheduling import solve
from collective.scheduling.confirm import confirm

ROOT = Path(__file__).parents[2]


def test_no_benchmark_has_a_row_for_gurobi():
    names = [*dict(speed.rows(defaultdict(lambda: Case.drawn(3, 3)))), *plans.ROWS]
    assert [name for name in names if "pulp" in name]
    assert not [name for name in names if "gurobi" in name.lower()]


def test_a_row_that_reaches_the_model_runs_it_on_pulp(monkeypatch):
    monkeypatch.setenv("COLLECTIVE_SOLVER", "gurobi")
    monkeypatch.setattr(speed, "warm_up", lambda: None)
    profile = Case.drawn(3, 3).profile()
    confirmation, _megabytes = speed.with_peak_memory(lambda: confirm(profile, solve(profile), 600))
    assert confirmation.engine == "pulp"


def test_a_site_that_is_measured_runs_on_pulp(monkeypatch):
    def start(*_arguments, **settings):
        raise InterruptedError(settings.get("COLLECTIVE_SOLVER"))

    monkeypatch.setattr("collective.scheduling.solving.warm_up", lambda: None)
    monkeypatch.setattr(scratch_site, "Process", start)
    with pytest.raises(InterruptedError, match="pulp"), scratch_site.scratch_site():
        pass


def test_no_table_in_the_manual_times_gurobi():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    timed = [row for page in pages for row in re.findall(r"^\|.*\d m?s\b.*", page.read_text(), re.MULTILINE)]
    assert timed
    assert not [row for row in timed if "gurobi" in row.lower()]

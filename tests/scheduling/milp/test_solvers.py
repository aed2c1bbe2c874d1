"""Which solver runs, what it says, and how it shares a process."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import gurobipy
import highspy
import pytest

from collective.errors import InputError
from collective.scheduling import solve
from collective.scheduling.milp import gurobi_solver
from collective.scheduling.milp.licence import Licence, inspect_licence
from tests.scheduling.brute_force import random_instance
from tests.scheduling.milp.checks import AMPLE, assert_best

pytestmark = pytest.mark.slow

INSTANCE = random_instance(1)

SCRIPT = """
import json, os
from collective.scheduling import solve
from collective.scheduling.milp import licence, solvers
from tests.scheduling.brute_force import random_instance
solvers.MAX_START_SECONDS = licence.MAX_START_SECONDS = float(os.environ.get("PATIENCE", 10))
outcomes = [solve(random_instance(1).profile(), "max-T", engine, 600) for engine in ("gurobi", "pulp")]
print(json.dumps([licence.inspect_licence(), *([o.engine, o.note, o.order] for o in outcomes)]))
"""


def in_a_new_process(**environment):
    """All that the script writes to standard output must be one piece of JSON."""
    command = [sys.executable, "-c", SCRIPT]
    return json.loads(subprocess.check_output(command, env=os.environ | environment, timeout=AMPLE))


def assert_pulp_stands_in(why):
    outcome = solve(INSTANCE.profile(), "max-T", "gurobi", AMPLE)
    assert (outcome.order, outcome.objective) == INSTANCE.best("max-T")
    assert (outcome.engine, outcome.status) == ("pulp", "optimal")
    assert why in outcome.note


def test_nothing_reaches_standard_output():
    order, _ = INSTANCE.best("max-T")
    assert in_a_new_process() == [[True, ""], ["gurobi", "", order], ["pulp", "", order]]


def test_without_a_valid_licence(tmp_path):
    (licence := tmp_path / "gurobi.lic").write_text("This is no licence.\n")
    (bundled, fault), asked_for_gurobi, _ = in_a_new_process(GRB_LICENSE_FILE=str(licence))
    note = "Gurobi has no valid licence, so PuLP ran the model."
    assert (bundled, asked_for_gurobi) == (False, ["pulp", note, INSTANCE.best("max-T")[0]])
    assert fault.startswith("Gurobi does not start: ")


def test_a_mistyped_licence_file_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "gurobbi.lic"))
    fault = f"GRB_LICENSE_FILE names {tmp_path}/gurobbi.lic, and there is no such file."
    assert inspect_licence().fault == fault


def test_a_licence_server_that_never_answers_leaves_the_proof_to_pulp(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        (licence := tmp_path / "gurobi.lic").write_text(
            f"TOKENSERVER=127.0.0.1\nPORT={server.getsockname()[1]}\n"
        )
        (_, fault), asked_for_gurobi, _ = in_a_new_process(GRB_LICENSE_FILE=str(licence), PATIENCE="0.5")
        server.setblocking(False)
        server.accept()[0].close()
        # The check did not add a second hanging connection to the first.
        with pytest.raises(BlockingIOError):
            server.accept()
    note = "Gurobi did not start in time, so PuLP ran the model."
    assert asked_for_gurobi == ["pulp", note, INSTANCE.best("max-T")[0]]
    assert "Does its licence server answer?" in fault


@pytest.mark.parametrize(("limit", "patience"), [(14, 3.5), (600, 10)])
def test_most_of_the_time_limit_is_kept_for_pulp(monkeypatch, limit, patience):
    def hang(seconds):
        waits.append(seconds)
        raise gurobi_solver.StartTimeout

    waits = []
    monkeypatch.setattr(time, "monotonic", lambda: 0.0)
    monkeypatch.setattr(gurobi_solver, "start_environment", hang)
    outcome = solve(INSTANCE.profile(), "sum-T", "gurobi", limit)
    assert (outcome.engine, outcome.status, waits) == ("pulp", "optimal", [patience])


def test_without_gurobipy(monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    assert_pulp_stands_in("not installed")
    assert inspect_licence() == Licence()


def test_switched_off_by_the_operator(monkeypatch):
    monkeypatch.setenv("COLLECTIVE_SOLVER", "pulp")
    monkeypatch.setattr(gurobipy, "Env", lambda **_: pytest.fail("Gurobi was started"))
    assert_pulp_stands_in("switched off")
    assert inspect_licence() == Licence()


def test_an_unknown_solver_is_refused(monkeypatch):
    monkeypatch.setenv("COLLECTIVE_SOLVER", "cplex")
    with pytest.raises(InputError, match=r"must be gurobi or pulp\. It is “cplex”"):
        solve(INSTANCE.profile(), "max-T", "gurobi")


def test_too_large_for_the_bundled_licence():
    # 64 jobs make 2,016 pairs. With two equal voters against one, the two have their way.
    instance = random_instance(1, jobs=64, ballots=2, ties=False, prerequisites=False)
    instance.counts = [2, 1]
    outcome = solve(instance.profile(), "sum-K", "gurobi", AMPLE)
    assert (outcome.order, outcome.status, outcome.engine) == (instance.ballots[0], "optimal", "pulp")
    assert "too large for Gurobi’s licence" in outcome.note


def test_gurobi_fails_midway(monkeypatch):
    def fail(*_):
        raise gurobipy.GurobiError(gurobipy.GRB.Error.OUT_OF_MEMORY, "Out of memory")

    monkeypatch.setattr("collective.scheduling.milp.gurobi_solver._configure", fail)
    assert_pulp_stands_in("stopped with an error")


def test_highs_was_started_with_more_threads_by_other_code():
    def after_other_code():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.addVar(0, 1)
        highs.run()
        assert_best(INSTANCE, "max-T", "pulp")

    # HiGHS keeps its threads for as long as the thread that started it.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(after_other_code).result()


@pytest.mark.usefixtures("unaided")
def test_two_threads_solve_at_once(engine):
    both_ready = threading.Barrier(2)

    def work(seed):
        for rule in ("sum-T", "max-D", "l2-T"):
            both_ready.wait(AMPLE)
            assert_best(random_instance(seed), rule, engine)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(work, [1, 2]))


def test_other_threads_run_while_the_solver_works(engine, monkeypatch):
    """Only the solver's own call is watched, and Python is told never to switch threads by itself."""
    owner, name = {"gurobi": (gurobipy.Model, "optimize"), "pulp": (highspy.Highs, "run")}[engine]
    run, solving, seen, done = getattr(owner, name), [], threading.Event(), threading.Event()

    def watched(self):
        solving.append(self)
        run(self)
        solving.clear()

    def watch():
        while not done.wait(0.001):
            if solving:
                seen.set()

    monkeypatch.setattr(owner, name, watched)
    watcher, interval = threading.Thread(target=watch), sys.getswitchinterval()
    sys.setswitchinterval(AMPLE)
    watcher.start()
    try:
        for seed in range(20):
            if not seen.is_set():
                solve(random_instance(seed, jobs=7, ballots=30).profile(), "max-T", engine)
    finally:
        done.set()
        watcher.join()
        sys.setswitchinterval(interval)
    assert seen.is_set()

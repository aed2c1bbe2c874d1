import json
import subprocess
import sys

import pytest

from collective.commands.schedule import main
from collective.errors import InputError
from tests.shared import SHARED, needs_shared

IMPORTS = SHARED / "imports"


@pytest.fixture
def run(capsys, tmp_path):
    def run(ballots, *options):
        if isinstance(ballots, str):
            (tmp_path / "ballots").write_text(ballots, encoding="utf-8")
            ballots = tmp_path / "ballots"
        assert main([str(ballots), *map(str, options)]) == 0
        return capsys.readouterr()

    return run


@needs_shared
@pytest.mark.parametrize("jobs", ["jobs.csv", "jobs-spreadsheet.csv"])
def test_every_sample_gives_the_expected_schedule(run, jobs):
    expected = json.loads((IMPORTS / "expected.json").read_text())
    paths = sorted(IMPORTS.glob("ballots*"))
    assert len(paths) == 10
    for path in paths:
        output = run(path, "--jobs", IMPORTS / jobs, "--json")
        assert expected.items() <= json.loads(output.out).items(), path.name
        assert "skipped" not in output.err


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("engine", ["search", "gurobi", "pulp"])
@pytest.mark.parametrize(("rule", "objective"), [("sum-T", 10013), ("max-T", 111)])
def test_agh1_on_each_engine(run, engine, rule, objective):
    cases = json.loads((SHARED / "cases" / "large.json").read_text())
    case = next(case for case in cases if case["file"].endswith("00009-00000001.soc"))
    durations = ",".join(map(str, case["durations"]))
    output = run(
        SHARED / "cases" / case["file"],
        "--durations",
        durations,
        "--rule",
        rule,
        "--engine",
        engine,
        "--json",
    )
    result = json.loads(output.out)
    assert (result["objective"], result["status"], result["voters"]) == (objective, "optimal", 146)


def test_the_table_shows_when_each_job_runs_and_skipped_rows_go_to_standard_error(run):
    output = run("Park,Pool,Hall\n2,1,3\n2,1,3\nx,1,2", "--durations", "1h,30 min,2h", "--before", "3:1")
    assert [line.split() for line in output.out.splitlines()[3:6]] == [
        ["1", "0", "30", "2", "Pool"],
        ["2", "30", "150", "3", "Hall"],
        ["3", "150", "210", "1", "Park"],
    ]
    assert "skipped row 4: Column A does not hold a rank" in output.err


def test_an_ambiguity_names_the_flag_that_settles_it(run):
    options = ["3,1,2\n3,1,2", "--durations", "1,1,1", "--json"]
    with pytest.raises(InputError, match=r"(?s)bare numbers.*--numbers ranks.*--numbers jobs"):
        run(*options)
    assert json.loads(run(*options, "--numbers", "ranks").out)["order"] == [2, 3, 1]
    assert json.loads(run(*options, "--numbers", "jobs").out)["order"] == [3, 1, 2]


def test_a_renamed_job_is_matched_by_a_flag(run, tmp_path):
    (tmp_path / "jobs").write_text("Park,1\nBaths,2")
    options = ["Park,Pool\n2,1", "--jobs", tmp_path / "jobs", "--json"]
    with pytest.raises(InputError, match="--item Pool=2"):
        run(*options)
    assert json.loads(run(*options, "--item", "Pool=2").out)["order"] == [2, 1]


@pytest.mark.parametrize(
    ("ballots", "options", "cause"),
    [
        ("1: 1,2", "--durations 1,2,3", "gives 3, but the ballots rank 2"),
        ("1: 1,2", "--durations -1,2", "more than zero"),
        ("1: 1,2", "--durations 1,x", "not a duration"),
        ("1: 1,2", "--durations 1,2 --before 1:3", "two job numbers from 1 to 2"),
        ("1: 1,2", "--durations 1,2 --rule best", "best"),
        ("1: 1,2", "--jobs missing.csv", "Cannot read missing.csv"),
        ("Rank 1,Rank 2\nPark,Pool\nPool,Park", "--durations 1,2", "with --jobs"),
    ],
)
def test_bad_input_gets_one_clear_message(run, ballots, options, cause):
    with pytest.raises(InputError, match=cause):
        run(ballots, *options.split())


def test_the_command_prints_one_object_and_never_loads_django():
    script = "import sys; from collective.cli import main; main(); assert 'django' not in sys.modules"
    command = [
        sys.executable,
        "-c",
        script,
        "schedule",
        "-",
        "--durations",
        "2,1",
        "--rule",
        "psf-borda",
        "--json",
    ]
    result = subprocess.run(command, input="3: 2,1", capture_output=True, text=True, check=True)
    assert (json.loads(result.stdout)["order"], result.stderr) == ([2, 1], "")


def test_crews_and_a_plan_give_starts_and_a_column_of_crews(run, tmp_path):
    (tmp_path / "plan").write_text('{"crews": 3, "earliest": {"1": 2}, "fixed": {"3": 1}}')
    options = ["1: 1,2", "--durations", "3,2,4", "--plan", tmp_path / "plan", "--crews", 2]
    options[0] = "# NUMBER ALTERNATIVES: 3\n1: 1,2"
    output = run(*options, "--json")
    assert (json.loads(output.out)["starts"], output.err) == ({"1": 2, "2": 0, "3": 1}, "")
    assert [line.split()[:5] for line in run(*options).out.splitlines()[2:6]] == [
        ["Place", "Start", "End", "Crew", "Job"],
        ["1", "0", "2", "1", "2"],
        ["2", "1", "5", "2", "3"],
        ["3", "2", "5", "1", "1"],
    ]


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ("{crews: 2}", "is not JSON"),
        ('{"earliest": {"3": 1}}', "names “3”"),
        ('{"crews": 0}', "from 1 to 20"),
        ('{"deadlines": {"1": 1, "2": 2}}', "No schedule can keep"),
    ],
)
def test_a_bad_plan_gets_one_clear_message(run, tmp_path, plan, cause):
    (tmp_path / "plan").write_text(plan)
    with pytest.raises(InputError, match=cause):
        run("1: 1,2", "--durations", "1,2", "--plan", tmp_path / "plan")


def test_columns_are_reported_and_changed_by_a_flag_and_a_needless_flag_is_named(run):
    table = "Ward,Park,Pool,Hall\nNorth,2,1,3\nSouth,1,2,3"
    err = run(table, "--durations", "1,1", "--column", "D=unused", "--lists", "ticks").err
    assert "(rank): B “Park”, C “Pool”\n" in err
    assert "Not used (unused): A “Ward”, D “Hall”\n" in err
    assert "--lists ticks had no effect" in err
    with pytest.raises(InputError, match=r"(?s)not clear.*A “Who”.*--column B=ROLE"):
        run("Who,Best\nAnn,Park", "--durations", "1")
    assert (
        "2 ballots" in run("5,9\n7,7", "--durations", "1,1", "--column", "A-B=rank", "--scale", "scores").out
    )


WORKS = """Name,Months,Cost,Crew,Not at the same time
Lane,2,100,Roads,Detour
Bridge,3,100,Roads,
School,4,100,Builders,detour
Pool,9,100,Builders,
"""
LIMITS = "Limits of the programme\nFirst day,2027-03-01\nLast day,2027\nCrews: Roads,2\nBudget in all,300"


@pytest.fixture
def run_works(run, tmp_path):
    def run_works(jobs, *options, plan=None):
        (tmp_path / "jobs").write_text(jobs)
        (tmp_path / "plan").write_text(json.dumps(plan or {}))
        ballots = "Lane,Bridge,School,Pool\n1,2,3,4"
        return run(ballots, "--jobs", tmp_path / "jobs", "--plan", tmp_path / "plan", *options)

    return run_works


def test_what_a_plan_leaves_out_stands_apart_without_times(run, tmp_path):
    plan = {"crews": 2, "resources": {"roads": 1}, "uses": {"1": ["roads"], "2": ["roads"]}, "end": 4}
    (tmp_path / "plan").write_text(json.dumps(plan))
    options = ["Lane,Bridge,Hall\n1,2,3", "--durations", "3,2,4", "--plan", tmp_path / "plan"]
    result = json.loads(run(*options, "--json").out)
    assert (result["starts"], result["left_out"], result["order"]) == ({"1": 0, "3": 0}, [2], [1, 3, 2])
    assert [" ".join(line.split()) for line in run(*options).out.splitlines()[2:9]] == [
        "Place Start End Uses Job Name",
        "1 0 3 roads 1 Lane",
        "2 0 4 - 3 Hall",
        "",
        "Left out: 1 of 3, as the schedule ends by 4",
        "Job Name",
        "2 Bridge",
    ]


def test_a_lists_kinds_and_shared_words_bind(run_works):
    def starts(*options, **plan):
        return list(json.loads(run_works(WORKS, "--json", *options, plan=plan).out)["starts"].values())

    assert starts() == [0, 2, 2, 6]
    assert starts(resources={"roads": 2}) == [0, 0, 2, 6]
    assert starts("--crews", 1) == starts(crews=1) == [0, 2, 5, 9]
    assert starts(resources={"crane": 1}, uses={"2": ["crane"], "3": ["crane"]}) == [0, 2, 5, 9]
    with pytest.raises(InputError, match="Give “Bridge” a kind of crew"):
        run_works(WORKS.replace("Roads,\n", ",\n"))


def test_a_lists_end_and_budget_bind_once_there_is_a_start(run_works):
    output = run_works(WORKS + LIMITS + "\nPause,July to August", "--json")
    assert json.loads(output.out)["left_out"] == []
    for idle in ("last day limits nothing until --start", "budget limits nothing", "pauses limit nothing"):
        assert idle in output.err

    output = run_works(WORKS + LIMITS, "--start", "2027-03-01")
    assert "nothing" not in output.err
    assert [" ".join(line.split()) for line in output.out.splitlines()[3:10]] == [
        "1 0 2 Roads 1 1 Lane",
        "2 0 3 Roads 2 2 Bridge",
        "3 2 6 Builders 3 School",
        "",
        "Left out: 1 of 4, as the schedule ends by 10",
        "Job Name",
        "4 Pool",
    ]


@pytest.mark.parametrize(
    ("budget", "starts"),
    [
        ("Budget each year,200", {"1": 0, "2": 2, "3": 12, "4": 16}),
        ("Budget 2027,100\nBudget 2029,100\nLast day,2030", {"1": 0, "2": 24}),
        ("Budget in all,100\nFirst day of the budget,2027-06-15\nLast day,2030", {"1": 4}),
    ],
)
def test_each_kind_of_budget_gives_the_funds(run_works, budget, starts):
    options = ["--start", "2027-03-01", "--json", "--rule", "psf-borda"]
    assert (
        json.loads(run_works(f"{WORKS}Limits of the programme\n{budget}", *options).out)["starts"] == starts
    )

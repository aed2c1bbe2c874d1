"""The files of ../shared/misreads, on the command line."""

import json

import pytest

from collective.commands.schedule import main
from collective.errors import InputError
from collective.formats.ballots import read_ballots
from collective.formats.jobs import read_jobs
from tests.formats.misreads import MISREADS, READ_ALONE
from tests.formats.samples import question_from
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared
KRAKOW = SHARED / "data" / "Poland_Krakow_2022_Bronowice.pb"


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(MISREADS)

    def run(*arguments):
        main([*map(str, arguments), "--json"])
        output = capsys.readouterr()
        return json.loads(output.out) | {"err": output.err}

    return run


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["cvr-last-places-dropped.csv"], {"objective": 39, "order": [2, 1, 3, 4]}),
        (["budget-ordinal.pb"], {"objective": 18, "order": [1, 2, 3, 4]}),
        (["names-with-parties.blt"], {"voters": 5}),
        (["voters-in-columns.csv"], {"voters": 6}),
        (["no-opinion-one-row.csv", "--rank", "No opinion=0"], {"voters": 6}),
        (["cvr-undervote.csv"], {"voters": 6}),
        (["limesurvey-with-yes-no.csv"], {"voters": 14}),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_ballots_on_the_list(run, arguments, expected):
    result = run(*arguments, "--jobs", "jobs.csv")
    assert expected.items() <= result.items()
    assert "no effect" not in result["err"]
    assert "skipped" not in result["err"]


@pytest.mark.parametrize(("name", "voters", "items"), READ_ALONE)
def test_ballots_alone_read_as_they_do_with_their_list(name, voters, items):
    data = (MISREADS / name).read_bytes()
    file = read_ballots(data)
    assert (file.voters, len(file.job_names), file.skipped) == (voters, items, [])
    assert read_ballots(data, file.job_names).ballots == file.ballots


def test_parties_are_no_items_and_the_last_rank_is_a_tie():
    file = read_ballots((MISREADS / "names-with-parties.blt").read_bytes())
    assert (file.job_names, file.title) == (["Bridge", "Library", "Park", "Pool"], "Ward 4")
    assert bytes([1, 2, 2, 2, 2]) in read_ballots((MISREADS / "bottom-rank-ties.csv").read_bytes()).ballots


@pytest.mark.parametrize(
    ("name", "flags", "durations"),
    [
        ("programme-start-times.csv", ["--lasts", "Quiz=20"], [15, 45, 90, 20]),
        ("plan-dates-and-percent.csv", [], [6, 3, 2]),
        ("plan-dates-only.csv", [], [6, 3, 2]),
        ("programme-start-end.csv", [], [15, 45, 90]),
        ("programme-time-ranges.csv", [], [15, 45, 90]),
    ],
)
def test_lists_give_their_durations(run, tmp_path, name, flags, durations):
    (tmp_path / "ballots").write_text(f"1: {','.join(map(str, range(1, len(durations) + 1)))}")
    starts = run(tmp_path / "ballots", "--jobs", name, *flags)["starts"]
    assert list(starts.values()) == [sum(durations[:job]) for job in range(len(durations))]


def test_the_last_talk_is_asked_about(run):
    with pytest.raises(InputError, match="--lasts Quiz=DURATION"):
        run("cvr-undervote.csv", "--jobs", "programme-start-times.csv")


def test_a_polish_name_is_not_read_as_western():
    data = (MISREADS / "jobs-cp1250.csv").read_bytes()
    assert question_from(read_jobs, data, None).choices["cp1250"] == "Łódź Café"
    assert read_jobs(data, None, {"encoding": "cp1250"}).jobs[0].name == "Łódź footbridge"


def test_the_plans_columns_limit_the_schedule_and_the_officer_is_named(run, tmp_path):
    (tmp_path / "ballots").write_text("1: 4,2,1,3")
    result = run(
        tmp_path / "ballots", "--jobs", "jobs-with-plan.csv", "--start", "2027-01-01", "--engine", "search"
    )
    assert "Not used (unused): H “Officer”" in result["err"]
    starts = result["starts"]
    assert starts["4"] >= 3
    assert starts["2"] >= starts["1"] + 5
    assert starts["3"] + 9 <= 15


def test_the_krakow_file_has_its_projects_prices_and_budget():
    case = json.loads((SHARED / "cases" / "plans-large.json").read_text())[0]
    file = read_ballots(KRAKOW.read_bytes())
    assert (file.voters, len(file.job_names), file.skipped, file.notes) == (2394, 25, [], [])
    assert {str(job): price for job, price in file.prices.items()} == case["plan"]["prices"]
    assert (file.budget, file.currency) == (1673229, "PLN")

"""Programs written from any release's manual keep working. Today's manual is replayed too."""

import doctest
import json
import os
import re
import shlex
import subprocess
import time
from pathlib import Path

import pytest

from ballots.models import Consultation
from ballots.setup.jobs.forms import JobForm
from collective.api.tokens import create_token
from collective.commands.schedule import main
from tests import making
from tests.api.calling import Caller
from tests.operations import halls
from tests.operations.remake_release import PROMISED
from tests.operations.servers import ROOT
from tests.results.reading import Shown

TODAY = ROOT / "docs"
each_release = pytest.mark.parametrize(
    "manuals", [*sorted(PROMISED.iterdir()), TODAY], ids=lambda one: one.name
)


@pytest.fixture
def api(db):
    return Caller(making.organizer())


@pytest.mark.one_database
@each_release
def test_the_walk_through_of_the_api(manuals, live_server, transactional_db, tmp_path):
    script = "\n".join(re.findall(r"```sh\n(.*?)```", (manuals / "api.md").read_text(), re.DOTALL))
    promised = re.findall(r" # (.*)", script)
    environment = {"SITE": live_server.url, "TOKEN": create_token(making.organizer(), "Manual")}

    with (tmp_path / "output").open("w") as output:
        shell = subprocess.Popen(
            ["timeout", "300", "bash", "-euo", "pipefail", "-c", script],
            cwd=tmp_path,
            env=environment | {"PATH": os.environ["PATH"]},
            stdout=output,
        )
        while shell.poll() is None:
            making.run_worker()
            time.sleep(0.1)

    printed = (tmp_path / "output").read_text().splitlines()
    assert shell.returncode == 0, printed[-1:]
    assert len(promised) >= 3 and [line for line in printed if line[0] != "{"] == promised


@each_release
def test_the_python_examples(manuals):
    text = (manuals / "library.md").read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, "library.md", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted > 15 and outcome.failed == 0


@each_release
def test_the_command_line_examples(manuals, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sessions = "".join(re.findall(r"```console\n(.*?)```", (manuals / "library.md").read_text(), re.DOTALL))
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", sessions, re.MULTILINE)
    assert len(steps) >= 4
    for command, shown in steps:
        program, *arguments = shlex.split(command)
        if program == "cat":
            Path(arguments[0]).write_text(shown)
            continue
        assert main(arguments[1:]) == 0
        printed = re.sub(r'"seconds": [\d.e-]+', '"seconds": 0.4', capsys.readouterr().out)
        if "--json" in arguments and manuals != TODAY:
            # An object may gain members.
            assert json.loads(shown).items() <= json.loads(printed).items()
        else:
            assert printed == shown


def outcome_of(api, at):
    outcome = api.ok("GET", f"{at}result/")["outcome"]
    return outcome["order"], outcome["objective"]


def test_a_hall_of_the_first_release_gets_the_schedule_that_it_got_then(api):
    at = halls.hall(api, "Plain, published", [5, 4, 3])
    assert outcome_of(api, at) == ([1, 2, 3], 20)
    assert halls.counted_dates(api) == json.loads((PROMISED / "1.0.0/dates.json").read_text())["halls"]


@pytest.mark.parametrize(
    ("panel", "settings"),
    [
        (halls.whole(3), {}),
        ({"duration": 3, "not_before": "2027-03-01"}, {}),
        ({"duration": 3, "must_end_by": "2027-04-01"}, {}),
        (3, {"crews": 2}),
        (3, {"budget": 100}),
        (3, {"changeover": 1}),
        (3, {"daily_breaks": [{"starts": "15:00", "ends": "16:00"}]}),
    ],
)
def test_a_later_limit_keeps_the_events_whole_that_do_not_say(api, panel, settings):
    at = halls.hall(api, "Hall", [5, 6, panel], **settings)
    assert [len(sittings) for *_times, sittings in halls.dates_of(api, at)[0]] == [1, 1, 1]


def test_an_event_that_says_it_may_be_split_keeps_no_other_whole(api):
    at = halls.hall(api, "Hall", [5, 4, {"duration": 3, "splittable": True}])
    assert outcome_of(api, at) == ([1, 2, 3], 20)


def test_a_re_plan_does_not_change_what_silence_meant(api):
    at = halls.hall(api, "Hall", [5, 6, 4])
    halls.revise(api, at, crews=2)
    assert max(len(sittings) for *_times, sittings in halls.dates_of(api, at)[1]) == 2


def test_the_pages_show_and_keep_what_silence_means(owner, owner_client):
    api = Caller(owner)
    at, hall = halls.hall(api, "Hall", [5, 4, 3], "draft"), Consultation.objects.get()
    assert Shown(owner_client, "open", hall).text.count("May be split") == 3
    job = hall.jobs.first()
    shown = JobForm(hall, job=job)
    typed = {field.html_name: field.value() or "" for field in shown} | {
        f"{job.pk}-name": "Course",
        "seen": "",
    }
    del typed[f"{job.pk}-after"]
    assert JobForm(hall, typed, job).chosen() == {"name": "Course"}
    assert [job["splittable"] for job in api.ok("GET", f"{at}jobs/")["results"]] == [None] * 3

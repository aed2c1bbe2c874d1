import gzip
import json
import subprocess
import sys
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from random import Random

import pytest

from collective.errors import InputError
from collective.recount import verdict
from tests.recount.forging import resealed, slots_in
from tests.recount.making import verified

# Written by the first release. Never regenerate it: it stands for the bundles that people have kept.
KEPT = Path(__file__).with_name("bundle-version-1.json")
KEPT_DIGEST = "93f822b40189f134e543ceaca5e3af220741a60a5a5d4ec29ef316e8c46bfbc0"


@pytest.fixture
def bundle():
    return json.loads(KEPT.read_bytes())


@pytest.fixture
def verify(tmp_path, capsys):
    return lambda content, *options: verified(content, tmp_path, capsys, *options)


def claiming(bundle, order, objective, **claim):
    ends = list(accumulate(bundle["jobs"][job - 1]["duration"] for job in order))
    figure = None if objective is None else str(objective)
    bundle["result"] |= {"order": order, "ends": ends, "objective": figure, "bound": figure} | claim
    return resealed(bundle)


@pytest.mark.parametrize("engine", ["auto", "search", "gurobi", "pulp"])
def test_a_bundle_of_the_first_release_verifies_on_every_engine(verify, engine):
    status, said = verify(KEPT.read_bytes(), "--engine", engine, "--digest", KEPT_DIGEST.upper())

    assert status == 0
    assert said.startswith(f"Digest {KEPT_DIGEST}")
    assert said.endswith("VERIFIED. These ballots give the published schedule.")


def test_the_writer_still_gives_the_digest_of_the_first_release(bundle):
    assert json.loads(resealed(bundle))["digest"] == KEPT_DIGEST


def test_it_needs_no_settings_and_leaves_nothing_behind(tmp_path, bundle):
    bundle["rule"] = "psf-borda"
    script = "import sys; from collective.cli import main; sys.exit(main() or 'django' in sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", script, "verify", "-"],
        input=claiming(bundle, [3, 2, 1], None, status="computed"),
        cwd=tmp_path,
        env={"PYTHONPATH": str(KEPT.parents[2]), "PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )

    assert (run.returncode, run.stderr, list(tmp_path.iterdir())) == (0, b"", [])


def reorder_a_ballot(bundle):
    bundle["ballots"][1]["order"] = [2, 1, 3]


def copy_a_tracker(bundle):
    bundle["ballots"][0]["trackers"] = bundle["ballots"][1]["trackers"]


# Each alteration, what names it, and what still names it once the forger has recomputed every digest.
FORGERIES = [
    (reorder_a_ballot, "Ballot 2 was altered", "put “Bridge” before “Tunnel”, but the ballots give"),
    (lambda b: b["ballots"][0].update(count=9), "Ballot 1 was altered", "imported ballots, but the list has"),
    (lambda b: b["ballots"].pop(1), "The first one gone was number 2", "but the list has 4 trackers"),
    (copy_a_tracker, "Ballot 1 was altered", "is on 2 ballots"),
    (lambda b: b["ballots"][0].update(order=[1, 1]), "Ballot 1 was altered", "“Tunnel” appears twice"),
    (
        lambda b: b["jobs"][1].update(duration=6),
        "Job 2 was altered",
        "“Bridge” is 6, but the result gives it 5",
    ),
    (
        lambda b: b["result"]["order"].reverse(),
        "“result” does not match",
        "In place 1 the result has “Tunnel”",
    ),
    (lambda b: b["result"].update(objective=1), "“result” does not match", "gives its objective as 1, but"),
    (lambda b: b.update(rule="max-U"), "“rule” does not match", "gives its objective as"),
    (
        lambda b: b.update(prerequisites=[[1, 3]]),
        "“prerequisites” does not",
        "before its prerequisite “Tunnel”",
    ),
    (lambda b: b.update(ballots=None), "“ballots” does not match", "“ballots” must be a list"),
    (lambda b: b.update(lot=[1, 1, 2]), "“lot” does not match", "The lot must name each job"),
]


@pytest.mark.parametrize(("alter", "named", "named_after_resealing"), FORGERIES)
def test_it_names_what_was_altered(verify, bundle, alter, named, named_after_resealing):
    alter(bundle)

    for content, expected in ((bundle, named), (resealed(bundle), named_after_resealing)):
        status, said = verify(content)
        assert status == 1
        assert expected in said and "NOT VERIFIED" in said


def test_only_the_announced_digest_exposes_a_consistent_forgery(verify, bundle):
    bundle["jobs"][0]["name"] = "Casino\x1b[2J"

    status, said = verify(resealed(bundle))
    assert status == 0 and "compare the digest" in said and "\x1b" not in said
    status, said = verify(resealed(bundle), "--digest", KEPT_DIGEST)
    assert status == 1 and "not the announced digest" in said


@pytest.mark.parametrize(
    ("claim", "status", "expected"),
    [
        ({"status": "optimal"}, 1, "said that this was impossible"),
        ({"status": "feasible"}, 1, "said that this was impossible"),
        ({"status": "feasible", "bound": "0"}, 3, "published as the best found in time"),
    ],
)
def test_a_worse_schedule_is_judged_by_what_the_result_claimed(verify, bundle, claim, status, expected):
    found, said = verify(claiming(bundle, [2, 3, 1], 37, **claim))

    assert found == status and expected in said


@pytest.mark.parametrize(("exact", "status"), [(True, 1), (False, 3)])
def test_losing_the_tie_is_a_fault_only_if_the_tie_break_was_called_exact(verify, bundle, exact, status):
    bundle |= {"rule": "max-K"}

    found, said = verify(claiming(bundle, [3, 1, 2], 2, tie_break_exact=exact))

    assert found == status and "An equally good schedule wins the tie" in said


def test_a_recount_that_runs_out_of_time_confirms_nothing(verify, bundle, monkeypatch):
    solve = verdict.solve
    unproven = {"status": "feasible", "bound": 2, "tie_break_exact": False}
    monkeypatch.setattr(verdict, "solve", lambda *request: replace(solve(*request), **unproven))

    status, said = verify(bundle)

    assert status == 3 and "could not prove that there is none. No objective is below 2" in said


def test_a_direct_rule_must_give_the_very_order(verify, bundle):
    bundle["rule"] = "psf-borda"

    status, said = verify(claiming(bundle, [3, 1, 2], None, status="computed"))

    assert status == 1 and "In place 2 the result has “Tunnel” and the recount has “Bridge”" in said


def test_totals_only_says_what_it_cannot_check_and_checks_the_rest(verify, bundle):
    bundle["vote"]["ballots_public"], bundle["ballots"] = False, None
    bundle["totals"]["head_to_head"][2][0] = None

    status, said = verify(resealed(bundle))
    assert status == 3 and "holds no ballots. Nothing here can show" in said
    bundle["totals"]["head_to_head"][0][1] = 7
    status, said = verify(resealed(bundle))
    assert status == 1 and "does not fit a turnout of 7" in said
    bundle["totals"] = None
    assert verify(resealed(bundle))[0] == 3


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: json.dumps(json.loads(text), indent=4, sort_keys=True).encode(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_saving_it_again_changes_nothing(verify, save):
    assert verify(save(KEPT.read_text("utf-8")), "--digest", KEPT_DIGEST)[0] == 0


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"", "is empty"),
        (lambda data: data[:-40], "is cut short"),
        (lambda data: gzip.compress(data)[:-40], "damaged or cut short"),
        (lambda data: b"<!doctype html>", "is a web page"),
        (lambda data: b"[]", "not a recount bundle"),
        (lambda data: b"[" * 200_000, "nesting"),
        (lambda data: data.replace(b"Tunnel", b"Tunn\xe9l"), "not Unicode"),
        (lambda data: data.replace(b'"version":1', b'"version":4'), "Install a newer release"),
        (lambda data: data.replace(b'"lot":[', b'"luck":['), "lacks “lot”"),
        (lambda data: data.replace(b'"duration":5', b'"duration":9,"duration":5'), '"duration" twice'),
        (lambda data: data.replace(b'"rule":', b"rule:", 1), "not valid JSON at line 8"),
    ],
)
def test_a_damaged_file_gets_a_message_that_names_the_cause(verify, damage, message):
    with pytest.raises(InputError, match=message):
        verify(damage(KEPT.read_bytes()))


@pytest.mark.slow
def test_no_value_anywhere_crashes_it_or_goes_unnoticed(verify):
    random = Random(1)
    odd = [None, True, -1, 0, 10**30, 1.5, float("nan"), "", "²", "\ud800", [], [[]], [None], {}, {"a": []}]
    for _ in range(250):
        bundle = json.loads(KEPT.read_bytes())
        del bundle["about"], bundle["log"]
        untouched = json.dumps(bundle)
        node, key = random.choice(list(slots_in(bundle))[2:])
        node[key] = random.choice(odd)
        assert verify(bundle)[0] == (json.dumps(bundle) != untouched), (node, key)

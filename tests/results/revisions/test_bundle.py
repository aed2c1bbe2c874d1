import gzip
import json
import re
from copy import deepcopy
from random import Random

import pytest

from collective.errors import InputError
from collective.recount.bundle import revision_seals
from results.recount import packing
from tests.recount.forging import resealed, slots_in
from tests.recount.making import bundle_of, verified
from tests.results.revisions.works import fetch, revised, under_way
from tests.shared import ROOT


@pytest.fixture
def revision(owner):
    return revised(under_way(owner), owner, council_order=[5, 4, 2])


@pytest.fixture
def genuine(revision):
    return json.loads(fetch("revision-bundle", revision).content)


def test_it_holds_the_results_own_bundle_and_passes_a_recount(owner, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(packing, "PIECE_BYTES", 700)
    revision = revised(under_way(owner), owner)
    text = fetch("revision-bundle", revision).content
    bundle = json.loads(text)

    assert gzip.decompress(fetch("revision-bundle", revision, accept_encoding="gzip").content) == text
    assert bundle["original"] == bundle_of(revision.consultation)
    assert bundle["revision"]["original_digest"] == bundle["original"]["digest"] != bundle["digest"]
    assert [bundle["revision"][name] for name in ("finished", "cancelled", "running")] == [[3], [6], [1]]
    assert bundle["digest"] in fetch("revision", revision).text
    status, said = verified(text, tmp_path, capsys, "--digest", bundle["digest"])
    assert status == 0 and "proves that no schedule is better" in said and "The tunnel is late." in said

    monkeypatch.chdir(tmp_path)
    manual = (ROOT / "docs/recount.md").read_text()
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], {})
    assert capsys.readouterr().out.strip() == bundle["digest"]


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["max-T", "l2-T", "sum-S", "pta-kemeny", "psf-borda", "pta-dodgson"])
def test_every_kind_of_rule_gives_a_result_and_a_revision_that_verify(owner, rule, tmp_path, capsys):
    orders = [Random(seed).sample(range(1, 7), 6) for seed in range(5)]
    revision = revised(under_way(owner, orders, rule=rule, min_ranked=None), owner)

    bundle = json.loads(fetch("revision-bundle", revision).content)

    for content in (bundle, bundle["original"]):
        status, said = verified(content, tmp_path, capsys)
        assert status == 0, said


def test_a_councils_order_is_never_called_what_the_ballots_give(genuine, tmp_path, capsys):
    status, said = verified(genuine, tmp_path, capsys)
    assert status == 0 and "The council adopted this order" in said and "These ballots give" not in said


def other_ballots(bundle):
    bundle["original"]["ballots"][0]["trackers"] = ["FORGED"]
    bundle["original"] = json.loads(resealed(bundle["original"]))


def hide_the_council(bundle):
    bundle["result"] |= {name: bundle["council"][name] for name in ("order", "starts", "ends", "crews")}
    bundle["council"] = None


FORGERIES = [
    (other_ballots, "made from another result than the one it holds"),
    (lambda b: b["original"]["ballots"][0].update(count=9), "In the original: Ballot 1 was altered"),
    (lambda b: b["jobs"].append({"number": 7, "duration": 1}), "cannot add a job or drop one"),
    (lambda b: b["revision"].update(cancelled=[]), "cannot add a job or drop one"),
    (lambda b: b["revision"].update(running=[1, 5]), "“Pool” is running, but the plan does not fix it"),
    (lambda b: b["revision"].update(voters=7), "counts 7 ballots, but 6 are left"),
    (lambda b: b["council"]["cost"].update(worse_off=0), "costs voters is misstated"),
    (
        lambda b: b["plan"]["limits"].update(deadlines={"2": 9}),
        "The council breaks a limit. “Bridge” must end by 9",
    ),
    (hide_the_council, "found a better schedule"),
]


def test_it_names_what_a_forger_altered_under_fresh_digests(genuine, tmp_path, capsys):
    for alter, named in FORGERIES:
        alter(bundle := deepcopy(genuine))
        status, said = verified(bundle | revision_seals(bundle), tmp_path, capsys)
        assert status == 1 and named in said, said


def test_a_revision_cannot_pass_for_a_result_or_hold_another(genuine, tmp_path, capsys):
    with pytest.raises(InputError, match="not the bundle of a result"):
        verified(genuine | {"original": genuine}, tmp_path, capsys)
    with pytest.raises(InputError, match="“council” has no place"):
        verified(genuine["original"] | {"council": genuine["council"]}, tmp_path, capsys)


@pytest.mark.slow
def test_no_value_crashes_it_or_goes_unnoticed(genuine, tmp_path, capsys):
    random, odd = Random(3), [None, True, -1, 10**30, 1.5, "x", [[]], [None], {"a": []}]
    for _ in range(100):
        bundle = deepcopy(genuine)
        parts = {name: bundle[name] for name in bundle["digests"]}
        node, key = random.choice(list(slots_in(parts)))
        node[key] = random.choice(odd)
        is_altered = json.dumps(bundle | parts) != json.dumps(genuine)
        assert verified(bundle | parts, tmp_path, capsys, "--engine", "search")[0] == is_altered, (node, key)

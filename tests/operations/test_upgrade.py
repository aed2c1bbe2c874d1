"""A data folder as release 1.0.0 left it, in the middle of two votes. `known.json` is what its users hold."""

import json
import tarfile
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from tests.operations.servers import Visitor, filled_ballot

FOLDER = Path(__file__).with_name("data_folders") / "1.0.0"
KNOWN = json.loads((FOLDER / "known.json").read_text())


def test_its_votes_go_on_with_the_old_codes_keys_and_tokens(serve, tmp_path):
    with tarfile.open(FOLDER / "data.tar.gz") as archive:
        archive.extractall(tmp_path / "first", filter="data")
    url = serve(DATABASE_URL="", COLLECTIVE_SECRET_KEY="").url

    def api(path, body=None):
        headers = {"Authorization": f"Bearer {KNOWN['token']}", "Content-Type": "application/json"}
        request = Request(f"{url}/api/v1/consultations/{path}", body and json.dumps(body).encode(), headers)
        return json.load(build_opener(ProxyHandler({})).open(request))

    for vote, code in (("by_codes", "unused_code"), ("by_email", "emailed_code")):
        voter, path = Visitor(url), f"/c/{KNOWN[vote]}/vote/"
        assert voter.post(path, filled_ballot(voter, f"{path}?code={KNOWN[code]}", [2, 1, 3])).status == 302
    slug = KNOWN["by_codes"]
    assert api(f"{slug}/ballots/mine/", {"key": KNOWN["key"]})["order"] == [3, 1, 2]
    assert api(f"{slug}/ballots/", {"key": KNOWN["key"], "order": [1, 2, 3]})["replaced"]
    assert api(f"{slug}/codes/")["results"][0]["used"] == 2
    assert [api(f"{KNOWN[vote]}/")["turnout"] for vote in ("by_codes", "by_email")] == [2, 1]

    result = api(f"{KNOWN['published']}/result/")
    assert result["digest"] == KNOWN["digest"]
    for slot, released in zip(result["schedule"], KNOWN["schedule"], strict=True):
        assert slot == slot | released

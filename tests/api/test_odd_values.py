"""Values that databases and libraries choke on, in every field of an otherwise valid request."""

import pytest
from django.db import transaction

from ballots import keys
from ballots.voters.codes.actions import create_codes
from collective.api.schema import openapi_schema
from tests import making
from tests.api.calling import at
from tests.recount.making import published

pytestmark = pytest.mark.slow

ODD = ["a\0b", "\ud800", "²", "9999-12-31T23:59:59-23:59", 2**63, -(10**400), 1e308, None, {"\0": 1}]
ODD += [["\0"], [2**63], [[2**63, None]]]


def fields_of(name):
    return openapi_schema()["components"]["schemas"][f"{name}Request"]["properties"]


def test_no_field_of_a_body_can_cause_a_server_error(api, owner):
    draft, vote = making.draft(owner, access="codes"), making.opened(owner, access="codes")
    ballot = {"order": [1, 2, 3], "code": create_codes(vote, owner, 1).codes[0]}
    result = published(owner, rule="psf-borda")
    calls = [
        ("PATCH", at(draft), "Consultation", {}),
        ("POST", at(draft, "jobs/"), "Job", {"name": "Depot", "duration": 1}),
        ("POST", at(draft, "codes/"), "CodesWanted", {"count": 1}),
        ("POST", at(vote, "deadline/"), "Deadline", {"closes_at": "2199-01-01T00:00:00Z"}),
        ("POST", at(vote, "ballots/"), "Ballot", ballot | {"key": keys.new_key()}),
        ("POST", at(result, "ballots/mine/"), "Key", {"key": result.keys[0]}),
        ("POST", at(result, "result/track/"), "Tracker", {"tracker": result.keys[0]}),
        ("POST", "schedules/", "Profile", {"durations": [1, 2], "ballots": [[1]]}),
    ]
    for method, url, kind, valid in calls:
        for change in [{}, *({field: value} for field in fields_of(kind) for value in ODD)]:
            with transaction.atomic():
                status = api(method, url, valid | change).status_code
                transaction.set_rollback(True)
            assert status < (500 if change else 300), (url, change)


def test_nor_can_a_files_name_or_a_token(api, anyone, draft):
    for name in (
        b'filename="a\0b"',
        b"filename*=utf-8''%ED%A0%80",
        b"filename*=nowhere''%41",
        b'filename=""',
    ):
        part = b'--b\r\nContent-Disposition: form-data; name="file"; ' + name + b"\r\n\r\n1\r\n--b--\r\n"
        response = api("POST", at(draft, "imports/"), part, content_type="multipart/form-data; boundary=b")
        assert response.status_code in (202, 400)
    for secret in ("\0", "\xff", ""):
        assert anyone.refusal("GET", "", headers={"Authorization": f"Bearer {secret}"})[0] == 401

"""Every API route and method, as every kind of caller, at every stage of a consultation."""

from uuid import uuid4

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from ballots import keys
from ballots.models import Role
from ballots.setup.lifecycle.actions import open_consultation
from ballots.voters.codes.actions import create_codes
from collective.api.profiles import post_profile
from results.counting.actions import publish_result
from results.revisions.actions import publish_revision, replan
from tests import making
from tests.api.calling import Caller
from tests.ballots.imports.files import IMPORTED
from tests.recount.making import counted

STAGES = ("draft", "open", "closed", "published")
NO_ONE = set()
OWNER = {"owner"}
EDITORS = OWNER | {"editor"}
TEAM = EDITORS | {"clerk"}
ORGANIZERS = {"owner", "editor", "other owner"}  # the clerk's account may not start consultations
ALL = TEAM | {"stranger", "voter", "other owner"}
ONCE_OPENED = (TEAM, ALL, ALL, ALL)
RESULT = (NO_ONE, NO_ONE, EDITORS, ALL)

# Who gets past 401, 403 and 404, at all stages or at each. The owner sent the file and the profile.
ALLOWED = {
    "GET root": ALL,
    "GET schema": ALL,
    "GET reference": ALL,
    "GET rules": ALL,
    "POST schedules": ORGANIZERS,
    "GET schedule": OWNER,
    "GET consultations": ALL,
    "POST consultations": ORGANIZERS,
    "GET consultation": ONCE_OPENED,
    "PATCH consultation": EDITORS,
    "DELETE consultation": OWNER,
    "POST duplicate": EDITORS,
    "GET log": (TEAM, TEAM, TEAM, ALL),
    "GET jobs": ONCE_OPENED,
    "POST jobs": EDITORS,
    "GET job": ONCE_OPENED,
    "PATCH job": EDITORS,
    "DELETE job": EDITORS,
    "POST open": EDITORS,
    "POST return-to-draft": EDITORS,
    "POST deadline": EDITORS,
    "POST end-voting": EDITORS,
    "POST close": EDITORS,
    "POST count-again": EDITORS,
    "POST publish": OWNER,
    "GET codes": EDITORS,
    "POST codes": EDITORS,
    "DELETE batch": EDITORS,
    "GET imports": EDITORS,
    "POST imports": EDITORS,
    "GET import": EDITORS,
    "DELETE import": EDITORS,
    "POST answer": OWNER,
    "GET preview": (OWNER, OWNER, EDITORS, EDITORS),
    "POST count-import": OWNER,
    "GET blank-ballot": ONCE_OPENED,
    "POST ballots": ONCE_OPENED,
    "POST own-ballot": (NO_ONE, {"voter"}, {"voter"}, {"voter"}),
    "GET result": RESULT,
    "GET counted-ballots": RESULT,
    "POST track": RESULT,
    "GET progress": (NO_ONE, NO_ONE, NO_ONE, ALL),
    "GET progress-entries": (NO_ONE, NO_ONE, NO_ONE, ALL),
    "POST progress-entries": EDITORS,
    "POST replans": OWNER,
    "GET replan": OWNER,
    "POST publish-revision": OWNER,
    "GET revisions": RESULT,
    "GET revision": (NO_ONE, NO_ONE, NO_ONE, ALL),
}


def routes(resolver=None, parameters=()):
    """Each route's methods and parameters, by name."""
    found = {}
    for route in (resolver or get_resolver().namespace_dict["api"][1]).url_patterns:
        all_parameters = (*parameters, *route.pattern.converters)
        if isinstance(route, URLResolver):
            found |= routes(route, all_parameters)
        else:
            found[route.name] = (route.callback.cls().allowed_methods, all_parameters)
    return found


def test_the_table_has_every_route_and_method():
    assert set(ALLOWED) == {
        f"{method} {name}" for name, (methods, _) in routes().items() for method in methods
    }


@pytest.mark.slow
@pytest.mark.parametrize("stage", STAGES)
def test_only_those_in_the_table_get_through(owner, stage):
    consultation = making.draft(owner, access="codes")
    code, spare_code = create_codes(consultation, owner, 2).codes
    file, key = making.imported(consultation, owner, IMPORTED), keys.new_key()
    ids = dict.fromkeys(["replan", "publish-revision"], uuid4())
    if stage != "draft":
        open_consultation(consultation, owner)
        key = making.vote(consultation, [1, 2, 3], code)
    if stage in ("closed", "published"):
        counted(consultation, owner)
    if stage == "published":
        publish_result(consultation, owner)
        tried = replan(consultation, owner, crews=2)
        making.run_worker()
        publish_revision(tried, owner, "A second crew is free.")
        ids |= dict.fromkeys(["replan", "publish-revision"], tried.pk)
    clerk, other = making.organizer(is_staff=False), making.organizer()
    consultation.team.create(user=clerk, role=Role.CLERK)
    making.draft(other)
    users = {"owner": owner, "editor": making.member(consultation, Role.EDITOR), "clerk": clerk}
    callers = {who: Caller((users | {"other owner": other}).get(who)) for who in ALL}
    posted = post_profile(owner, {"durations": [1], "ballots": [[1]], "before": [], "rule": "sum-T"})
    ids["schedule"] = posted.pk

    def gets_through(who, method, name, parameters):
        values = {"slug": consultation.slug, "number": 1, "id": ids.get(name, file.pk)}
        url = reverse(f"api:{name}", kwargs={parameter: values[parameter] for parameter in parameters})
        bodies = {
            "ballots": {"order": [1, 2, 3], "code": spare_code},
            "own-ballot": {"key": key if who == "voter" else keys.new_key()},
            "track": {"tracker": keys.tracker_for(consultation.pk, key)},
            "answer": {"answer": "yes"},
        }
        with transaction.atomic():
            response = callers[who](method, url.removeprefix("/api/v1/"), bodies.get(name))
            transaction.set_rollback(True)
        return response.status_code not in (401, 403, 404)

    known = routes()
    for call, allowed in ALLOWED.items():
        method, name = call.split()
        if stage != "published" and "slug" not in known[name][1]:
            continue
        expected = allowed if isinstance(allowed, set) else allowed[STAGES.index(stage)]
        assert {who for who in ALL if gets_through(who, method, name, known[name][1])} == expected, call

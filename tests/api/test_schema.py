import os
import re

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from django.urls import reverse
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis.specs.openapi import checks

from ballots.voters.codes.actions import create_codes
from collective.api.profiles import post_profile
from collective.api.schema import openapi_schema
from collective.api.tokens import create_token
from tests import making
from tests.ballots.imports.files import IMPORTED
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.recount.making import published

# For a longer hunt: API_EXAMPLES=300 pytest tests/api/test_schema.py
EXAMPLES = int(os.environ.get("API_EXAMPLES", "3"))
CHECKS = [
    schemathesis.checks.not_a_server_error,
    checks.content_type_conformance,
    checks.response_schema_conformance,
    checks.status_code_conformance,
]


def test_the_schema_validates_without_warnings(anyone):
    openapi_schema.cache_clear()
    GENERATOR_STATS.reset()

    validate_schema(anyone.ok("GET", "schema/"))

    assert not GENERATOR_STATS


@pytest.fixture
def application():
    """As Django's test client does, it keeps the connection, and with it the test's transaction."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


@pytest.mark.slow
def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(application, owner):
    draft = making.draft(owner, access="codes")
    create_codes(draft, owner, 1)
    file = making.uploaded(draft, owner, IMPORTED)
    slugs = [draft.slug, making.opened(owner, min_ranked=1).slug, published(owner, rule="l2-T").slug]
    posted = post_profile(owner, {"durations": [1], "ballots": [[1]], "before": [], "rule": "sum-T"})
    headers = {"Authorization": f"Bearer {create_token(owner, 'Fuzzing')}", "Accept-Encoding": "identity"}
    succeeded = set()

    def send(case):
        # Random addresses would hardly ever get past 404.
        for slug in slugs if "{slug}" in case.path else [None]:
            real = {"slug": slug, "number": 1, "id": file.pk if slug else str(posted.pk)}
            case.path_parameters = {name: real[name] for name in re.findall(r"{(\w+)}", case.path)}
            with transaction.atomic():
                if case.call_and_validate(headers=headers, checks=CHECKS).status_code < 300:
                    succeeded.add(case.operation.label)
                transaction.set_rollback(True)

    quick = settings(
        max_examples=EXAMPLES,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    for found in schemathesis.openapi.from_wsgi("/api/v1/schema/", application).get_all_operations():
        operation = found.ok()
        if not (operation.body or operation.query):
            send(operation.Case())
            continue
        modes = st.one_of(map(operation.as_strategy, schemathesis.GenerationMode))
        seed(1)(quick(given(modes)(lambda case: send(case))))()

    # The calls that need no generated body show that the token and the addresses were real.
    assert len(succeeded) >= 20


def test_the_reference_and_the_page_of_tokens_are_accessible_and_load_nothing_from_outside(
    new_page, owner, live_server
):
    page, loaded = new_page(owner, **PHONE), []
    page.on("request", lambda request: loaded.append(request.url))
    page.goto(reverse("api-tokens"))
    page.get_by_label("Name").fill("<b>x</b>")
    page.get_by_role("button", name="Create the token").click()
    assert page.locator("#new-token").input_value().startswith("collective_")
    assert accessibility_faults(page) == [] and not scrolls_sideways(page)

    page.goto(page.get_by_role("link", name="API reference").get_attribute("href"))

    assert accessibility_faults(page) == [] and not scrolls_sideways(page)
    ids = set(page.eval_on_selector_all("[id]", "nodes => nodes.map(node => node.id)"))
    links = page.eval_on_selector_all("a[href^='#']", "links => links.map(link => link.hash.slice(1))")
    calls = {call["operationId"] for path in openapi_schema()["paths"].values() for call in path.values()}
    assert ids >= calls | set(links)
    assert all(url.startswith(live_server.url) for url in loaded)

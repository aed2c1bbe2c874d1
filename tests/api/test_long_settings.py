"""The lists of a consultation, a job and an import are measured before their entries are read."""

import pytest
from django.urls import reverse

from ballots import keys
from ballots.imports.job_lists.forms import SaveJobsForm, rows_as_json
from collective.api import lists
from collective.api.fields import KnownFieldsOnly
from collective.formats.jobs import JobRow
from collective.limits import MAX_JOBS
from tests.api.calling import at


def test_every_list_that_a_call_takes_is_of_a_kind_that_measures():
    reverse("home")  # loads every endpoint
    kinds, found = KnownFieldsOnly.__subclasses__(), []
    for kind in kinds:
        kinds += kind.__subclasses__()
        for field in kind().fields.values():
            while hasattr(field, "child") and not field.read_only:
                found.append(field)
                field = field.child
    assert len(found) > 15
    assert [field for field in found if not isinstance(field, lists.ListField | lists.DictField)] == []
    unbounded = [field for field in found if not getattr(field, "most", None) and not field.max_length]
    # Any number of ballots may fill the body, and they limit their counts.
    assert sorted(field.field_name for field in unbounded) == ["ballots", "counts"]


@pytest.mark.parametrize("field", ["closed_weekdays", "daily_breaks", "pauses", "crew_names", "translations"])
def test_a_setting_is_refused_for_its_length_whatever_it_holds(api, draft, field):
    entries = dict.fromkeys(range(50)) if field == "translations" else [[number] for number in range(50)]
    [message] = api("PATCH", at(draft), {field: entries}).json()["fields"][field]
    assert "no more than" in message


def test_a_weekday_may_be_repeated(api, draft):
    assert api.ok("PATCH", at(draft), {"closed_weekdays": [6, 5] * 50})["closed_weekdays"] == [5, 6]


def test_a_preview_carries_no_more_rows_than_a_list_can_have():
    def is_taken(count):
        return SaveJobsForm({"rows": rows_as_json([JobRow("Pool", "", 2)] * count)}).is_valid()

    assert (is_taken(MAX_JOBS), is_taken(MAX_JOBS + 1)) == (True, False)


def test_only_the_start_of_an_endless_key_is_read():
    assert len(keys.tidy("a" * 100_000)) == 1_000

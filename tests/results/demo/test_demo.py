from itertools import pairwise

import pytest
from django.contrib.auth.models import User

from ballots.models import Ballot, Consultation
from results.demo.creating import create_demo
from tests import making
from tests.results.counted import result_of
from tests.results.reading import Shown


@pytest.mark.slow
def test_the_demo_is_made_once_and_publishes_itself(db, client):
    create_demo()
    create_demo()
    making.run_worker()
    metro, theatre, town = (
        Consultation.objects.get(slug=slug) for slug in ("metro", "lecture-theatre", "town")
    )
    assert metro.accepts_ballots
    assert theatre.state == town.state == "published"
    assert Ballot.objects.count() == metro.turnout + theatre.turnout + town.turnout == 1183
    assert not User.objects.exists()
    opening, *events = result_of(theatre).timetable().slots
    assert (opening.job.name, opening.start) == ("Opening talk", 0)
    assert [slot.job.number for slot in events if len(slot.sittings) > 1] == [1]
    works = result_of(town).timetable()
    assert [slot.crew_name for slot in works.slots] == [slot.job.crew_kind for slot in works.slots]
    diverted = sorted((slot.starts, slot.ends) for slot in works.slots if slot.job.apart)
    assert len(diverted) > 1 and all(first[1] < then[0] for first, then in pairwise(diverted))
    assert len(works.left_out) > 1 and max(slot.ends for slot in works.slots) <= town.end_date
    assert "were generated" in Shown(client, "results", theatre).text
    making.vote(metro, [1, 2, 3, 4, 5, 6, 7])
    create_demo()
    assert metro.ballots.count() == 421

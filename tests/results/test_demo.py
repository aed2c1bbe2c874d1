from django.contrib.auth.models import User

from ballots.models import Ballot, Consultation
from results.demo import create_demo
from tests import making
from tests.results.counting import result_of
from tests.results.reading import Shown


def test_the_demo_is_made_once_and_publishes_itself(db, client):
    create_demo()
    create_demo()
    making.run_worker()
    metro, theatre = (Consultation.objects.get(slug=slug) for slug in ("metro", "lecture-theatre"))
    assert metro.accepts_ballots
    assert theatre.state == "published"
    assert Ballot.objects.count() == metro.turnout + theatre.turnout == 720
    assert not User.objects.exists()
    assert result_of(theatre).order == [7, 2, 3, 6, 4, 8, 5, 1]
    assert "were generated" in Shown(client, "results", theatre).text
    making.vote(metro, [1, 2, 3, 4, 5, 6, 7])
    create_demo()
    assert metro.ballots.count() == 421

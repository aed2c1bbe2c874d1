"""Several people take turns at one browser, at random. Each tries whatever the last has left behind."""

from itertools import permutations
from random import Random

import pytest

from ballots import keys
from ballots.voting.actions import find_ballot
from collective.formats.places import plain_order
from tests import making
from tests.ballots.visiting import new_code
from tests.ballots.voting.one_browser import Browser, Clock
from tests.results.counted import publish

pytestmark = [pytest.mark.one_database, pytest.mark.slow]

JOBS = dict.fromkeys("ABCDE", 1)


class Person:
    def __init__(self, code):
        self.code, self.key, self.order = code, None, None
        self.has_seen = ""


class Room:
    """`care` is how people protect themselves: they tick "shared", press "forget", or let time pass."""

    def __init__(self, consultation, care, clock, chance):
        self.consultation, self.care, self.clock, self.chance = consultation, care, clock, chance
        self.browser = Browser(clock, keeps_time=chance.random() < 0.7)
        self.base = f"/c/{consultation.slug}/"
        self.people = [Person(consultation.needs_code and new_code(consultation)) for _ in range(4)]
        self.orders = chance.sample(list(permutations(range(1, 6))), 120)
        self.tick = {"shared": "1"} if care == "tick" else {}
        self.is_published = False

    def take_turn(self):
        self.person = self.chance.choice(self.people)
        self.snoop()
        self.chance.choice(
            [self.see_mine, self.check] if self.is_published else [self.vote, self.vote, self.dither]
        )()
        self.leave()
        stored = {tuple(plain_order(bytes(ballot.places))) for ballot in self.consultation.ballots.all()}
        assert self.consultation.ballots.count() == len(stored)
        assert stored == {person.order for person in self.people if person.order}

    def see(self, page):
        """No page shows another's key, tracker or ballot."""
        self.person.has_seen += page.text
        ballot = page.form("ballot")
        for other in self.people:
            if other is not self.person and other.key:
                tracker = keys.tracker_for(self.consultation.pk, other.key)
                for secret in (other.key, keys.grouped(other.key), keys.grouped(tracker)):
                    assert secret not in page.text
                if ballot and "replacing" in ballot[1]:
                    assert tuple(map(int, ballot[1]["order"])) != other.order
        if not self.person.key:
            assert not self.shows_own_ballot(page)
        return page

    def shows_own_ballot(self, page):
        return 'class="tab" data-private' in page.text or 'name="replacing"' in page.text

    def snoop(self):
        doors = (
            ["results/mine/", "results/check/", "receipt/"]
            if self.is_published
            else ["vote/?change", "receipt/"]
        )
        tries = [(self.base + door, None) for door in doors] + self.browser.history[-8:]
        for url, data in self.chance.sample(tries, min(len(tries), 4)):
            # On a device that no one has marked, a code in the history is as good as the slip itself.
            if self.care != "wait" or not (data or "code=" in url):
                self.see(self.browser.request(url, data))
        if self.is_published and self.see(self.browser.get(self.base + "results/mine/")).form("private_key"):
            self.see(self.browser.submit("private_key", private_key="-"))

    def open_ballot(self):
        browser, person = self.browser, self.person
        if person.key:
            self.see(browser.get(self.base + "return/"))
            return self.see(browser.submit("key-form", private_key=person.key, **self.tick))
        if person.code and self.chance.random() < 0.5:
            return self.see(browser.get(f"{self.base}vote/?code={person.code}"))
        page = self.see(browser.get(self.base + "vote/"))
        return self.see(browser.submit("code-form", code=person.code)) if person.code else page

    def dither(self):
        """Opens the ballot, perhaps moves something, and sends nothing."""
        self.open_ballot()
        for _ in range(self.chance.randrange(3)):
            asked = self.chance.choice(
                [{"move": f"up:{self.chance.randint(1, 5)}"}, {"switch_language": "en"}]
            )
            self.see(self.browser.submit("ballot", **asked))

    def vote(self):
        self.dither()
        person, order = self.person, self.orders.pop()
        key = self.see(self.browser.submit("ballot", order=order, touched="1", **self.tick)).private_key
        assert key == (person.key or key) and find_ballot(self.consultation, key)
        assert not any(key in other.has_seen for other in self.people if other is not person)
        person.key, person.order = key, order
        if self.chance.random() < 0.3:
            assert self.see(self.browser.submit("receipt", switch_language="en")).private_key == key

    def see_mine(self):
        if self.person.key and not self.shows_own_ballot(
            self.see(self.browser.get(self.base + "results/mine/"))
        ):
            assert self.shows_own_ballot(
                self.see(self.browser.submit("private_key", private_key=self.person.key))
            )

    def check(self):
        if self.person.key:
            self.see(self.browser.get(self.base + "results/check/"))
            assert self.see(self.browser.submit("tracker", tracker=self.person.key)).status == 200

    def leave(self):
        self.clock.now += self.chance.choice([1, 60, 20 * 60, 3 * 24 * 3600])
        if self.care == "wait":
            self.clock.now += 15 * 60
        elif self.care == "forget":
            token = self.browser.client.cookies["csrftoken"].value
            self.see(self.browser.request(self.base + "forget/", {"csrfmiddlewaretoken": token}))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("access", "care"),
    [("link", "tick"), ("codes", "tick"), ("link", "forget"), ("codes", "forget"), ("codes", "wait")],
)
def test_no_one_opens_or_changes_anothers_ballot(owner, monkeypatch, access, care, seed):
    consultation = making.opened(owner, JOBS, access=access)
    room = Room(consultation, care, Clock(monkeypatch), Random(f"{access} {care} {seed}"))
    for _ in range(12):
        room.take_turn()
    publish(consultation, owner, explained=False)
    room.is_published = True
    for _ in range(4):
        room.take_turn()
    assert sum(bool(person.key) for person in room.people) >= 2

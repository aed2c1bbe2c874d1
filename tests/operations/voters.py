"""Residents at a real server."""

import random
import threading
from http.client import HTTPException

from ballots import keys
from tests.operations.servers import Visitor, eventually, filled_ballot


def ballot_path(consultation):
    return f"/c/{consultation.slug}/vote/"


def stored_key_hashes(consultation):
    return sorted(consultation.ballots.values_list("key_hash", flat=True))


def key_hashes(consultation, ballots):
    return sorted(keys.key_hash(consultation.pk, dict(fields)["key"]) for fields in ballots)


class Crowd:
    """Votes from several threads, until it is told to stop or the server goes."""

    def __init__(self, url, consultation, size=6):
        self.acknowledged, self.in_doubt, self.refused = [], [], []
        self._stopped = threading.Event()
        arguments = (url, ballot_path(consultation))
        self._threads = [threading.Thread(target=self._vote, args=(*arguments, seed)) for seed in range(size)]
        for thread in self._threads:
            thread.start()

    def wait_for(self, more):
        goal = len(self.acknowledged) + more
        eventually(lambda: len(self.acknowledged) >= goal, "enough ballots are in")

    def stop(self):
        self._stopped.set()
        for thread in self._threads:
            thread.join()
        assert self.refused == []

    def _vote(self, url, path, seed):
        chance = random.Random(seed)
        while not self._stopped.is_set():
            visitor, fields = Visitor(url), None
            try:
                fields = filled_ballot(visitor, path, chance.sample([1, 2, 3], 3))
                answer = visitor.post(path, fields)
            except (OSError, HTTPException):
                if fields:
                    self.in_doubt.append((visitor, fields))
                return
            (self.acknowledged if answer.status == 302 else self.refused).append(fields)

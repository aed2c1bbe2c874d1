"""Dodgson scores. They are NP-hard, so cheap bounds settle what they can and an integer program the rest."""

import time

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from collective.errors import InputError
from collective.scheduling.profile import Profile
from collective.translation import gettext as _


class Dodgson:
    def __init__(self, profile: Profile, time_limit: float) -> None:
        self.profile = profile
        self.deadline = time.monotonic() + time_limit
        durations = profile.durations
        needed = -(-profile.voters * durations[:, None] // np.add.outer(durations, durations))
        # [k, l]: how many more voters must put k before l for its margin to reach 0.
        self.deficits = np.maximum(needed - profile.pair_counts, 0)
        np.fill_diagonal(self.deficits, 0)

    def winner(self, ready: list[int], left: list[int]) -> int:
        """The first of `ready` among those that need the fewest swaps to beat all that are `left`."""
        deficits = self.deficits[np.ix_(left, left)]
        # Jobs are now numbered by their index in `left`, so the smaller number has the higher priority.
        by_floor = sorted((int(deficits[job].sum()), job) for job in map(left.index, ready))
        if by_floor[0][0] == 0 or len(ready) == 1:
            return left[by_floor[0][1]]
        rankings = self.profile.places[:, left].argsort(axis=1, kind="stable").astype(np.uint8)
        positions = rankings.argsort(axis=1, kind="stable").astype(np.int16)
        best = (np.inf, 0)
        contenders = []
        for floor, job in by_floor:
            if (floor, job) < best:
                alone = self._swaps_for_each_rival(job, deficits[job], positions)
                contenders.append((max(floor, *alone), job, sum(alone)))
                best = min(best, (sum(alone), job))
        contenders = sorted(contender for contender in contenders if contender[:2] <= best)
        for index, (floor, job, ceiling) in enumerate(contenders):
            rivals = [other for other in contenders[index + 1 :] if other[:2] < best]
            if floor < ceiling and (floor, job) < best and (rivals or best[1] != job):
                best = min(best, (self._score(job, deficits[job], rankings, positions), job))
        return left[best[1]]

    def _swaps_for_each_rival(self, job: int, deficits: np.ndarray, positions: np.ndarray) -> list[int]:
        """What it takes to catch each rival alone. The score is between their maximum and their sum."""
        self._seconds_left()
        swaps = []
        for rival in np.flatnonzero(deficits):
            distances = np.maximum(positions[:, job] - positions[:, rival], 0)
            within = np.bincount(distances, self.profile.counts)[1:].cumsum()
            swaps.append(int(deficits[rival] + np.maximum(deficits[rival] - within, 0).sum()))
        return swaps

    def _score(self, job: int, deficits: np.ndarray, rankings: np.ndarray, positions: np.ndarray) -> int:
        """Ballots with the same jobs just above `job` share a path in a tree.

        A node's variable counts the voters who move `job` past that node, at one swap each.
        """
        reach = positions[:, job].astype(int) - positions[:, deficits > 0].min(axis=1)
        rows = np.arange(len(rankings))
        nodes = np.full(len(rows), -1)
        levels, size = [], 0
        for distance in range(1, reach.max() + 1):
            rows, nodes = rows[reach[rows] >= distance], nodes[reach[rows] >= distance]
            passed = rankings[rows, positions[rows, job] - distance]
            keys, nodes = np.unique(nodes * len(deficits) + passed, return_inverse=True)
            levels.append((*np.divmod(keys, len(deficits)), np.bincount(nodes, self.profile.counts[rows])))
            nodes += size
            size += len(keys)
        parents, rivals, voters = map(np.concatenate, zip(*levels, strict=True))
        ones, every, inner = np.ones(size), np.arange(size), np.flatnonzero(parents >= 0)
        gains = coo_array((ones, (rivals, every)), (len(deficits), size))
        children = coo_array((ones[inner], (parents[inner], inner)), (size, size))
        surplus = (coo_array((ones, (every, every))) - children).tocsr()[np.unique(parents[inner])]
        constraints = [LinearConstraint(gains, lb=deficits), LinearConstraint(surplus, lb=0)]
        # The relaxation is nearly always whole already, and far quicker.
        for integrality in (0, 1):
            result = milp(
                ones,
                integrality=integrality,
                bounds=Bounds(0, voters),
                constraints=constraints,
                options={"mip_rel_gap": 0, "time_limit": self._seconds_left()},
            )
            if result.success and (integrality or np.abs(result.x - result.x.round()).max() < 1e-7):
                return round(result.fun)
        raise self._out_of_time()

    def _seconds_left(self) -> float:
        seconds = self.deadline - time.monotonic()
        if seconds <= 0:
            raise self._out_of_time()
        return seconds

    @staticmethod
    def _out_of_time() -> InputError:
        return InputError(
            _("This rule did not finish within the time limit. Allow more time, or choose another rule.")
        )

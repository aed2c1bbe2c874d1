"""Places above 127 must not turn negative, nor numbers of three figures pass for something else."""

import csv
from io import StringIO
from random import Random

import pytest

from collective.formats import export
from collective.formats.ballots import read_ballots
from collective.limits import MAX_JOBS

NAMES = [f"Work {number} of the city" for number in range(1, MAX_JOBS + 1)]
ORDERS = [
    Random(seed).sample(range(1, MAX_JOBS + 1), length) for seed, length in enumerate([200, 200, 130, 8])
]
PLACES = [bytes(order.index(job) + 1 if job in order else 0 for job in range(1, 201)) for order in ORDERS]
BALLOTS = dict.fromkeys(PLACES, 1)


def table(rows):
    text = StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


FILES = {
    "preflib": lambda: "".join(export.preflib_lines("City", NAMES, BALLOTS.items())),
    "pabulib": lambda: "".join(export.pabulib_lines("City", NAMES, BALLOTS.items())),
    "ranks": lambda: table([NAMES, *([place or "" for place in places] for places in PLACES)]),
    "places": lambda: table(
        [[f"Rank {n}" for n in range(1, 201)], *([NAMES[job - 1] for job in order] for order in ORDERS)]
    ),
    "orders": lambda: "\n".join(" > ".join(NAMES[job - 1] for job in order) for order in ORDERS),
}


@pytest.mark.parametrize("shape", FILES)
def test_ballots_on_the_longest_list(shape):
    file = read_ballots(FILES[shape]().encode(), NAMES, {})
    assert (dict(file.ballots), file.skipped) == (BALLOTS, [])

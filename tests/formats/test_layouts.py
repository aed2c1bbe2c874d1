"""Random votes in every layout: each reads back equal, with and without its list, or asks."""

import os
import random
from collections import Counter

import pytest

from collective.formats.ballots import read_ballots
from collective.formats.export import csv_lines, pabulib_lines, preflib_lines
from collective.formats.mapping import ColumnsUnclear
from collective.formats.reading import AmbiguityError
from collective.formats.tables import column_letter
from tests.formats.samples import as_csv, cell_rows, in_words, packed, place_rows, rank_rows, words_of
from tests.formats.surveys import NAME_SETS, PLACE_HEADINGS, RANK_HEADINGS, SEPARATORS, TITLES

FILLERS = ["", "", "undervote", "skipped", "N/A", "-", "No answer", "brak", "(blank)"]
NUMBERED_HEADINGS = ["Q7[{0}]. Which first? [Rank {0}]", "Works Choice {0} ({0}5)", "Ward 2 {0}. choice"]
VOTERS = ["Ann", "Ben", "Cat", "Dev", "Eli", "Fay", "Gus", "Hal", "Ida", "Jo"]
EXTRAS = {
    "Record": lambda rng, row: row,
    "Submitted": lambda rng, row: f"2026-03-{row % 28 + 1:02} 09:{row % 60:02}",
    "Age": lambda rng, row: rng.randint(18, 90),
    "Household": lambda rng, row: rng.randint(1, 4),
    "Satisfaction": lambda rng, row: rng.randint(1, 5),
    "District": lambda rng, row: rng.choice(["North", "South", "Old town"]),
    "Do you travel? [Bus]": lambda rng, row: rng.choice(["Yes", "No"]),
    "Do you travel? [Bike]": lambda rng, row: rng.choice(["Yes", "No"]),
    "Comment": lambda rng, row: rng.choice(["", "", "Good, thanks", "No; never"]),
}


def random_vote(rng):
    names = rng.sample(rng.choice(NAME_SETS), rng.randint(3, 8))
    jobs = range(1, len(names) + 1)
    least, most = rng.choice([(1, 2), (1, 3), (3, 3), (1, len(names)), (len(names), len(names))])
    orders = [rng.sample(jobs, rng.randint(least, most)) for _ in range(rng.choice([4, 9, 30, 80]))]
    return names, orders + [list(jobs), list(reversed(jobs))] * (rng.random() < 0.7)


def filled_up(rng, rows):
    filler = rng.choice(FILLERS)
    return [rows[0], *([cell or filler for cell in row] for row in rows[1:])]


def among_others(rng, rows, role):
    """The table's text, and the answers that say what its columns are."""
    roles = [role] * len(rows[0])
    for title, value in rng.sample(sorted(EXTRAS.items()), rng.randint(0, 5)):
        at = rng.choice([0, len(roles)])
        roles.insert(at, "unused")
        rows = [[*row[:at], value(rng, n) if n else title, *row[at:]] for n, row in enumerate(rows)]
    return table(rng, rows, roles)


def table(rng, rows, roles):
    title = rng.choice(TITLES)
    answers = {f"column:{column_letter(column)}": role for column, role in enumerate(roles)}
    return as_csv(title + rows, rng.choice(",;\t")), answers | {"heading-row": str(len(title) + 1)}


def of_ranks(rng, names, orders):
    rows = rank_rows(orders, names, rng.choice(RANK_HEADINGS), rng.choice(["{}", "{}", "Choice {}", "{}e"]))
    return among_others(rng, filled_up(rng, rows), "rank")


def of_places(rng, names, orders):
    rows = place_rows(orders, names, rng.choice(PLACE_HEADINGS + NUMBERED_HEADINGS))
    return among_others(rng, filled_up(rng, [row[: max(map(len, orders))] for row in rows]), "place")


def of_cells(rng, names, orders):
    return among_others(rng, cell_rows(orders, names, rng.choice(SEPARATORS)), "order")


def of_voters(rng, names, orders):
    rows = filled_up(rng, rank_rows(orders, names))
    voters = [f"{VOTERS[n % 10]} {VOTERS[n // 10]}son" for n in range(len(orders))]
    turned = [[rng.choice(["Project", "", "Was"]), *voters], *map(list, zip(*rows, strict=True))]
    return table(rng, turned, ["item", *["voter"] * len(orders)])


def of_lines(rng, names, orders):
    return "\n".join(" > ".join(names[job - 1] for job in order) for order in orders), {}


def of_blt(rng, names, orders):
    party = rng.choice(["", ' "Roads office"', ',"Parks"'])
    lines = [f"{len(names)} 1", *(f"1 {' '.join(map(str, order))} 0" for order in orders), "0"]
    return "\n".join([*lines, *(f'"{name}"{party}' for name in names), '"Ward 4"']), {}


def of_abif(rng, names, orders):
    labels = [f"J{job}" if rng.random() < 0.6 else f'"{name}"' for job, name in enumerate(names, 1)]
    lines = [f"={label}:[{name}]" for label, name in zip(labels, names, strict=True) if label[0] == "J"]
    return "\n".join(lines + [f"1:{'>'.join(labels[job - 1] for job in order)}" for order in orders]), {}


def of_pabulib(rng, names, orders):
    ids = rng.sample([*map(str, range(1, 12)), "A7", "b-2"], len(names))
    projects = [
        ["project_id", "name", "cost"],
        *([label, name, 5] for label, name in zip(ids, names, strict=True)),
    ]
    votes = [
        ["voter_id", "vote", "age"],
        *([7, ",".join(ids[job - 1] for job in order), 40] for order in orders),
    ]
    turn = rng.randrange(3)
    projects, votes = ([row[turn:] + row[:turn] for row in rows] for rows in (projects, votes))
    rows = [["META"], ["key", "value"], ["vote_type", "ordinal"], ["PROJECTS"], *projects, ["VOTES"], *votes]
    return as_csv(rows, ";"), {}


def of_exports(rng, names, orders):
    ballots = packed(orders, names).items()
    ways = [csv_lines(names, ballots), preflib_lines("", names, ballots), pabulib_lines("", names, ballots)]
    return "".join(rng.choice(ways)), {}


def truthful(question):
    key = question.key.partition(":")[0]
    true = {"rare": "keep", "lists": "orders", "voters": "columns", "first-row": "ballot", "pair": "one"}
    return true.get(key)


def read_truthfully(text, names, columns, asked):
    answers = {}
    for _ in range(4):
        try:
            return read_ballots(text, names, answers)
        except AmbiguityError as question:
            asked[question.key] += 1
            answers |= {question.key: truthful(question)} if truthful(question) else columns
        except ColumnsUnclear:
            asked["columns"] += 1
            answers |= columns or {"column:A": "order", "heading-row": "0"}
    raise AssertionError(f"No answer helps: {asked}\n{text}")


@pytest.mark.slow
@pytest.mark.parametrize(
    "write", [of_ranks, of_places, of_cells, of_voters, of_lines, of_blt, of_abif, of_pabulib, of_exports]
)
def test_a_vote_reads_back_equal_or_asks(write):
    rounds, asking = int(os.environ.get("LAYOUT_ROUNDS", 25)), 0
    for seed in range(rounds):
        rng, asked = random.Random(seed), Counter()
        names, orders = random_vote(rng)
        text, columns = write(rng, names, orders)
        for given in (names, None):
            file = read_truthfully(text, given, columns, asked)
            assert (in_words(file), file.skipped) == (words_of(packed(orders, names), names), []), text
        asking += bool(asked)
    assert asking < rounds / 2

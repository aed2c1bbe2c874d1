"""Every column is accounted for, none that continues a ranking is dropped, and no answer is passed over."""

import pytest

from collective.errors import InputError
from collective.formats.ballots import read_ballots
from collective.formats.mapping import ColumnsUnclear
from collective.formats.reading import Heeded
from tests.formats.samples import (
    JOBS,
    ORDERS,
    as_csv,
    as_xlsx,
    cell_rows,
    in_words,
    packed,
    place_rows,
    question_from,
    rank_rows,
    side_by_side,
    words_of,
)

EXPECTED = packed(ORDERS)
WARDS = [["Ward"], *[["North"]] * 5]


def doubt_in(data, names=None, answers=None):
    with pytest.raises(ColumnsUnclear) as caught:
        read_ballots(data, names, answers)
    return {column["letter"]: column["role"] for column in caught.value.as_dict()["table"]["columns"]}


def test_columns_rows_and_sheets_are_accounted_for():
    rows = [["Survey"], *side_by_side(WARDS, [["Count"], *[[1]] * 5], place_rows(), [[""], *[["x"]] * 5])]
    file = read_ballots(as_xlsx([["Notes"]], rows), JOBS, {"column:G": "unused"})
    assert [column.role for column in file.columns] == ["unused", "count", *["place"] * 4, "unused"]
    assert "headings are in row 2" in file.layout
    assert "not read: “Sheet1”" in file.layout


@pytest.mark.parametrize("names", [JOBS, None])
def test_a_neighbour_that_continues_the_ranking_is_read_or_asked_about(names):
    places = [
        ["1st", "2nd", "Later"],
        ["Park", "École", "Tunnel"],
        ["Tunnel", "Park", ""],
        ["École", "Park", ""],
    ]
    cells = [["Order", "More"], ["Park;École", "Tunnel"], ["Tunnel;Park", ""], ["École;Park", ""]]
    assert doubt_in(as_csv(cells), names) == {"A": "order", "B": ""}
    if not names:
        assert doubt_in(as_csv(places)) == {"A": "place", "B": "place", "C": ""}
    file = read_ballots(as_csv(places), names, {"column:C": "place"})
    assert in_words(file) == words_of(packed([[4, 2, 1], [1, 4], [2, 4]]), JOBS)
    file = read_ballots(as_csv(places), names, {"column:C": "unused"})
    assert in_words(file) == words_of(packed([[4, 2], [1, 4], [2, 4]]), JOBS)


def test_a_ranking_that_goes_on_only_far_down_the_file_is_asked_about():
    text = "Park\tTunnel\nTunnel\tPark\n" * 600 + "Park\tTunnel\tÉcole\n"
    assert doubt_in("Q\tR\t\n" + text, JOBS)["C"] == ""


def test_any_table_can_be_read_by_saying_what_its_columns_hold():
    text = "Who,Best,Next\nAnn,Park,Quay\nBen,Hall,Pool"
    assert doubt_in(text) == dict.fromkeys("ABC", "unused")
    file = read_ballots(text, None, {"column:B": "place", "column:C": "place"})
    assert (file.job_names, file.ballots) == (["Park", "Quay", "Hall", "Pool"], packed([[1, 2], [3, 4]]))
    assert doubt_in(text, None, {"column:B": "place", "column:C": "order"})
    with pytest.raises(InputError, match="not a role"):
        read_ballots(text, None, {"column:B": "best"})


@pytest.mark.parametrize(
    ("rows", "answers", "orders"),
    [
        (rank_rows(), {"scale": "scores"}, [order[::-1] for order in ORDERS]),
        (side_by_side([["Count"], *[[3]] * 5], rank_rows()), {"counts": "no"}, ORDERS),
        ([*rank_rows(), ["meh", 1, "", ""]], {"rank:Meh": "2"}, [*ORDERS, [2, 1]]),
        ([*rank_rows(), [99, 1, 99, 99]], {"rank:99": "0"}, [*ORDERS, [2]]),
        ([*place_rows(), ["Garden", "Tunnel"]], {"item:Garden": "4"}, [*ORDERS, [4, 1]]),
        ([*place_rows(), ["Park", "xx", "xx"]], {"rank:xx": "0"}, [*ORDERS, [4]]),
        (place_rows(), {"item:Park": "0"}, [[job for job in order if job != 4] for order in ORDERS]),
        (cell_rows(), {"lists": "ticks"}, [[order] for order in ORDERS]),
        (rank_rows(names=JOBS[::-1]), {"match": "position"}, ORDERS),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_an_answer_holds_even_where_nothing_would_have_been_asked(rows, answers, orders):
    heeded = Heeded(answers)
    assert read_ballots(as_csv(rows), JOBS, heeded).ballots == packed(orders)
    assert heeded.used == answers.keys()


def test_an_unknown_filler_does_not_become_an_item():
    rows = [[cell or "leer" for cell in row] for row in place_rows([[1], [2, 1], [3], [4, 2, 1, 3]])]
    assert question_from(read_ballots, as_csv(rows)).key == "item:leer"
    assert sorted(read_ballots(as_csv(rows), None, {"item:leer": "0"}).job_names) == sorted(JOBS)


def test_a_column_for_each_voter_keeps_no_names_and_says_which_it_skipped():
    ranks = [list(row) for row in zip(*rank_rows([*ORDERS, [1]]), strict=True)]
    ranks[1][-1], ranks[2][-1] = "x", 2
    file = read_ballots(as_csv([["Project", "Zoe", "B", "C", "D", "E", "F"], *ranks]))
    assert (file.job_names, file.ballots) == (JOBS, EXPECTED)
    assert file.skipped[0].cause.startswith("Column G: ")
    assert "Zoe" not in repr(file)
    mirrored = [["B", "C", "D", "E", "F", "Project"], *(row[5::-1] for row in ranks)]
    assert read_ballots(as_csv(mirrored)).ballots == EXPECTED
    assert question_from(read_ballots, as_csv(row[:-1] for row in mirrored)).key == "voters"
    places = zip(*place_rows(heading="{}."), strict=True)
    assert read_ballots(as_csv([["", "Ann", "Ben", "Cat", "Dev", "Eli"], *places]), JOBS).ballots == EXPECTED


def test_a_square_of_ranks_is_asked_about_unless_its_corner_tells():
    square = ",Ann,Ben,Cat\nPark,1,2,3\nPool,2,3,1\nHall,3,1,2"
    assert question_from(read_ballots, square).key == "voters"
    assert read_ballots("Voter" + square).job_names == ["Ann", "Ben", "Cat"]
    assert read_ballots("Project" + square).job_names == ["Park", "Pool", "Hall"]


@pytest.mark.parametrize("shape", [rank_rows, place_rows, cell_rows])
def test_an_item_is_known_by_any_of_its_names(shape):
    french = ["Le tunnel", "École", "Rocade, nord", "Parc"]
    text = as_csv(shape(names=french))
    assert read_ballots(text, JOBS, other_names=[[name] for name in french]).ballots == EXPECTED


def test_fixed_items_are_struck_from_the_ballots():
    file = read_ballots(as_csv(place_rows([[4, 1, 2, 3], [1], [2, 1, 4, 3]])), JOBS, fixed=[1], complete=True)
    assert (file.ballots, [row.row for row in file.skipped]) == (packed([[4, 2, 3], [2, 4, 3]]), [3])

import random

import pytest

from collective.formats.ballots import read_ballots
from collective.formats.mapping import ColumnsUnclear
from collective.formats.reading import AmbiguityError
from tests.formats.samples import (
    JOBS,
    ORDERS,
    as_csv,
    as_ods,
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
from tests.formats.surveys import NAME_SETS, random_orders, random_survey

EXPECTED = packed(ORDERS)
PEOPLE = [["Name", "Email"], *([f"Person {letter}", f"{letter}@example.org"] for letter in "abcde")]


def read_without_list(data):
    try:
        return read_ballots(data)
    except AmbiguityError as question:
        # "Platz 1" under "Park" could as well be a job under the name of a place.
        assert "answers such as" in question.question
        return read_ballots(data, None, {"numbers": "ranks"})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_random_surveys_are_read_with_and_without_the_job_list(seed):
    rng = random.Random(seed)
    for _ in range(12):
        names = rng.sample(rng.choice(NAME_SETS), rng.randint(3, 8))
        orders = random_orders(rng, names)
        text = random_survey(rng, names, orders)
        data = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
        file = read_ballots(data, names)
        assert (file.ballots, file.skipped) == (packed(orders, names), []), text
        assert in_words(read_without_list(data)) == words_of(file.ballots, names), text


@pytest.mark.parametrize("save", [as_xlsx, as_ods, as_csv])
@pytest.mark.parametrize("shape", [rank_rows, place_rows, cell_rows])
@pytest.mark.parametrize("voters", [1, 2, 5])
def test_every_shape_is_read_from_every_kind_of_table(save, shape, voters):
    file = read_ballots(save(side_by_side(PEOPLE, shape())[: voters + 1]), JOBS)
    assert (file.ballots, file.skipped) == (packed(ORDERS[:voters]), [])


@pytest.mark.parametrize(
    "text",
    [
        as_csv(place_rows()[1:], "\t"),
        as_csv([["Soonest", "Then", "Later", "Last"], *place_rows()[1:]]),
        as_csv([["Favourite", "2nd choice", "3rd choice", "4th choice"], *place_rows()[1:]]),
        as_csv([["Fourth", "Third", "Second", "First"], *(row[::-1] for row in place_rows()[1:])]),
        as_csv(cell_rows(separator=", ")),
        "\n".join(row[0] for row in cell_rows(separator=", ")),
        "\n".join(row[0] for row in cell_rows()[1:]),
        as_csv(
            [
                ["Order"],
                *(["\n".join(f"{n}. {name}" for n, name in enumerate(row, 1))] for row in place_rows()[1:]),
            ]
        ),
        as_csv([["Order"], *([str(row).replace("'", '"')] for row in place_rows()[1:])]),
        as_csv(rank_rows(heading="{} (rank)")).upper(),
        as_csv(side_by_side(rank_rows(), [["Satisfaction"], [1], [4], [2], [2], [3]])),
        as_csv(side_by_side(place_rows(), [["Which is nearest?"], *[["Park"]] * 5])),
    ],
    ids=lambda text: repr(text[:30]),
)
def test_other_layouts(text):
    assert read_ballots(text, JOBS).ballots == EXPECTED


def test_a_questions_wording_is_left_out_of_the_names_whatever_its_dashes():
    text = as_csv(rank_rows(heading="Which first? - {}")).replace(" - ", " – ", 1)
    assert read_ballots(text).job_names == JOBS


def test_ties_and_gaps_in_ranks():
    text = as_csv([JOBS, [1, 1, 3, 4], [2, "", 1, "n/a"], [1, 2, 2, 3], [4, "", "", 1]])
    assert read_ballots(text, JOBS).ballots == packed([[[1, 2], 3, 4], [3, 1], [1, [2, 3], 4], [4, 1]])
    assert read_ballots("Order\nPark > Tunnel = École\nÉcole", JOBS).ballots == packed([[4, [1, 2]], [2]])


def test_bare_numbers_are_never_guessed():
    for text in ("Q1_1,Q1_2,Q1_3,Q1_4\n4,1,2,3", "4\t1\t2\t3", 'id,order\n7,"4,1,2,3"'):
        assert question_from(read_ballots, text, JOBS).key == "numbers"
        assert read_ballots(text, JOBS, {"numbers": "jobs"}).ballots == packed([[4, 1, 2, 3]])
        assert read_ballots(text, JOBS, {"numbers": "ranks"}).ballots == packed([[2, 3, 4, 1]])


def test_a_first_row_that_counts_may_be_a_heading():
    text = "1,2,3,4\n4,1,2,3"
    assert question_from(read_ballots, text, JOBS).key == "first-row"
    assert read_ballots(text, JOBS, {"first-row": "heading", "numbers": "jobs"}).voters == 1


def test_scores_are_not_taken_for_ranks():
    text = as_csv([JOBS, [10, 7, 0, 7], [3, 9, 5, 8]])
    assert question_from(read_ballots, text, JOBS).key == "scale"
    assert read_ballots(text, JOBS, {"scale": "scores"}).ballots == packed([[1, [2, 4], 3], [2, 4, 3, 1]])
    assert read_ballots(as_csv([JOBS, [3, 0, 1, 2]]), JOBS, {"scale": "from-zero"}).ballots == packed(
        [[2, 3, 4, 1]]
    )


@pytest.mark.parametrize("names", [JOBS, None])
@pytest.mark.parametrize(
    "second",
    [
        rank_rows(ORDERS[:1] * 4 + [[1, 2, 3, 4]], heading="Cheapest? [{}]"),
        place_rows(ORDERS[:1] * 4 + [[1, 2, 3, 4]], heading="Cheapest? [Rank {}]"),
        cell_rows(ORDERS[:1] * 4 + [[1, 2, 3, 4]], heading="Cheapest?"),
    ],
)
def test_two_rankings_are_asked_about(second, names):
    first = rank_rows(heading="Soonest? [{}]")
    for data in (as_csv(side_by_side(first, second)), as_xlsx(first, second)):
        question = question_from(read_ballots, data, names)
        assert [label.split()[0] for label in question.choices.values()] == ["Soonest?", "Cheapest?"]
        assert read_ballots(data, names, {"question": "1"}).ballots == EXPECTED
        assert max(read_ballots(data, names, {"question": "2"}).ballots.values()) == 4


@pytest.mark.parametrize("rows", [rank_rows(), rank_rows(heading="Order? [{}]"), place_rows(), cell_rows()])
def test_a_renamed_job_is_asked_about_and_never_dropped(rows):
    names = ["Underpass", *JOBS[1:]]
    assert question_from(read_ballots, as_csv(rows), names).key == "item:Tunnel"
    assert read_ballots(as_csv(rows), names, {"item:Tunnel": "1"}).ballots == EXPECTED


def test_a_column_of_counts_is_used_and_one_of_weights_is_asked_about():
    def table(heading):
        return as_csv(side_by_side([[heading], [2], [1], [1], [1], [7]], place_rows()))

    assert read_ballots(table("Count"), JOBS).voters == 12
    assert question_from(read_ballots, table("Weight"), JOBS).key == "counts"
    assert read_ballots(table("Weight"), JOBS, {"counts": "no"}).voters == 5


def test_commas_inside_names_are_asked_about_when_nothing_tells():
    names = ["Park", "Mill Lane, East", "Pool", "Hall"]
    text = as_csv(cell_rows(names=names, separator=", "))
    assert question_from(read_ballots, text).key == "pair:Mill Lane, East"
    assert in_words(read_ballots(text, None, {"pair:Mill Lane, East": "one"})) == words_of(EXPECTED, names)


def test_skipped_rows_have_their_number_and_cause_and_quote_nobody():
    rows = side_by_side(PEOPLE, place_rows())
    rows[1:1] = [["Zoe Quill", "zoe@example.org", "a", "b", "c", "d"]]
    rows += [
        [],
        ["Zoe Quill", "zoe@example.org", "Park", "Park"],
        ["Zoe Quill", "zoe@example.org"],
        ["", "", "Zoe Quill", "zoe@example.org"],
        ["Zoe Quill", "zoe@example.org", "Tunnel west"],
        ["Quill", "Zoe", "zoe@example.org", *JOBS],
        rows[0],
    ]
    file = read_ballots(as_csv(rows), JOBS)
    causes = {
        2: "not one of",
        9: "twice",
        10: "empty",
        11: "not one of",
        12: "“Tunnel west”",
        13: "shifted",
        14: "heading",
    }
    assert file.ballots == EXPECTED
    assert [row.row for row in file.skipped] == list(causes)
    assert all(causes[row.row] in row.cause for row in file.skipped)
    assert "zoe" not in repr(file).lower()


def test_a_faulty_first_ballot_is_not_taken_for_a_heading():
    rows = cell_rows()
    rows.insert(1, ["no idea"])
    assert [row.row for row in read_ballots(as_csv(rows), JOBS).skipped] == [2]


def test_rows_and_columns_are_numbered_as_the_spreadsheet_shows_them():
    rows = [[], [], *([None, None, *row] for row in [*rank_rows(), [1, 2, "x", 3]])]
    (skipped,) = read_ballots(as_xlsx(rows), JOBS).skipped
    assert str(skipped) == "Row 9: Column E does not hold a rank from 1 to 4."


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (PEOPLE, "not clear"),
        (rank_rows()[:1], "not clear"),
        ([["Name", "Duration"], *([name, 2] for name in JOBS)], "not clear"),
        ([["Voter", "Item", "Rank"], *([7, name, 1] for name in JOBS * 2)], "not clear"),
        ([row[1:] for row in place_rows()], "no column for place 1"),
    ],
)
def test_a_table_without_whole_ballots_goes_to_the_mapping_screen(rows, cause):
    with pytest.raises(ColumnsUnclear, match=cause):
        read_ballots(as_csv(rows), JOBS)


def test_progress_rises_to_one():
    steps = []
    read_ballots(as_csv(rank_rows(ORDERS * 2100)), JOBS, progress=steps.append)
    assert len(steps) > 2
    assert steps == sorted(steps)
    assert steps[-1] == 1


@pytest.mark.parametrize("names", [["7", "12", "4", "30"], ["2030", "2027", "2029", "2028"]])
@pytest.mark.parametrize("shape", [rank_rows, place_rows, cell_rows])
def test_jobs_may_be_named_by_numbers(names, shape):
    rows = shape([[5 - job for job in order] for order in ORDERS], names[::-1])
    assert read_ballots(as_csv(rows), names).ballots == EXPECTED


def test_ranks_in_a_surveys_own_words_are_asked_about():
    meanings = {"Sofort": "1", "Bald": "2", "Später": "3", "Zuletzt": "4"}
    heading, *rows = rank_rows()
    text = as_csv([heading, *([list(meanings)[int(rank) - 1] for rank in row] for row in rows)])
    assert question_from(read_ballots, text, JOBS).key.startswith("rank:")
    answers = {f"rank:{word}": rank for word, rank in meanings.items()}
    assert read_ballots(text, JOBS, answers).ballots == EXPECTED


def test_a_place_may_hold_a_tie():
    text = as_csv([["1st", "2nd"], ["Park, École", "Ring road, north"], ["Tunnel", "Park;École"]])
    assert read_ballots(text, JOBS).ballots == packed([[[4, 2], 3], [1, [2, 4]]])


def test_ticked_boxes_are_not_taken_for_orders():
    text = as_csv(cell_rows([[1, 2], [2, 4], [1, 3, 4]]))
    assert question_from(read_ballots, text, JOBS).key == "lists"
    assert read_ballots(text, JOBS, {"lists": "ticks"}).ballots == packed([[[1, 2]], [[2, 4]], [[1, 3, 4]]])


def test_a_slip_does_not_become_a_job_unasked():
    text = as_csv([*place_rows(ORDERS * 2), ["Tunel", "Park"]])
    assert question_from(read_ballots, text).key == "rare"
    file = read_ballots(text, None, {"rare": "skip"})
    assert (sorted(file.job_names), [row.row for row in file.skipped]) == (sorted(JOBS), [12])


def test_an_average_is_no_ballot():
    file = read_ballots(as_csv([*side_by_side(PEOPLE, rank_rows()), ["Average", "", 2, 2, 3, 2]]), JOBS)
    assert (file.ballots, [row.row for row in file.skipped]) == (EXPECTED, [7])


def test_answers_are_found_below_many_people_who_gave_up():
    heading, *rows = side_by_side(PEOPLE, rank_rows())
    file = read_ballots(as_csv([heading, *[PEOPLE[1]] * 1100, *rows]), JOBS)
    assert (file.ballots, len(file.skipped)) == (EXPECTED, 1100)

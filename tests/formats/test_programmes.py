"""Kinds of crew, shared words, and the rows under a list that give the limits of the whole programme."""

from datetime import date

import pytest

from collective.errors import InputError
from collective.formats.jobs import JobRow, read_jobs
from collective.formats.lists.export import list_as_csv
from collective.formats.lists.programme import Programme
from collective.formats.lists.sharing import InUse
from collective.formats.mapping import ColumnsUnclear
from collective.formats.reading import AmbiguityError
from tests.formats.samples import as_xlsx

LIST = "Name;Weeks;Cost (€)\nLane;2;300\nHall;3;400\n\nLimits of the programme\n"


def read(heading, cells, answers=None, **in_use):
    rows = "".join(f"Work {number}\t2\t{cell}\n" for number, cell in enumerate(cells))
    return read_jobs(f"Name\tWeeks\t{heading}\n{rows}", None, answers, in_use=InUse(**in_use))


def kinds(found):
    return [job.crew_kind for job in found.jobs]


@pytest.mark.parametrize("heading", ["CREW", "Kind of crew", "Équipe", "Type d’équipe", "Cuadrilla", "Ekipa"])
def test_a_kind_is_spelt_as_it_first_was(heading):
    found = read(heading, ["Road crew", "Builders", "road  CREW", "Roadcrew"])
    assert (kinds(found), found.notes) == (["Road crew", "Builders", "Road crew", "Road crew"], [])


@pytest.mark.parametrize(
    "heading",
    ["Not at the same time", "Pas en même temps", "No al mismo tiempo", "No a la vez", "Nie jednocześnie"],
)
def test_a_cell_holds_several_shared_words(heading):
    found = read(heading, ["Detour; Crane", "crane, DE TOUR;detour", "-", "No", '"Crane\nDetour"'])
    both = ("Detour", "Crane")
    assert ([job.apart for job in found.jobs], found.notes) == ([both, both[::-1], (), (), both[::-1]], [])


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["Roads"] * 4, "only one kind"),
        (["Ann", "Ben", "Cy", "Di", "Ann"], "a crew of its own"),
        ([f"Firm {number}" for number in range(21)] * 2, "at most 20 kinds"),
        (["3", "4", "3", "3"], "does not seem"),
    ],
)
def test_a_crew_column_that_may_mean_something_else_is_named_and_not_used(cells, cause):
    found = read("Crew", cells)
    assert not any(kinds(found))
    [note] = found.notes
    assert "Column C, “Crew”, was not used" in note and cause in note


def test_such_a_column_is_used_if_the_user_the_heading_or_the_draft_says_so():
    cells = ["Ann", "Ben"]
    assert kinds(read("Crew", cells, {"column:C": "crew"})) == kinds(read("Kind of crew", cells)) == cells
    assert kinds(read("Crew", cells, kinds=["ANN", "Ben"])) == ["ANN", "Ben"]
    with pytest.raises(ColumnsUnclear, match="at most 20 kinds"):
        read("Kind of crew", [f"Firm {number}" for number in range(21)])


def test_crews_that_perform_are_still_names():
    found = read_jobs("Crew,Minutes\nThe Breakers,10\nFloor Kings,15", None)
    assert ([job.name for job in found.jobs], found.notes) == (["The Breakers", "Floor Kings"], [])


def test_an_item_with_two_kinds_or_none_is_named():
    found = read("Kind of crew", ["Roads", "Parks and gardens", "Roads + Parks", "Parks", "n/a"])
    assert kinds(found) == ["Roads", "Parks and gardens", "", "Parks", ""]
    assert "Row 4: “Roads + Parks” names several kinds" in found.notes[0]
    assert found.notes[1].endswith("“Work 2”, “Work 4”.")


def test_a_word_that_keeps_nothing_apart_is_named():
    found = read("Not at the same time", ["Detuor", "Work 0", "Work 0", "crane"], words=["Crane"])
    assert found.notes[0].endswith("Check “Detuor”, “Work 0”.")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            "Last day;2031\nFirst day:;March 2027",
            {"last_day": date(2031, 12, 31), "first_day": date(2027, 3, 1)},
        ),
        ("Dernier jour;01/02/2031\nPremier jour;13/01/2031", {"last_day": date(2031, 2, 1)}),
        ("Budżet 2028;1,8 mln\nBudget 2027 (k€);1200", {"by_year": {2028: 1_800_000, 2027: 1_200_000}}),
        ("Presupuesto anual;1.200.000 €;agreed in May", {"yearly": 1_200_000, "currency": "€"}),
        ("Budget in all;5000\nLast day;\nSigned: the clerk", {"once": 5000, "last_day": None}),
        ("Liczba ekip: Drogi: A;2.0\nCrews;3", {"kinds": {"Drogi: A": 2}, "crews": 3}),
        (
            "Pause;December to February\nPause;1 Aug – 15 Aug",
            {"pauses": [("12-01", "02-29"), ("08-01", "08-15")]},
        ),
    ],
)
def test_limits_are_read_as_a_clerk_types_them(rows, expected):
    found = read_jobs(LIST + rows, None)
    assert [job.name for job in found.jobs] == ["Lane", "Hall"]
    assert {name: getattr(found.programme, name) for name in expected} == expected


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Pool;4;900", "Row 6: “Pool” is not a limit"),
        ("Last day;soon", "not a date"),
        ("Last day;2030\nLast day;2031", "Row 7: “Last day” has more than one value"),
        ("Budget each year;1;200;000", "more than one value"),
        ("Budget each year;1200\nBudget 2028;600", "in one way"),
        ("Budget each year;plenty", "not an amount"),
        ("Budget each year;$1200", "another currency"),
        ("Crews: Roads;1.5", "whole number from 1 to 20"),
        ("Pause;12-01", "not a season"),
    ],
)
def test_a_limit_that_cannot_be_read_stops_the_list(rows, cause):
    with pytest.raises(InputError, match=cause):
        read_jobs(LIST + rows, None)


def test_a_column_of_remarks_may_run_down_beside_the_limits():
    found = read_jobs("Name;Weeks;Seen\nLane;2;ok\n;;ok\nLimits of the programme;;ok\nCrews;2;ok", None)
    assert (found.jobs, found.programme) == ([JobRow("Lane", "", 2)], Programme(crews=2))


def test_a_doubtful_last_day_is_asked_about():
    with pytest.raises(AmbiguityError):
        read_jobs(LIST + "Last day;01/02/2031", None)
    found = read_jobs(LIST + "Last day;01/02/2031", None, {"dates": "month-first"})
    assert found.programme.last_day == date(2031, 1, 2)


def test_limits_may_stand_above_the_list_in_a_spreadsheets_own_dates_and_numbers():
    limits = [["Limits of the programme"], ["Last day", date(2031, 12, 31)], ["Budget in all", 6.6e6]]
    found = read_jobs(as_xlsx([*limits, [], ["Name", "Weeks"], ["Lane", 2]]), None)
    assert found.programme == Programme(last_day=date(2031, 12, 31), once=6_600_000)
    assert (found.jobs, list(found.mapping.remarks())) == ([JobRow("Lane", "", 2)], [])


@pytest.mark.parametrize("word", ["None", "no", "A, B", "“A”", "=1+1", "-", "7", 'The "Swan", north'])
def test_any_kind_or_word_survives_the_export(word):
    jobs = [JobRow(name, "", 2, crew_kind=word, apart=(word, "Crane")) for name in ("Lane", "Total")]
    programme = Programme(kinds={word: 2}, currency="@")
    found = read_jobs(list_as_csv(jobs, "weeks", "@", programme).encode(), None)
    assert (found.jobs, found.programme, found.notes) == (jobs, programme, [])

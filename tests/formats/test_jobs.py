from datetime import time, timedelta

import pytest

from collective.errors import InputError
from collective.formats.jobs import JobRow, read_jobs
from collective.formats.mapping import ColumnsUnclear
from tests.formats.samples import as_ods, as_xlsx, question_from

EXPECTED = [("École", 3), ("Road, north", 12)]
ROWS = [["Name", "Duration"], ["École", 3], ["Road, north", 12]]


def read(data, unit="weeks", answers=None):
    return [(job.name, job.duration) for job in read_jobs(data, unit, answers).jobs]


@pytest.mark.parametrize(
    "data",
    [
        'name,duration\nÉcole,3\n"Road, north",12',
        "École\t3 weeks\nRoad, north\t84 days\n",
        "École;3,0\nRoad, north;12,0\n",
        "1\tÉcole\t3\n2\tRoad, north\t12",
        "Plan 2027;\n;\nDurée (jours);Coût;Nom du projet\n21;5;École\n84;7;Road, north\nTotal;;\n".replace(
            "Total;;", "105;12;Total"
        ),
        "Lp.;Nazwa zadania;Czas trwania w dniach\n1;École;21\n2;Road, north;84",
        "Proyecto;Duración;Unidad\nÉcole;3;semanas\nRoad, north;84;días",
        "Phase;Length\n;(days)\nÉcole;21\nRoad, north;84",
        "Bauabschnitt;Dauer\nÉcole;3\nRoad, north;12",
        "sep=|\nProject|Weeks\n École |3\n\nRoad,\xa0north|12\n|\n",
        as_xlsx([["Notes"]], ROWS),
        as_ods(ROWS),
    ],
    ids=lambda data: repr(data[:10]),  # a workbook holds its time of writing from here on
)
def test_a_list_is_read_however_it_is_laid_out(data):
    assert read(data) == EXPECTED


@pytest.mark.parametrize(
    ("names", "encodings"),
    [
        (["Crème", "Hôtel à l’écart"], ["cp1252", "mac-roman", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
        (["España", "Peñón"], ["cp1252"]),
        (["Węzeł Łódź", "Ścieżka"], ["cp1250", "iso8859-2", "cp852"]),
        (["Мост", "Новая школа"], ["cp1251"]),
    ],
)
def test_encodings_make_no_difference(names, encodings):
    text = "name;duration\n" + "".join(f"{name};2\n" for name in names)
    for encoding in encodings:
        assert read(text.encode(encoding)) == [(name, 2) for name in names], encoding


def test_a_windows_letter_in_a_utf8_file_is_mended():
    assert read("Łódź;1\n".encode() + "Café;2".encode("cp1252")) == [("Łódź", 1), ("Café", 2)]


def test_a_code_page_that_the_letters_do_not_settle_is_asked_for():
    data = "Kręta;2".encode("cp1250")
    assert question_from(read, data).choices == {"cp1252": "Krêta", "cp1250": "Kręta"}
    assert read(data, answers={"encoding": "cp1250"}) == [("Kręta", 2)]


def test_time_cells_are_durations():
    data = as_xlsx([["Event", "Length"], ["Talk", time(1, 30)], ["Fair", timedelta(hours=26)]])
    assert read(data, "minutes") == [("Talk", 90), ("Fair", 1560)]


def test_descriptions_are_kept():
    for data in ('name,description,duration\nPark,"Trees,\nbenches",2', 'Park\t"Trees,\nbenches"\t2'):
        assert read_jobs(data, "days").jobs == [JobRow("Park", "Trees,\nbenches", 2)]


def test_every_faulty_row_is_named_and_nothing_is_read():
    with pytest.raises(InputError) as caught:
        read("name,duration\nPark,soon\nBridge,2\n\nbridge,3\n,4\nRoad,2,5\nHall,10 days")
    for fault in (
        "Row 2: “soon”",
        "Row 5: “bridge” is already in row 3",
        "Row 6: The name",
        "Row 7: It has more",
        "Row 8",
    ):
        assert fault in str(caught.value)


def test_rows_that_are_not_jobs_are_listed():
    skipped = read_jobs("Park\tsoon\nBridge\t2\nRoad\t5\nTotal\t7", "days").skipped
    assert [row.row for row in skipped] == [1, 4]


def test_two_columns_of_numbers_or_two_sheets_are_asked_about():
    data = "Park;40;2\nBridge;90;5"
    with pytest.raises(ColumnsUnclear, match="Which column holds the durations"):
        read(data)
    assert read(data, answers={"column:C": "duration"}) == [("Park", 2), ("Bridge", 5)]
    assert read(data, answers={"duration-column": "C"}) == [("Park", 2), ("Bridge", 5)]
    data = as_xlsx(ROWS[:2], ROWS)
    assert question_from(read, data).key == "sheet"
    assert read(data, answers={"sheet": "Sheet2"}) == EXPECTED


def test_without_a_unit_the_files_own_is_used():
    assert read("a;3 weeks\nb;2 weeks", None) == [("a", 3), ("b", 2)]
    assert read("a;1.5 h\nb;2 h", None) == [("a", 90), ("b", 120)]
    assert question_from(read, "a;3 weeks\nb;2", None).key == "unit"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (" \n", "empty"),
        ("name,duration", "No items"),
        ("Park\nBridge", "does not say how long"),
        ("".join(f"Job {job};1\n" for job in range(201)), "more than 200 items"),
        ("a;60000\nb;60000", "add up to more than 100000"),
        ('name,duration\n"Park,2\nBridge,3\n"Road, north",4', "Row 2 has a quotation mark"),
    ],
    ids=lambda value: value[:20],
)
def test_an_unusable_list_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)

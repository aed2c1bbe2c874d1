"""Lists as towns and organizers keep them. All are invented."""

from datetime import date, datetime, time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collective.errors import InputError
from collective.formats.dates import DateReader
from collective.formats.jobs import JobRow, read_jobs
from collective.formats.lists.export import list_as_csv
from collective.formats.lists.lengths import DurationsNeeded
from collective.formats.mapping import ColumnsUnclear
from collective.formats.money import parse_money
from tests.formats.samples import as_xlsx, question_from

TALKS = [("Welcome", 15), ("Choir", 45), ("Puppets", 90)]
WORKS = [("Bridge", 6), ("Library", 3)]


def read(data, unit=None, **answers):
    return [(job.name, job.duration) for job in read_jobs(data, unit, answers).jobs]


def roles(data):
    return {column.heading: column.role for column in read_jobs(data, None).mapping.columns()}


@pytest.mark.parametrize(
    "data",
    [
        "Time,Session,Speaker\n9:00 AM – 9:15 AM,Welcome,Ann\n9:15-10:00 am,Choir,\n"
        "11:30 - 1:00 PM,Puppets,Cat",
        "Heure;Titre\n9h-9h15;Welcome\n9h15 à 10h;Choir\n10h-10h30;Pause café\nde 10h30 à 12h;Puppets",
        "Hora;Actividad\n09.00 a 09.15;Welcome\n09.15 a 10.00;Choir\n14.00 a 15.30 h;Puppets\n15.30;Comida",
        "Od;Do;Temat;Sala\n9:00;9:15;Welcome;A\n9:15;10:00;Choir;A\n10:00;10:20;Przerwa kawowa;\n"
        "10:20;11:50;Puppets;B",
        "Summer fair\n\nStart,End,Title\nDay 1,,\n09:00,09:15,Welcome\n12:30,1:15,Choir\n,,\n"
        ",,Tuesday 4 May\n"
        "Start,End,Title\n23:00,00:30,Puppets",
        "Subject,Start Date,Start Time,End Date,End Time\nWelcome,05/30/2027,10:00 AM,05/30/2027,10:15 AM\n"
        "Choir,05/30/2027,1:00 PM,05/30/2027,1:45 PM\nPuppets,05/30/2027,11:00 PM,05/31/2027,12:30 AM",
        "title,start,end\nWelcome,2027-05-03T09:00:00+02:00,2027-05-03T09:15:00+02:00\n"
        "Choir,2027-05-03T09:15:00Z,2027-05-03T10:00:00Z\nPuppets,2027-05-03 10:00,2027-05-03 11:30",
        "Time,Title\n09:00,Welcome\n09:15,Choir\n10:00,Coffee break\n10:30,Puppets\n12:00,Lunch (provided)",
        "Time,Title\n11:45,Welcome\n12:00,Lunch\n12:45,Choir\n1:30,Puppets\n3:00,End",
        "Day,Time,Title,Room\nMon,9:00,Welcome,A\n,9:15,Close,\nTue,14:00,Choir,A\n,14:00,Puppets,B\n"
        ",14:45,Tea,A\n,15:30,Tea,B",
        "09:00 Welcome\n09:15 - Choir\n10:00 Puppets\n11:30 Close",
        "09:00\t09:15\tWelcome\n09:15\t10:00\tChoir\n10:00\t11:30\tPuppets",
        "| Time | Activity |\n|---|---|\n| 09:30--09:45 | Welcome |\n| 09:45--10:30 | Choir |\n"
        "| 11:00--12:30 | Puppets |",
        "Start,Duration,Title\n09:00,0:15,Welcome\n09:15,0:45,Choir\n10:00,0:30,Break\n10:30,1:30,Puppets",
        "Start\tDuration\tWhat\n9:00\t15\tWelcome\n9:15\t45\tChoir\n10:00\t90\tPuppets",
        "Time,Event\n7-7.15pm,Welcome\n11.15am-12 noon,Choir\n2pm – 3.30pm,Puppets",
        "Title,Time\nWelcome,0:15\nChoir,0:45\nPuppets,1:30",
        "Title,Start,End\nWelcome,0900,0915\nChoir,0915,1000\nPuppets,1000,1130",
        as_xlsx(
            [
                ["Title", "From", "To"],
                ["Welcome", time(9), time(9, 15)],
                [
                    "Choir",
                    datetime.fromisoformat("2027-05-03 09:15"),
                    datetime.fromisoformat("2027-05-03 10:00"),
                ],
                ["Puppets", time(10), time(11, 30)],
            ]
        ),
    ],
    ids=lambda data: repr(data[:10]) if isinstance(data, bytes) else data[:30],
)
def test_a_programme_gives_durations(data):
    assert read(data) == TALKS


@pytest.mark.parametrize(
    "data",
    [
        "Task,Start,Finish,% Complete\nBridge,Mon 3/1/27,Fri 4/9/27,80%\nLibrary,Mon 4/12/27,Fri 4/30/27,0%",
        "Opération;Date de début;Date de fin\nBridge;1er mars 2027;11 avril 2027\n"
        "Library;lundi 12 avr. 2027;2 mai 2027",
        "Obra;Inicio;Fin\nBridge;1 de marzo de 2027;11 de abril de 2027\nLibrary;12-abr-27;2-may-27",
        "Zadanie;Data rozpoczęcia;Data zakończenia\nBridge;01.03.2027 r.;11 kwietnia 2027\n"
        "Library;12 IV 2027;02.05.2027",
        'Project,Dates\nBridge,"March 1, 2027 - April 11, 2027"\nLibrary,2027-04-12 to 2027-05-02',
        "Task,Start,End\nBridge,2027-03-01,2027-04-12\nLibrary,2027-04-12,2027-05-03",
        "Task,Start,End\nBridge,46447,46488\nLibrary,46489,46509",
        "Task,Start,End,Weeks\nROADS,,,\nBridge,2027-03-01,2027-04-11,\nLibrary,,,3\nTotal,,,9",
        "Project,Length (km),Weeks needed,Ward,Priority\nBridge,2,6,4,1\nLibrary,1,3,2,2",
        as_xlsx(
            [
                ["Task", "Start", "End"],
                ["Bridge", date(2027, 3, 1), date(2027, 4, 11)],
                ["Library", date(2027, 4, 12), date(2027, 5, 2)],
            ]
        ),
    ],
    ids=lambda data: repr(data[:10]) if isinstance(data, bytes) else data[:30],
)
def test_a_plan_of_works_gives_durations(data):
    assert read(data) == read(data, "weeks") == WORKS


def test_months_and_quarters_give_months():
    found = read_jobs("Task,Start,End\nBridge,Mar-27,2027-06\nPark,Q1 2028,II kw. 2028", None)
    assert ([job.duration for job in found.jobs], found.unit) == ([4, 6], "months")


@pytest.mark.parametrize(
    "data",
    [
        "Name,Households\nBridge,80\nPark,25",
        "Name,Age (years)\nBridge,80\nPark,25",
        "Lp.;Cel;Dział;Koszt\n1;Most;600;5\n2;Park;801;7",
        "Name,Priority\nBridge,2\nPark,1",
        "Thing,Cost\nBridge,80\nPark,25",
        "Road,Length (m)\nHigh Street,80\nMill Lane,25",
        "Name,Start\nBridge,2027-03-01\nPark,2027-04-01",
        "Welcome,09:00\nChoir,09:15",
        "Title,Time\nWelcome,1:00\nChoir,1:30\nQuiz,2:15",
        "Title,Time\nWelcome,9h\nChoir,10h\nQuiz,11h",
    ],
)
def test_other_numbers_and_times_of_day_are_no_durations(data):
    with pytest.raises((ColumnsUnclear, DurationsNeeded)):
        read(data)


def test_the_user_says_which_column_is_the_duration_or_types_them():
    data = "Name,Households\nBridge,6\nLibrary,3"
    assert read(data, **{"column:B": "duration"}) == WORKS
    with pytest.raises(DurationsNeeded) as needed:
        read(data, **{"column:B": "unused"})
    assert needed.value.names == ["Bridge", "Library"]
    assert read(data, **{"column:B": "unused", "lasts:Bridge": "6", "lasts:Library": "0"}) == WORKS[:1]


def test_a_start_and_an_end_that_the_user_names_go_before_a_duration():
    data = "Name,Days,Opens,Shuts\nBridge,30,2027-03-01,2027-04-11\nLibrary,15,2027-04-12,2027-05-02"
    assert read(data, **{"column:C": "start", "column:D": "end"}) == WORKS


def test_an_event_of_no_length_is_asked_about_and_an_empty_slot_is_named():
    data = "start,end,title\n9:00,9:15,Welcome\n9:15,9:30,\n9:30,9:30,Choir"
    with pytest.raises(DurationsNeeded):
        read(data)
    found = read_jobs(data, None, {"lasts:Choir": "45"})
    assert [(job.name, job.duration) for job in found.jobs] == TALKS[:2]
    assert [str(row) for row in found.skipped] == ["Row 3: The name is missing."]


def test_a_row_that_may_be_a_title_is_asked_about():
    data = "Name,Weeks\nBridge,6\nCulture,\nLibrary,3"
    with pytest.raises(DurationsNeeded):
        read(data)
    assert read(data, **{"lasts:Culture": ""}) == WORKS


def test_breaks_are_named_and_can_be_kept_and_repeats_are_numbered():
    data = "Time,Title\n9:00-9:30,Questions\n9:30-10:00,Lunch\n10:00-10:15,Questions"
    found = read_jobs(data, None)
    assert [job.name for job in found.jobs] == ["Questions (1)", "Questions (2)"]
    assert [str(row) for row in found.skipped] == ["Row 3: “Lunch” is a break."]
    assert ("Lunch", 30) in read(data, breaks="keep")
    assert "look like breaks" in read_jobs("Talk,30\nLunch,60", None).notes[0]


def test_a_programme_with_a_column_for_each_room():
    data = "Time,Hall,Studio\n9:00-9:15,Welcome,\n9:15-10:00,Choir,Clay\n10:00-10:30,Break,Break"
    with pytest.raises(ColumnsUnclear, match="names"):
        read(data)
    jobs = read_jobs(data, None, {"column:B": "name", "column:C": "name"}).jobs
    assert [(job.name, job.duration, job.place) for job in jobs] == [
        ("Welcome", 15, "Hall"),
        ("Choir", 45, "Hall"),
        ("Clay", 45, "Studio"),
    ]


def test_the_plans_columns_are_read_and_the_rest_is_named():
    data = (
        "N°;Nom;Name (English);Durée (mois);Coût (k€);Prérequis;Au plus tôt;Échéance;Lieu;Lien;Service\n"
        "A1;Pont, nord;North bridge;9;1 250;;avril 2027;31/03/2028;Quai;www.example.org/pont;Voirie\n"
        "A2;Parc;Park;2;60,5;Pont, nord, A3;;2029;;;Parcs\n"
        "A3;École;;3;à voir;le permis;;;;;Écoles"
    )
    found = read_jobs(data, None)
    assert found.jobs[:2] == [
        JobRow(
            *("Pont, nord", "", 9, 1_250_000, (), date(2027, 4, 1), date(2028, 3, 31)),
            place="Quai",
            link="https://www.example.org/pont",
            translations={"en": {"name": "North bridge"}},
        ),
        JobRow("Parc", "", 2, 60_500, ("Pont, nord", "École"), None, date(2029, 12, 31))._replace(
            translations={"en": {"name": "Park"}}
        ),
    ]
    assert (found.unit, found.currency, roles(data)["Service"]) == ("months", "€", "unused")
    assert [note.split("“")[1].split("”")[0] for note in found.notes] == ["à voir", "le permis"]


def test_names_side_by_side_show_their_language():
    assert roles("Name,Nom,Nazwa,Weeks\nBridge,Pont,Most,2") == {
        "Name": "name",
        "Nom": "name-fr",
        "Nazwa": "name-pl",
        "Weeks": "duration",
    }


def test_a_day_that_could_be_a_month_is_asked_about_unless_another_date_tells():
    data = "Name,Weeks,Deadline\nBridge,6,03/04/2028"
    assert question_from(read_jobs, data, None).key == "dates"
    assert read_jobs(data, None, {"dates": "month-first"}).jobs[0].must_end_by == date(2028, 3, 4)
    assert read_jobs(data + "\nPark,1,25/04/2028", None).jobs[0].must_end_by == date(2028, 4, 3)


def test_a_list_in_another_unit_offers_to_switch():
    data = "Name,Duration (months)\nBridge,6\nLibrary,3"
    assert list(question_from(read_jobs, data, "weeks").choices) == ["switch", "round"]
    switched = read_jobs(data, "weeks", {"convert": "switch"})
    assert (switched.unit, [job.duration for job in switched.jobs]) == ("months", [6, 3])
    assert read(data, "weeks", convert="round") == [("Bridge", 26), ("Library", 13)]


@pytest.mark.parametrize(
    "text",
    [
        "1250000",
        "$1,250,000",
        "1.250.000,00 €",
        "1 250 000 zł",
        "1\u202f250\u202f000 € HT",
        "£1.25m",
        "1,25 M€",
        "1,25 mln zł",
        "1250k",
        "1 250 tys. PLN",
        "CHF 1'250'000.-",
        "1,25 millones de euros",
        "1.25E+06",
        "12,50,000",
        "1249999.60",
    ],
)
def test_money_is_read_as_people_write_it(text):
    assert parse_money(text) == 1_250_000


@pytest.mark.parametrize("text", ["-5", "10-20k", "about 5", "5 weeks", "1,2,3", "(500)", "1,250 M", "20%"])
def test_what_is_no_plain_amount_is_refused(text):
    with pytest.raises(InputError):
        parse_money(text)


@pytest.mark.parametrize("text", ["31/02/2027", "soon", "13/13/2027", "3 May", "45", "2027-03-01-5"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(InputError, match="not a date"):
        DateReader([text], {}).read(text)


NAMES = [
    "Total",
    "Lunch",
    "Day 1",
    "=1+1",
    "A; B",
    "A",
    "B",
    "A, B",
    "2",
    "(x)",
    "-",
    "Name",
    "09:00",
    "Łódź",
]
moments = st.sampled_from([None, date(2027, 3, 4), datetime.fromisoformat("2027-03-04 09:30")])
texts = st.sampled_from(["", "- one\n  - two", '=SUM(A1), "x"; y', "12"])


@st.composite
def lists(draw):
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=6, unique=True))
    return [
        JobRow(
            name,
            draw(texts),
            draw(st.integers(1, 2030)),
            draw(st.sampled_from([None, 0, 1250, 10**12])),
            tuple(other for other in names[:number] if draw(st.booleans())),
            *(draw(moments) for _ in range(3)),
            draw(st.booleans()),
            draw(st.sampled_from(["", "Quay", "1", "@home"])),
            draw(st.sampled_from(["", "https://example.org/a?b=1,2"])),
            draw(st.sampled_from([{}, {"fr": {"name": f"Le {name}"}, "en": {"description": "Big"}}])),
        )
        for number, name in enumerate(names)
    ]


@pytest.mark.slow
@settings(derandomize=True, database=None, deadline=None, max_examples=80)
@given(
    lists(),
    st.sampled_from(["minutes", "hours", "days", "weeks", "months"]),
    st.sampled_from(["", "EUR", "zł"]),
)
def test_our_export_imports_to_the_same_list(jobs, unit, currency):
    found = read_jobs(list_as_csv(jobs, unit, currency).encode(), None)
    assert (found.jobs, found.unit, found.skipped) == (jobs, unit, [])
    assert found.currency == (currency if any(job.price is not None for job in jobs) else "")

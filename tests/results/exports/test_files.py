from datetime import UTC, date, datetime, time

import pytest
from preflibtools.instances import OrdinalInstance

from ballots.voting.reading import distinct_ballots
from collective.formats.ballots import read_ballots
from tests.recount.making import download, published
from tests.results.exports.reading import AWKWARD, READ_BACK, csv_rows, events_of, sheet_of

SPLIT = {"splittable": True}


def test_works_run_over_whole_days(owner):
    consultation = published(owner, [[3, 2, 1]])

    # In iCalendar the end is the first day after.
    assert [(event["summary"], event.start, event.end) for event in events_of(consultation)] == [
        ("Park", date(2027, 3, 1), date(2027, 3, 8)),
        ("Bridge", date(2027, 3, 8), date(2027, 4, 12)),
        ("Tunnel", date(2027, 4, 12), date(2027, 8, 30)),
    ]
    assert csv_rows(consultation) == [
        ["Place", "Name", "Duration (weeks)", "Sitting", "First day", "Last day", "Description"],
        ["1", "Park", "1", "1", "2027-03-01", "2027-03-07", ""],
        ["2", "Bridge", "5", "1", "2027-03-08", "2027-04-11", ""],
        ["3", "Tunnel", "20", "1", "2027-04-12", "2027-08-29", ""],
    ]
    last = list(sheet_of(consultation).values)[3]
    assert (last[:4], last[4].date(), last[5].date()) == (
        (3, "Tunnel", 20, 1),
        date(2027, 4, 12),
        date(2027, 8, 29),
    )


def test_an_event_is_split_at_closing_time_and_goes_on_after_the_clocks_change(owner):
    hall = {
        "start_date": date(2027, 3, 27),
        "day_opens": time(9),
        "day_closes": time(12),
        "closed_weekdays": [6],
    }
    consultation = published(
        owner, [[1, 2]], {"Talk": 120, "Film": 90}, {"Film": SPLIT}, kind="events", unit="minutes", **hall
    )

    events = events_of(consultation)

    assert [(event["summary"], f"{event.start:%d %H:%M %Z}", f"{event.end:%H:%M}") for event in events] == [
        ("Talk", "27 08:00 UTC", "10:00"),
        ("Film (part 1 of 2)", "27 10:00 UTC", "11:00"),
        ("Film (part 2 of 2)", "29 07:00 UTC", "07:30"),
    ]
    assert len({event["uid"] for event in events}) == 3
    times = ["2027-03-29 09:00", "2027-03-29 09:30", "2027-03-29 07:00", "2027-03-29 07:30"]
    rows = csv_rows(consultation)
    assert rows[0][4:8] == ["Starts (Europe/Paris)", "Ends (Europe/Paris)", "Starts (UTC)", "Ends (UTC)"]
    assert rows[3] == ["2", "Film", "", "2", *times, ""]
    assert list(list(sheet_of(consultation).values)[3][4:8]) == list(map(datetime.fromisoformat, times))


def test_the_hour_that_comes_twice_keeps_its_length(owner):
    night = {"start_date": date(2027, 10, 31), "start_time": time(2), "unit": "hours", "kind": "events"}
    consultation = published(owner, [[1, 2]], jobs={"Vigil": 1, "Encore": 1}, **night)

    hours = [datetime(2027, 10, 31, hour, tzinfo=UTC) for hour in range(3)]
    assert [(event.start, event.end) for event in events_of(consultation)] == [
        tuple(hours[:2]),
        tuple(hours[1:]),
    ]


def test_names_stay_text(owner):
    consultation = published(owner, [[1, 2, 3, 4, 5, 6]], jobs=dict.fromkeys(AWKWARD, 1))

    assert [event["summary"] for event in events_of(consultation)] == READ_BACK
    assert [row[1] for row in csv_rows(consultation)[1:]] == [name.replace("=", "'=") for name in READ_BACK]
    cells = sheet_of(consultation)["B"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in READ_BACK]


@pytest.mark.parametrize("route", ["ballots-preflib", "ballots-csv", "ballots-pabulib"])
def test_exported_ballots_import_again_as_they_were(owner, route):
    consultation = published(owner, jobs=dict.fromkeys(AWKWARD[:3], 1))

    file = read_ballots(download(route, consultation).content, AWKWARD[:3])

    places, counts = distinct_ballots(consultation)
    assert dict(file.ballots) == dict(zip(map(bytes, places), counts, strict=True))


def test_preflibtools_reads_the_export_under_the_name_it_is_given(owner, tmp_path):
    response = download("ballots-preflib", published(owner))
    path = tmp_path / response["Content-Disposition"].split('"')[1]
    path.write_bytes(response.content)

    instance = OrdinalInstance(str(path))

    assert (instance.data_type, instance.num_voters) == ("toi", 5)
    assert instance.multiplicity[((3,), (2,), (1,))] == 2

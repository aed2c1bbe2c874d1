"""Files that are broken, or built to exhaust the machine."""

import random
import struct
import tracemalloc
from contextlib import suppress

import pytest

from collective.errors import InputError
from collective.formats.ballots import read_ballots
from collective.formats.export import csv_lines
from collective.formats.jobs import read_jobs
from collective.formats.lists.headings import job_roles
from collective.formats.lists.lengths import DurationsNeeded
from collective.formats.mapping import ColumnsUnclear
from collective.formats.places import pack_order, unpack_order
from collective.formats.reading import AmbiguityError
from collective.formats.surveys.roles import ballot_roles
from collective.formats.voters import read_voters
from collective.limits import MAX_BALLOTS, MAX_UNPACKED_BYTES, MAX_UPLOAD_BYTES
from tests.formats import samples
from tests.formats.elections import FILES, NAMES
from tests.formats.samples import JOBS, as_csv, as_ods, as_xlsx, unzipped, zipped

pytestmark = pytest.mark.slow

SHEET = "xl/worksheets/sheet1.xml"
TEXTS = [
    *FILES.values(),
    *(as_csv(rows()) for rows in (samples.rank_rows, samples.place_rows, samples.cell_rows)),
    as_csv(samples.cell_rows(separator=", ")),
    "".join(csv_lines(JOBS, samples.packed(samples.ORDERS).items())),
    "1,2,3\n3,1,2\n2,1,3",
    'id;order\n1;"3,1,2"\n2;"2,1"',
    "Name;Duration (days);Description\nPark;1h30;x\nRoad;2,0;y\nHall;1 1/2 weeks;",
    "Day,Time,Title,Room,Cost,After\nMon,9:00-9:45,Talk,A,1.2M €,\n,10h,Lunch,,,Talk\n,11:00,Quiz,B,5,1",
    "Task;Start;End;Deadline\nPark;1 March 2027;03/04/2027;Q2 2028\nRoad;2027-05;2027-06;2029",
    "Project,Ann,Ben,Cat\nTunnel,1,2,3\nPark,2,1,1\nÉcole,3,3,2",
    "META\nkey;value\nvote_type;ordinal\nPROJECTS\nproject_id;cost\na;5\nb;7\nVOTES\nvoter_id;vote\n1;b,a",
    "Name,Email\nAnn,a@x.org\nBob,B <b@x.org>",
]
JUNK = [
    *(bytes([byte]) for byte in b'\0\xff\xc3\n\r\t ",;:#={}[]>/-019'),
    b"9" * 5000,
    "²٣\u200b".encode(),
    b"\n0\n",
]


def damage(rng, data):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 5, 30, len(data)])
        data = data[:start] + rng.choice([b"", rng.choice(JUNK), data[start:end] * 2]) + data[end:]
    return data


def read_in_every_way(rng, data):
    """Answers each question at random. Whatever comes back must be fit to store."""
    for read, given in (
        (read_ballots, JOBS),
        (read_ballots, None),
        (read_jobs, "minutes"),
        (read_jobs, None),
    ):
        answers = {}
        for _ in range(10):
            try:
                result = read(data, given, answers)
            except AmbiguityError as question:
                assert answers.get(question.key) not in question.choices
                answers[question.key] = rng.choice(list(question.choices))
                continue
            except ColumnsUnclear as doubt:
                roles = list(ballot_roles() if read is read_ballots else job_roles())
                for column in doubt.as_dict()["table"]["columns"]:
                    answers[f"column:{column['letter']}"] = rng.choice(
                        [*roles, *[column["role"] or "unused"] * 20]
                    )
                continue
            except DurationsNeeded as needed:
                answers |= {f"lasts:{name}": rng.choice(["0", "5", "5"]) for name in needed.names}
                continue
            except InputError:
                break
            if read is read_ballots:
                assert result.voters == sum(result.ballots.values()) > 0
                assert all(result.job_names)
                assert all(
                    pack_order(unpack_order(places), result.job_names) == places for places in result.ballots
                )
            else:
                assert all(job.name and job.duration > 0 for job in result.jobs)
            break
    with suppress(InputError):
        assert all(address.count("@") == 1 for address in read_voters(data).addresses)


@pytest.mark.parametrize("seed", range(len(TEXTS)))
def test_damaged_text_raises_only_our_error(seed):
    rng = random.Random(seed)
    for _ in range(20):
        read_in_every_way(rng, damage(rng, TEXTS[seed].encode()))


@pytest.mark.parametrize(
    ("save", "part"), [(as_xlsx, SHEET), (as_xlsx, "xl/workbook.xml"), (as_ods, "content.xml")]
)
def test_damaged_workbooks_raise_only_our_error(save, part):
    rng = random.Random(part)
    parts = unzipped(save(samples.rank_rows()))
    for _ in range(15):
        read_in_every_way(rng, damage(rng, zipped(parts)))
        read_in_every_way(rng, zipped(parts | {part: damage(rng, parts[part])}))


def xlsx_with(rows, **other_parts):
    parts = unzipped(as_xlsx([["x"]]))
    parts[SHEET] = parts[SHEET].replace(b"</sheetData>", rows.encode() + b"</sheetData>")
    return zipped(parts | {f"xl/{name}.xml": content for name, content in other_parts.items()})


def declaring(size):
    data = bytearray(xlsx_with(" " * 100_000))
    entry = data.rindex(SHEET.encode()) - 46
    struct.pack_into("<I", data, entry + 24, size)
    return bytes(data)


def ods_repeating(rows, columns, text="x"):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="string">'
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}<text:p>{text}</text:p>'
    return as_ods([], row + "</table:table-cell></table:table-row>")


PAST_A_LIMIT = {
    "declared voters": (lambda: f"# NUMBER VOTERS: {10**12}\n{NAMES}1: 1", "1000000 ballots"),
    "declared jobs": (lambda: f"# NUMBER ALTERNATIVES: {10**12}\n1: 1", "200 items"),
    "preflib count": (lambda: f"{NAMES}{10**12}: 1", "1000000 ballots"),
    "old preflib jobs": (lambda: f"{10**12}\n1,a\n", "200 items"),
    "blt jobs": (lambda: f"{10**12} 1\n1 1 0\n0", "200 items"),
    "blt count": (lambda: f"1 1\n{10**12} 1 0\n0\na", "1000000 ballots"),
    "abif count": (lambda: f"{'9' * 5000}:a>b", "1000000 ballots"),
    "table count": (lambda: f"Ballots,Rank of a\n{10**12},1", "1000000 ballots"),
    "size": (lambda: bytes(MAX_UPLOAD_BYTES + 1), "larger than 50 MB"),
    "unpacked size": (lambda: declaring(MAX_UNPACKED_BYTES + 1), "more than 250 MB"),
    "false unpacked size": (lambda: declaring(1000), "damaged"),
    "far cell": (
        lambda: xlsx_with('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
        "too many cells",
    ),
    "far unnamed cell": (
        lambda: xlsx_with(f"<row r='999999'>{'<c/>' * 9000}<c><v>1</v></c></row>"),
        "too many cells",
    ),
    "declared texts": (
        lambda: xlsx_with("", sharedStrings=f'<sst uniqueCount="{10**12}"/>'),
        "too many cells",
    ),
    "reused text": (
        lambda: xlsx_with(
            '<row><c t="s"><v>0</v></c></row>' * 3000,
            sharedStrings=f"<sst><si><t>{'x' * 100_000}</t></si></sst>",
        ),
        "more than 250 MB",
    ),
    "repeated cells": (lambda: ods_repeating(1_000_000, 1000), "too many cells"),
    "repeated text": (lambda: ods_repeating(1000, 1000, "x" * 10_000), "more than 250 MB"),
    "repeated spaces": (lambda: ods_repeating(1, 1, f'<text:s text:c="{2**31 - 1}"/>'), "too many cells"),
}


@pytest.mark.parametrize("kind", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused_in_little_memory(kind):
    make, cause = PAST_A_LIMIT[kind]
    data = make()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            read_ballots(data)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def test_too_many_rows_are_refused_before_any_is_read():
    steps = []
    with pytest.raises(InputError, match="1000000 ballots"):
        read_ballots("a,b\n\n" + '"1",2\n' * (MAX_BALLOTS + 2000), progress=steps.append)
    assert steps == []


def test_a_false_dimension_alone_does_no_harm():
    parts = unzipped(as_xlsx(samples.rank_rows()))
    parts[SHEET] = parts[SHEET].replace(b'ref="A1:D6"', b'ref="A1:XFD1048576"')
    assert read_ballots(zipped(parts)).voters == 5


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old Office file"),
        (zipped({"ballots.csv": "a,b"}), "unpack it first"),
        (b"%PDF-1.7\n", "neither a text file"),
        (random.Random(1).randbytes(3000), "neither a text file"),
    ],
    ids=["xls", "zip", "pdf", "noise"],
)
def test_other_kinds_of_file_are_named(data, cause):
    with pytest.raises(InputError, match=cause):
        read_ballots(data)

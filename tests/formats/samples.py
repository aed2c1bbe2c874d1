"""Small files for the readers' tests."""

import csv
import io
from collections import Counter
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest

from collective.formats.places import pack_order, unpack_order
from collective.formats.reading import AmbiguityError

JOBS = ["Tunnel", "École", "Ring road, north", "Park"]
ORDERS = [[4, 1, 2, 3], [3, 4, 2, 1], [2, 1, 3, 4], [4, 1, 2, 3], [1, 3, 4, 2]]


def packed(orders, names=JOBS):
    return Counter(pack_order(order, names) for order in orders)


def in_words(file):
    """Ballots in a form that does not depend on how the jobs are numbered."""
    return words_of(file.ballots, file.job_names)


def words_of(ballots, names):
    return {
        tuple(frozenset(names[job - 1] for job in group) for group in unpack_order(places)): count
        for places, count in ballots.items()
    }


def question_from(read, *arguments):
    with pytest.raises(AmbiguityError) as caught:
        read(*arguments)
    return caught.value


def as_csv(rows, separator=",", line_end="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def as_xlsx(*sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for number, rows in enumerate(sheets, 1):
        sheet = workbook.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def as_ods(rows, extra_xml=""):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    # LibreOffice pads every sheet to its full size with repeated empty cells.
    padding = '<table:table-cell table:number-columns-repeated="1000"/>'
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}{padding}</table:table-row>" for row in rows)
    body += f'{extra_xml}<table:table-row table:number-rows-repeated="1048000">{padding}</table:table-row>'
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet1">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": content,
        }
    )


def zipped(parts):
    stream = io.BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def unzipped(data):
    with ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rank_rows(orders=ORDERS, names=JOBS, heading="{}", rank="{}"):
    rows = [[rank.format(place) if place else "" for place in pack_order(order, names)] for order in orders]
    return [[heading.format(name) for name in names], *rows]


def place_rows(orders=ORDERS, names=JOBS, heading="Choice {}"):
    rows = [[names[job - 1] for job in order] + [""] * (len(names) - len(order)) for order in orders]
    return [[heading.format(place) for place in range(1, len(names) + 1)], *rows]


def cell_rows(orders=ORDERS, names=JOBS, separator=";", heading="Your order"):
    return [[heading], *([separator.join(names[job - 1] for job in order)] for order in orders)]


def side_by_side(*tables):
    return [[cell for row in rows for cell in row] for rows in zip(*tables, strict=True)]

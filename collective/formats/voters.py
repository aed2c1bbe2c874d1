"""Voter lists: email addresses in a column, or pasted as a mail program lists them."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile

import idna

from collective.errors import InputError
from collective.formats.reading import Answers, Skipped, fold, list_some, shorten, tidy, words
from collective.formats.tables import TOP_ROWS, Row, Table, choose_column, choose_sheet, open_tables
from collective.limits import MAX_BALLOTS
from collective.translation import gettext as _

_ATOM = r"[a-z0-9!#$%&'*+/=?^_`{|}~-]+"
_LABEL = r"[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?"
_ADDRESS = re.compile(rf"{_ATOM}(?:\.{_ATOM})*@(?:{_LABEL}\.)+[a-z][a-z0-9-]{{0,61}}[a-z0-9]")
_DIRECTION_MARKS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_HEADING_WORDS = {"email", "emails", "mail", "courriel", "correo", "mel"}


@dataclass
class VoterList:
    addresses: list[str]
    skipped: list[Skipped]
    rows: dict[str, int]  # Each address's row number.


def read_voters(data: bytes | str, answers: Answers | None = None) -> VoterList:
    answers = answers or {}
    tables = open_tables(data, answers, expected=())
    table = choose_sheet([table for table in tables if _address_columns(table)] or tables[:1], answers)
    heading, column = _find_column(table, answers)
    first_rows: dict[str, int] = {}
    skipped = []
    for row in table.rows(heading):
        entries = [
            plain_address(entry)
            for cell in (row.cells if column is None else [row.cell(column)])
            for entry in _entries(cell)
        ]
        if not entries:
            skipped.append(Skipped(row.number, _("It has no email address.")))
        for entry in entries:
            names = {"address": shorten(entry), "row": first_rows.get(entry)}
            if fault := _fault_in(entry):
                skipped.append(Skipped(row.number, fault % names))
            elif entry in first_rows:
                skipped.append(Skipped(row.number, _("“%(address)s” is already in row %(row)d.") % names))
            else:
                first_rows[entry] = row.number
        if len(first_rows) > MAX_BALLOTS:
            raise InputError(_("The list has more than %(limit)d addresses.") % {"limit": MAX_BALLOTS})
    if not first_rows:
        raise InputError(f"{_('No email addresses were found.')} {list_some(skipped)}".strip())
    return VoterList(list(first_rows), skipped, first_rows)


def plain_address(address: str) -> str:
    """One spelling for each domain: the one that people read, by IDNA 2008."""
    mailbox, _at, domain = address.rpartition("@")
    if "xn--" in domain or not domain.isascii():
        with suppress(UnicodeError):
            return f"{mailbox}@{idna.decode(idna.encode(domain, uts46=True))}"
    return address


def _fault_in(address: str) -> str:
    mailbox, _at, domain = address.rpartition("@")
    if " " in mailbox:
        return _("“%(address)s” has a space in it. If a name comes first, put < and > around the address.")
    if not mailbox.isascii():
        return _(
            "“%(address)s” has an accent or a letter other than a to z before the @, which this site cannot "
            "send to. Ask for another address."
        )
    with suppress(UnicodeError):
        in_ascii = address if address.isascii() else f"{mailbox}@{idna.encode(domain).decode()}"
        if len(in_ascii) <= 254 and _ADDRESS.fullmatch(in_ascii):
            return ""
    return _("“%(address)s” is not a valid email address.")


def _address_columns(table: Table) -> list[int]:
    return sorted({column for row in table.sample for column, cell in enumerate(row.cells) if "@" in cell})


def _find_column(table: Table, answers: Answers) -> tuple[int, int | None]:
    """The heading's row number and the column to read. Without a heading, every cell is read."""
    columns = _address_columns(table)
    above = takewhile(lambda row: not any("@" in cell for cell in row.cells), table.sample[:TOP_ROWS])
    headings = [row for row in above if any(_names_email(row.cell(column)) for column in columns)]
    heading = max(reversed(headings), key=lambda row: sum(map(bool, row.cells)), default=None)
    if heading:
        columns = [column for column in columns if _names_email(heading.cell(column))]
    elif len(columns) > 1 and _heads_all(table.sample[0], columns):
        heading = table.sample[0]
    else:
        return 0, None
    if len(columns) == 1 and len(heading.cells) == 1:
        return heading.number, None
    question = _("Several columns hold email addresses. Which one lists the voters?")
    return heading.number, choose_column(answers, "email-column", question, columns, heading)


def _names_email(heading: str) -> bool:
    return not _HEADING_WORDS.isdisjoint(words(heading[:200]))


def _heads_all(row: Row, columns: list[int]) -> bool:
    return all(row.cell(column) and "@" not in row.cell(column) for column in columns)


def _entries(cell: str) -> Iterator[str]:
    """Whatever in a cell is meant as an address, valid or not."""
    if "@" not in cell and "＠" not in cell:
        return
    cell = _DIRECTION_MARKS.sub("", cell)
    cell = re.sub(r'"[^"]*"\s*(?=<)', "", unicodedata.normalize("NFKC", cell).lower())
    for piece in re.split(r"[,;\n\t]", cell):
        tokens = re.findall(r"<([^<>]*@[^<>]*)>", piece) or re.sub(r"\([^()@]*\)", " ", tidy(piece)).split()
        # "jo smith@example.org" stays whole and is refused: its second half may be somebody else's address.
        if not all("@" in token for token in tokens):
            tokens = re.findall(r"\(([^()]*@[^()]*)\)", piece) or [_without_name(tokens) or piece]
        for token in tokens:
            if "@" in token:
                yield tidy(token).strip("\"'<>()[]").removeprefix("mailto:").removesuffix(".")


def _without_name(tokens: list[str]) -> str:
    """The address in "ann roe ann@example.org", where the name shows that it is whole."""
    *name, address = tokens
    is_named = len(name) > 1 and "@" not in "".join(name) and address.startswith(fold(name[0]))
    return address if is_named else ""

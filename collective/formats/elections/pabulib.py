"""Pabulib: the tables META, PROJECTS and VOTES of a participatory budget, one below the other."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, islice

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox, check_job_count, too_many_ballots
from collective.formats.elections.lines import cut_short, first_lines, not_a_ballot, pack_labels
from collective.formats.mapping import UNUSED, Column
from collective.formats.money import parse_money
from collective.formats.reading import quote_some, shorten, tidy
from collective.formats.tables import Row, column_letter, separated_table
from collective.limits import MAX_BALLOTS
from collective.translation import gettext as _

_SECTION = re.compile(r'"?(META|PROJECTS|VOTES)"?[;,\t "]*', re.IGNORECASE)
_MAX_NAME = 200


@dataclass
class Project:
    id: str
    name: str
    price: int | None


def is_pabulib(text: str) -> bool:
    lines = first_lines(text, 2)
    return len(lines) == 2 and bool(_SECTION.fullmatch(lines[0]) and re.match(r'(?i)"?key\b', lines[1]))


def read_pabulib(text: str, box: BallotBox) -> None:
    rows = _rows(text)
    meta = {row.cells[0].lower(): tidy(row.cell(1)) for row in _until("PROJECTS", rows)}
    if (vote_type := meta.get("vote_type", "").lower()) != "ordinal":
        raise InputError(
            _("This Pabulib file holds votes of type “%(type)s”. Only “ordinal” votes are rankings.")
            % {"type": shorten(vote_type) or "?"}
        )
    declared = int(meta["num_votes"][:18]) if meta.get("num_votes", "").isdecimal() else 0
    if declared > MAX_BALLOTS:
        raise too_many_ballots()
    projects, unused = _read_projects(rows, box)
    names = [
        project.id if box.jobs.find(project.name) is None and _is_named(project.id, box) else project.name
        for project in projects
    ]
    jobs = dict(zip((project.id for project in projects), box.admit(names), strict=True))
    file = box.file
    file.prices = {jobs[p.id]: p.price for p in projects if jobs[p.id] and p.price is not None}
    file.budget, file.currency = _amount(meta.get("budget", ""), box), meta.get("currency", "")[:8]
    file.title, file.layout = meta.get("description", ""), _("A Pabulib file.")
    if unused:
        file.layout += " " + _("Columns of PROJECTS that were not used: %(names)s.") % {
            "names": quote_some(unused, 20)
        }
    _read_votes(rows, jobs, box, text.count("\n") + 1)
    if declared and declared != (found := file.voters + len(file.skipped)):
        message = _("The file declares %(declared)d voters but holds %(found)d. Check that it is whole.")
        file.notes.append(message % {"declared": declared, "found": found})


def project_table(text: str) -> str:
    """The file with all but its projects blanked, to be read as a list of jobs."""
    marks = list(islice(re.finditer(rf"(?im)^{_SECTION.pattern}$", text), 3))
    if len(marks) < 2:
        raise cut_short()
    start, end = marks[1].end(), marks[2].start() if len(marks) > 2 else len(text)
    return "\n" * text.count("\n", 0, start) + text[start:end]


def _is_named(label: str, box: BallotBox) -> bool:
    """Whether the list calls a project by its id. An id that could be an item's number says nothing."""
    return bool(box.jobs.find(label)) and (not label.isdecimal() or box.jobs.is_numeric_name(label))


def _rows(text: str) -> Iterator[Row]:
    separator = re.match(r'(?i)"?key"? *([;,\t])', first_lines(text, 2)[1])
    return separated_table(text, separator[1] if separator else ";").rows()


def _until(section: str, rows: Iterator[Row]) -> Iterator[Row]:
    for row in rows:
        if row.cells[0].upper() == section and not any(row.cells[1:]):
            return
        yield row
    raise cut_short()


def _columns(rows: Iterator[Row], needed: str) -> dict[str, int]:
    heading = next(rows, None)
    columns = {cell.lower(): column for column, cell in enumerate(heading.cells) if cell} if heading else {}
    if needed not in columns:
        raise InputError(_("The Pabulib file lacks the column “%(name)s”.") % {"name": needed})
    return columns


def _read_projects(rows: Iterator[Row], box: BallotBox) -> tuple[list[Project], list[str]]:
    """The projects, and the columns that were not used."""
    columns = _columns(rows, "project_id")
    projects: dict[str, Project] = {}
    for row in _until("VOTES", rows):
        cells = {name: row.cell(column) for name, column in columns.items()}
        label = tidy(cells["project_id"])
        if not label or label in projects or any(row.cells[max(columns.values()) + 1 :]):
            raise InputError(
                _("Row %(row)d of PROJECTS lacks an id of its own, or has more cells than the heading.")
                % {"row": row.number}
            )
        name = shorten(cells.get("name", ""), _MAX_NAME) or label
        projects[label] = Project(label, name, _amount(cells.get("cost", ""), box))
        check_job_count(len(projects))
    if not projects:
        raise cut_short()
    uses = Counter(project.name.casefold() for project in projects.values())
    for project in projects.values():
        if uses[project.name.casefold()] > 1:
            project.name = f"{shorten(project.name, _MAX_NAME - 30)} ({shorten(project.id, 25)})"
    return list(projects.values()), [name for name in columns if name not in ("project_id", "name", "cost")]


def _amount(text: str, box: BallotBox) -> int | None:
    try:
        # The format has no thousands separator.
        return (
            parse_money(text, decimal_mark=".," if re.fullmatch(r"\d+[.,]\d+", text) else "")
            if text
            else None
        )
    except InputError as error:
        box.file.notes.append(str(error))
        return None


def _read_votes(rows: Iterator[Row], jobs: dict[str, int], box: BallotBox, length: int) -> None:
    columns = _columns(rows, "vote")
    vote, ranks, width = columns["vote"], columns.get("ranks"), max(columns.values()) + 1
    box.file.columns = [
        Column(column_letter(column), shorten(name), "order" if column in (vote, ranks) else UNUSED)
        for name, column in columns.items()
    ]

    def read(cells: list[str]) -> tuple[bytes, int]:
        if any(cells[width:]):
            raise InputError(_("It has more cells than the heading, so its columns may have shifted."))
        row = Row(0, cells)
        labels = [label for text in row.cell(vote).split(",") if (label := text.strip())]
        groups = [[label] for label in labels]
        # The format has no ties, so our own export marks them in a column of ranks.
        if ranks is not None and row.cell(ranks):
            if len(places := row.cell(ranks).split(",")) != len(labels):
                raise not_a_ballot()
            ties = groupby(zip(places, labels, strict=True), lambda pair: pair[0])
            groups = [[label for _position, label in tie] for _position, tie in ties]
        return pack_labels(groups, jobs, box.jobs.names), 1

    box.fill(rows, read, length)

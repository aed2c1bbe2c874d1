"""A ranking question: some columns of a table, and the way to read a ballot from them."""

import re
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar, TypeVar

from collective.formats.ballot_box import BallotBox, check_job_count
from collective.formats.cells import unguard_cell
from collective.formats.job_finder import JobFinder
from collective.formats.places import pack_order
from collective.formats.reading import choose, fold, shorten, tidy
from collective.formats.surveys.ordinals import is_blank
from collective.formats.tables import NO_HEADING, TOP_ROWS, Row, Table, column_letter
from collective.translation import gettext as _

Value = TypeVar("Value")
RowReader = Callable[[list[str]], bytes]

_MAX_NAMES = 10_000
_ADDRESS = re.compile(r"\w@\w+\.\w")
_BRACKETS = {"[": "]", "(": ")", "（": "）", "【": "】"}
_BEFORE_ITEM = re.compile(r"[\[(（【]|[:?.]? [-–—>|] |[:?.] |[_/：？]")
_AFTER_ITEM = re.compile(r"(?<=.)(?: [\[(]| [-–—] |: |_)")
_FIGURE = re.compile(r"^\d[\d\W]*$|\d[-/.]\d\d?[-/.]\d\d")


@dataclass
class Question(ABC):
    table: Table
    heading: Row
    columns: list[int]
    role: ClassVar[str]

    @abstractmethod
    def prepare(self, box: BallotBox) -> RowReader:
        """Settle the jobs and any doubt, and return what reads these columns' cells as places."""

    @abstractmethod
    def goes_on(self, row: Row, column: int, jobs: JobFinder) -> bool | None:
        """Whether this row's cell in another column would add to its ranking. None if nothing tells."""

    def doubts(self) -> Sequence[int]:
        """Columns that may or may not belong to it."""
        return ()

    def roles(self, box: BallotBox) -> dict[int, str]:
        return dict.fromkeys(self.columns, self.role)

    def ask_about_first_row(self, box: BallotBox) -> None:
        first = below(self.table, NO_HEADING)[0]
        text = shorten(", ".join(filled([first], self.columns)))
        question = _("The first row is “%(text)s”. What is it?") % {"text": text}
        choices = {"heading": _("A heading"), "ballot": _("A ballot")}
        self.heading = (
            first if choose(box.answers, "first-row", question, choices) == "heading" else NO_HEADING
        )

    def letter(self, index: int) -> str:
        """The letter of one of these columns, or "" if the file has it as a row."""
        return "" if self.table.is_turned else column_letter(self.columns[index])

    def wording(self) -> str:
        # LimeSurvey puts a code such as "Q7[1]." before the question.
        heading = re.sub(r"^\w+\[\w+\]\. ", "", self.heading.cell(self.columns[0]))
        wording = heading if len(self.columns) == 1 else split_heading(heading)[0]
        return shorten(re.sub(r"^\d+\. ", "", wording), 200)

    def location(self) -> str:
        names = {"first": column_letter(min(self.columns)), "last": column_letter(max(self.columns))}
        columns = (
            _("column %(first)s") if len(self.columns) == 1 else _("columns %(first)s to %(last)s")
        ) % names
        if not self.table.name:
            return columns
        return _("%(columns)s of the sheet “%(sheet)s”") % {"columns": columns, "sheet": self.table.name}

    def cells(self, rows: Iterable[Row]) -> Iterator[list[str]]:
        return ([row.cell(column) for column in self.columns] for row in rows)

    def sample(self) -> list[list[str]]:
        return list(self.cells(below(self.table, self.heading)))

    def rows(self) -> Iterator[Row]:
        return (row for row in self.table.rows(self.heading.number) if not is_machine_heading(row))

    def admit_names(self, box: BallotBox, names_in: Callable[[list[str]], Iterable[str]]) -> None:
        """Take the jobs from the cells or, if they are known, ask about other names that keep coming back."""
        known = bool(box.jobs.names)
        uses: Counter[str] = Counter()
        spellings: dict[str, str] = {}
        sample = self.sample()
        heading = next(self.cells([self.heading]))
        for cells in sample if known else self.cells(self.rows()):
            for name in names_in(cells) if cells != heading else ():
                if name not in uses:
                    spellings.setdefault(fold(unguard_cell(name)), name)
                uses[name] += 1
            if len(spellings) > _MAX_NAMES and not known:
                check_job_count(len(spellings))
        voters: Counter[str] = Counter()
        for name, count in uses.items():
            if not _ADDRESS.search(name):
                voters[tidy(unguard_cell(spellings[fold(unguard_cell(name))]))] += count
        box.admit(box.common_names(voters, len(sample)), numbered=False)


def is_machine_heading(row: Row) -> bool:
    """Qualtrics puts a row of JSON objects under its headings."""
    if not (row.cells[0].startswith('{"') or row.cells[-1].startswith('{"')):
        return False
    return all(cell.startswith('{"') for cell in row.cells if cell)


def below(table: Table, heading: Row) -> list[Row]:
    return [row for row in table.sample if row.number > heading.number and not is_machine_heading(row)]


def top_rows(table: Table) -> list[Row]:
    return below(table, NO_HEADING)[:TOP_ROWS]


def heading_above(table: Table, columns: Sequence[int], is_answer: Callable[[str], object]) -> Row:
    """Of the rows before the first answer, the fullest. A faulty first ballot must not pass for it."""
    best, best_size, previous = NO_HEADING, (0, 0), 0
    for row in top_rows(table):
        cells = filled([row], columns)
        answers = sum(bool(is_answer(cell)) for cell in cells)
        if 2 * answers > len(cells):
            break
        size = (len(cells), sum(map(bool, row.cells)))
        # Where two rows are headings, as in Qualtrics, the lower one repeats the question in each column.
        is_lower_heading = len(cells) > 1 and mostly(cells, lambda cell: split_heading(cell)[0])
        follows_title = _has_figure(best) or (best_size[1] == 1 and row.number > previous + 1)
        is_likelier = is_lower_heading or (not _has_figure(row) and (size > best_size or follows_title))
        if 2 * len(cells) > len(columns) and (
            size[0] > best_size[0] or (size[0] == best_size[0] and is_likelier)
        ):
            best, best_size = row, size
        previous = row.number
    return best


def heads_columns(row: Row) -> bool:
    return sum(map(bool, row.cells)) > 1 and not _has_figure(row)


def _has_figure(row: Row) -> bool:
    """A title row often has a date, and a ballot a number or a time. A heading has neither."""
    return any(_FIGURE.search(cell[:200]) for cell in row.cells)


def filled(rows: Iterable[Row], columns: Sequence[int]) -> list[str]:
    return [cell for row in rows for column in columns if not is_blank(cell := row.cell(column))]


def mostly(values: Sequence[Value], test: Callable[[Value], object]) -> bool:
    return bool(values) and 2 * sum(bool(test(value)) for value in values) >= len(values)


def group_columns(readings: Iterable[tuple[Hashable, int, Value]]) -> list[dict[int, Value]]:
    """From (pattern, column, value), the sets of columns whose headings share a pattern.

    A heading can fit several patterns, and goes with the one that most headings fit. A value that comes
    again starts a new set, since two questions may have the same headings.
    """
    by_pattern: dict[Hashable, dict[int, Value]] = defaultdict(dict)
    for pattern, column, value in readings:
        by_pattern[pattern][column] = value
    groups: list[dict[int, Value]] = []
    taken: set[int] = set()
    for members in sorted(by_pattern.values(), key=len, reverse=True):
        groups.append({})
        for column in sorted(members.keys() - taken):
            if members[column] in groups[-1].values():
                groups.append({})
            groups[-1][column] = members[column]
        taken.update(members)
    return [group for group in groups if group]


def split_heading(heading: str) -> tuple[str, str]:
    """The question and the item in "Question [Item]" or "Question - Item"."""
    text = tidy(unguard_cell(heading[:1000]))
    for pattern in (r"(.*?) ?\[(.+)\]", r"(.*?[?.:)]) [-–—] (.+)", r"(.*?)(?: [-–—]|:|\?) (.+)"):
        if match := re.fullmatch(pattern, text):
            return match[1], match[2]
    return "", text


def wordings(heading: str) -> Iterator[tuple[str, str, str]]:
    """Each way to read a heading as a question's wording around an item: (before, item, after)."""
    text = tidy(unguard_cell(heading[:1000]))
    for mark in islice(_BEFORE_ITEM.finditer(text), 20):
        before, rest, closing = text[: mark.end()], text[mark.end() :], _BRACKETS.get(mark[0], "")
        if rest.endswith(closing) and (item := rest.removesuffix(closing).strip()):
            yield before, item, closing
    for mark in islice(_AFTER_ITEM.finditer(text), 20):
        yield "", text[: mark.start()], text[mark.start() :]


def pack_names(groups: Iterable[Iterable[str]], box: BallotBox) -> bytes:
    order = []
    for group in groups:
        jobs = []
        for name in group:
            if job := box.jobs.find(name):
                jobs.append(job)
            elif job is None and not is_blank(name):
                raise box.jobs.unknown(name)
        order.append(jobs)
    return pack_order(order, box.jobs.names)

"""One cell holding the whole order, such as "Park; Bridge; Tunnel" or "Park > Bridge = Tunnel"."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox
from collective.formats.job_finder import JobFinder
from collective.formats.reading import Answers, choose, fold, shorten, tidy
from collective.formats.surveys.bare_numbers import number_reader
from collective.formats.surveys.ordinals import is_name
from collective.formats.surveys.question import (
    Question,
    RowReader,
    below,
    filled,
    heading_above,
    mostly,
    pack_names,
)
from collective.formats.surveys.splitter import Splitter
from collective.formats.tables import NO_HEADING, Row, Table
from collective.limits import MAX_JOBS
from collective.translation import gettext as _

# From the least to the most likely to be part of a name.
_SEPARATORS = ("\n", "\t", ";", "；", "|", "→", "->", ">", "＞", "、", "，", ",", " / ", " - ")
_NUMBERS = re.compile(r"\d{1,3}(?:(?:\s*+[,;>]\s*+|\s++)\d{1,3})++[,;]?")
_HEADING = re.compile(r"(?i)[?:]|order|rank|choice|prefer|vote|ballot|ordre|class|orden|kolejno")
_CELLS_STUDIED = 100


@dataclass
class OrderCells(Question):
    separator: str
    role = "order"

    def goes_on(self, row: Row, column: int, jobs: JobFinder) -> bool:
        splitter = Splitter(self.separator, jobs)
        own, more = (
            {jobs.find(name) for name in splitter.names(row.cell(c))} for c in (*self.columns, column)
        )
        return bool(own and more) and all(more) and own.isdisjoint(more)

    def prepare(self, box: BallotBox) -> RowReader:
        box.file.layout = _("A table with the whole order in one cell.")
        self._settle_first_row(box)
        guide = box.jobs
        if not guide.names and self.separator == ",":
            splitter = Splitter(",", guide)
            orders = [list(map(tidy, splitter.names(cell))) for (cell,) in self.sample()]
            guide = JobFinder(_names_with_commas(orders, box.answers))
        first_splitter = Splitter(self.separator, guide)
        self.admit_names(box, lambda cells: first_splitter.names(cells[0]))
        # A row that was typed by hand may use another separator.
        usual, *others = (Splitter(separator, box.jobs) for separator in (self.separator, *_SEPARATORS))

        orders = [usual.names(cell) for (cell,) in self.sample()[:_CELLS_STUDIED]]
        are_ticks = _are_ticks(orders, box, is_form=self.heading is not NO_HEADING or self.table.width > 1)

        def read(cells: list[str]) -> bytes:
            cell, splitter = cells[0], usual
            if self.separator not in cell:
                splitter = next((other for other in others if other.separator in cell), usual)
            places = pack_names([splitter.names(cell)] if are_ticks else splitter.groups(cell), box)
            splitter.check_one_reading(places)
            return places

        return read

    def _settle_first_row(self, box: BallotBox) -> None:
        """Where some items are named only once, a first line may name one too."""
        first = below(self.table, NO_HEADING)[0]
        if self.table.width > 1 or self.heading not in (first, NO_HEADING) or "heading-row" in box.answers:
            return
        if "first-row" not in box.answers:
            orders = [Splitter(self.separator, box.jobs).names(cell) for (cell,) in self.sample()]
            uses = Counter(fold(name) for order in orders for name in order)
            has_loners = 1 in uses.values() and 1 in map(len, orders)
            if (
                box.jobs.names
                or self.heading is NO_HEADING
                or not has_loners
                or _HEADING.search(first.cells[0])
            ):
                return
        self.ask_about_first_row(box)


class NumberCells(Question):
    role = "order"

    def goes_on(self, row: Row, column: int, jobs: JobFinder) -> bool:
        return False

    def prepare(self, box: BallotBox) -> RowReader:
        def split(cell: str) -> list[str]:
            return re.split(r"\s*+[,;>]\s*+|\s+", cell.rstrip(",;"), maxsplit=MAX_JOBS + 1)

        sample = [split(cell) for (cell,) in self.sample()]
        width = Counter(map(len, sample or [[]])).most_common(1)[0][0]
        names = [str(job) for job in range(1, width + 1)]
        read_numbers = number_reader(box, names, sample, lambda _index: self.letter(0))

        def read(cells: list[str]) -> bytes:
            numbers = split(cells[0])
            if box.answers["numbers"] == "ranks" and len(numbers) != width:
                raise InputError(_("It does not give one rank for each item."))
            return read_numbers(numbers)

        return read


def order_column(table: Table, heading: Row, column: int) -> Question:
    """For a column that the user chose."""
    cells = filled(below(table, heading), [column])
    if mostly(cells, _NUMBERS.fullmatch):
        return NumberCells(table, heading, [column])
    uses = {separator: sum(separator in cell for cell in cells) for separator in _SEPARATORS}
    separator = next(separator for separator, count in uses.items() if 5 * count >= max(uses.values()))
    return OrderCells(table, heading, [column], separator)


def _are_ticks(orders: list[list[str]], box: BallotBox, is_form: bool) -> bool:
    """A question with tick boxes also gives lists, all in the order of the form."""
    lists = {tuple(map(fold, order)) for order in orders if len(order) > 1}
    if "lists" not in box.answers and (not is_form or len(lists) < 3 or _disagree(lists)):
        return False
    question = _("No two rows list the items in opposite orders. What did the voters do?")
    choices = {
        "orders": _("They ranked them"),
        "ticks": _("They ticked them: read those as tied for first place"),
    }
    return choose(box.answers, "lists", question, choices) == "ticks"


def _disagree(orders: Iterable[Sequence[str]]) -> bool:
    pairs = {pair for order in orders for pair in combinations(order[:MAX_JOBS], 2)}
    return any(first != second and (second, first) in pairs for first, second in pairs)


def _names_with_commas(orders: list[list[str]], answers: Answers) -> list[str]:
    """Pieces that never part may be one name, or two jobs on which everyone agrees."""
    uses = Counter(name for order in orders for name in order)
    neighbours = Counter(pair for order in orders for pair in pairwise(order))
    follower = {}
    for (first, second), count in neighbours.items():
        if 5 * count >= 4 * uses[second] and first[0].isupper() and second[0].islower():
            follower[first] = second
        elif count == uses[first] == uses[second] and count > 1:
            question = _("Is “%(name)s” one item or two?") % {"name": shorten(f"{first}, {second}", 120)}
            choices = {"one": _("One item"), "two": _("Two items")}
            if choose(answers, f"pair:{first}, {second}", question, choices) == "one":
                follower[first] = second
    names = []
    for name in sorted(follower.keys() - follower.values()):
        parts = [name]
        while parts[-1] in follower and len(parts) < 10:
            parts.append(follower[parts[-1]])
        names.append(", ".join(parts))
    return names


def _text_columns(table: Table) -> Iterator[tuple[int, list[str]]]:
    rows = below(table, NO_HEADING)
    for column in range(table.width):
        cells = filled(rows, [column])
        # The first rows may be titles and headings, so a short table is judged by its end.
        if cells := cells[min(30, len(cells) // 2) :][:_CELLS_STUDIED]:
            yield column, cells


def _question(table: Table, column: int, separator: str, is_order: Callable[[str], object]) -> Question:
    return OrderCells(table, heading_above(table, [column], is_order), [column], separator)


def find_orders_of_jobs(table: Table, jobs: JobFinder) -> Iterator[Question]:
    def may_be_rank(name: str) -> bool:
        return name.strip().isdecimal() and not jobs.is_numeric_name(name)

    splitters = [Splitter(separator, jobs) for separator in _SEPARATORS]
    for column, cells in _text_columns(table):
        text = "".join(cells)
        readings = {s: [s.names(cell) for cell in cells] for s in splitters if s.separator in text}
        known = {s: [sum(bool(jobs.find(name)) for name in order) for order in readings[s]] for s in readings}
        if not known:
            continue
        best = max(known, key=lambda splitter: sum(known[splitter]))
        names = [name for order in readings[best] for name in order]
        if max(known[best]) > 1 and mostly(names, jobs.find) and not mostly(names, may_be_rank):
            yield _question(table, column, best.separator, _names_any(best, jobs.find))


def find_orders_of_names(table: Table, jobs: JobFinder, is_alone: bool = False) -> Iterator[Question]:
    """Cells that list the same few names in differing orders, whatever those names are."""
    for column, cells in _text_columns(table):
        if mostly(cells, _NUMBERS.fullmatch) and not mostly(cells, re.compile(r"\d+,\d+").fullmatch):
            yield NumberCells(table, heading_above(table, [column], _NUMBERS.fullmatch), [column])
            continue
        cells = filled(below(table, NO_HEADING), [column])[:_CELLS_STUDIED]
        for separator in _SEPARATORS:
            splitter = Splitter(separator, JobFinder([]))
            orders = [list(map(fold, splitter.names(cell))) for cell in cells if separator in cell]
            if not orders or (not is_alone and 4 * len(orders) < len(cells)):
                continue
            uses = Counter(fold(name) for cell in cells for name in splitter.names(cell))
            # Dates, addresses and ticked boxes also come as lists, but never in both orders.
            if _are_items(uses) and (_disagree(orders) or (is_alone and _mix(orders, cells))):
                yield _question(
                    table, column, separator, _names_any(splitter, lambda n, uses=uses: uses[fold(n)] > 1)
                )
                break


def find_list_of_orders(lines: Table, jobs: JobFinder) -> Iterator[Question]:
    """A text file of one column, whose orders would break if their separator were taken for the table's."""
    for question in [*find_orders_of_jobs(lines, jobs)] or find_orders_of_names(lines, jobs, is_alone=True):
        if isinstance(question, OrderCells):
            is_lone_heading = len(lines.sample) == 1 and question.separator in "\t;,"
            if not is_lone_heading and _lists_items_alone(question, jobs):
                yield question
        elif not re.search("[,;\t]", question.heading.cell(0)):
            yield question


def _lists_items_alone(question: OrderCells, jobs: JobFinder) -> bool:
    """If the file has other columns after all, their cells stick to the first name or the last."""
    splitter = Splitter(question.separator, jobs)
    orders = [splitter.names(cell) for (cell,) in question.sample()[:_CELLS_STUDIED]]
    ends = [name for order in orders for name in order[:1] + order[-1:]]
    if any(map(jobs.find, ends)):
        return 4 * sum(bool(jobs.find(name)) for name in ends) >= 3 * len(ends)
    firsts = {fold(order[0]) for order in orders if order}
    lasts = {fold(order[-1]) for order in orders if len(order) > 1}
    return not firsts.isdisjoint(lasts) and not any('"' in name or "\t" in name for name in ends)


def _names_any(splitter: Splitter, is_item: Callable[..., object]) -> Callable[[str], bool]:
    return lambda cell: any(map(is_item, splitter.names(cell)))


def _are_items(uses: Counter[str]) -> bool:
    return (
        mostly(list(uses.elements()), lambda name: uses[name] > 1 and is_name(name))
        and len(uses) <= 2 * MAX_JOBS
    )


def _mix(orders: list[list[str]], cells: list[str]) -> bool:
    """Whether lines differ in length, and a name opens one and goes on another. No table does that."""
    openers = {fold(cell) for cell in cells} | {order[0] for order in orders if order}
    is_ragged = len(orders) < len(cells) - 1 or len(set(map(len, orders))) > 1
    return is_ragged and any(name in openers for order in orders for name in order[1:])

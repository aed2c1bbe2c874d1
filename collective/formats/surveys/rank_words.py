"""Ranks in words that we do not know, such as "Platz 3" or "第3位": the same words around 1, 2, 3…"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from collective.formats.ballot_box import BallotBox
from collective.formats.reading import choose, fold, shorten
from collective.formats.surveys.ordinals import is_rank
from collective.formats.surveys.position_columns import counting_headings
from collective.formats.surveys.question import below, filled, heading_above, mostly
from collective.formats.tables import Table
from collective.translation import gettext as _

_NUMBERED = re.compile(r"([^\d@]{0,25})([1-9]\d{0,2})([^\d@]{0,25})")


@lru_cache(maxsize=4096)
def _split(cell: str) -> tuple[str, int]:
    """The words, with "#" for the number, and the number."""
    match = _NUMBERED.fullmatch(fold(cell)) if len(cell) < 60 else None
    return (f"{match[1]}#{match[3]}", int(match[2])) if match else ("", 0)


def with_plain_ranks(table: Table, box: BallotBox) -> Table:
    """The table with such ranks put in words that we do know."""
    wordings = {
        wording for wording, columns in _candidates(table, box) if _are_ranks(table, wording, columns, box)
    }
    if not wordings:
        return table

    @lru_cache(maxsize=4096)
    def plain(cell: str) -> str:
        wording, number = _split(cell)
        return f"rank {number}" if wording in wordings else cell

    return replace(table, records=lambda: (list(map(plain, record)) for record in table.records()))


def _candidates(table: Table, box: BallotBox) -> Iterator[tuple[str, list[int]]]:
    columns: dict[str, list[int]] = defaultdict(list)
    numbers: dict[str, set[int]] = defaultdict(set)
    for column in range(table.width):
        cells = filled(table.sample[-100:], [column])
        found = [_split(cell) for cell in cells if not is_rank(cell) and not box.jobs.find(cell)]
        for wording, uses in Counter(wording for wording, _number in found).items():
            if wording and 2 * uses >= len(cells):
                columns[wording].append(column)
                numbers[wording].update(number for own, number in found if own == wording)
    return (
        (wording, found)
        for wording, found in columns.items()
        if len(found) > 1 and {1, 2} <= numbers[wording]
    )


def _are_ranks(table: Table, wording: str, columns: list[int], box: BallotBox) -> bool:
    """They could also be jobs called "Hall 1" and "Hall 2". The headings tell."""
    heading = heading_above(table, columns, lambda cell: _split(cell)[0] == wording)
    headings = [fold(heading.cell(column)[:1000]) for column in columns]
    if mostly(headings, lambda text: any(fold(name) in text for name in box.jobs.all_names)):
        return True
    is_ballot = not set(filled([heading], columns)).isdisjoint(filled(below(table, heading)[:200], columns))
    if is_ballot or not all(headings):
        return False
    if any(set(columns) <= set(group) for group in counting_headings(heading)):
        return False
    example = next(cell for cell in filled(table.sample, columns) if _split(cell)[0] == wording)
    question = _("The columns hold answers such as “%(text)s”. What are they?") % {"text": shorten(example)}
    choices = {"ranks": _("Ranks: each column is an item"), "jobs": _("Items: each column is a place")}
    return choose(box.answers, "numbers", question, choices) == "ranks"

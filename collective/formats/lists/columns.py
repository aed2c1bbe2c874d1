"""Each column's role in a list of jobs: by its heading, by what it holds, or as the user says."""

import re
from collections.abc import Callable
from itertools import pairwise
from statistics import fmean

from collective.formats.dates import is_date, read_times, split_range
from collective.formats.durations import split_duration
from collective.formats.lists.headings import job_roles, meaning_of, own_language
from collective.formats.lists.sharing import InUse, doubt_about_kinds
from collective.formats.mapping import (
    UNDECIDED,
    UNUSED,
    ColumnMap,
    ColumnsUnclear,
    chosen_heading,
    chosen_roles,
)
from collective.formats.reading import Answers, fold, shorten, words
from collective.formats.tables import NO_HEADING, TOP_ROWS, Row, Table, column_letter
from collective.translation import gettext as _

_COLUMNS_STUDIED = 100
_DATED = ("start", "earliest", "deadline", "fixed")
# A programme may have a column of names for each room, and a start may have its day and its time apart.
_REPEATABLE = ("name", "start", "end", "after", "apart", "description")


def find_heading(table: Table) -> tuple[Row, int]:
    """The row that names the most kinds of column, and how many it names."""
    best, most = NO_HEADING, 0
    first_job = next((row.number for row in table.sample if looks_like_job(row)), None)
    for row in table.sample[:TOP_ROWS]:
        cells = [cell for cell in row.cells[:_COLUMNS_STUDIED] if cell]
        kinds = set(map(meaning_of, cells)) - {"", "team"}
        is_alone = table.width == 1 and row is table.sample[0] and kinds == {"name"}
        if len(kinds) > most and (len(cells) > 1 or is_alone) and not any(c[0].isdigit() for c in cells[:2]):
            opens_table = row.number < first_job if first_job else row is table.sample[0]
            if opens_table or (len(kinds) > 1 and not looks_like_job(row)) or len(kinds) > 2:
                best, most = row, len(kinds)
    return best, most


def looks_like_job(row: Row) -> bool:
    return sum(map(bool, row.cells)) > 1 and any(map(_is_figure, row.cells[:_COLUMNS_STUDIED]))


def map_list(table: Table, sheets: list[str], answers: Answers, in_use: InUse) -> ColumnMap:
    heading = chosen_heading(answers, table, find_heading(table)[0])
    rows = [row for row in table.sample if row.number > heading.number and row.cells != heading.cells]
    body = [row for row in rows if looks_like_job(row)] or rows
    cells = {
        c: [cell for row in body if (cell := row.cell(c))] for c in range(min(table.width, _COLUMNS_STUDIED))
    }
    given = chosen_roles(answers, job_roles())
    for role in ("name", "duration"):
        if letter := answers.get(f"{role}-column"):
            given |= chosen_roles({f"column:{letter}": role}, [role])
    meanings = {c: _checked(heading.cell(c), cells[c]) for c in cells if c not in given}
    teams = {c: doubt_about_kinds(cells[c], len(body), in_use) for c, m in meanings.items() if m == "team"}
    # What is not a kind of crew may still be a name: a dance crew's, say.
    meanings |= {c: "" if doubt else "team" for c, doubt in teams.items()}
    # A start and an end that the user names give the durations, whatever else the headings offer.
    taken = {*given.values(), *(("duration", "length") if {"start", "end"} <= set(given.values()) else ())}
    taken |= {"team"} if "crew" in taken else set()
    roles = (
        _by_headings(heading, {c: meaning for c, meaning in meanings.items() if meaning not in taken}) | given
    )
    mapping = ColumnMap(table, heading, roles, sheets)
    unknown = {column: cells[column] for column, meaning in meanings.items() if not meaning and cells[column]}
    doubt = _find_durations(mapping, unknown) or _find_names(mapping, unknown, len(body)) or _clash(mapping)
    moments = [cell for column, role in roles.items() if role in _DATED for cell in cells.get(column, ())]
    if not any(map(_is_clock, moments)):
        roles = {column: role for column, role in roles.items() if role != "day" or column in given}
    mapping.roles = {column: role for column, role in roles.items() if role != UNUSED}
    unused = _(
        "Column %(letter)s, “%(heading)s”, was not used. %(cause)s To use it, make it “%(role)s” when you "
        "change the columns."
    )
    mapping.notes = [
        unused
        % {
            "letter": column_letter(column),
            "heading": shorten(heading.cell(column)),
            "cause": cause,
            "role": job_roles()["crew"],
        }
        for column, cause in teams.items()
        if cause and column not in roles and "crew" not in roles.values()
    ]
    if doubt:
        raise ColumnsUnclear(doubt, mapping)
    return mapping


def _checked(heading: str, cells: list[str]) -> str:
    """What the heading means, now that the cells are known."""
    meaning = meaning_of(heading)
    if meaning in ("time", "duration", "length") and _most(cells, _is_range):
        return "start"
    if meaning == "time" and _most(cells, _is_clock):
        return {True: "start", False: "duration", None: "unsure"}[_are_times_of_day(cells)]
    if meaning in ("time", "duration") and _most(cells, is_date):
        return "deadline" if meaning == "duration" else "day"
    if meaning == "day" and _most(cells, _is_range):
        return "start"
    if fold(heading) == "place" and cells == _counting(len(cells)):
        return "figure"
    figures = [cell for cell in cells if any(map(str.isdigit, cell))]
    if meaning in ("start", "end") and cells and not _most(figures, _is_moment):
        return "figure"
    return "duration" if meaning == "time" else meaning


def _by_headings(heading: Row, meanings: dict[int, str]) -> dict[int, str]:
    def columns(*wanted: str) -> list[int]:
        return [column for column, meaning in meanings.items() if meaning in wanted]

    roles: dict[int, str] = {}
    for role in job_roles():
        found = columns(role)
        if role == "price" and len(found) > 1:
            found = [c for c in found if {"total", "totale", "razem"} & set(words(heading.cell(c)))][:1]
        takes_all = role in ("name", "duration", "start", "end", "apart")
        roles |= dict.fromkeys(found if takes_all else found[:1], role)
    if not columns("crew"):
        roles |= dict.fromkeys(columns("team")[:1], "crew")
    if not columns("duration"):
        roles |= dict.fromkeys(columns("length"), "duration")
    roles |= dict.fromkeys(columns("unsure"), UNDECIDED)
    for role in ("name", "description"):
        first, *others = columns(role) or [0]
        languages = [own_language(heading.cell(first)) or "en" * (role == "description")]
        for column in others if languages[0] else ():
            language = own_language(heading.cell(column))
            if language and language not in languages and f"{role}-{language}" not in roles.values():
                roles[column] = f"{role}-{language}"
    if not columns("name") and (tagged := sorted(c for c in roles if roles[c].startswith("name-"))):
        # The first language is the one that the others fall back on.
        ending = roles[tagged[0]].removeprefix("name")
        kinds = ["name"] if columns("description") else ["name", "description"]
        roles |= {c: kind for c, role in roles.items() for kind in kinds if role == kind + ending}
    if "name" not in roles.values():
        roles |= dict.fromkeys(columns("subject"), "name")
    names = [column for column, role in roles.items() if role == "name"]
    return roles | dict.fromkeys(names if len(names) > 1 else [], UNDECIDED)


def _find_durations(mapping: ColumnMap, unknown: dict[int, list[str]]) -> str:
    """Gives a role to columns that no heading explains, or returns the doubt."""
    roles, heading = mapping.roles, mapping.heading
    if "duration" in roles.values():
        return ""
    numbers, moments = [], []
    for column, cells in unknown.items():
        is_time = _are_times_of_day(cells) if _most(cells, _is_clock) else False
        if _most(cells, _is_range) or is_time or (not heading.cells and _most(cells, is_date)):
            moments.append(column)
        elif is_time is None:
            roles[column] = UNDECIDED
        elif _most(cells, _is_duration):
            numbers.append(column)
    if "start" not in roles.values() and 0 < len(moments) < 3 and (not numbers or len(moments) > 1):
        roles |= dict(zip(moments, ("start", "end"), strict=False))
    starts = [
        cell
        for c, role in roles.items()
        if role == "start"
        for row in mapping.table.sample
        if (cell := row.cell(c))
    ]
    if starts and ("end" in roles.values() or any(_is_clock(cell) or _is_range(cell) for cell in starts)):
        return ""
    uncounted = [column for column in numbers if unknown[column] != _counting(len(unknown[column]))]
    numbers = uncounted or numbers
    # Where we can read the other headings, an unknown one most likely says something else.
    is_understood = any(meaning_of(cell) not in ("", "id", "team") for cell in heading.cells)
    if len(numbers) == 1:
        is_bare = not _most(unknown[numbers[0]], lambda cell: any(map(str.isalpha, cell)))
        if not (is_bare and is_understood and len(heading.cell(numbers[0])) > 3):
            roles[numbers[0]] = "duration"
            return ""
    return _("Which column holds the durations? If none does, you can type them next.") if numbers else ""


def _find_names(mapping: ColumnMap, unknown: dict[int, list[str]], height: int) -> str:
    roles = mapping.roles
    texts = [
        column
        for column, cells in unknown.items()
        if column not in roles
        and _most(cells, lambda cell: any(map(str.isalpha, cell)) and not _is_figure(cell))
    ]
    if "name" not in roles.values() and UNDECIDED not in roles.values():
        descriptions = [column for column, role in roles.items() if role == "description"]
        names = _likely_names(texts, unknown, height) or descriptions
        if len(names) != 1:
            return _("Which column holds the names?")
        roles[names[0]] = "name"
    others = [column for column in texts if column not in roles]
    if not mapping.heading.cells and len(others) == 1 and "description" not in roles.values():
        roles[others[0]] = "description"
    return ""


def _likely_names(texts: list[int], cells: dict[int, list[str]], height: int) -> list[int]:
    """Distinct words followed by much longer texts are names followed by descriptions."""
    if len(texts) == 2:
        first, second = (cells[column] for column in texts)
        are_words = len(set(first)) == height and all(re.search(r"[^\W\d]{3}", cell) for cell in first)
        if are_words and fmean(map(len, second)) > 2 * fmean(map(len, first)):
            return texts[:1]
    return texts


def _clash(mapping: ColumnMap) -> str:
    roles = list(mapping.roles.values())
    if unsure := [column_letter(column) for column, role in mapping.roles.items() if role == UNDECIDED]:
        return _("It is not clear what these columns hold: %(columns)s.") % {"columns": ", ".join(unsure)}
    for role, label in job_roles().items():
        if roles.count(role) > 1 and role not in (*_REPEATABLE, UNUSED):
            return _("Only one column can be “%(role)s”. Choose which.") % {"role": label}
    return ""


def _are_times_of_day(cells: list[str]) -> bool | None:
    """Whether "1:30" and "9h" are read on a clock. None if they could as well be durations."""
    times = [found.start for cell in cells if (found := read_times(cell))]
    if not _most(cells, _is_duration):
        return True
    has_colons = _most(cells, re.compile(r"\d\d?[:.]\d\d(?::00)?").fullmatch)
    rises = sum(first < second for first, second in pairwise(times))
    falls = sum(first > second for first, second in pairwise(times))
    is_rising = rises > 2 * falls
    if min(times) < 60 or (max(times) < 360 and (not is_rising or len(times) < 3)):
        return None if max(times) >= 360 and is_rising else False
    if times[0] >= 360 and (is_rising or (has_colons and min(times) >= 360)):
        return True if has_colons or not all(time % 60 == 0 for time in times) else None
    return None if has_colons else False


def _is_clock(cell: str) -> bool:
    return read_times(cell) is not None and not re.fullmatch(r"[0-5]\.\d\d|\d+\.\d\d ?h\w*", fold(cell))


def _is_range(cell: str) -> bool:
    times = read_times(cell)
    return times.end is not None if times else len(split_range(cell)) == 2


def _is_moment(cell: str) -> bool:
    return bool(
        read_times(cell) or is_date(cell) or _is_range(cell) or re.fullmatch(r"20\d\d|[4-6]\d{4}", cell)
    )


def _is_duration(cell: str) -> bool:
    return (" " in cell or not cell.isalpha()) and split_duration(cell) is not None


def _is_figure(cell: str) -> bool:
    times = read_times(cell)
    return _is_duration(cell) or bool(times and not times.day) or is_date(cell) or len(split_range(cell)) == 2


def _counting(length: int) -> list[str]:
    return [str(number) for number in range(1, length + 1)]


def _most(cells: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)

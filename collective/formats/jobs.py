"""Job lists: a name, a duration and perhaps a description in each row."""

import re
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from collective.errors import InputError
from collective.formats.cells import unguard_cell
from collective.formats.durations import UNITS, find_unit_word, parse_duration, split_duration
from collective.formats.reading import (
    Answers,
    Skipped,
    choose,
    fold,
    list_some,
    shorten,
    tidy,
    tidy_lines,
    words,
)
from collective.formats.tables import TOP_ROWS, Row, Table, choose_column, choose_sheet, open_tables
from collective.limits import MAX_JOBS, MAX_TOTAL_DURATION
from collective.translation import gettext as _

_FILLERS = "of|the|de|du|des|del|la|l|d"
_HEADINGS = {
    "name": re.compile(
        rf"(?:(?:names?|title|label|nom|titre|intitule|libelle|nombre|titulo|nazwa|tytul|{_FILLERS}"
        r"|(?:job|phase|event|item|project|task|work|projet|tache|evenement|chantier|fase|proyecto|tarea"
        r"|evento|obra|etape|etapa)s?|travaux|etapu?|zadani[ea]|projektu?|wydarzeni[ea])\b ?)+"
    ),
    "duration": re.compile(
        r".*\b(?:durations?|length|duree|duracion|plazo|trwania)\b.*|(?:time|temps|tiempo|czas)"
    ),
    "description": re.compile(
        r".*\b(?:description|details?|summary|descriptif|descripcion|detalles?|opis)\b.*"
    ),
    "unit": re.compile(r"(?:duration |time )?(?:units?|unite|unidad|jednostka)"),
}
_TOTAL = re.compile(r"(?:grand |sub ?)?(?:totals?|totaux|sum|somme|suma|razem|lacznie|ogolem)")


class JobRow(NamedTuple):
    name: str
    description: str
    duration: int


@dataclass
class JobList:
    jobs: list[JobRow]
    skipped: list[Skipped]
    written: list[str]  # Each job's duration as the file gives it.


@dataclass
class _Columns:
    name: int
    duration: int
    description: int | None
    unit: int | None


def read_jobs(data: bytes | str, unit: str | None, answers: Answers | None = None) -> JobList:
    """Read a whole list, or refuse it with its faulty rows. With no `unit`, the file's own is used."""
    answers = answers or {}
    tables = open_tables(data, answers)
    headed = [table for table in tables if len(_find_heading(table)[1]) > 1]
    plausible = [table for table in tables if any(map(_looks_like_job, table.sample[:TOP_ROWS]))]
    table = choose_sheet(headed or plausible or tables[:1], answers)
    heading, roles = _find_heading(table)
    rows = [row for row in table.sample if row.number > heading.number]
    if len(rows) > MAX_JOBS + TOP_ROWS or next(table.rows(rows[-1].number) if rows else iter(()), None):
        raise _too_many_jobs()
    columns = _find_columns(heading, roles, rows, table.width, answers)
    written_in = find_unit_word(heading.cell(columns.duration))

    skipped: list[Skipped] = []
    kept: list[tuple[Row, str]] = []
    for row in rows:
        name, duration = row.cell(columns.name), row.cell(columns.duration)
        is_figure = any(map(str.isdigit, duration)) or (name and split_duration(duration))
        if not kept and not is_figure and (not heading.cells or not name or name[0] in "([" or name in "-–"):
            written_in = find_unit_word(duration) or written_in
            skipped.append(Skipped(row.number, _("It has no duration, and was taken for a heading.")))
        elif _TOTAL.fullmatch(" ".join(words(name))) and row is rows[-1] and kept:
            skipped.append(Skipped(row.number, _("It is a total.")))
        elif not name and not duration:
            skipped.append(Skipped(row.number, _("It has neither a name nor a duration.")))
        else:
            own_unit = "" if columns.unit is None else fold(row.cell(columns.unit))
            kept.append((row, own_unit or written_in))
    if not kept:
        raise _no_jobs()
    unit = unit or _own_unit([(row.cell(columns.duration), word) for row, word in kept], answers)
    written = [(tidy(row.cell(columns.duration)), word) for row, word in kept]
    return JobList(
        _read_rows(kept, columns, unit, len(heading.cells)),
        skipped,
        [text if any(map(str.isalpha, text)) else f"{text} {word}".strip() for text, word in written],
    )


def read_durations(texts: list[str], unit: str | None, answers: Answers) -> list[int]:
    unit = unit or _own_unit([(text, "") for text in texts], answers)
    return [parse_duration(text, unit) for text in texts]


def _read_rows(rows: list[tuple[Row, str]], columns: _Columns, unit: str, width: int) -> list[JobRow]:
    jobs, faults = [], []
    first_rows: dict[str, int] = {}
    for row, written_in in rows:
        name = tidy(unguard_cell(row.cell(columns.name)))
        description = "" if columns.description is None else unguard_cell(row.cell(columns.description))
        try:
            if width and any(row.cells[width:]):
                raise InputError(_("It has more cells than the heading. Put text with a comma in quotes."))
            if not name:
                raise InputError(_("The name is missing."))
            if (first := first_rows.setdefault(name.casefold(), row.number)) != row.number:
                raise InputError(
                    _("“%(name)s” is already in row %(row)d. Give each item its own name.")
                    % {"name": shorten(name), "row": first}
                )
            duration = parse_duration(row.cell(columns.duration), unit, written_in)
            jobs.append(JobRow(name, tidy_lines(description), duration))
        except InputError as error:
            faults.append(Skipped(row.number, str(error)))
    if faults:
        raise InputError(list_some(faults, 20))
    if len(jobs) > MAX_JOBS:
        raise _too_many_jobs()
    if sum(job.duration for job in jobs) > MAX_TOTAL_DURATION:
        raise InputError(
            _("The durations add up to more than %(limit)d. Choose a larger unit.")
            % {"limit": MAX_TOTAL_DURATION}
        )
    return jobs


def _find_heading(table: Table) -> tuple[Row, dict[str, list[int]]]:
    """The row that names the most kinds of column, and the columns of each kind."""
    best: tuple[Row, dict[str, list[int]]] = (Row(0, []), {})
    for row in table.sample[:TOP_ROWS]:
        roles: dict[str, list[int]] = {}
        for column, cell in enumerate(row.cells):
            plain = " ".join(words(cell[:80]))
            role = next((role for role, pattern in _HEADINGS.items() if pattern.fullmatch(plain)), None)
            if not role and plain and find_unit_word(cell[:80]) == plain and plain.endswith(("s", "ni")):
                role = "duration"
            if role:
                roles.setdefault(role, []).append(column)
        is_heading = sum(map(bool, row.cells)) > 1 and not any(cell[:1].isdigit() for cell in row.cells[:2])
        if is_heading and len(roles) > len(best[1]) and (len(roles) > 1 or _opens_table(row, table)):
            best = (row, roles)
    return best


def _opens_table(row: Row, table: Table) -> bool:
    first_job = next(filter(_looks_like_job, table.sample), None)
    return first_job is None or row.number < first_job.number


def _looks_like_job(row: Row) -> bool:
    return sum(map(bool, row.cells)) > 1 and any(map(_is_duration, row.cells[:50]))


def _is_duration(cell: str) -> bool:
    return (" " in cell or not cell.isalpha()) and split_duration(cell) is not None


def _find_columns(
    heading: Row, roles: dict[str, list[int]], rows: list[Row], width: int, answers: Answers
) -> _Columns:
    """Go by the headings where we know their words, and by what the columns hold where we do not."""
    body = [row for row in rows if _looks_like_job(row)] or rows
    named = {column for columns in roles.values() for column in columns}
    numbers, texts = [], []
    for column in sorted(set(range(min(width, 50))) - named):
        cells = [cell for row in body if (cell := row.cell(column))]
        if 2 * sum(map(_is_duration, cells)) > len(cells):
            numbers.append(column)
        elif 2 * sum(any(map(str.isalpha, cell)) for cell in cells) > len(cells):
            texts.append(column)
    counting = [str(number) for number in range(1, len(body) + 1)]
    uncounted = [column for column in numbers if [row.cell(column) for row in body] != counting]
    durations = roles.get("duration") or uncounted or numbers
    names = roles.get("name") or _likely_names(texts, body) or roles.pop("description", [])
    if not body or not durations or not names:
        raise _no_jobs()
    example = heading if heading.cells else body[0]
    question = _("Which column holds the durations?")
    duration = choose_column(answers, "duration-column", question, durations, example)
    name = choose_column(answers, "name-column", _("Which column holds the names?"), names, example)
    others = [column for column in texts if column != name]
    descriptions = roles.get("description") or (others if not heading.cells and len(others) == 1 else [])
    return _Columns(name, duration, next(iter(descriptions), None), next(iter(roles.get("unit", [])), None))


def _likely_names(texts: list[int], rows: list[Row]) -> list[int]:
    """Distinct words followed by much longer texts are names followed by descriptions."""
    if len(texts) == 2:
        first, second = ([cell for row in rows if (cell := row.cell(column))] for column in texts)
        are_words = len(set(first)) == len(rows) and all(re.search(r"[^\W\d]{3}", cell) for cell in first)
        if are_words and fmean(map(len, second)) > 2 * fmean(map(len, first)):
            return texts[:1]
    return texts


def _own_unit(durations: list[tuple[str, str]], answers: Answers) -> str:
    """The largest unit, no larger than any that is written, in which every duration is whole."""
    parts = [part for text, word in durations for part in split_duration(text, "", word) or []]
    written = {unit for _amount, unit in parts if unit}
    if not written:
        return "days"
    if any(unit is None for _amount, unit in parts):
        question = _("Some durations name their unit and others do not. In which unit are the bare numbers?")
        return choose(answers, "unit", question, {unit: unit for unit in UNITS})
    smallest = min(written, key=UNITS.__getitem__)
    for unit in reversed(UNITS):
        whole = all(amount * UNITS[own or unit] % UNITS[unit] == 0 for amount, own in parts)
        if whole and UNITS[unit] <= UNITS[smallest] and (unit == "months") == (smallest == "months"):
            return unit
    return smallest


def _no_jobs() -> InputError:
    return InputError(_("No items were found. The list needs a column of names and a column of durations."))


def _too_many_jobs() -> InputError:
    return InputError(_("The list has more than %(limit)d items. Shorten it.") % {"limit": MAX_JOBS})

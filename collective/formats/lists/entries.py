"""Which rows of a list are jobs, and which are titles, totals and breaks."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from collective.formats.cells import unguard_cell
from collective.formats.dates import WEEKDAY, is_date, read_times
from collective.formats.durations import find_unit_word, split_duration
from collective.formats.lists.headings import meaning_of
from collective.formats.mapping import ColumnMap
from collective.formats.reading import SUMS, Answers, fold, tidy, words
from collective.formats.tables import Row
from collective.translation import gettext as _

_PAUSE = (
    r"(?:breaks?|lunch(?:time)?|coffee|tea|dinner|breakfast|refreshments|interval|intermission|pause|dejeuner"
    r"|diner|repas|entracte|descanso|pausa|almuerzo|comida|cena|receso|przerwa|obiad|kolacja)"
)
_BESIDE_PAUSE = (
    r"(?:short|long|morning|afternoon|comfort|buffet|networking|and|with|provided|own|on|your|\d+|min\w*|cafe|et"
    r"|midi|meridienne|libre|de|del|para|el|la|y|kawowa|obiadowa|lunchowa|techniczna|na|kawe|i)"
)
_BREAK = re.compile(
    rf"(?:{_BESIDE_PAUSE} )*{_PAUSE}(?: (?:{_BESIDE_PAUSE}|{_PAUSE}))*|cafe|(?:coffee|tea|lunch) break .*"
)
_END = re.compile(r"(?:end|close|finish|adjourn|fin|koniec)(?: of(?: the)? \w+(?: \d)?| de (?:la )?\w+)?")
_DAY = re.compile(rf"(?:{WEEKDAY}|(?:day|jour|journee|dia|dzien) (?:\d+|one|two|three|i+))\b.*")
_PART = re.compile(
    r"(?:morning|afternoon|evening|matin(?:ee)?|apres midi|soiree|manana|tarde|rano|popoludnie|wieczor)"
    r"(?: sessions?)?"
)


@dataclass
class ListedJob:
    """A row, or one room's cell in a row."""

    row: Row
    name: str
    cells: dict[str, str]  # by role
    written_in: str = ""  # the unit of a bare duration
    skipped: str = ""  # why it is no job
    is_break: bool = False
    opens_day: bool = False

    def __getitem__(self, role: str) -> str:
        return self.cells.get(role, "")


def read_entries(mapping: ColumnMap, answers: Answers) -> list[ListedJob]:
    roles = set(mapping.roles.values())
    written_in = "".join(find_unit_word(mapping.heading.cell(c)) for c in _columns(mapping, "duration"))
    entries = list(_entries(mapping))
    jobs: list[ListedJob] = []
    for entry in entries:
        name, duration = entry.name, entry["duration"]
        has_figure = any(map(str.isdigit, duration + entry["start"])) or (name and split_duration(duration))
        is_under_heading = not mapping.heading.cells or not name or name[0] in "([" or name in "-–"
        if f"lasts:{name}" in answers:
            pass
        elif entry.row.cells == mapping.heading.cells:
            entry.skipped, entry.opens_day = _("It repeats the heading."), True
        elif not has_figure and not find_unit_word(duration) and _is_title(entry, mapping):
            entry.skipped = _("It is a section title.")
            entry.opens_day = any(_DAY.fullmatch(" ".join(words(c))) or is_date(c) for c in entry.row.cells)
        elif not jobs and not has_figure and is_under_heading and roles & {"duration", "start"}:
            written_in = find_unit_word(duration) or written_in
            entry.skipped = _("It has no duration, and was taken for a heading.")
        elif jobs and _is_total(entry, is_last=entry is entries[-1]):
            entry.skipped = _("It is a total.")
        elif not name and not duration:
            is_slot = read_times(entry["start"])
            entry.skipped = (
                _("The name is missing.") if is_slot else _("It has neither a name nor a duration.")
            )
        entry.written_in = fold(entry["unit"]) or written_in
        if not entry.skipped:
            jobs.append(entry)
    _find_breaks(jobs, answers)
    return entries


def _columns(mapping: ColumnMap, role: str) -> list[int]:
    return sorted(column for column, own in mapping.roles.items() if own == role)


def _entries(mapping: ColumnMap) -> Iterator[ListedJob]:
    names, day = _columns(mapping, "name"), ""
    for row in mapping.table.sample:
        if row.number <= mapping.heading.number:
            continue
        cells = {}
        for role in set(mapping.roles.values()):
            texts = [unguard_cell(row.cell(column)) for column in _columns(mapping, role) if row.cell(column)]
            if role in ("start", "end"):
                cells[role] = " ".join(sorted(texts, key=lambda text: not is_date(text)))
            else:
                cells[role] = "\n".join(texts)
        # A day is often written once, in a merged cell.
        day = cells["day"] = cells.get("day") or day
        rooms = {
            tidy(unguard_cell(row.cell(column))): column for column in reversed(names) if row.cell(column)
        }
        for name in sorted(rooms, key=rooms.__getitem__) or [""]:
            room = mapping.heading.cell(rooms[name]) if len(names) > 1 and name else ""
            yield ListedJob(row, name, {"place": "" if meaning_of(room) == "name" else room} | cells)


def _is_title(entry: ListedJob, mapping: ColumnMap) -> bool:
    texts = {cell for cell in entry.row.cells if cell}
    if not any(map(words, texts)):
        return True
    if len(texts) > 1 or mapping.table.width == 1:
        return False
    text = texts.pop()
    plain = " ".join(words(text))
    names = [row.cell(column) for row in mapping.table.sample for column in _columns(mapping, "name")]
    stands_out = text.isupper() and 2 * sum(map(str.isupper, names)) < len(names)
    is_marked = text.endswith(":") or text.startswith(("#", "--", "==")) or stands_out
    return bool(
        not entry.name or is_marked or _DAY.fullmatch(plain) or _PART.fullmatch(plain) or is_date(text)
    )


def _is_total(entry: ListedJob, is_last: bool) -> bool:
    if entry["id"].isdecimal():
        return False
    text = " ".join(words(entry.name or entry.row.cells[0]))
    return text in SUMS and (is_last or "total" in text)


def _find_breaks(jobs: list[ListedJob], answers: Answers) -> None:
    """In a timetable a break is no job. In a plain list it may be meant as one, unless it comes twice."""
    # A spreadsheet writes a day as its midnight.
    is_timetable = any(times.start for entry in jobs if (times := read_times(entry["start"])))
    for entry in jobs:
        plain = " ".join(words(re.sub(r"\(.*\)", "", entry.name)))
        others = {fold(cell) for cell in entry.row.cells}
        entry.is_break = bool(_BREAK.fullmatch(plain)) or (is_timetable and "break" in others)
        if is_timetable and _END.fullmatch(plain) and not entry["end"] and not entry["duration"]:
            times = read_times(entry["start"])
            entry.skipped = "" if times and times.end else _("It marks the end of the day.")
    breaks = [entry for entry in jobs if entry.is_break and f"lasts:{entry.name}" not in answers]
    comes_twice = max(Counter(fold(entry.name) for entry in breaks).values(), default=0) > 1
    if breaks and answers.get("breaks", "skip" if is_timetable or comes_twice else "keep") == "skip":
        for entry in breaks:
            entry.skipped = _("“%(name)s” is a break.") % {"name": entry.name}
    if is_timetable:
        _number_repeats([entry for entry in jobs if not entry.skipped and entry.name])


def _number_repeats(jobs: list[ListedJob]) -> None:
    """A programme may hold "Questions" twice, and voters need to tell them apart."""
    uses, seen = Counter(entry.name.casefold() for entry in jobs), Counter[str]()
    for entry in jobs:
        if uses[key := entry.name.casefold()] > 1:
            seen[key] += 1
            entry.name = f"{entry.name} ({seen[key]})"

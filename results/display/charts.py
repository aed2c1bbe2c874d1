"""Charts as rows of bars, already in words. `static/js/charts.js` draws them, and a table repeats them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.timetable import DatedSlot, Timetable
from collective.formats.places import unpack_order
from collective.web.wording import date_in_words, duration_in_words
from results.delays import wished_ends
from results.display.axis import ticks_of


class Bar(NamedTuple):
    job: int  # 0 for the jobs that a ballot leaves out
    start: int
    end: int
    look: Literal["solid", "tied", "unranked", "range", "faint", "mark"]
    name: str
    tip: str


@dataclass
class Strip:
    label: str
    note: str = ""
    bars: list[Bar] = field(default_factory=list)
    stressed: bool = False


@dataclass
class Chart:
    timetable: Timetable  # the longest one drawn, which gives the axis
    rows: list[Strip]
    decided: Timetable  # whose places number the bars

    @cached_property
    def looks(self) -> set[str]:
        return {bar.look for row in self.rows for bar in row.bars}

    def for_browser(self) -> dict[str, Any]:
        return {
            "total": self.timetable.total,
            "ticks": [[tick.offset, tick.label] for tick in ticks_of(self.timetable)],
            "jobs": {slot.job.number: [slot.job.colour, slot.place] for slot in self.decided.slots},
            "rows": [vars(row) for row in self.rows],
        }


class Wish(NamedTuple):
    """One job on one ballot. `shift` is how late (or, below zero, how early) the decided schedule ends it."""

    slot: DatedSlot
    ranked: bool
    wanted: str
    shift: int


def gantt(decided: Timetable, rows: Iterable[Strip], label: str = "", note: str = "") -> Chart:
    top = schedule_row(decided, label or _("Decided"), note)
    top.stressed = True
    return Chart(decided, [top, *rows], decided)


def schedule_row(timetable: Timetable, label: str, note: str = "") -> Strip:
    def bar(slot: DatedSlot) -> Bar:
        dates = {"start": date_in_words(slot.starts), "end": date_in_words(slot.ends)}
        tip = _("From %(start)s to %(end)s.") % dates
        return Bar(slot.job.number, slot.start, slot.end, "solid", slot.job.name, tip)

    return Strip(label, note, [bar(slot) for slot in timetable.slots])


def wishes_of(decided: Timetable, places: bytes) -> list[Wish]:
    """In the ballot's order, with the jobs that it leaves out last."""
    (earliest,), (latest,) = wished_ends(np.frombuffer(places, np.uint8)[None], decided.durations)
    wishes = []
    for slot in sorted(decided.slots, key=lambda slot: latest[slot.job.number - 1]):
        index = slot.job.number - 1
        first, last = int(earliest[index]), int(latest[index])
        wanted = decided.end_in_words(last)
        if first < last:
            wanted = f"{decided.end_in_words(first)} – {wanted}"
        wishes.append(Wish(slot, places[index] > 0, wanted, slot.end - min(max(slot.end, first), last)))
    return wishes


def ballot_row(decided: Timetable, places: bytes, label: str, delay: int) -> Strip:
    unit, wishes = decided.consultation.unit, wishes_of(decided, places)
    tied = {number for group in unpack_order(places) if len(group) > 1 for number in group}
    row = Strip(label, _("Delay: %(time)s") % {"time": duration_in_words(delay, unit)})
    wished = decided.reordered([wish.slot.job.number for wish in wishes])
    for wish, slot in zip(wishes, wished.slots, strict=True):
        if wish.ranked:
            job = slot.job
            look: Literal["tied", "solid"] = "tied" if job.number in tied else "solid"
            row.bars.append(Bar(job.number, slot.start, slot.end, look, job.name, _tip(wish, unit)))
    if left_out := places.count(0):
        tip = ngettext(
            "%(count)s item, to come last.", "%(count)s items, to come last in any order.", left_out
        )
        start = wished.slots[-left_out].start
        row.bars.append(Bar(0, start, decided.total, "unranked", _("Not ranked"), tip % {"count": left_out}))
    return row


def spread_chart(decided: Timetable, spread: list[dict[str, int]]) -> Chart:
    """For each job, the end dates that voters wished for, and the one that was decided."""
    ranges: list[tuple[str, str, Literal["faint", "range"], str]] = [
        ("10", "90", "faint", _("Four in five voters wanted it to end between %(first)s and %(last)s.")),
        (
            "25",
            "75",
            "range",
            _("The middle half of voters wanted it to end between %(first)s and %(last)s."),
        ),
    ]
    rows = []
    for slot in decided.slots:
        job, wished, row = slot.job, spread[slot.job.number - 1], Strip(f"{slot.place}. {slot.job.name}")
        for low, high, look, sentence in ranges:
            if low in wished:
                dates = {
                    "first": decided.end_in_words(wished[low]),
                    "last": decided.end_in_words(wished[high]),
                }
                row.bars.append(Bar(job.number, wished[low], wished[high], look, job.name, sentence % dates))
        tip = _("It ends on %(date)s. At least half of the voters wanted it by %(wished)s.")
        dates = {"date": decided.end_in_words(slot.end), "wished": decided.end_in_words(wished["50"])}
        row.bars.append(Bar(job.number, slot.end, slot.end, "mark", job.name, tip % dates))
        rows.append(row)
    return Chart(decided, rows, decided)


def _tip(wish: Wish, unit: str) -> str:
    if wish.shift == 0:
        sentence = _("Wanted end: %(wanted)s. It ends on time.")
    elif wish.shift > 0:
        sentence = _("Wanted end: %(wanted)s. It ends %(time)s late.")
    else:
        sentence = _("Wanted end: %(wanted)s. It ends %(time)s early.")
    return sentence % {"wanted": wish.wanted, "time": duration_in_words(abs(wish.shift), unit)}

"""A hall's programme as frab's schedule.xml, which conference apps read. It has an event for each sitting."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby
from math import ceil
from uuid import NAMESPACE_URL, uuid5
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.utils.translation import gettext as _

from results.exports.text import sitting_name, writable
from results.programme import Entry, Programme


@dataclass(frozen=True)
class _Sitting:
    entry: Entry
    part: int
    begins: datetime
    ends: datetime

    @property
    def room(self) -> str:
        return writable(self.entry.crew_name) or _("Hall")


def schedule_xml(programme: Programme, link: str) -> bytes:
    consultation, sittings = programme.consultation, _sittings(programme)
    days = [list(day) for _date, day in groupby(sittings, key=lambda sitting: sitting.begins.date())]
    dates: list[date] = [held[0].begins for held in days] or [consultation.start_date]
    # Apps remember events by their ids, so this follows the list's length, and not the site's limit.
    id_step = 100 * ceil(len(programme.all_by_number) / 100)
    schedule = Element("schedule")
    # Apps load the programme again when this changes.
    _add(schedule, version=str(programme.revision.number if programme.revision else 0))
    _add(
        SubElement(schedule, "conference"),
        acronym=consultation.slug,
        title=writable(consultation.local_title),
        start=_day(dates[0]),
        end=_day(dates[-1]),
        days=str(len(days)),
        timeslot_duration="01:00" if consultation.unit == "hours" else "00:05",
        time_zone_name=consultation.time_zone,
    )
    for index, held in enumerate(days, 1):
        begins, ends = held[0].begins, max(sitting.ends for sitting in held)
        day = SubElement(
            schedule,
            "day",
            index=str(index),
            date=_day(begins),
            start=begins.isoformat(),
            end=ends.isoformat(),
        )
        names = dict.fromkeys(one.room for one in sorted(held, key=lambda sitting: sitting.entry.crew or 0))
        rooms = {name: SubElement(day, "room", name=name) for name in names}
        for sitting in held:
            rooms[sitting.room].append(_event(sitting, id_step, consultation.slug, link))
    indent(schedule)
    return tostring(schedule, "utf-8", xml_declaration=True)


def _sittings(programme: Programme) -> list[_Sitting]:
    sittings = [
        _Sitting(entry, part, begins, ends)
        for entry in programme.entries
        if entry.status != "cancelled"
        for part, (begins, ends) in enumerate(entry.sittings, 1)
        if isinstance(begins, datetime) and isinstance(ends, datetime)
    ]
    return sorted(sittings, key=lambda sitting: sitting.begins.timestamp())


def _event(sitting: _Sitting, id_step: int, slug: str, link: str) -> Element:
    job = sitting.entry.job
    number = job.number + id_step * (sitting.part - 1)
    # By timestamps, as subtracting local times misses a change of the clocks.
    length = timedelta(seconds=sitting.ends.timestamp() - sitting.begins.timestamp())
    event = Element("event", id=str(number), guid=str(uuid5(NAMESPACE_URL, f"{slug}-{number}@collective")))
    _add(
        event,
        date=sitting.begins.isoformat(),
        start=f"{sitting.begins:%H:%M}",
        duration="{:02}:{:02}".format(*divmod(length // timedelta(minutes=1), 60)),
        room=sitting.room,
        slug=f"event-{number}-{slug}",  # frab allows no dash before the number
        url=link,
        title=sitting_name(sitting.entry, sitting.part),
        subtitle="",
        track="",
        type="talk",
        abstract=writable(job.local_description),
        persons="",
    )
    links = SubElement(event, "links")
    if job.link:
        SubElement(links, "link", href=writable(job.link)).text = writable(job.local_name)
    return event


def _add(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        SubElement(parent, tag).text = text


def _day(moment: date) -> str:
    return f"{moment:%Y-%m-%d}"

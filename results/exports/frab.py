"""A hall's programme as frab's schedule.xml, which conference apps read. It has an event for each sitting."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby
from uuid import NAMESPACE_URL, uuid5
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.utils.translation import gettext as _

from collective.limits import MAX_JOBS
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
    schedule = Element("schedule")
    # Apps load the programme again when this changes.
    _add(schedule, version=str(programme.revision.number if programme.revision else 0))
    _add(
        SubElement(schedule, "conference"),
        acronym=consultation.slug,
        title=writable(consultation.local_title),
        start=_day(days[0][0].begins),
        end=_day(days[-1][0].begins),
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
        by_room = sorted(held, key=lambda sitting: sitting.entry.crew or 0)
        for name, in_room in groupby(by_room, key=lambda sitting: sitting.room):
            room = SubElement(day, "room", name=name)
            room.extend([_event(sitting, consultation.slug, link) for sitting in in_room])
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


def _event(sitting: _Sitting, slug: str, link: str) -> Element:
    job = sitting.entry.job
    number = job.number + MAX_JOBS * (sitting.part - 1)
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

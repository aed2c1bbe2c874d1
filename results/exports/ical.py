"""The schedule as iCalendar, with an event for each sitting."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any

from django.utils.translation import gettext as _

from ballots.models import State
from collective.web.wording import money_in_words
from results.exports.text import sitting_name, writable
from results.models import JobStatus
from results.programme import Entry, Programme


def schedule_ics(programme: Programme, link: str) -> bytes:
    # This library is slow to load, and most web processes never need it.
    from icalendar import Calendar, Event

    consultation = programme.consultation
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Collective//Schedule//EN")
    calendar.add("x-wr-calname", writable(consultation.local_title))
    # A subscriber still has the events of a job that a revision left out, until they are cancelled.
    withdrawn = [entry.withdrawn for entry in programme.left_out if entry.withdrawn]
    for entry in programme.entries + [replace(entry, status=JobStatus.CANCELLED) for entry in withdrawn]:
        shared = _properties(programme, entry) | {"url": link}
        for sitting, (begins, ends) in enumerate(entry.sittings, 1):
            if isinstance(begins, datetime) and isinstance(ends, datetime):
                # UTC stays exact in the hour that a change of the clocks repeats.
                begins, ends = begins.astimezone(UTC), ends.astimezone(UTC)
            else:
                ends += timedelta(days=1)
            event = Event()
            # The same in every revision, so that a subscriber's events move and are not doubled.
            event.add("uid", f"{consultation.slug}-{entry.job.number}-{sitting}@collective")
            event.add("summary", sitting_name(entry, sitting))
            event.add("dtstart", begins)
            event.add("dtend", ends)
            for name, value in shared.items():
                event.add(name, value)
            calendar.add_component(event)
    return calendar.to_ical()


def _properties(programme: Programme, entry: Entry) -> dict[str, Any]:
    consultation, revision, job = programme.consultation, programme.revision, entry.job
    status = "CONFIRMED" if consultation.state == State.PUBLISHED else "TENTATIVE"
    room, crew = (entry.crew_name, "") if consultation.is_events else ("", entry.crew_name)
    price = "" if job.price is None else money_in_words(job.price, consultation.currency)
    notes = [job.local_description, crew, price and _("Price: %(price)s") % {"price": price}]
    properties = {
        "dtstamp": revision.published_at if revision else consultation.published_at or consultation.closes_at,
        "sequence": revision and revision.number,
        "description": writable("\n".join(filter(None, notes))),
        "location": writable(room or job.place),
        "status": "CANCELLED" if entry.status == "cancelled" else status,
        "transp": "OPAQUE" if consultation.is_events else "TRANSPARENT",
    }
    return {name: value for name, value in properties.items() if value}

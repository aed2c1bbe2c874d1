"""Two invented consultations with generated ballots. They have no team, so no account comes with them."""

from dataclasses import dataclass
from datetime import time, timedelta
from random import Random
from typing import Any

from django.db import IntegrityError, transaction
from django.utils import timezone

from ballots import keys, log
from ballots.models import Ballot, Consultation, Job, Kind, State, Unit
from ballots.order_list import allowed_order
from collective.formats.places import pack_order
from results.actions import start_count
from results.models import Result


@dataclass(frozen=True)
class _Camp:
    """Voters who roughly share one order."""

    voters: int
    order: list[int]


_METRO_JOBS = [
    ("River tunnel", 14, "Twin tunnels that bring the line to the south bank."),
    ("Central station", 7, "A new concourse and two more platforms."),
    ("University branch", 9, "Three stops between the old town and the campus."),
    ("Airport link", 12, "An express track to the terminal."),
    ("Lifts at every stop", 4, "Step-free access from the street to the train."),
    ("Hospital stop", 5, "A new stop on the existing line."),
    ("Bicycle parking", 2, "Covered racks at the twelve busiest stops."),
]
_METRO_CAMPS = [
    _Camp(190, [1, 6, 2, 5, 3, 7, 4]),
    _Camp(110, [3, 6, 2, 1, 5, 7, 4]),
    _Camp(80, [6, 5, 2, 1, 7, 3, 4]),
    _Camp(40, [2, 4, 1, 6, 5, 3, 7]),
]
_THEATRE_JOBS = [
    ("Film marathon: the silent era", 9, "Six restored films, with live piano."),
    ("Life under the ice", 2, "A talk on the lakes beneath Antarctica."),
    ("Debate: a car-free centre", 2, "Two teams, then questions from the floor."),
    ("Chamber concert", 2, "String quartets, played by the music school."),
    ("Repair workshop", 4, "Bring something broken, and leave with it working."),
    ("Poetry slam", 1, "Three minutes each, judged by the audience."),
    ("Children’s science show", 2, "Loud, bright and mostly safe."),
    ("A history of the town in maps", 3, "Four centuries of streets, walls and rivers."),
]
_THEATRE_CAMPS = [
    _Camp(130, [1, 4, 6, 2, 3, 8, 7, 5]),
    _Camp(100, [7, 2, 5, 4, 8, 6, 3, 1]),
    _Camp(70, [3, 2, 8, 6, 4, 5, 1, 7]),
]


def create_demo() -> None:
    """Adds whichever of the two is missing. The worker counts and publishes `lecture-theatre`."""
    for slug, create in (("lecture-theatre", _create_theatre), ("metro", _create_metro)):
        try:
            with transaction.atomic():
                if not Consultation.objects.filter(slug=slug).exists():
                    create(slug)
        except IntegrityError:
            continue  # Another process has just made it.


def _create_metro(slug: str) -> None:
    today = timezone.localdate()
    _open(
        _METRO_JOBS,
        _METRO_CAMPS,
        slug=slug,
        title="Which part of the metro should we build first?",
        description="All seven phases are paid for, but there is one building crew. You decide the order.",
        unit=Unit.MONTHS,
        start_date=today.replace(year=today.year + 1, month=3, day=1),
        before=[[2, 4]],
    )


def _create_theatre(slug: str) -> None:
    today = timezone.localdate()
    consultation = _open(
        _THEATRE_JOBS,
        _THEATRE_CAMPS,
        slug=slug,
        kind=Kind.EVENTS,
        title="Festival week in the lecture theatre",
        description="Eight events share one hall. The audience chose their order.",
        unit=Unit.HOURS,
        start_date=today + timedelta(days=28 - today.weekday()),
        start_time=time(14),
        day_opens=time(14),
        day_closes=time(20),
        closed_weekdays=[6],
        min_ranked=3,
    )
    consultation.state, consultation.closes_at = State.CLOSED, timezone.now()
    consultation.save()
    log.record(consultation, None, "closed")
    start_count(consultation)
    Result.objects.filter(consultation=consultation).update(publishes_itself=True)


def _open(jobs: list[tuple[str, int, str]], camps: list[_Camp], **chosen: Any) -> Consultation:
    chance = Random(chosen["slug"])
    consultation = Consultation.objects.create(
        is_demo=True,
        state=State.OPEN,
        opens_at=timezone.now(),
        time_zone="Europe/Paris",
        lot=chance.sample(range(1, len(jobs) + 1), len(jobs)),
        online_ballots=sum(camp.voters for camp in camps),
        **chosen,
    )
    Job.objects.bulk_create(
        Job(consultation=consultation, number=number, name=name, duration=duration, description=description)
        for number, (name, duration, description) in enumerate(jobs, 1)
    )
    Ballot.objects.bulk_create(
        _ballot(consultation, camp, chance) for camp in camps for _voter in range(camp.voters)
    )
    log.record(consultation, None, "created")
    log.record(consultation, None, "opened")
    return consultation


def _ballot(consultation: Consultation, camp: _Camp, chance: Random) -> Ballot:
    doubt = chance.choice([0.4, 0.8, 2.0])
    wished = sorted(camp.order, key=lambda number: camp.order.index(number) + chance.gauss(0, doubt))
    order = allowed_order(wished, consultation.before)
    if consultation.min_ranked and chance.random() < 0.2:
        order = order[: consultation.min_ranked]
    return Ballot.for_key(consultation, keys.new_key(), pack_order(order, [""] * len(camp.order)))

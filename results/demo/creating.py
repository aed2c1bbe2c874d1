"""Setting the demo up, as far as closing its votes."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from importlib.resources import files
from random import Random
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db import IntegrityError, transaction
from django.utils import timezone

from ballots import keys, log
from ballots.models import Ballot, BudgetKind, Consultation, Job, Kind, Pin, State, Unit, Use
from ballots.presentation.actions import store_picture
from ballots.setup.lifecycle.readiness import check_ready
from ballots.voting.order_list import prerequisites_first
from collective.formats.pictures import resize_picture
from collective.formats.places import pack_order
from results.counting.actions import start_count
from results.demo import content
from results.models import Result


def create_demo() -> None:
    """Adds whichever is missing. The worker counts and publishes `lecture-theatre` and `town`."""
    for slug, create in (
        ("town", _create_town),
        ("lecture-theatre", _create_theatre),
        ("metro", _create_metro),
    ):
        try:
            with transaction.atomic():
                if not Consultation.objects.filter(slug=slug).exists():
                    create(slug)
        except IntegrityError:
            continue  # Another process has just made it.


def _create_metro(slug: str) -> None:
    metro = _open(
        content.METRO,
        content.METRO_CAMPS,
        limits={},
        slug=slug,
        title="Which part of the metro should we build first?",
        description="All seven phases are paid for, but there is one building crew. You decide the order.",
        run_by="The transport authority",
        unit=Unit.MONTHS,
        start_date=date(timezone.localdate().year + 1, 3, 1),
        before=[[2, 4]],
    )
    _add_picture(metro, Use.COVER, "cover-metro", "A metro train arriving under a city’s skyline.")


def _create_theatre(slug: str) -> None:
    today = timezone.localdate()
    monday = today + timedelta(days=28 - today.weekday())
    theatre = _open(
        content.THEATRE,
        content.THEATRE_CAMPS,
        limits={1: {"splittable": True}, 9: {"fixed_start": datetime.combine(monday, time(14))}},
        slug=slug,
        kind=Kind.EVENTS,
        title="Festival week in the lecture theatre",
        description="After the opening talk, eight events share one hall. The audience chose their order.",
        run_by="The festival committee",
        unit=Unit.MINUTES,
        start_date=monday,
        start_time=time(14),
        day_opens=time(14),
        day_closes=time(21),
        daily_breaks=[{"starts": "17:00", "ends": "18:00"}],
        closed_weekdays=[6],
        min_ranked=3,
    )
    _add_picture(theatre, Use.COVER, "cover-theatre", "A speaker on a stage, before a full hall.")
    _count(theatre)


def _create_town(slug: str) -> None:
    start = timezone.localdate().replace(day=1) - relativedelta(months=12)
    limits: dict[int, dict[str, Any]] = {
        number: {"crew_kind": kind} for kind, numbers in content.TOWN_CREWS.items() for number in numbers
    }
    for number in content.TOWN_DETOUR:
        limits[number]["apart"] = ["High Street diversion"]
    limits[1]["must_end_by"] = start + relativedelta(years=3, days=-1)
    limits[13]["not_before"] = start + relativedelta(months=9)
    town = _open(
        content.TOWN,
        content.TOWN_CAMPS,
        limits=limits,
        slug=slug,
        title="Fourteen works for our town: which come first?",
        description="The town has **four years**, two crews, and too little money for all fourteen. "
        "Residents put them in order, and the works that fit are now under way.",
        run_by="The town’s works department",
        contact="works@town.example",
        unit=Unit.MONTHS,
        start_date=start,
        opens_at=timezone.now() - relativedelta(months=15),
        crews=2,
        crew_kinds=[{"name": kind, "count": 1} for kind in content.TOWN_CREWS],
        end_date=start + relativedelta(years=4, days=-1),
        budget_kind=BudgetKind.BY_YEAR,
        budget_by_year=[1_300_000, 1_000_000, 800_000, 700_000],
        currency="EUR",
        before=[[2, 11], [6, 7]],
        min_ranked=3,
    )
    _add_picture(town, Use.COVER, "cover-town", "A row of houses, a crane, a footbridge and a school.")
    _add_picture(town, Use.MAP, "map", "A plan of the town, with the river running from north to south.")
    _count(town, closed_at=timezone.now() - relativedelta(months=14))


def _open(
    items: list[content.Item], camps: list[content.Camp], limits: Mapping[int, dict[str, Any]], **chosen: Any
) -> Consultation:
    chance = Random(chosen["slug"])
    consultation = Consultation.objects.create(
        is_demo=True,
        state=State.OPEN,
        time_zone="Europe/Paris",
        lot=chance.sample(range(1, len(items) + 1), len(items)),
        online_ballots=sum(camp.voters for camp in camps),
        **{"opens_at": timezone.now()} | chosen,
    )
    for number, item in enumerate(items, 1):
        fields = {name: getattr(item, name) for name in ("name", "duration", "description", "price", "place")}
        job = consultation.jobs.create(number=number, **fields | limits.get(number, {}))
        if item.picture:
            _add_picture(consultation, Use.JOB, item.picture, item.shows, job)
        if item.pin:
            Pin.objects.create(job=job, across=item.pin[0], down=item.pin[1])
    Ballot.objects.bulk_create(
        _ballot(consultation, camp, chance) for camp in camps for _voter in range(camp.voters)
    )
    consultation.allowed_order = check_ready(consultation)
    consultation.save()
    log.record(consultation, None, "created")
    log.record(consultation, None, "opened")
    return consultation


def _count(consultation: Consultation, closed_at: datetime | None = None) -> None:
    consultation.state, consultation.closes_at = State.CLOSED, closed_at or timezone.now()
    consultation.save()
    log.record(consultation, None, "closed")
    start_count(consultation)
    Result.objects.filter(consultation=consultation).update(publishes_itself=True)


def _add_picture(consultation: Consultation, use: Use, stem: str, shows: str, job: Job | None = None) -> None:
    data = (files("results.demo") / "pictures" / f"{stem}.webp").read_bytes()
    store_picture(consultation, use, resize_picture(data), shows, job)


def _ballot(consultation: Consultation, camp: content.Camp, chance: Random) -> Ballot:
    doubt = chance.choice([0.4, 0.8, 2.0]) * (len(camp.order) // 7) ** 2
    wished = sorted(camp.order, key=lambda number: camp.order.index(number) + chance.gauss(0, doubt))
    order = prerequisites_first(wished, consultation.before)
    if consultation.min_ranked and chance.random() < 0.2:
        order = order[: consultation.min_ranked]
    return Ballot.for_key(consultation, keys.new_key(), pack_order(order, [""] * len(consultation.lot)))

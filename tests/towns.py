"""Invented consultations of a real size, in any state, with ballots that nearly all differ."""

from datetime import date, datetime, time
from random import Random

from django.db.models import F

from ballots import keys
from ballots.models import Ballot, Consultation
from ballots.setup.actions import create_consultation
from ballots.setup.jobs.actions import add_job
from ballots.setup.lifecycle.actions import close_consultation, end_voting, open_consultation
from ballots.voting.order_list import prerequisites_first
from collective.formats.places import pack_order
from collective.limits import MAX_JOBS
from results.counting.actions import publish_result
from results.counting.tally import tally
from tests import making

TOWN_SETTINGS = {
    "title": "Which of the town’s works should come first?",
    "description": "Fourteen works are agreed, and two crews will carry them out. You decide the order.",
    "run_by": "The town clerk’s office",
    "contact": "Town hall, Market Square 1",
    "unit": "months",
    "start_date": date(2027, 1, 1),
    "crews": 2,
    "crew_names": ["Roads crew", "Buildings crew"],
    "budget": 1_500_000,
    "currency": "EUR",
    "min_ranked": 3,
}
WORKS = [
    {"name": name, "duration": months, "price": 1000 * thousands, **limits}
    for name, months, thousands, limits in [
        ("Replace the footbridge over the mill stream", 9, 620, {"must_end_by": date(2028, 3, 31)}),
        ("New roof and insulation for the primary school", 5, 410, {}),
        ("Replant the riverside park and its playground", 3, 150, {"not_before": date(2027, 4, 1)}),
        ("Renew the water main under Station Road", 6, 380, {}),
        ("Resurface Station Road, with wider pavements", 4, 290, {"after": [4]}),
        ("Extend the library with a children’s reading room", 8, 540, {}),
        ("Protected cycle lane from the station to the college", 5, 330, {}),
        ("Step-free entrance and lift at the town hall", 3, 180, {}),
        ("Flood wall along the lower meadows", 7, 490, {}),
        ("Refit the changing rooms at the swimming pool", 4, 210, {}),
        ("Low-energy street lighting in the old town", 2, 120, {}),
        ("Covered market stalls on the main square", 4, 260, {}),
        ("Skate park behind the sports centre", 2, 90, {}),
        ("Shelters and live timetables at twelve bus stops", 1, 60, {}),
    ]
]

SHORT_TOWN_SETTINGS = TOWN_SETTINGS | {
    "title": "Which works should the town build by 2029?",
    "description": "Fourteen works are proposed, and the money will not pay for all of them.",
    "crew_names": [],
    "crew_kinds": [{"name": "Roads crew", "count": 1}, {"name": "Buildings crew", "count": 1}],
    "end_date": date(2029, 12, 31),
    "budget": None,
    "budget_kind": "by-year",
    "budget_by_year": [900_000, 1_100_000, 600_000],
}
_ROADS, _DETOUR = {1, 4, 5, 7, 9, 11, 14}, {4, 5, 8, 12}
WORKS_BY_CREW = [
    work
    | {"crew_kind": "Roads crew" if number in _ROADS else "Buildings crew"}
    | {"apart": ["Station Road detour"] if number in _DETOUR else []}
    for number, work in enumerate(WORKS, 1)
]

LONG_LIST_SETTINGS = {"title": "Forty small improvements: pick your five", "unit": "weeks", "min_ranked": 5}
_THINGS = ["New benches and shade trees", "A safer pedestrian crossing", "Drinking fountains and bins"]
_THINGS += ["Secure bicycle parking", "Repaired pavements and kerbs"]
_PLACES = ["by the station", "on Market Square", "outside the primary school", "along the river walk"]
_PLACES += ["at the health centre", "in the old town", "near the sports ground", "on the northern estate"]
IMPROVEMENTS = [
    {"name": f"{_THINGS[index % 5]} {_PLACES[index % 8]}", "duration": 1 + index * 7 % 9}
    for index in range(40)
]

PROGRAMME_SETTINGS = {
    "title": "Two days of talks on the future of the town",
    "kind": "events",
    "unit": "minutes",
    "start_date": date(2027, 6, 7),
    "start_time": time(9),
    "day_opens": time(9),
    "day_closes": time(16),
    "daily_breaks": [{"starts": "12:30", "ends": "13:30"}],
    "changeover": 5,
}
_OPENING = datetime.combine(date(2027, 6, 7), time(9))
TALKS = [
    {"name": "Keynote: the town in twenty years", "duration": 45, "fixed_start": _OPENING},
    {"name": "Tutorial: reading the town’s budget", "duration": 120},
    {"name": "What the floods taught us", "duration": 45},
    {"name": "Workshop: designing a street for children", "duration": 90},
    {"name": "Housing for people who work here", "duration": 60},
    {"name": "Lightning talks from the neighbourhoods", "duration": 30},
    {"name": "Panel: shops, markets and the high street", "duration": 60},
    {"name": "Heating the old town without gas", "duration": 45},
    {"name": "Getting about without a car", "duration": 30},
]


def town(by, state="open", voters=463, **chosen):
    """Fourteen works for two crews, with a deadline, a spring start, prices and a budget. Some rank a few."""
    return _build(by, TOWN_SETTINGS | chosen, WORKS, state, voters, lengths=[3, 5, 14, 14, 14])


def short_town(by, state="open", voters=463, **chosen):
    """The same works, each for its kind of crew, four with one detour. €2.6 of €4.13 million come by 2029."""
    return _build(by, SHORT_TOWN_SETTINGS | chosen, WORKS_BY_CREW, state, voters, lengths=[3, 4, 5, 6, 14])


def long_list(by, state="open", voters=400, **chosen):
    """Forty items without a plan, of which each voter ranks five."""
    return _build(by, LONG_LIST_SETTINGS | chosen, IMPROVEMENTS, state, voters, lengths=[5])


def city(by, state="open", voters=0, **chosen):
    """As many works as a vote can have, for four kinds of crew, with money for a third of them."""
    kinds = ["Roads crew", "Buildings crew", "Parks crew", "Electricians"]
    works = [
        {
            "name": f"{IMPROVEMENTS[index % 40]['name']}, district {index // 40 + 1}",
            "duration": 1 + index * 7 % 9,
            "price": 10_000 * (1 + index * 11 % 23),
            "crew_kind": kinds[index % 4],
            "apart": [f"Detour {index // 20}"] if index % 5 == 0 else [],
        }
        for index in range(MAX_JOBS)
    ]
    settings = SHORT_TOWN_SETTINGS | {
        "crews": 12,
        "crew_kinds": [{"name": kind, "count": 3} for kind in kinds],
        "budget_by_year": [3_000_000] * 3,
    }
    return _build(by, settings | chosen, works, state, voters, lengths=[3, 5, 10])


def programme(by, state="open", voters=200, **chosen):
    """Nine talks over two days in one room, with lunch, a changeover and a fixed keynote."""
    return _build(by, PROGRAMME_SETTINGS | chosen, TALKS, state, voters, lengths=[9])


def orders(consultation, voters, lengths):
    """Three camps, each with its own favourite order, and much doubt."""
    chance = Random(consultation.title)
    numbers = [job.number for job in consultation.jobs.all() if not job.fixed_start]
    camps = [chance.sample(numbers, len(numbers)) for _ in range(3)]
    before = [pair for pair in consultation.before if set(pair) <= set(numbers)]
    for camp in chance.choices(camps, [5, 3, 2], k=voters):
        doubts = {number: place + chance.gauss(0, len(camp) / 4) for place, number in enumerate(camp)}
        yield prerequisites_first(sorted(camp, key=doubts.get), before)[: chance.choice(lengths)]


def add_voters(consultation, voters, lengths):
    add_ballots(consultation, list(orders(consultation, voters, lengths)))


def add_ballots(consultation, ranked):
    """Stores online ballots in bulk. Their private keys are left in `keys`, their orders in `orders`."""
    names, voters = [""] * len(consultation.lot), len(ranked)
    consultation.orders = ranked
    consultation.keys = [keys.new_key() for _ in range(voters)]
    Ballot.objects.bulk_create(
        Ballot.for_key(consultation, key, pack_order(order, names))
        for key, order in zip(consultation.keys, consultation.orders, strict=True)
    )
    Consultation.objects.filter(pk=consultation.pk).update(online_ballots=F("online_ballots") + voters)
    consultation.refresh_from_db()


def _build(by, settings, jobs, state, voters, lengths):
    """A closed one is counted. "explained" is published, with the worker's explanations."""
    settings = {"start_date": date(2027, 3, 1), "time_zone": "Europe/Paris"} | settings
    consultation = create_consultation(by, **{"takes_paper": state == "ended"} | settings)
    for job in jobs:
        add_job(consultation, by, **job)
    if state == "draft":
        return consultation
    open_consultation(consultation, by)
    # The same lot each time gives the same result each time.
    consultation.lot = Random(1).sample(range(1, len(jobs) + 1), len(jobs))
    consultation.save()
    add_voters(consultation, voters, lengths)
    if state == "ended":
        end_voting(consultation, by)
    elif state != "open":
        close_consultation(consultation, by)
        tally(consultation.result.pk)
        consultation.refresh_from_db()
    if state in ("published", "explained"):
        publish_result(consultation, by)
    if state == "explained":
        making.run_worker()
    return consultation

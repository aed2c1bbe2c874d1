"""Halls as a program makes them. It uses the API alone, so that every release can run it."""

from tests import making

HALL = {
    "kind": "events",
    "start_date": "2027-03-01",
    "time_zone": "Europe/Paris",
    "day_opens": "09:00",
    "day_closes": "17:00",
}
BALLOTS = [[1, 2, 3]] * 3 + [[2, 3, 1]] * 2


def hall(api, title, events, until="published", **settings):
    """Each event is a duration, or its fields. Returns the hall's address in the API."""
    slug = api.ok("POST", "consultations/", HALL | {"title": title, "unit": "hours"} | settings)["slug"]
    at = f"consultations/{slug}/"
    for name, event in zip(("Tutorial", "Workshop", "Panel"), events, strict=True):
        api.ok("POST", f"{at}jobs/", {"name": name} | (event if type(event) is dict else {"duration": event}))
    if until == "draft":
        return at
    api.ok("POST", f"{at}open/")
    for order in BALLOTS:
        api.ok("POST", f"{at}ballots/", {"key": api.ok("GET", f"{at}ballots/blank/")["key"], "order": order})
    if until == "published":
        publish(api, at)
    return at


def publish(api, at):
    api.ok("POST", f"{at}close/")
    making.run_worker()
    api.ok("POST", f"{at}publish/")


def revise(api, at, **changes):
    asked = api.ok("POST", f"{at}replans/", {"start": "2027-03-01T09:00"} | changes)
    making.run_worker()
    api.ok("POST", f"{at}replans/{asked['id']}/publish/", {"reason": "The tutorial takes longer."})


def whole(duration):
    return {"duration": duration, "splittable": False}


def fill_plain_halls(api):
    for state in ("draft", "open", "published"):
        hall(api, f"Plain, {state}", [5, 4, 3], state)


def fill_planned_halls(api):
    lunch = {"unit": "minutes", "daily_breaks": [{"starts": "12:30", "ends": "13:30"}]}
    mixed = [whole(150), whole(120), {"duration": 300, "splittable": True}]
    revise(api, hall(api, "Lunch", mixed, **lunch), jobs=[{"number": 1, "duration": 180}])
    short = [whole(60), {"duration": 45, "splittable": True}, whole(30)]
    hall(api, "One morning", short, unit="minutes", changeover=15)
    hall(api, "Whole, open", map(whole, [5, 4, 3]), "open")


def dates_of(api, at):
    """Of the result, and then of each revision."""
    result = api.ok("GET", f"{at}result/")
    revisions = [api.ok("GET", f"{at}revisions/{n + 1}/") for n in range(result.get("revision") or 0)]
    return [
        [[slot["job"], slot["start"], slot["end"], slot["sittings"]] for slot in counted["schedule"]]
        for counted in (result, *revisions)
    ]


def counted_dates(api):
    """By title."""
    return {
        vote["title"]: dates_of(api, f"consultations/{vote['slug']}/")
        for vote in api.ok("GET", "consultations/?mine=true")["results"]
        if vote["state"] in ("closed", "published")
    }

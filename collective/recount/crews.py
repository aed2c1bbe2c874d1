"""Kinds of crew in a bundle, and whether each job has a crew of its own kind. No placing is used."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from collective.errors import InputError
from collective.recount.shapes import take
from collective.scheduling import Plan
from collective.scheduling.plans.schedule import Slot


class CrewKind(NamedTuple):
    name: str
    crews: range


def read_kinds(part: object, plan: Plan, names: Mapping[int, str]) -> dict[int, CrewKind]:
    """The kind of each job in `names`. Empty where the plan has no kinds."""
    kinds, following = dict[str, CrewKind](), 1
    for entry in take(part, "crew_kinds", list, "the plan"):
        name, count = take(entry, "name", str, "a kind of crew"), take(entry, "count", int, "a kind of crew")
        if name in kinds or plan.resources.get(name) != count:
            raise InputError(f"The kind of crew “{name[:60]}” must be one resource, with the same count.")
        kinds[name] = CrewKind(name, range(following, following + count))
        following += count
    if not kinds:
        return {}
    if following - 1 != plan.crews:
        raise InputError(f"The plan has {plan.crews} crews, but its kinds add up to {following - 1}.")
    used = {job: [kinds[name] for name in plan.uses.get(job, ()) if name in kinds] for job in names}
    for job, its_kinds in used.items():
        if len(its_kinds) != 1:
            raise InputError(f"In the plan, “{names[job]}” must use exactly one kind of crew.")
    return {job: kind for job, (kind,) in used.items()}


def crew_faults(
    slots: Sequence[Slot], kinds: Mapping[int, CrewKind], names: Mapping[int, str], whose: str
) -> Iterator[str]:
    for slot in slots:
        if slot.crew not in (kind := kinds[slot.job]).crews:
            yield f"The {whose} gives “{names[slot.job]}” to crew {slot.crew}, which is no “{kind.name}”."
    for one, other in at_once(slots):
        if one.crew == other.crew:
            yield f"The {whose} has crew {one.crew} on “{names[one.job]}” and “{names[other.job]}” at once."


def at_once(slots: Sequence[Slot]) -> Iterator[tuple[Slot, Slot]]:
    return ((a, b) for a, b in combinations(slots, 2) if a.start < b.end and b.start < a.end)

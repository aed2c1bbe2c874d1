"""Kinds of crew and shared words, as the library's resources."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ballots.models import Consultation, Job
from collective.formats.lists.sharing import Spellings


class Resource(NamedTuple):
    name: str  # in the plan
    label: str  # as the organizer wrote it
    jobs: tuple[int, ...]  # the numbers of those that take it
    crews: tuple[int, ...] = ()  # the numbers of a kind's crews; none for a shared word

    @property
    def capacity(self) -> int:
        return len(self.crews) or 1


def jobs_by_word(jobs: Iterable[Job]) -> dict[str, list[Job]]:
    """Each word is spelt as the first of its jobs has it."""
    spellings, found = Spellings(), defaultdict(list)
    for job in jobs:
        for word in job.apart:
            found[spellings.of(word)].append(job)
    return dict(found)


def resources_of(consultation: Consultation, jobs: Iterable[Job]) -> dict[str, Resource]:
    """By name, kinds first. A word that only one job has keeps nothing apart, and is not among them."""
    jobs, resources, first = list(jobs), {}, 1
    for kind in consultation.crew_kinds:
        name, crews = kind["name"], tuple(range(first, first + kind["count"]))
        numbers = tuple(job.number for job in jobs if job.crew_kind == name)
        resources[name] = Resource(name, name, numbers, crews)
        first += len(crews)
    for word, sharing in jobs_by_word(jobs).items():
        if len(sharing) > 1:
            name = word
            while name in resources:
                # Never translated, as it goes into the bundle.
                name += " (not at the same time)"
            resources[name] = Resource(name, word, tuple(job.number for job in sharing))
    return resources

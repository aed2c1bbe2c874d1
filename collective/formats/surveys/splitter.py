"""Cutting an order that is written as one text."""

import json
import re
from contextlib import suppress

from collective.errors import InputError
from collective.formats.job_finder import JobFinder
from collective.formats.surveys.ordinals import is_blank
from collective.limits import MAX_JOBS
from collective.translation import gettext as _

_LIST_MARK = re.compile(r"\d{1,3}(?:[.):]|\s-)\s+|[-•*]\s+")


class Splitter:
    """Cuts an order into names, which may themselves contain the separator."""

    def __init__(self, separator: str, jobs: JobFinder) -> None:
        self.separator, self.jobs = separator, jobs
        compound = {name: parts for name in jobs.all_names if len(parts := name.split(separator)) > 1}
        self._longest = max(map(len, compound.values()), default=1)
        # With "A", "B" and "A, B" as jobs, the text "A, B" can be read in two ways.
        self._doubtful = {
            jobs.find(name): set(map(jobs.find, parts))
            for name, parts in compound.items()
            if all(map(jobs.find, parts))
        }

    def groups(self, cell: str) -> list[list[str]]:
        if cell.startswith('["'):
            with suppress(ValueError, RecursionError):
                return [[str(name)] for name in json.loads(cell)]
        pieces = cell.split(self.separator, 10 * MAX_JOBS)
        groups = []
        start = 0
        while start < len(pieces):
            end = min(start + self._longest, len(pieces))
            while end > start + 1 and not all(
                map(self.jobs.find, self._tie(self.separator.join(pieces[start:end])))
            ):
                end -= 1
            if piece := self.separator.join(pieces[start:end]).strip():
                groups.append(self._tie(piece))
            start = end
        return groups

    def names(self, cell: str) -> list[str]:
        return [
            name
            for group in self.groups(cell)
            for name in group
            if self.jobs.find(name) or not is_blank(name)
        ]

    def _tie(self, piece: str) -> list[str]:
        if self.jobs.find(piece):
            return [piece]
        if mark := _LIST_MARK.match(piece.strip()):
            piece = piece.strip()[mark.end() :]
        if self.separator == ">" and not self.jobs.find(piece):
            return [name.strip() for name in piece.split("=")]
        return [piece]

    def check_one_reading(self, places: bytes) -> None:
        for job, parts in self._doubtful.items():
            if job and places[job - 1] and not any(places[part - 1] for part in parts if part):
                raise InputError(
                    _("“%(name)s” could be one item or several.") % {"name": self.jobs.names[job - 1]}
                )

"""Ballots as a table: one row a ballot, one column a job, holding the number of the job's group."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from collective.errors import InputError
from collective.limits import MAX_BALLOTS
from collective.translation import gettext as _

# Work on this many ballots at a time, so that temporary arrays stay in the cache and memory stays flat.
CHUNK = 4096


def check_ballot_limit(ballots: int) -> None:
    if ballots > MAX_BALLOTS:
        raise InputError(_("There are too many ballots. The limit is %(limit)s.") % {"limit": MAX_BALLOTS})


def read_ballots(ballots: Iterable[Sequence[Any]], index: Mapping[Hashable, int]) -> np.ndarray:
    """The table for ballots written as lists of labels, with 0 for a job that is left out."""
    if not isinstance(ballots, Iterable):
        raise InputError(_("Give the ballots as a list of orders."))
    tables = [np.zeros((0, len(index)), np.uint8)]
    done = 0
    remaining = iter(ballots)
    while chunk := list(islice(remaining, CHUNK)):
        check_ballot_limit(done + len(chunk))
        tables.append(_read_chunk(chunk, index, done + 1))
        done += len(chunk)
    return np.concatenate(tables)


def _read_chunk(ballots: list[Any], index: Mapping[Hashable, int], first_number: int) -> np.ndarray:
    jobs, groups, lengths = bytearray(), bytearray(), []
    counting = bytes(range(1, len(index) + 1))
    for number, ballot in enumerate(ballots, first_number):
        try:
            # Most ballots are plain lists without ties, and need no loop in Python.
            named = bytes(map(index.__getitem__, ballot)) if type(ballot) in (list, tuple) else b""
        except (KeyError, TypeError):
            named = b""
        numbers = counting[: len(named)]
        if not 0 < len(named) <= len(index):
            named, numbers = _read_groups(ballot, index, number)
        jobs += named
        groups += numbers
        lengths.append(len(named))
    table = np.zeros((len(ballots), len(index)), np.uint8)
    rows = np.repeat(np.arange(len(ballots)), lengths)
    table[rows, np.frombuffer(jobs, np.uint8)] = np.frombuffer(groups, np.uint8)
    for row in np.flatnonzero(np.count_nonzero(table, axis=1) != lengths):
        _read_groups(ballots[row], index, first_number + int(row))  # Names the repeated job.
    return table


def _read_groups(ballot: Any, index: Mapping[Hashable, int], number: int) -> tuple[bytes, bytes]:
    if isinstance(ballot, str | bytes) or not isinstance(ballot, Sequence | np.ndarray):
        raise InputError(_("Ballot %(number)s must be a list of jobs in order.") % {"number": number})
    places: dict[int, int] = {}
    for entry in ballot:
        tie = isinstance(entry, list | set) or (
            isinstance(entry, tuple | frozenset) and _find(entry, index) is None
        )
        group = len(places) + 1
        for label in entry if tie else (entry,):
            job = _find(label, index)
            if job is None:
                raise InputError(
                    _("Ballot %(number)s names “%(job)s”, which is not in the list of jobs.")
                    % {"number": number, "job": label}
                )
            if job in places:
                raise InputError(
                    _("Ballot %(number)s names “%(job)s” more than once.") % {"number": number, "job": label}
                )
            places[job] = group
    return bytes(places), bytes(places.values())


def _find(label: Any, index: Mapping[Hashable, int]) -> int | None:
    try:
        return index.get(label)
    except TypeError:
        return None


def renumber(places: np.ndarray) -> np.ndarray:
    """Number each ballot's groups 1, 2, 3… without gaps; jobs left out become the last group."""
    result = np.empty(places.shape, np.uint8)
    for first in range(0, len(places), CHUNK):
        chunk = places[first : first + CHUNK].astype(np.intp, order="C")
        empty = np.flatnonzero(~chunk.any(axis=1))
        if len(empty):
            raise InputError(
                _("Ballot %(number)s is empty. A ballot must name at least one job.")
                % {"number": first + int(empty[0]) + 1}
            )
        width = int(chunk.max()) + 2
        chunk[chunk == 0] = width - 1
        chunk += np.arange(len(chunk))[:, None] * width
        used = np.zeros((len(chunk), width), np.uint8)
        used.ravel()[chunk] = 1
        result[first : first + CHUNK] = used.cumsum(axis=1, dtype=np.uint8).ravel()[chunk]
    return result


def merge(places: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Merge equal rows and sort them, so that nothing depends on the order in which ballots arrived."""
    rows = places.view(f"S{places.shape[1]}").ravel()
    by_content = rows.argsort()
    rows = rows[by_content]
    firsts = np.flatnonzero(np.append(True, rows[1:] != rows[:-1]))
    del rows
    return places[by_content[firsts]], np.add.reduceat(counts[by_content], firsts)


def windows(places: np.ndarray, durations: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The earliest and latest end of each job that each ballot allows."""
    ballots, jobs = places.shape
    cells = places + np.arange(ballots)[:, None] * (jobs + 1)
    lengths = np.bincount(cells.ravel(), np.tile(durations.astype(float), ballots), ballots * (jobs + 1))
    ends = lengths.astype(np.int64).reshape(ballots, jobs + 1).cumsum(axis=1).ravel()
    return ends[cells - 1] + durations, ends[cells]

"""Anonymous ballots as PrefLib and CSV. Both are sorted by content, so they tell nothing about arrival."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO

from collective.formats.places import plain_order
from collective.formats.reading import tidy

Ballots = Iterable[tuple[bytes, int]]

# Never translated, since the reader knows its own files by them. The prefix also keeps a name that starts
# with "=" from being a formula.
COUNT_HEADING = "Ballots"
RANK_PREFIX = "Rank of "

_NUMBERS = ["", *map(str, range(1, 256))]
_AS_PREFLIB = str.maketrans("[]", "{}", " ")


def preflib_type(ballots: Ballots) -> str:
    """One of soc, soi, toc and toi. PrefLib's tools expect it as the file's extension."""
    tied = partial = False
    for places, _count in ballots:
        left_out = places.count(0)
        partial = partial or left_out > 0
        tied = tied or max(places) < len(places) - left_out
    return ("t" if tied else "s") + ("oi" if partial else "oc")


def preflib_lines(title: str, job_names: Sequence[str], ballots: Ballots) -> Iterator[str]:
    merged = _merge(ballots)
    data_type = preflib_type(merged)
    header = {
        "FILE NAME": f"ballots.{data_type}",
        "TITLE": title,
        "DESCRIPTION": "",
        "DATA TYPE": data_type,
        "MODIFICATION TYPE": "original",
        "RELATES TO": "",
        "RELATED FILES": "",
        "PUBLICATION DATE": "",
        "MODIFICATION DATE": "",
        "NUMBER ALTERNATIVES": len(job_names),
        "NUMBER VOTERS": sum(count for _places, count in merged),
        "NUMBER UNIQUE ORDERS": len(merged),
    } | {f"ALTERNATIVE NAME {job}": name for job, name in enumerate(job_names, 1)}
    for field, value in header.items():
        yield f"# {field}: {tidy(str(value))}\n"
    for places, count in merged:
        yield f"{count}: {_preflib_order(places)}\n"


def _preflib_order(places: bytes) -> str:
    return str(plain_order(places))[1:-1].translate(_AS_PREFLIB)


def csv_lines(job_names: Sequence[str], ballots: Ballots) -> Iterator[str]:
    """A row for each distinct ballot: how many cast it, then each job's rank."""
    heading = StringIO()
    csv.writer(heading, quoting=csv.QUOTE_ALL).writerow(
        [COUNT_HEADING, *(RANK_PREFIX + tidy(name) for name in job_names)]
    )
    # Excel needs the byte-order mark to read UTF-8.
    yield "\ufeff" + heading.getvalue()
    for places, count in _merge(ballots):
        yield f"{count}," + ",".join([_NUMBERS[place] for place in places]) + "\r\n"


def _merge(ballots: Ballots) -> list[tuple[bytes, int]]:
    counts: Counter[bytes] = Counter()
    for places, count in ballots:
        counts[bytes(places)] += count
    return sorted(counts.items(), key=lambda ballot: (-ballot[1], ballot[0]))

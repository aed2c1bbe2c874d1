"""Anonymous ballots as PrefLib, Pabulib and CSV, sorted by content, so they tell nothing about arrival."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from io import StringIO

from collective.formats.places import plain_order, unpack_order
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
        yield f"{count}," + ",".join([_NUMBERS[position] for position in places]) + "\r\n"


def pabulib_lines(
    title: str,
    job_names: Sequence[str],
    ballots: Ballots,
    prices: Sequence[int | None] = (),
    budget: int | None = None,
    currency: str = "",
    meta: Mapping[str, object] | None = None,
) -> Iterator[str]:
    """A line for each voter. The format has no ties, so where there are any, a column of ranks marks them."""
    merged = _merge(ballots)
    has_ties = preflib_type(merged).startswith("t")
    costs = [price or 0 for price in prices] or [0] * len(job_names)
    lengths = [len(places) - places.count(0) for places, _count in merged]
    header = {"description": title, "country": "", "unit": "", "instance": ""} | dict(meta or {})
    header |= {
        "num_projects": len(job_names),
        "num_votes": sum(count for _places, count in merged),
        "budget": sum(costs) if budget is None else budget,
        "vote_type": "ordinal",
        "rule": "unknown",
        "min_length": min(lengths, default=0),
        "max_length": max(lengths, default=0),
    } | ({"currency": currency} if currency else {})
    text = StringIO()
    csv.writer(text, delimiter=";", lineterminator="\n").writerows(
        [
            *(["META"], ["key", "value"], *([key, tidy(str(value))] for key, value in header.items())),
            *(["PROJECTS"], ["project_id", "cost", "name"]),
            *zip(range(1, len(costs) + 1), costs, map(tidy, job_names), strict=True),
            *(["VOTES"], ["voter_id", "vote", *["ranks"] * has_ties]),
        ]
    )
    yield text.getvalue()
    voters = 0
    for places, count in merged:
        jobs = [job for group in unpack_order(places) for job in group]
        vote = ",".join([_NUMBERS[job] for job in jobs])
        if has_ties:
            vote += ";" + ",".join([_NUMBERS[places[job - 1]] for job in jobs])
        for voter in range(voters + 1, voters + count + 1):
            yield f"{voter};{vote}\n"
        voters += count


def _merge(ballots: Ballots) -> list[tuple[bytes, int]]:
    counts: Counter[bytes] = Counter()
    for places, count in ballots:
        counts[bytes(places)] += count
    return sorted(counts.items(), key=lambda ballot: (-ballot[1], ballot[0]))

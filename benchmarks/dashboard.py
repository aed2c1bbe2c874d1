"""Times every tab of the dashboard on the real server, on Dublin West and on 20 jobs × 100,000 ballots.

    python -m benchmarks.dashboard

Set TEST_DATABASE_URL for PostgreSQL. Prints a Markdown table, and exits with 1 if a target is missed.
"""

import gzip
import statistics
import sys
import time
from typing import Any
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from benchmarks.scratch_site import jobs_of, orders, scratch_site

MAX_MILLISECONDS, MAX_KILOBYTES = 200, 300
REQUESTS = 9
TABS = {
    "Result": "",
    "My ballot": "mine/",
    "Everyone": "voters/",
    "Why not first?": "why/",
    "Other rules": "rules/",
    "Fairness": "fairness/",
    "What if?": "what-if/",
}


def explained(places: Any, counts: Any) -> tuple[Any, str]:
    """A published result whose explanations the real worker has finished, and the key of one voter."""
    from ballots.actions.lifecycle import close_consultation
    from results.actions import publish_result
    from tests import making
    from tests.results.counting import add_places, result_of

    owner = making.organizer()
    consultation = making.opened(owner, jobs_of(len(places[0])))
    add_places(consultation, places, counts)
    key = making.vote(consultation, consultation.lot)
    close_consultation(consultation, owner)
    while (result := result_of(consultation)).is_counting or result.explanations.filter(
        pending=True
    ).exists():
        time.sleep(0.5)
    publish_result(consultation, owner)
    return result, key


def measure(url: str, key: str) -> tuple[float, float, float, float]:
    """The median and the slowest time in milliseconds, and the kilobytes sent and unpacked."""
    request = Request(url, headers={"Cookie": f"ballot={key}", "Accept-Encoding": "gzip"})
    times = []
    for _ in range(REQUESTS):
        started = time.perf_counter()
        with urlopen(request) as response:
            sent = response.read()
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times), max(times), len(sent) / 1000, len(gzip.decompress(sent)) / 1000


def main() -> int:
    with scratch_site() as server:
        from tests.results.counting import dublin_west
        from tests.shared import SHARED

        votes = {"20 × 100,000": (orders(100_000, 20, seed=1), [1] * 100_000)}
        if SHARED.is_dir():
            votes = {"Dublin West": dublin_west()} | votes
        results = {name: explained(*ballots) for name, ballots in votes.items()}
        print("| Ballots | Tab | Median | Slowest | Sent | Unpacked |\n|---|---|--:|--:|--:|--:|")
        missed = False
        for name, (result, key) in results.items():
            query = urlencode({"sort": "worst", "order": result.order[::-1]}, doseq=True)
            for tab, path in TABS.items():
                url = f"{server.url}/c/{result.consultation.slug}/results/{path}?{query}"
                median, slowest, sent, size = measure(url, key)
                print(
                    f"| {name} | {tab} | {median:.0f} ms | {slowest:.0f} ms | {sent:.0f} KB | {size:.0f} KB |"
                )
                missed |= median > MAX_MILLISECONDS or size > MAX_KILOBYTES
    return missed


if __name__ == "__main__":
    sys.exit(main())

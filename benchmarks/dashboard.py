"""Times every page of the dashboard on the real server: Dublin West, 20 jobs × 100,000 ballots, and a plan.

    python -m benchmarks.dashboard

Set TEST_DATABASE_URL for PostgreSQL. Prints a Markdown table, and exits with 1 if a target is missed.
"""

import gzip
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from benchmarks.scratch_site import jobs_of, orders, scratch_site

MAX_MILLISECONDS, MAX_KILOBYTES = 200, 300
REQUESTS = 9
PAGES = {
    "Result": "",
    "My ballot": "mine/",
    "Why?": "why/",
    "Checking": "check/",
    "Every ballot": "voters/",
    "What if?": "what-if/",
    "Other rules": "rules/",
    "Fairness": "fairness/",
    "Report": "print/",
}


def explained(build: Callable[[Any], Any], places: Any, counts: Any) -> tuple[Any, str]:
    """A published result whose explanations the real worker has finished, and the key of one voter."""
    from ballots.setup.lifecycle.actions import close_consultation
    from results.counting.actions import publish_result
    from tests import making
    from tests.results.counted import add_places, result_of

    owner = making.organizer()
    consultation = build(owner)
    add_places(consultation, places, counts)
    key = making.vote(consultation, list(range(1, len(consultation.lot) + 1)))
    close_consultation(consultation, owner)
    while (result := result_of(consultation)).is_counting or result.explanations.filter(
        pending=True
    ).exists():
        time.sleep(0.5)
    publish_result(consultation, owner)
    return result, key


def measure(url: str, key: str) -> tuple[float, float, float]:
    """The median and the slowest time in milliseconds, and the kilobytes once unpacked."""
    request = Request(url, headers={"Cookie": f"ballot={key}", "Accept-Encoding": "gzip"})
    times = []
    for _ in range(REQUESTS):
        started = time.perf_counter()
        with urlopen(request) as response:
            sent = response.read()
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times), max(times), len(gzip.decompress(sent)) / 1000


def main() -> int:
    with scratch_site() as server:
        from tests import making, towns
        from tests.results.counted import dublin_west
        from tests.shared import SHARED

        def plain(jobs: int) -> Callable[[Any], Any]:
            return lambda owner: making.opened(owner, jobs_of(jobs))

        votes = {
            "20 × 100,000": (plain(20), orders(100_000, 20, seed=1), [1] * 100_000),
            "Town": (partial(towns.town, voters=0), orders(5_000, 14, seed=1), [1] * 5_000),
        }
        if SHARED.is_dir():
            votes = {"Dublin West": (plain(9), *dublin_west())} | votes
        results = [explained(*vote) for vote in votes.values()]
        print(f"| Page | {' | '.join(votes)} |\n|---|{'--:|' * len(votes)}")
        missed = False
        for name, path in PAGES.items():
            cells = []
            for result, key in results:
                query = urlencode({"order": result.order[::-1]}, doseq=True)
                url = f"{server.url}/c/{result.consultation.slug}/results/{path}?{query}"
                median, slowest, size = measure(url, key)
                cells.append(f"{median:.0f} ms ({slowest:.0f}), {size:.0f} KB")
                missed |= median > MAX_MILLISECONDS or size > MAX_KILOBYTES
            print(f"| {name} | {' | '.join(cells)} |")
    return missed


if __name__ == "__main__":
    sys.exit(main())

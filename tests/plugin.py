"""What holds for every test, here and in benchmarks/tests."""

import gc
import os
import zlib
from collections import defaultdict

import pytest

_MARKERS_BY_FIXTURE = {"browser": "browser", "live_server": "server", "start": "server"}

# The collector would spend a tenth of the run on walking the modules and tests, which all stay.
gc.set_threshold(200_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Adds the markers that follow from others, before `-m` reads them."""
    sweeps = defaultdict(list)
    for item in items:
        for fixture in _MARKERS_BY_FIXTURE.keys() & item.fixturenames:
            item.add_marker(_MARKERS_BY_FIXTURE[fixture])
        if sweep := item.get_closest_marker("sweep"):
            sweeps[item.function, sweep.kwargs["quick"]].append(item)
    for (_test, quick), cases in sweeps.items():
        # A hash, because the first cases, or every nth, tend to share an engine or a rule.
        for case in sorted(cases, key=lambda case: zlib.crc32(case.name.encode()))[quick:]:
            case.add_marker("slow")


def pytest_collection_finish():
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"In CI nothing may skip: {report.longrepr}"
    return report

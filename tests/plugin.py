"""What holds for every test, here and in benchmarks/tests."""

import gc
import os

import pytest

_MARKERS_BY_FIXTURE = {"browser": "browser", "live_server": "server"}

# The collector would spend a tenth of the run on walking the modules and tests, which all stay.
gc.set_threshold(200_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Adds the markers that follow from a fixture or a folder, before `-m` reads them."""
    for item in items:
        for fixture in _MARKERS_BY_FIXTURE.keys() & item.fixturenames:
            item.add_marker(_MARKERS_BY_FIXTURE[fixture])
        if item.nodeid.startswith("tests/operations/"):
            item.add_marker("server")


def pytest_collection_finish():
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"In CI nothing may skip: {report.longrepr}"
    return report

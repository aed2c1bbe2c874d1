"""What holds for every test, here and in benchmarks/tests."""

import gc
import os

import pytest

# The collector would spend a tenth of the run on walking the modules and tests, which all stay.
gc.set_threshold(200_000)


def pytest_collection_finish():
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"In CI nothing may skip: {report.longrepr}"
    return report

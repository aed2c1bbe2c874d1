from datetime import date

import pytest

from tests.results import counted

# From 6 January 2025, in weeks: Tunnel to 23 February, Bridge to 30 March, Park to 6 April, School to
# 27 April, and Pool to 25 May.
START = date(2025, 1, 6)


@pytest.fixture(autouse=True)
def _on_one_day(one_day):
    pass


@pytest.fixture
def works(owner):
    return counted.published(owner, [[1, 2, 3, 4, 5]], explained=False, start_date=START)

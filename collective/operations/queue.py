"""Huey, for a queue that only hurries work along: see collective.background."""

import logging
from typing import Any

import huey

logger = logging.getLogger(__name__)


class _Forgiving(huey.Huey):
    def enqueue(self, task: Any) -> None:
        # The second attempt has a new connection, in case the database restarted since the last task.
        for _attempt in range(2):
            try:
                super().enqueue(task)
            except Exception:
                self.storage.close()
            else:
                return
        logger.warning("%s could not be queued, so a sweep will find it", task.name)


class SqliteQueue(_Forgiving, huey.SqliteHuey):
    pass


class PostgresQueue(_Forgiving, huey.PostgresHuey):
    pass

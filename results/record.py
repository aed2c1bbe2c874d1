"""What a reader of a result must be told of how its ballots were handled."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from ballots.actions.paper import irregular_totals
from ballots.models import Consultation, LogEntry
from ballots.timetable import Timetable

_STARTS_THE_COUNT = ("closed", "closed-on-time", "count-started")


@dataclass(frozen=True)
class Withdrawal:
    """Ballots that were taken out once the count had begun."""

    consultation: Consultation
    at: datetime
    ballots: int
    reason: str
    earlier_order: list[int]  # empty if the count had not finished, or if release 1.0.0 did not keep it

    @cached_property
    def earlier(self) -> Timetable | None:
        if not self.earlier_order:
            return None
        return Timetable(self.consultation, list(self.consultation.jobs.all()), self.earlier_order)


@dataclass(frozen=True)
class Record:
    consultation: Consultation

    @cached_property
    def withdrawals(self) -> list[Withdrawal]:
        actions = (*_STARTS_THE_COUNT, "import-undone", "result-replaced")
        entries = list(self.consultation.log.filter(action__in=actions))
        begun = next(
            (at for at, entry in enumerate(entries) if entry.action in _STARTS_THE_COUNT), len(entries)
        )
        found: list[LogEntry] = []
        for entry in entries[begun + 1 :]:
            # Each follows an "import-undone", which is all that release 1.0.0 wrote.
            if entry.action == "result-replaced":
                found.pop()
            found.append(entry)
        return [
            Withdrawal(
                self.consultation,
                entry.at,
                entry.details["count"],
                entry.details.get("reason", ""),
                entry.details.get("order", []),
            )
            for entry in found
        ]

    @property
    def withdrawn(self) -> int:
        return sum(withdrawal.ballots for withdrawal in self.withdrawals)

    @cached_property
    def sheets(self) -> dict[str, int]:
        return irregular_totals(self.consultation)

    def as_data(self) -> dict[str, Any]:
        return {
            "irregular_sheets": self.sheets,
            "withdrawals": [
                {
                    "at": f"{withdrawal.at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
                    "ballots": withdrawal.ballots,
                    "reason": withdrawal.reason,
                    "earlier_order": withdrawal.earlier_order,
                }
                for withdrawal in self.withdrawals
            ],
        }


def record_of(consultation: Consultation) -> Record:
    return Record(consultation)

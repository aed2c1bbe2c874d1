"""What a reader of a result must be told of how its ballots were handled."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from ballots.models import Consultation, LogEntry
from ballots.paper.actions import irregular_totals
from ballots.plans.timetable import Timetable

_STARTS_THE_COUNT = ("closed", "closed-on-time", "count-started")
_WITHDRAWS = ("import-undone", "result-replaced")
_SKIPS_PAPER = ("paper-not-awaited", "paper-called-off")


@dataclass(frozen=True)
class Withdrawal:
    """Ballots that were taken out once the count had begun."""

    consultation: Consultation
    at: datetime
    ballots: int
    reason: str
    earlier_order: list[int]  # empty if the count had not finished, or if release 1.0.0 did not keep it

    @property
    def reason_given(self) -> bool:
        """A program need not give one, as release 1.0.0 asked for none."""
        return bool(self.reason)

    @cached_property
    def earlier(self) -> Timetable | None:
        if not self.earlier_order:
            return None
        return Timetable(self.consultation, self.consultation.result.jobs(), self.earlier_order)


@dataclass(frozen=True)
class Record:
    consultation: Consultation

    @cached_property
    def _entries(self) -> list[LogEntry]:
        return list(self.consultation.log.filter(action__in=_STARTS_THE_COUNT + _WITHDRAWS + _SKIPS_PAPER))

    @cached_property
    def withdrawals(self) -> list[Withdrawal]:
        entries = [entry for entry in self._entries if entry.action in _STARTS_THE_COUNT + _WITHDRAWS]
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

    @property
    def lacks_a_reason(self) -> bool:
        return not all(withdrawal.reason_given for withdrawal in self.withdrawals)

    @property
    def paper_shut_out(self) -> bool:
        """Whether the vote took paper, and was counted without an owner's word that every sheet was in."""
        actions = {entry.action for entry in self._entries}
        return "count-started" not in actions and not actions.isdisjoint(_SKIPS_PAPER)

    @cached_property
    def sheets(self) -> dict[str, int]:
        return irregular_totals(self.consultation)

    def as_data(self) -> dict[str, Any]:
        return {
            "irregular_sheets": self.sheets,
            "paper_shut_out": self.paper_shut_out,
            "withdrawals": [
                {
                    "at": f"{withdrawal.at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
                    "ballots": withdrawal.ballots,
                    "reason": withdrawal.reason,
                    "reason_given": withdrawal.reason_given,
                    "earlier_order": withdrawal.earlier_order,
                }
                for withdrawal in self.withdrawals
            ],
        }


def record_of(consultation: Consultation) -> Record:
    return Record(consultation)

"""A chart as rows of bars, already in words. `chart.html` lays it out, and Plotly draws its bars."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from collective.web.wording import share_of_width
from results.charts.axis import Axis

Look = Literal[
    "solid", "expected", "outlined", "shaded", "tied", "unranked", "left-out", "range", "faint", "mark"
]


class Bar(NamedTuple):
    start: int
    end: int
    look: Look
    tip: str
    job: int = 0  # this and the crew are for rows that hold many jobs
    crew: int = 1


class Gap(NamedTuple):
    """From where an item's outline ends to where its solid bar does."""

    start: int
    end: int
    label: str


@dataclass
class ChartRow:
    name: str
    note: str = ""
    bars: list[Bar] = field(default_factory=list)
    gap: Gap | None = None
    cells: list[str] = field(default_factory=list)  # what the table says in place of the bars
    link: str = ""
    actions: list[tuple[str, str]] = field(default_factory=list)  # a strip's links: text and URL
    heading: str = ""  # stands above the row, where it begins a group
    badge: str = ""  # says why a bar is missing
    undated: dict[str, list[int]] = field(default_factory=dict)  # a strip's jobs without a bar, by the reason


@dataclass
class Chart:
    kind: Literal["baseline", "strips", "spread"]
    axis: Axis
    rows: list[ChartRow]
    columns: list[str]
    legend: list[tuple[Look, str]] = field(default_factory=list)
    today: int | None = None
    names: dict[int, str] = field(default_factory=dict)  # of the jobs in strips, in the decided order
    left_out: dict[int, str] = field(default_factory=dict)  # the names of the other jobs in strips
    footnote: str = ""

    @property
    def today_left(self) -> str:
        return "" if self.today is None else share_of_width(self.today, self.axis.total)

    @property
    def crews(self) -> int:
        return max((bar.crew for row in self.rows for bar in row.bars), default=1)

    def for_browser(self) -> dict[str, Any]:
        return {
            "total": self.axis.total,
            "ticks": [tick.offset for tick in self.axis.ticks],
            "today": self.today,
            "crews": self.crews,
            "jobs": list(self.names.items()),
            "leftOut": list(self.left_out.items()),
            "rows": [
                {"name": row.name, "bars": row.bars, "gap": row.gap, "undated": row.undated}
                for row in self.rows
            ],
        }

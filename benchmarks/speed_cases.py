"""The profiles that `benchmarks.speed` solves."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from collective.scheduling import Profile


@dataclass
class Case:
    """A PrefLib file with known optima or, without a file, ballots drawn uniformly from a fixed seed."""

    durations: list[int]
    voters: int = 0
    file: Path | None = None
    objectives: dict[str, int] = field(default_factory=dict)
    before: list[tuple[int, int]] = field(default_factory=list)

    @classmethod
    def drawn(cls, jobs: int, voters: int, total: int | None = None) -> "Case":
        """Durations are from 1 to 10, as in the paper, or else random parts of `total`."""
        random = np.random.default_rng(0)
        if total is None:
            return cls(random.integers(1, 11, jobs).tolist(), voters)
        return cls((1 + random.multinomial(total - jobs, random.dirichlet([3] * jobs))).tolist(), voters)

    def with_prerequisites(self, pairs: int) -> "Case":
        random = np.random.default_rng(2)
        drawn = [sorted(random.choice(len(self.durations), 2, replace=False) + 1) for _ in range(pairs)]
        return replace(self, before=[(int(first), int(second)) for first, second in drawn])

    def places(self) -> np.ndarray:
        places = np.tile(np.arange(1, len(self.durations) + 1, dtype=np.uint8), (self.voters, 1))
        return np.random.default_rng(1).permuted(places, axis=1, out=places)

    def profile(self) -> Profile:
        durations = dict(enumerate(self.durations, 1))
        if self.file is None:
            return Profile.from_places(durations, self.places(), before=self.before)
        lines = [line.split(":") for line in self.file.read_text().splitlines() if line[:1].isdigit()]
        ballots = [json.loads(f"[{order.replace('{', '[').replace('}', ']')}]") for _, order in lines]
        return Profile(durations, ballots, [int(count) for count, _ in lines])


def read_cases(path: Path) -> dict[str, Case]:
    return {
        Path(case["file"]).stem: Case(
            case["durations"], file=path.parent / case["file"], objectives=case["objectives"]
        )
        for case in json.loads(path.read_text())
    }

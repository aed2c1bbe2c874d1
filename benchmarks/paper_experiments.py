"""Repeats the experiments of Pascual, Rzadca and Skowron, "Collective Schedules" (arXiv 1803.07484).

    python -m benchmarks.paper_experiments [[NAME=]PREFLIB_FILE ...] [--figure positions.svg]

Prints their Table 1 in Markdown, for each file and for impartial and Mallows profiles.
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import comb
from pathlib import Path

import numpy as np
from prefsampling import ordinal
from tqdm import tqdm

from benchmarks.position_figure import draw_figure
from collective.errors import InputError
from collective.formats.ballots import read_ballots
from collective.scheduling import Outcome, Profile, solve
from collective.scheduling.measures import condorcet_violations, gini, voter_costs

RULES = ("sum-T", "max-T")
JOBS, VOTERS = 10, 500
TIME_LIMIT = 600
COLUMNS = {
    "Violations, `sum-T`": ".1%",
    "Violations, `max-T`": ".1%",
    "Copeland / best sum": ".2f",
    "Copeland / best max": ".2f",
    "Gini, `sum-T`": ".3f",
    "Gini, `max-T`": ".3f",
    "ΔGini": "+.3f",
}

# From a seed to the ballots, on jobs of length 1.
Source = Callable[[int], Profile]


@dataclass
class Draw:
    figures: list[float]  # In the order of COLUMNS.
    lengths: np.ndarray
    moves: dict[str, np.ndarray]  # By rule: how many places later each job runs than with equal lengths.


def from_file(path: Path) -> Source:
    file = read_ballots(path.read_bytes())
    if file.skipped:
        raise InputError(f"{path} has ballots that cannot be read: {file.skipped[0]}")
    if len(file.job_names) < 2:
        raise InputError(f"{path} has only one job.")
    places = np.array([list(ballot) for ballot in file.ballots])
    durations = dict.fromkeys(range(len(file.job_names)), 1)
    profile = Profile.from_places(durations, places, list(file.ballots.values()))
    return lambda _seed: profile


def generated(phi: float) -> dict[str, Source]:
    durations = dict.fromkeys(range(JOBS), 1)
    return {
        "impartial": lambda seed: Profile(durations, ordinal.impartial(VOTERS, JOBS, seed=seed)),
        "mallows": lambda seed: Profile(durations, ordinal.mallows(VOTERS, JOBS, phi, seed=seed)),
    }


def optimum(profile: Profile, rule: str) -> Outcome:
    outcome = solve(profile, rule, time_limit=TIME_LIMIT)
    if outcome.status != "optimal":
        raise InputError(f"{rule} was not proven in {TIME_LIMIT} s. Use a file with fewer jobs.")
    return outcome


def ratio(value: float, least: float) -> float:
    return 1.0 if value == least else value / least if least else np.inf


def measure(unit: Profile, lengths: np.ndarray) -> Draw:
    profile = unit.replace(durations=dict(enumerate(lengths.tolist())))
    by_sum, by_max = best = [optimum(profile, rule) for rule in RULES]
    copeland = voter_costs(profile, solve(profile, "pta-copeland").order)
    ginis = [gini(voter_costs(profile, outcome.order), profile.counts) for outcome in best]
    figures = [
        *(len(condorcet_violations(profile, outcome.order)) / comb(len(lengths), 2) for outcome in best),
        ratio(copeland @ profile.counts, by_sum.objective or 0),
        ratio(copeland.max(), by_max.objective or 0),
        *ginis,
        ginis[1] - ginis[0],
    ]
    moves = {
        outcome.rule: np.argsort(outcome.order) - np.argsort(optimum(unit, outcome.rule).order)
        for outcome in best
    }
    return Draw(figures, lengths, moves)


def run(name: str, source: Source, draws: int, longest: int, seed: int) -> Iterator[Draw]:
    rng = np.random.default_rng(seed)
    for _ in tqdm(range(draws), desc=name, unit="draw"):
        unit = source(int(rng.integers(2**32)))
        yield measure(unit, rng.integers(1, longest + 1, len(unit.jobs)))


def table(results: dict[str, list[Draw]]) -> str:
    rows = [["Data", *COLUMNS], ["---"] * (len(COLUMNS) + 1)]
    for name, draws in results.items():
        means = np.mean([draw.figures for draw in draws], axis=0)
        rows.append([name, *map(format, means, COLUMNS.values())])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def mean_moves(draws: list[Draw], rule: str) -> dict[int, float]:
    lengths = np.concatenate([draw.lengths for draw in draws])
    moves = np.concatenate([draw.moves[rule] for draw in draws])
    return {length: float(moves[lengths == length].mean()) for length in np.unique(lengths).tolist()}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", metavar="[NAME=]FILE", help="ballots, such as a PrefLib file")
    parser.add_argument("--draws", type=int, default=100, help="draws of the job lengths (100)")
    parser.add_argument("--longest", type=int, default=10, help="the greatest job length (10)")
    parser.add_argument("--phi", type=float, default=0.8, help="the Mallows dispersion, from 0 to 1 (0.8)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--figure", type=Path, help="where to write the figure, as SVG")
    options = parser.parse_args(arguments)
    if options.draws < 1 or options.longest < 2 or options.seed < 0 or not 0 <= options.phi <= 1:
        parser.error("Use --draws from 1, --longest from 2, --seed from 0, and --phi from 0 to 1.")
    try:
        named = (text.rpartition("=") for text in options.files)
        sources = {name or Path(path).stem: from_file(Path(path)) for name, _, path in named}
        results = {
            name: list(run(name, source, options.draws, options.longest, options.seed))
            for name, source in (sources | generated(options.phi)).items()
        }
        print(table(results))
        if options.figure:
            panels = {rule: {name: mean_moves(results[name], rule) for name in results} for rule in RULES}
            options.figure.write_text(draw_figure(panels, options.longest), encoding="utf-8")
    except (InputError, OSError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()

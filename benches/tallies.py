#!/usr/bin/env python3
"""Time counts per vertex and per edge against the plain count, apart from writing them.

A table goes to /dev/null. The cost of writing it is taken to be what the same table adds to a count of K2, and is
subtracted. The exit code is 1 if a table, in a small host, does not add up to the count.
"""

import statistics
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import harness
from harness import Bench, Run, header, row, seconds, times
from ladder import Ladder

KINDS = ["delaunay", "apollonian", "hubs", "torus"]
PATTERNS = ["C4", "house", "P5", "K1,4", "grid2x3", "P6", "C8", "P8", "grid3x3", "C12", "C7 --induced", "2C3", "3K2"]
PER = ("vertex", "edge")
GOAL = 4
LEAST_SECONDS = 0.05
LEAST_VERTICES = 200
# In a larger host, the noise in the time of writing would hide the rest.
MOST_VERTICES = 500_000
COUNT_CAP = 2
# A table is stopped at this many times the count's time, beyond that of writing it.
TABLE_CAP = 10


@dataclass(frozen=True)
class Cost:
    """A table's time over the count's. It is only a lower bound if the run was stopped."""

    net: float
    gross: float
    stopped: bool

    def text(self) -> str:
        return f"over {times(self.net)}" if self.stopped else f"{times(self.net)} ({times(self.gross)})"


def best(bench: Bench, host: Path, pattern: str, *flags: str, cap: float) -> Run:
    trial = partial(bench.attempt, "count", host, "-p", *pattern.split(), *flags, cap=cap, keep_output=False)
    run = harness.best_finished(harness.repeat_if(trial, lambda first: first.code == 0, bench.repeats))
    if run.code != 0 and not run.stopped():
        raise SystemExit(f"surfsplit failed on {pattern} in {host}: {run.errors}")
    return run


@cache
def writing_seconds(bench: Bench, host: Path, per: str) -> float:
    table = best(bench, host, "K2", "--per", per, cap=COUNT_CAP)
    return max(0, table.cpu - best(bench, host, "K2", cap=COUNT_CAP).cpu)


def check(bench: Bench, host: Path, pattern: str, per: str) -> None:
    """Each copy adds to the table's total what the pattern's one copy in itself does."""

    def total(where: str | Path) -> int:
        rows = bench.run("count", where, "-p", *pattern.split(), "--per", per).output.splitlines()[1:]
        return sum(int(line.split()[-1]) for line in rows)

    if total(host) != total(pattern.split()[0]) * int(bench.run("count", host, "-p", *pattern.split()).output):
        raise SystemExit(f"the counts of {pattern} per {per} in {host} do not add up")


def measure(hosts: Ladder, pattern: str) -> tuple[int, Run, list[Cost]]:
    """The host's size, the count, and the cost of each table if the count finished."""
    bench = hosts.bench

    def count(host: Path) -> Run:
        return bench.attempt("count", host, "-p", *pattern.split(), cap=COUNT_CAP)

    vertices, first = hosts.climb(count, LEAST_VERTICES, LEAST_SECONDS)
    if first.stopped():
        return vertices, first, []
    host = hosts.host(vertices)
    plain = best(bench, host, pattern, cap=COUNT_CAP)
    costs = []
    for per in PER:
        writing = writing_seconds(bench, host, per)
        table = best(bench, host, pattern, "--per", per, cap=writing + TABLE_CAP * plain.cpu)
        # Noise in the subtraction must not make a table seem cheaper than the count that it contains.
        costs.append(Cost(max(1, (table.cpu - writing) / plain.cpu), table.cpu / plain.cpu, table.stopped()))
        if not table.stopped():
            check(bench, hosts.host(LEAST_VERTICES), pattern, per)
    return vertices, plain, costs


def main() -> None:
    parser = harness.parser(__doc__, repeats=2)
    parser.add_argument("--generated", nargs="+", default=KINDS, metavar="KIND")
    parser.add_argument("--patterns", nargs="+", default=PATTERNS, metavar="SPEC", help="each may end in ' --induced'")
    parser.add_argument("--jobs", type=harness.positive, default=1, help="how many cells to work on at once")
    options = parser.parse_args()
    costs: dict[str, dict[str, Cost]] = {per: {} for per in PER}
    with harness.open_bench(options) as bench, ThreadPoolExecutor(options.jobs) as pool:
        ladders = [Ladder(kind, bench, partial(bench.host, kind), MOST_VERTICES) for kind in options.generated]
        cells = [(hosts, pattern) for hosts in ladders for pattern in options.patterns]
        header("Host", "Vertices", "Pattern", "Count", *(f"Per {per} (with writing)" for per in PER))
        for (hosts, pattern), result in zip(cells, pool.map(lambda cell: measure(*cell), cells), strict=True):
            vertices, plain, found = result
            row(hosts.name, f"{vertices:,}", pattern, seconds(plain), *([cost.text() for cost in found] or ["", ""]))
            for per, cost in zip(PER, found, strict=False):
                costs[per][f"{hosts.name} {pattern}"] = cost
    print()
    for per, by_cell in costs.items():
        if by_cell:
            mean = statistics.geometric_mean(cost.net for cost in by_cell.values())
            over = [f"{name}, {cost.text()}" for name, cost in by_cell.items() if cost.net > GOAL]
            print(f"- Per {per}: {times(mean)} the count in the geometric mean, in {len(by_cell)} cells.")
            print(f"  - Over {GOAL}×: {'; '.join(over) or 'none'}.")


if __name__ == "__main__":
    main()

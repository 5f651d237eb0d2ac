#!/usr/bin/env python3
"""Time an older build beside this one on a seeded draw of random connected planar patterns, and on C3.

Each cell takes a host just large enough to time the newer build. The exit code is 1 if the builds' counts differ.
"""

import statistics
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from random import Random

import harness
import ladder
import pattern_draw
from harness import Bench, Run, header, row, seconds, times
from ladder import Ladder

KINDS = ("delaunay", "apollonian")
SMALL = range(4, 8)
LARGE = range(8, 15)
# Over ten times as long as starting the process.
LEAST_SECONDS = 0.04
# A cell is run again while the older build takes under this, or under this many times as long as the newer.
QUICK = 0.2
NEAR = 1.2


@dataclass(frozen=True)
class Cell:
    kind: str
    vertices: int
    size: int
    pattern: str
    old: Run
    new: Run

    def name(self) -> str:
        return f"{self.kind} {self.vertices} `{self.pattern}`"

    def decided(self) -> bool:
        return not (self.old.stopped() and self.new.stopped())

    def speedup(self) -> float:
        """Only a bound, if a build was stopped."""
        return self.old.cpu / self.new.cpu


def measure(builds: tuple[Bench, Bench], cap: float, hosts: Ladder, least: int, size: int, pattern: str) -> Cell:
    def count(bench: Bench, host: Path) -> Run:
        run = bench.attempt("count", host, "-p", pattern, cap=cap)
        if run.code != 0 and not run.stopped():
            raise SystemExit(f"{bench.binary} failed on {pattern} in {host}: {run.errors}")
        return run

    old, new = builds
    vertices, run = hosts.climb(partial(count, new), least, LEAST_SECONDS)
    host = hosts.host(vertices)
    cell = Cell(hosts.name, vertices, size, pattern, count(old, host), run)
    for _ in range(new.repeats - 1):
        if not cell.new.stopped():
            cell = replace(cell, new=harness.best_finished([cell.new, count(new, host)]))
        if cell.old.code == 0 and (cell.old.cpu < QUICK or cell.speedup() < NEAR):
            cell = replace(cell, old=harness.best_finished([cell.old, count(old, host)]))
    if cell.old.code == cell.new.code == 0 and cell.old.output != cell.new.output:
        raise SystemExit(f"the builds disagree on {cell.name()}")
    return cell


def summarise(title: str, cells: list[Cell]) -> None:
    decided = sorted((cell for cell in cells if cell.decided()), key=Cell.speedup)
    if not decided:
        row(title, len(cells), "", "", "", "", len(cells), len(cells))
        return
    mean = statistics.geometric_mean(map(Cell.speedup, decided))
    slower = sum(cell.speedup() < 1 for cell in decided)
    stopped = sum(cell.old.stopped() for cell in cells), sum(cell.new.stopped() for cell in cells)
    row(title, len(cells), times(mean), times(decided[0].speedup()), times(decided[-1].speedup()), slower, *stopped)


def main() -> None:
    parser = harness.parser(__doc__, repeats=3)
    parser.add_argument("old", type=harness.executable, metavar="OLD_BINARY")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--small", type=int, default=6, help="patterns of each size from 4 to 7")
    parser.add_argument("--large", type=int, default=3, help="patterns of each size from 8 to 14")
    parser.add_argument("--cap", type=float, default=2, help="the CPU seconds that a build gets")
    parser.add_argument("--jobs", type=harness.positive, default=1, help="how many cells to work on at once")
    options = parser.parse_args()
    with harness.open_bench(options) as bench, ThreadPoolExecutor(options.jobs) as pool:
        timed = partial(measure, (replace(bench, binary=options.old), bench), options.cap)
        ladders = [ladder.generated(bench, kind) for kind in KINDS]
        samples = [hosts.sample() for hosts in ladders]
        triangles = timed(ladders[0], ladder.MOST_VERTICES, 3, "C3")
        pending = []
        for sizes, count, least in ((SMALL, options.small, 20_000), (LARGE, options.large, 200)):
            for size in sizes:
                for edges in pattern_draw.distinct(samples, size, count, Random(f"{options.seed} {size}")):
                    pending += [pool.submit(timed, hosts, least, size, pattern_draw.spec(edges)) for hosts in ladders]
        header("Host", "Vertices", "Size", "Pattern", "Copies", "Old", "New", "Speed-up")
        cells = []
        for future in pending:
            cells.append(cell := future.result())
            copies = f"{int(cell.new.output):.2g}" if cell.new.code == 0 else ""
            figures = seconds(cell.old), seconds(cell.new), times(cell.speedup()) if cell.decided() else ""
            row(cell.kind, f"{cell.vertices:,}", cell.size, f"`{cell.pattern}`", copies, *figures)
    header("Patterns", "Cells", "Geometric mean", "Least", "Greatest", "Slower", "Old stopped", "New stopped")
    summarise("C3, in a mesh of a million vertices", [triangles])
    for sizes in (SMALL, LARGE):
        chosen = [cell for cell in cells if cell.size in sizes]
        summarise(f"{sizes[0]} to {sizes[-1]} vertices", chosen)
        for kind in KINDS:
            summarise(f"{sizes[0]} to {sizes[-1]}, {kind}", [cell for cell in chosen if cell.kind == kind])
    losses = sorted((cell for cell in cells if cell.decided() and cell.speedup() < 1), key=Cell.speedup)
    print(f"\nSlower: {len(losses) or 'none'}.")
    for cell in losses:
        print(f"- {cell.speedup():.2f}× {cell.name()}")


if __name__ == "__main__":
    main()

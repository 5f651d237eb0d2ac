#!/usr/bin/env python3
"""Time the counting pipeline: the DP's rates, growth with the host, threads and memory.

Each part prints a table of docs/performance.md. Hosts are packed beforehand, and each time covers the whole command.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import harness
from harness import Bench, Run, header, row
from peer_cases import TASKS
from peer_hosts import Host
from peer_tools import Library


@dataclass(frozen=True)
class Count:
    kind: str
    vertices: int
    pattern: str
    engine: str
    threads: int = 1

    def tenth(self) -> "Count":
        return replace(self, vertices=self.vertices // 10)

    def on_two_threads(self) -> "Count":
        return replace(self, threads=2)


RATES = [Count("delaunay", 100_000, pattern, "dp") for pattern in ("C4", "house", "C6", "P6", "C8")]
LIBRARIES = [Count("delaunay", 10_000, pattern, "dp") for pattern in ("house", "C6")]
GROWTH = [
    Count("delaunay", 1_000_000, "C6", "dp"),
    Count("apollonian", 1_000_000, "C8", "dp"),
    Count("delaunay", 10_000_000, "C6", "auto"),
]
THREADS = [
    Count("delaunay", 1_000_000, "C6", "auto"),
    Count("delaunay", 100_000, "C8", "dp"),
    Count("apollonian", 100_000, "P8", "dp"),
]
# The counts whose best times each part shows.
NEEDS = {
    "rates": RATES,
    "libraries": LIBRARIES,
    "growth": [size for count in GROWTH for size in (count.tenth(), count)],
    "threads": [threads for count in THREADS for threads in (count, count.on_two_threads())],
}
LIBRARY_CAP = 15


class Scaling:
    def __init__(self, bench: Bench, scale: float, parts: list[str]) -> None:
        """Measures all that the parts need together, so that a count which two tables use has one time."""
        self.bench = bench
        self.scale = scale
        counts = list(dict.fromkeys(count for part in parts for count in NEEDS.get(part, [])))
        runs = harness.in_turn([partial(self.once, count) for count in counts], bench.repeats)
        self.best = dict(zip(counts, map(harness.least_wall, runs), strict=True))

    def vertices(self, count: Count) -> int:
        return round(count.vertices * self.scale)

    def once(self, count: Count) -> Run:
        host = self.bench.host(count.kind, self.vertices(count))
        command = self.bench.command(
            "count", host, "-p", count.pattern, "--engine", count.engine, threads=count.threads
        )
        return harness.run(command, watch_memory=True)

    def rates(self) -> None:
        header("Host", "Pattern", "DP, µs per vertex")
        for count in RATES:
            row(count.kind, count.pattern, f"{self.best[count].wall * 1e6 / self.vertices(count):.1f}")

    def libraries(self) -> None:
        packed = self.bench.host(LIBRARIES[0].kind, self.vertices(LIBRARIES[0]))
        host = Host(self.bench, LIBRARIES[0].kind, packed)
        peers = [Library("igraph"), Library("rustworkx")]
        header("Pattern", "DP", *(peer.name for peer in peers))
        for count in LIBRARIES:
            ours = self.best[count]
            cells = []
            for peer in peers:
                theirs = peer.run(host, TASKS[count.pattern], "local", LIBRARY_CAP)
                if theirs.note == "failed" or theirs.answer not in (None, ours.output.strip()):
                    raise SystemExit(f"{peer.name} gives {theirs} for {count.pattern}, and surfsplit {ours.output}")
                over = "over " if theirs.answer is None else ""
                cells.append(f"{over}{theirs.seconds:.1f} s ({theirs.seconds / ours.wall:.0f}×)")
            row(count.pattern, f"{ours.wall:.3f} s", *cells)

    def growth(self) -> None:
        header("Host", "Vertices", "Pattern", "Engine", "Time", "Ratio to a tenth of the host", "Anonymous memory")
        for count in GROWTH:
            run = self.best[count]
            ratio = run.wall / self.best[count.tenth()].wall
            figures = [f"{run.wall:.2f} s", f"{ratio:.1f}", f"{run.anonymous_bytes >> 20} MiB"]
            row(count.kind, f"{self.vertices(count):,}", count.pattern, count.engine, *figures)

    def threads(self) -> None:
        header("Host", "Vertices", "Pattern", "Engine", "Speed-up on two threads")
        for count in THREADS:
            speedup = self.best[count].wall / self.best[count.on_two_threads()].wall
            row(count.kind, f"{self.vertices(count):,}", count.pattern, count.engine, f"{speedup:.2f}")


PARTS: dict[str, Callable[[Scaling], None]] = {
    part.__name__: part for part in (Scaling.rates, Scaling.libraries, Scaling.growth, Scaling.threads)
}


def main() -> None:
    parser = harness.parser(__doc__, repeats=3)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--scale", type=float, default=1, help="multiplies the hosts' vertices")
    options = parser.parse_args()
    with harness.open_bench(options) as bench:
        scaling = Scaling(bench, options.scale, options.parts)
        for part in options.parts:
            PARTS[part](scaling)


if __name__ == "__main__":
    main()

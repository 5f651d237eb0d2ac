#!/usr/bin/env python3
"""Time `surfsplit family` on Table 2 of Nakahata et al., beside backtracking, and its cycles beside Graphillion.

Each part prints a table of docs/families.md, from wall times.
Needs `pip install rustworkx graphillion`. The Rome graphs are at http://www.graphdrawing.org/data.html.
"""

import argparse
import random
import sys
import time
from importlib import import_module
from pathlib import Path

import harness
from cases import grid
from harness import Bench, Edges, Run, header, row, significant, times

# Seconds that the paper reports for DDVertex, or how it failed.
PAPER: dict[str, float | str] = {
    "K5": "< 0.01",
    "K6": 0.21,
    "K7": 2.73,
    "K8": 66.34,
    "K9": 4694.41,
    "K10": "over a day",
    "king3x4": 0.09,
    "king3x5": 1.67,
    "king3x10": 5.62,
    "king3x50": 37.28,
    "king3x100": 76.99,
    "king3x500": 405.04,
    "king3x1000": "out of memory",
    "grafo1764.20": 0.06,
    "grafo1760.28": 3.76,
    "grafo10000.38": 29.43,
    "grafo10008.42": 668.15,
    "grafo1378.46": 796.48,
    "grafo1395.61": 11992.12,
    "grafo5287.61": "out of memory",
    "grafo9798.76": 1709.64,
    "grafo10006.98": "out of memory",
}
SLOW = ["K9", "K10", "grafo5287.61", "grafo10006.98"]

# In a bad edge order Graphillion takes all the memory there is, so it gets a limit.
GRAPHILLION = """
import resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
from graphillion import GraphSet
edges = [tuple(map(int, line.split())) for line in open(sys.argv[1])]
start = time.perf_counter()
GraphSet.set_universe(edges, traversal=sys.argv[2])
print(GraphSet.cycles().len(), time.perf_counter() - start)
"""


def fastest(bench: Bench, *arguments: str | Path, threads: int = 1) -> Run:
    """The best run of `family`. One that takes over a second is not repeated."""
    command = bench.command("family", *arguments, threads=threads)
    runs = harness.repeat_if(lambda: harness.run(command, check=False), lambda run: run.wall < 1, bench.repeats)
    return harness.least_wall(runs)


def backtrack(edges: Edges, limit: float) -> tuple[int, float, bool]:
    """Counts planar edge sets with one planarity test for each extension: the count, the time, and if it finished."""
    rustworkx = import_module("rustworkx")
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(harness.vertex_count(edges)))
    start = time.perf_counter()
    count = 1
    following = 0
    chosen: list[int] = []
    while chosen or following < len(edges):
        if time.perf_counter() - start > limit:
            return count, time.perf_counter() - start, False
        if following == len(edges):
            following = chosen.pop()
            graph.remove_edge(*edges[following])
        else:
            graph.add_edge(*edges[following], None)
            if rustworkx.is_planar(graph):
                count += 1
                chosen.append(following)
            else:
                graph.remove_edge(*edges[following])
        following += 1
    return count, time.perf_counter() - start, True


def scientific(number: int) -> str:
    digits = str(number)
    return digits if len(digits) < 12 else f"{digits[0]}.{digits[1:3]}e{len(digits) - 1}"


def backtracking_cell(bench: Bench, host: str | Path, count: int, limit: float) -> str:
    if limit <= 0:
        return "not run"
    path = bench.folder / "host.txt"
    bench.run("convert", host, "-o", path)
    found, seconds, finished = backtrack(harness.numbered(harness.read_edges(path)), limit)
    if finished and found != count:
        raise SystemExit(f"{host}: backtracking counts {found}, and surfsplit {count}")
    # In integers, since a count can exceed the range of a float.
    estimate = count * round(seconds * 1e6) // (found * 10**6)
    return significant(seconds) if finished else f"~1e{len(str(estimate)) - 1}"


def table(bench: Bench, options: argparse.Namespace) -> None:
    names = options.only or [name for name in PAPER if name not in SLOW]
    hosts: dict[str, str | Path] = {
        name: options.rome / f"{name}.graphml" if name.startswith("grafo") else name
        for name in names
        if options.rome or not name.startswith("grafo")
    }
    limits = ["--memory", options.memory, "--timeout", options.timeout]
    # All of ours run first: a child's peak memory is at least this process's, which backtracking enlarges.
    runs = {
        name: fastest(bench, host, "--class", "planar", *limits, threads=options.threads)
        for name, host in hosts.items()
    }
    floor = harness.run(["true"]).peak_bytes / 2**20
    header("Host", "Seconds", "Peak MiB", "Paper", "Gain", "Backtracking", "Planar subgraphs")
    for name, ours in runs.items():
        paper = PAPER[name]
        peak = ours.peak_bytes / 2**20
        cells = [name, significant(ours.wall), f"{peak:.0f}" if peak > floor else f"≤ {floor:.0f}", paper]
        if ours.code != 0:
            row(*cells, "", "", " ".join(ours.errors.split()))
            continue
        count = int(ours.output)
        gain = times(paper / ours.wall) if isinstance(paper, float) else ""
        row(*cells, gain, backtracking_cell(bench, hosts[name], count, options.backtrack), scientific(count))


def cycles(bench: Bench, options: argparse.Namespace) -> None:
    def cost(seconds: float, run: Run) -> str:
        return f"{seconds:.2f} s, {run.peak_bytes / 2**20:.0f} MiB"

    by_rows = sorted(grid(options.side, options.side))
    generator = random.Random(1)
    names = generator.sample(range(options.side**2), options.side**2)
    shuffled = [(names[u], names[v]) for u, v in generator.sample(by_rows, len(by_rows))]
    path = bench.folder / "grid.txt"
    header("Edge list", "surfsplit", "Graphillion", "Gain")
    for title, edges, traversal in [("row by row", by_rows, "as-is"), ("shuffled", shuffled, "bfs")]:
        path.write_text("".join(f"{u} {v}\n" for u, v in edges))
        ours = fastest(bench, path, "--subdivisions-of", "C3")
        if ours.code != 0:
            raise SystemExit(ours.errors)
        command: harness.Command = [sys.executable, "-c", GRAPHILLION, path, traversal]
        theirs = harness.run(command, check=False, variables=harness.ONE_THREAD)
        if "ModuleNotFoundError" in theirs.errors:
            raise SystemExit("Graphillion is not installed")
        if theirs.code != 0:
            row(title, cost(ours.wall, ours), "fails within 3 GiB", "")
            continue
        count, seconds = theirs.output.split()
        if int(count) != int(ours.output):
            raise SystemExit(f"Graphillion counts {count}, and surfsplit {ours.output}")
        row(title, cost(ours.wall, ours), cost(float(seconds), theirs), times(float(seconds) / ours.wall))


def main() -> None:
    parser = harness.parser(__doc__, repeats=5)
    parser.add_argument("part", choices=["table", "cycles"])
    parser.add_argument("--rome", type=Path, help="the folder of the Rome graphs; without it they are left out")
    parser.add_argument("--only", nargs="+", choices=PAPER, metavar="HOST", help=f"by default all but {SLOW}")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--memory", default="16GiB")
    parser.add_argument("--timeout", default="1h")
    parser.add_argument(
        "--backtrack", type=float, default=1, help="seconds before its time is extrapolated; 0 skips it"
    )
    parser.add_argument("--side", type=int, default=12, help="of the grid whose cycles are counted")
    options = parser.parse_args()
    with harness.open_bench(options) as bench:
        (table if options.part == "table" else cycles)(bench, options)


if __name__ == "__main__":
    main()

"""Time `surfsplit family` on Table 2 of Nakahata et al., beside backtracking, and its cycles beside Graphillion.

Needs `pip install rustworkx graphillion`. The Rome graphs are at http://www.graphdrawing.org/data.html.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

Edge = tuple[int, int]

# Seconds that the paper reports for DDVertex, or how it failed. K5's is an upper bound.
PAPER: dict[str, float | str] = {
    "K5": 0.01,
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


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: float
    succeeded: bool
    output: str


def run(*command: str | Path) -> Run:
    start = time.perf_counter()
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment
    ) as child:
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, child.returncode == 0, output.strip())


def fastest(*command: str | Path) -> Run:
    """The best of up to five runs, as long as they take under a second together."""
    runs = [run(*command)]
    while len(runs) < 5 and sum(one.seconds for one in runs) < 1:
        runs.append(run(*command))
    return min(runs, key=lambda one: one.seconds)


def edges_of(binary: Path, host: str | Path) -> list[Edge]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "host.txt"
        subprocess.run([binary, "convert", host, "-o", path, "--quiet"], check=True)
        rows = [line.split() for line in path.read_text().splitlines() if not line.startswith("#")]
    numbers: dict[str, int] = {}
    ends = [numbers.setdefault(v, len(numbers)) for row in rows for v in row[:2]]
    return list(zip(ends[::2], ends[1::2], strict=True))


def backtrack(edges: list[Edge], limit: float) -> tuple[int, float, bool]:
    """Counts planar edge sets with one planarity test for each extension: the count, the time, and if it finished."""
    rustworkx = import_module("rustworkx")
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(1 + max(map(max, edges))))
    start, count, following = time.perf_counter(), 1, 0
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


def table_row(name: str, host: str | Path, options: argparse.Namespace, ours: Run) -> list[str]:
    paper = PAPER[name]
    cells = [
        name,
        f"{ours.seconds:.3g} s",
        f"{ours.mebibytes:.0f}",
        f"{paper} s" if isinstance(paper, float) else paper,
    ]
    if not ours.succeeded:
        return [*cells, "", "", ours.output]
    found, seconds, finished = backtrack(edges_of(options.binary, host), options.backtrack)
    if finished and found != int(ours.output):
        raise SystemExit(f"{name}: backtracking counts {found}, and surfsplit {ours.output}")
    estimate = int(ours.output) * round(seconds * 1e6) // (found * 10**6)
    baseline = f"{seconds:.3g} s" if finished else f"~1e{len(str(estimate)) - 1} s"
    gain = f"{paper / ours.seconds:.0f}x" if isinstance(paper, float) else ""
    return [*cells, gain, baseline, scientific(int(ours.output))]


def table(options: argparse.Namespace) -> None:
    names = options.only or [name for name in PAPER if name not in SLOW]
    hosts = {n: options.rome / f"{n}.graphml" if options.rome and n.startswith("grafo") else n for n in names}
    limits = ["--threads", options.threads, "--memory", options.memory, "--timeout", options.timeout]
    # All of ours run first: a child's peak memory is at least this process's, which backtracking enlarges.
    runs = {
        name: fastest(options.binary, "family", host, "--class", "planar", "--quiet", *limits)
        for name, host in hosts.items()
        if options.rome or not name.startswith("grafo")
    }
    print("| Host | Time | MiB | Paper | Gain | Backtracking | Planar subgraphs |\n" + "|---" * 7 + "|")
    for name, ours in runs.items():
        print("|", " | ".join(table_row(name, hosts[name], options, ours)), "|", flush=True)


def cycles(options: argparse.Namespace) -> None:
    side = options.side
    across = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    by_rows = sorted(across + [(v, v + side) for v in range(side * side - side)])
    generator = random.Random(1)
    names = generator.sample(range(side * side), side * side)
    shuffled = [(names[u], names[v]) for u, v in generator.sample(by_rows, len(by_rows))]
    print("| Edge list | surfsplit | Graphillion | Gain |\n|---|---|---|---|")
    for title, edges, traversal in [("row by row", by_rows, "as-is"), ("shuffled", shuffled, "bfs")]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "grid.txt"
            path.write_text("".join(f"{u} {v}\n" for u, v in edges))
            ours = fastest(options.binary, "family", path, "--subdivisions-of", "C3", "--threads", "1", "--quiet")
            theirs = run(sys.executable, "-c", GRAPHILLION, path, traversal)
        peer, gain = "failed within 3 GiB", ""
        if theirs.succeeded:
            count, seconds = theirs.output.split()
            if count != ours.output:
                raise SystemExit(f"Graphillion counts {count}, and surfsplit {ours.output}")
            peer, gain = f"{float(seconds):.2f} s, {theirs.mebibytes:.0f} MiB", f"{float(seconds) / ours.seconds:.1f}x"
        print(f"| {title} | {ours.seconds:.2f} s, {ours.mebibytes:.0f} MiB | {peer} | {gain} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["table", "cycles"])
    parser.add_argument("--binary", type=Path, default=Path("target/release/surfsplit"))
    parser.add_argument("--rome", type=Path, help="the folder of the Rome graphs; without it they are left out")
    parser.add_argument("--only", nargs="+", choices=PAPER, metavar="HOST", help=f"by default all but {SLOW}")
    parser.add_argument("--threads", default="1")
    parser.add_argument("--memory", default="16GiB")
    parser.add_argument("--timeout", default="1h")
    parser.add_argument("--backtrack", type=float, default=1, help="seconds, after which its time is extrapolated")
    parser.add_argument("--side", type=int, default=12, help="of the grid whose cycles are counted")
    options = parser.parse_args()
    options.binary = options.binary.resolve()
    (table if options.part == "table" else cycles)(options)


if __name__ == "__main__":
    main()

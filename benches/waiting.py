#!/usr/bin/env python3
"""Time a count straight from an edge list beside another build, and long listings and a hub count on 1 and 2 threads.

Prints two tables, from wall times, so the machine should be quiet.
"""

import random
from dataclasses import replace
from functools import partial
from pathlib import Path

import harness
from harness import Bench, Command, Run, header, least_wall, row, significant, times

# The command, the host's kind and its share of --vertices, and the pattern with further flags.
THREADED = [
    ("list", "delaunay", 1.0, ["C6"]),
    ("list", "delaunay", 0.1, ["C8"]),
    ("list", "apollonian", 0.1, ["C6"]),
    ("count", "apollonian", 1.0, ["C12"]),
    ("count", "apollonian", 1.0, ["C12", "--engine", "dp"]),
]


def shuffled(source: Path) -> Path:
    """The edge list with its ids permuted, and its lines too."""
    path = source.with_suffix(".shuffled.txt")
    if not path.exists():
        edges = harness.numbered(harness.read_edges(source))
        generator = random.Random(1)
        ids = list(range(harness.vertex_count(edges)))
        generator.shuffle(ids)
        generator.shuffle(edges)
        path.write_text("".join(f"{ids[u]} {ids[v]}\n" for u, v in edges))
    return path


def side_by_side(commands: list[Command], repeats: int, keep_output: bool) -> tuple[Run, Run]:
    trials = [partial(harness.run, command, keep_output=keep_output) for command in commands]
    first, second = map(least_wall, harness.in_turn(trials, repeats))
    if first.output != second.output:
        raise SystemExit(f"the answers differ: {first.output.strip()} and {second.output.strip()}")
    return first, second


def cells(first: Run, second: Run) -> list[str]:
    return [f"{significant(first.wall)} s", f"{significant(second.wall)} s", times(first.wall / second.wall)]


def from_text(bench: Bench, baseline: Path, vertices: int) -> None:
    header("C4 in a Delaunay edge list", "Threads", "Baseline", "This build", "Ratio")
    in_order = bench.host("delaunay", vertices, "txt")
    for label, path in [("ids in order", in_order), ("ids shuffled", shuffled(in_order))]:
        for threads in (1, 2):
            builds = [replace(bench, binary=baseline), bench]
            commands = [build.command("count", path, "-p", "C4", threads=threads) for build in builds]
            row(label, threads, *cells(*side_by_side(commands, bench.repeats, keep_output=True)))


def on_two_threads(bench: Bench, vertices: int) -> None:
    header("Command", "Host", "One thread", "Two", "Ratio")
    for command, kind, share, pattern in THREADED:
        size = round(share * vertices)
        host = bench.host(kind, size)
        commands = [bench.command(command, host, "-p", *pattern, threads=threads) for threads in (1, 2)]
        runs = side_by_side(commands, bench.repeats, keep_output=command == "count")
        row(f"`{command} -p {' '.join(pattern)}`", f"{kind} {size:,}", *cells(*runs))


def main() -> None:
    parser = harness.parser(__doc__, repeats=3)
    parser.add_argument("--vertices", type=harness.positive, default=1_000_000)
    parser.add_argument("--baseline", type=harness.executable, help="the other build; without it, no first table")
    options = parser.parse_args()
    with harness.open_bench(options) as bench:
        if options.baseline:
            from_text(bench, options.baseline, options.vertices)
        on_two_threads(bench, options.vertices)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Count each pattern in each host beside seven other tools, and compare answers and CPU time.

Prints a summary and a table of all cells. With --write, they go to docs/performance.md and docs/peers.tsv, and a plot
to docs/peers.svg. The exit code is 1 if two peers agree on an answer that is not ours.
"""

import argparse
import importlib.util
import re
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import harness
import peer_cases
import peer_report
import peer_tools
from harness import Bench
from peer_cases import TASKS, Source, Task
from peer_counters import Escape, GraphMiner, Scope
from peer_hosts import Host
from peer_race import Cache, Cell, Race, measure
from peer_tools import GraphPi, Library, Peer, Peregrine

START_UP_RUNS = 20


def race_host(bench: Bench, race: Race, tasks: list[Task], source: Source) -> list[Cell]:
    def cell_of(host: Host, task: Task, small: Cell | None = None) -> Cell:
        ours = measure(partial(peer_tools.surfsplit, bench, host, task, race.cap), bench.repeats)
        if ours.note == "failed":
            sys.exit(f"surfsplit failed on {task.name} in {host.name}")
        cell = Cell(host, source.group, task, small is None and source.is_core(task), ours, small)
        race.run(cell)
        print(cell.name(), f"{ours.seconds:.3f}", peer_report.winner(cell), cell.best_peer(), file=sys.stderr)
        return cell

    host = Host(bench, source.name, source.make())
    cells = [cell_of(host, task) for task in tasks if source.takes(task)]
    short = [cell for cell in cells if cell.task.needs_large_host()]
    if source.make_large and short:
        large = Host(bench, f"{source.name}-large", source.make_large())
        cells += [cell_of(large, cell.task, cell) for cell in short]
    return cells


def start_up_seconds(bench: Bench) -> float:
    command = bench.command("count", bench.host("delaunay", 10), "-p", "C3")
    return min(harness.run(command).cpu for _ in range(START_UP_RUNS))


def outvoted(cell: Cell) -> bool:
    others = {(peer.name, run.answer) for (peer, _), run in cell.runs.items() if run.answer and not cell.correct(run)}
    return any(votes > 1 for votes in Counter(answer for _, answer in others).values())


def chosen_peers(options: argparse.Namespace) -> list[Peer]:
    """With no cache they run in this order, so the one that hubs slow least is first."""
    peers: list[Peer] = [Escape(options.escape)] if options.escape else []
    peers += [GraphMiner(options.graphminer)] if options.graphminer else []
    peers += [Scope(options.scope)] if options.scope else []
    peers += [GraphPi(options.graphpi)] if options.graphpi else []
    peers += [Peregrine(options.peregrine)] if options.peregrine else []
    return peers + [Library(name) for name in ("igraph", "rustworkx") if importlib.util.find_spec(name)]


def main() -> None:
    parser = harness.parser(__doc__, repeats=3)
    parser.add_argument("--graphminer", type=Path, help="the folder with GraphMiner's programs")
    parser.add_argument("--escape", type=harness.executable, help="the program around ESCAPE's headers")
    parser.add_argument("--scope", type=Path, help="the folder with SCOPE's scope.out and preprocess.out")
    parser.add_argument("--graphpi", type=harness.executable, help="GraphPi's baseline_test")
    parser.add_argument("--peregrine", type=Path, help="the folder with Peregrine's count and convert_data")
    peer_cases.add_flags(parser)
    parser.add_argument("--cap", type=float, default=10, help="the CPU seconds that a tool gets")
    parser.add_argument("--jobs", type=harness.positive, default=1, help="how many hosts to work on at once")
    parser.add_argument("--cache", type=Path, help="a file of peers' earlier runs, to read and add to")
    parser.add_argument("--write", action="store_true", help="update performance.md, peers.tsv and peers.svg in docs/")
    options = parser.parse_args()
    race = Race(chosen_peers(options), Cache(options.cache), options.cap, options.repeats)
    tasks = [task for name, task in TASKS.items() if name in options.patterns]
    with harness.open_bench(options) as bench, ThreadPoolExecutor(options.jobs) as pool:
        start_up = start_up_seconds(bench)
        by_host = pool.map(partial(race_host, bench, race, tasks), peer_cases.sources(bench, options))
        cells = [cell for cells in by_host for cell in cells]
    summary = peer_report.summary(cells, start_up)
    rows = peer_report.table(cells, [peer.name for peer in race.peers], start_up)
    print(summary, rows, sep="\n", end="")
    if doubtful := [cell.name() for cell in cells if outvoted(cell)]:
        sys.exit(f"two peers agree on another answer than ours: {', '.join(doubtful)}")
    if options.write:
        docs = harness.ROOT / "docs"
        page = docs / "performance.md"
        between = re.compile(r"(?<=<!-- peers.py -->\n).*?(?=<!-- /peers.py -->)", re.DOTALL)
        page.write_text(between.sub(lambda _: summary, page.read_text()))
        (docs / "peers.tsv").write_text(rows)
        (docs / "peers.svg").write_text(peer_report.plot(cells, options.cap))


if __name__ == "__main__":
    main()

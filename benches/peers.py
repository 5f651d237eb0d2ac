#!/usr/bin/env python3
"""Count each pattern in each host beside GraphPi, Peregrine, igraph and rustworkx, and compare counts and CPU time.

Prints a summary and a table of all cells. With --write, they go to docs/performance.md and docs/peers.tsv, and a plot
to docs/peers.svg.
"""

import importlib.util
import json
import math
import re
import statistics
import sys
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path

import cases
import harness
import peer_tools
from cases import PATTERNS
from harness import Bench, vertex_count
from peer_tools import GraphPi, Host, Library, Outcome, Peer, Peregrine

# A tool is stopped once it has taken this many times as long as the best of its side.
PEER_SLACK = 1.2
ENGINE_SLACK = 1.3
OUR_CAP = 120.0
# No library walks through this many maps in a second.
MAPS_A_SECOND = 2e7
# Only a run under this many seconds is repeated.
QUICK = 0.3
EASIEST = next(iter(PATTERNS))
DISCONNECTED = {"2C3", "3K2"}


@dataclass
class Cell:
    host: str
    pattern: str
    count: int
    ours: dict[str, Outcome] = field(default_factory=dict)
    peers: dict[str, Outcome] = field(default_factory=dict)

    def best_peer(self) -> float | None:
        return min((run.seconds for run in self.peers.values() if run.count == self.count), default=None)

    def speedup(self) -> float | None:
        best = self.best_peer()
        return best and best / self.ours["auto"].seconds


class Cache:
    """Peers' earlier runs. One that lost or overran the cap is not repeated; the fastest correct peer runs again."""

    def __init__(self, path: Path | None, cap: float) -> None:
        self.path = path
        self.cap = cap
        self.lock = threading.Lock()
        stored = json.loads(path.read_text()) if path and path.exists() else {}
        # Each host's vertices and greatest degree.
        self.sizes: dict[str, tuple[int, int]] = {}
        self.runs = {tuple(key.split()): Outcome(**run) for key, run in stored.items()}

    def keep(self, peer: Peer, cell: Cell, run: Outcome) -> None:
        with self.lock:
            self.runs[peer.name, cell.host, cell.pattern] = run
            if self.path:
                self.path.write_text(
                    json.dumps({" ".join(key): asdict(run) for key, run in self.runs.items()}, indent=0)
                )

    def foreseen(self, peer: Peer, cell: Cell, cap: float, counts: dict[str, int]) -> Outcome | None:
        """What is known without running the peer, if that shows that it cannot be right within `cap`."""
        edges, automorphisms = PATTERNS[cell.pattern]
        if cell.pattern in DISCONNECTED and not peer.enumerates:
            return Outcome(0, note="unsupported")
        known = self.runs.get((peer.name, cell.host, cell.pattern))
        if known and (known.seconds >= cap or known.note == "failed" or known.count not in (None, cell.count)):
            return known
        for host, size in list(self.sizes.items()):
            trial = self.runs.get((peer.name, host, EASIEST))
            easier = all(own <= other for own, other in zip(size, self.sizes[cell.host], strict=True))
            if peer.enumerates and easier and trial and trial.seconds >= self.cap:
                return Outcome(self.cap, note="skipped")
        if peer.enumerates and cell.count * automorphisms > MAPS_A_SECOND * cap:
            return Outcome(cap, note="skipped")
        for (name, host, pattern), run in list(self.runs.items()):
            if name != peer.name or run.seconds < cap:
                continue
            if run.note == "planning" and pattern == cell.pattern:
                return run
            # Counting by formula can make the pattern with more copies the quicker of two of one size.
            growth = vertex_count(edges) - vertex_count(PATTERNS[pattern][0])
            smaller = growth >= (0 if peer.enumerates else 1)
            if run.note == "timeout" and host == cell.host and smaller and counts.get(pattern, math.inf) <= cell.count:
                return Outcome(cap, note="skipped")
        return None


def race_peers(cell: Cell, host: Host, peers: list[Peer], cache: Cache, counts: dict[str, int], repeats: int) -> None:
    def earlier_time(peer: Peer) -> float:
        known = cache.runs.get((peer.name, cell.host, cell.pattern))
        return known.seconds if known and known.count == cell.count else math.inf

    for peer in sorted(peers, key=earlier_time):
        # A library gets the full cap on the easiest pattern, since failing that rules it out of all the others.
        on_trial = peer.enumerates and cell.pattern == EASIEST
        cap = cache.cap if on_trial else min(cache.cap, PEER_SLACK * (cell.best_peer() or math.inf))
        run = cache.foreseen(peer, cell, cap, counts)
        if run is None:
            trial = partial(peer.count, host, *PATTERNS[cell.pattern], cap)
            run = fastest(harness.repeat_if(trial, is_quick, 1 if peer.enumerates else repeats))
            cache.keep(peer, cell, run)
        cell.peers[peer.name] = run


def is_quick(run: Outcome) -> bool:
    return run.count is not None and run.seconds < QUICK


def fastest(runs: list[Outcome]) -> Outcome:
    return min(runs, key=lambda run: (run.count is None, run.seconds))


def race_engines(bench: Bench, host: Host, pattern: str) -> Cell:
    def measure(engine: str, cap: float) -> Outcome:
        trial = partial(peer_tools.surfsplit, bench, host, pattern, engine, cap)
        return fastest(harness.repeat_if(trial, is_quick, bench.repeats))

    auto = measure("auto", OUR_CAP)
    if auto.count is None:
        sys.exit(f"surfsplit did not count {pattern} in {host.name}: {auto.note}")
    ours = {"auto": auto} | {engine: measure(engine, ENGINE_SLACK * auto.seconds + 0.05) for engine in ("dp", "search")}
    if any(run.count not in (None, auto.count) for run in ours.values()):
        sys.exit(f"the engines disagree on {pattern} in {host.name}: {ours}")
    return Cell(host.name, pattern, auto.count, ours)


def race_host(bench: Bench, host: Host, patterns: list[str], peers: list[Peer], cache: Cache) -> list[Cell]:
    degrees = Counter(v for edge in host.edges for v in edge)
    cache.sizes[host.name] = len(degrees), max(degrees.values())
    for peer in peers:
        peer.pack(host)
    cells: list[Cell] = []
    for pattern in patterns:
        cells.append(race_engines(bench, host, pattern))
        race_peers(cells[-1], host, peers, cache, {cell.pattern: cell.count for cell in cells}, bench.repeats)
        print(cells[-1], file=sys.stderr)
    return cells


def run_text(run: Outcome, count: int) -> str:
    if run.count is not None:
        return harness.significant(run.seconds) if run.count == count else "wrong"
    over = ">" + harness.significant(run.seconds or 1)
    return {"timeout": over, "planning": over, "skipped": f"({over})", "unsupported": "-"}.get(run.note, run.note)


def table(cells: list[Cell], peers: list[str]) -> str:
    rows = [["host", "pattern", "copies", "auto", "dp", "search", *peers, "speedup"]]
    for cell in cells:
        runs = [*cell.ours.values(), *(cell.peers[peer] for peer in peers)]
        speedup = cell.speedup()
        copies = str(cell.count) if cell.count < 10**9 else f"{cell.count:.2e}"
        texts = [run_text(run, cell.count) for run in runs]
        rows.append([cell.host, cell.pattern, copies, *texts, f"{speedup:.1f}" if speedup else "-"])
    return "".join("\t".join(row) + "\n" for row in rows)


def summary(cells: list[Cell]) -> str:
    raced = [(cell, speedup) for cell in cells if (speedup := cell.speedup())]
    lags = [(cell, cell.ours["auto"].seconds / fastest(list(cell.ours.values())).seconds) for cell in cells]

    def listed(ratios: list[tuple[Cell, float]]) -> str:
        return ", ".join(f"{cell.host} {cell.pattern} ({ratio:.2f}×)" for cell, ratio in ratios) or "none"

    short = [(cell, speedup) for cell, speedup in raced if speedup < 3 and (cell.best_peer() or 0) > 0.2]
    lines = []
    if len(raced) > 1:
        *rest, best = sorted(raced, key=lambda pair: pair[1])
        mean, without_best = (statistics.geometric_mean(speedup for _, speedup in some) for some in (raced, rest))
        lines += [
            f"Geometric mean speed-up: **{mean:.1f}×**, over the {len(raced)} of {len(cells)} cells that a peer gets.",
            f"Without the best cell, {best[0].host} {best[0].pattern}: {without_best:.1f}×.",
        ]
    lines += [
        f"Slower than a peer: {listed([(cell, speedup) for cell, speedup in raced if speedup < 1])}.",
        f"Under 3× where the peer takes over 0.2 s: {listed(short)}.",
        f"`auto` over 1.3× the better engine: {listed([(cell, lag) for cell, lag in lags if lag > 1.3])}.",
    ]
    return "".join(f"- {line}\n" for line in lines)


def plot(cells: list[Cell], cap: float) -> str:
    """Our time against the fastest correct peer's, both from 1 ms to 100 s on logarithmic axes."""

    def at(peer: float, ours: float) -> tuple[float, float]:
        return round(70 + 90 * (math.log10(peer) + 3), 1), round(470 - 90 * (math.log10(ours) + 3), 1)

    def line(start: tuple[float, float], end: tuple[float, float], colour: str) -> str:
        return f'<path d="M{start[0]} {start[1]}L{end[0]} {end[1]}" stroke="{colour}"/>'

    def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'

    parts = ['<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 520" font-family="sans-serif" font-size="13">']
    parts.append('<rect width="700" height="520" fill="white"/>')
    for tick in (10.0**power for power in range(-3, 3)):
        x, y = at(tick, tick)
        parts += [line((x, 20), (x, 470), "#eee"), line((70, y), (520, y), "#eee")]
        parts += [text(x, 488, f"{tick:g}"), text(62, y + 4, f"{tick:g}", "end")]
    for ratio in (1, 10, 100, 1000):
        parts.append(line(at(0.001 * ratio, 0.001), at(100, 100 / ratio), "#999"))
        parts.append(text(524, at(100, 100 / ratio)[1] + 4, f"{ratio}×", "start"))
    parts.append(text(295, 510, "fastest correct peer, CPU seconds"))
    parts.append(f'<g transform="rotate(-90 16 245)">{text(16, 245, "surfsplit, CPU seconds")}</g>')
    colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#444444"]
    for row, host in enumerate(dict.fromkeys(cell.host for cell in cells)):
        colour = colours[row % len(colours)]
        parts += [
            f'<circle cx="585" cy="{36 + 20 * row}" r="4" fill="{colour}"/>',
            text(595, 40 + 20 * row, host, "start"),
        ]
        for cell in (cell for cell in cells if cell.host == host):
            best = cell.best_peer()
            x, y = at(best or cap, cell.ours["auto"].seconds)
            paint = f'fill="{colour if best else "none"}" stroke="{colour}"'
            parts.append(f'<circle cx="{x}" cy="{y}" r="4" {paint}><title>{host} {cell.pattern}</title></circle>')
    parts += ['<circle cx="585" cy="176" r="4" fill="none" stroke="#444"/>', text(595, 180, "no peer in time", "start")]
    return "\n".join([*parts, "</svg>\n"])


def main() -> None:
    parser = harness.parser(__doc__, repeats=3)
    parser.add_argument("--graphpi", type=Path, help="GraphPi's baseline_test")
    parser.add_argument("--peregrine", type=Path, help="the folder with Peregrine's count and convert_data")
    cases.add_flags(parser)
    parser.add_argument("--cap", type=float, default=30, help="the CPU seconds that a peer gets")
    parser.add_argument("--jobs", type=int, default=1, help="how many hosts to work on at once")
    parser.add_argument("--cache", type=Path, help="a file of peers' earlier runs, to read and add to")
    parser.add_argument("--write", action="store_true", help="update performance.md, peers.tsv and peers.svg in docs/")
    options = parser.parse_args()
    peers: list[Peer] = [GraphPi(options.graphpi)] if options.graphpi else []
    peers += [Peregrine(options.peregrine)] if options.peregrine else []
    peers += [Library(name) for name in ("igraph", "rustworkx") if importlib.util.find_spec(name)]
    cache = Cache(options.cache, options.cap)
    with harness.open_bench(options) as bench, ThreadPoolExecutor(options.jobs) as pool:
        hosts = cases.hosts(bench, options)

        def race_on(name: str) -> list[Cell]:
            return race_host(bench, Host.of(bench, name, hosts[name]()), options.patterns, peers, cache)

        cells = [cell for cells in pool.map(race_on, hosts) for cell in cells]
    rows = table(cells, [peer.name for peer in peers])
    print(summary(cells), rows, sep="\n", end="")
    if options.write:
        docs = harness.ROOT / "docs"
        page = docs / "performance.md"
        between = re.compile(r"(?<=<!-- peers.py -->\n).*?(?=<!-- /peers.py -->)", re.DOTALL)
        page.write_text(between.sub(lambda _: summary(cells), page.read_text()))
        (docs / "peers.tsv").write_text(rows)
        (docs / "peers.svg").write_text(plot(cells, options.cap))


if __name__ == "__main__":
    main()

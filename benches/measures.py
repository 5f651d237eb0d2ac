#!/usr/bin/env python3
"""Time the measures: their growth with the host, against igraph, and the distance index against plain search.

All times are CPU seconds on one thread. Ours cover the whole command on a packed map; igraph's only its call.
"""

import argparse
import json
import math
import random
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

# Each kind's SIZE for about this many vertices.
SIZES: dict[str, Callable[[int], int]] = {
    "delaunay": lambda n: n,
    "apollonian": lambda n: n,
    "hubs": lambda n: n,
    "octahedral": lambda n: round(math.sqrt(n / 4)),
    "geodesic": lambda n: round(math.sqrt(n / 10)),
    "honeycomb": lambda n: round(math.sqrt(n / 2)),
}
MEASURES = [
    "girth",
    "girth --nonfacial",
    "girth --separating",
    "connectivity --vertex",
    "connectivity --edge",
    "diameter",
    "cluster --size 8",
    "cluster --size 8 --connected",
    "distance --max 8 --pairs",
]
# Each measure's igraph method, hosts, and the size to start doubling from.
PEER = [
    ("girth", "girth", ["honeycomb"], 100_000),
    ("connectivity --vertex", "vertex_connectivity", ["delaunay", "geodesic"], 160),
    ("connectivity --edge", "edge_connectivity", ["delaunay", "geodesic"], 4_000),
    ("diameter", "diameter", ["delaunay", "geodesic"], 12_000),
]


class Bench:
    def __init__(self, binary: Path, folder: Path, repeats: int) -> None:
        self.binary, self.folder, self.repeats = binary, folder, repeats

    def run(self, *arguments: str | Path) -> tuple[float, str]:
        """The CPU time and the output of one command."""
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        command = [self.binary, *arguments, "--quiet", "--threads", "1"]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output

    def best(self, *arguments: str | Path) -> tuple[float, str]:
        return min(self.run(*arguments) for _ in range(self.repeats))

    def host(self, kind: str, vertices: int, suffix: str = "ssmap") -> Path:
        path = self.folder / f"{kind}-{vertices}.{suffix}"
        if not path.exists():
            self.run("generate", kind, str(SIZES[kind](vertices)), "-o", path)
        return path

    def pairs(self, host: Path, count: int) -> Path:
        """Uniform random pairs. A shorter file is a prefix of a longer one."""
        path = host.with_suffix(f".{count}.pairs")
        if not path.exists():
            vertices, draw = json.loads(self.run("info", host)[1])["vertices"], random.Random(1).randrange
            path.write_text("".join(f"{draw(vertices)} {draw(vertices)}\n" for _ in range(count)))
        return path


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def growth(bench: Bench, vertices: int) -> None:
    """Seconds at full size, and their ratio to a host a tenth as large."""
    kinds = ["delaunay", "apollonian", "octahedral", "geodesic"]
    header("Measure", *kinds)

    def seconds(measure: str, kind: str, size: int) -> float:
        host = bench.host(kind, size)
        pairs = [bench.pairs(host, size)] if measure.endswith("--pairs") else []
        return bench.best(*measure.split(), *pairs, host)[0]

    for measure in MEASURES:
        times = [(seconds(measure, kind, vertices // 10), seconds(measure, kind, vertices)) for kind in kinds]
        row(f"`{measure}`", *(f"{large:.3f} ({large / small:.1f}×)" for small, large in times))


def against_igraph(bench: Bench, vertices: int, patience: float, only: str) -> None:
    import igraph  # type: ignore[import-untyped,import-not-found,unused-ignore]

    def theirs(method: str, kind: str, size: int) -> tuple[float, int, int]:
        lines = bench.host(kind, size, "txt").read_text().splitlines()
        graph = igraph.Graph([tuple(map(int, line.split())) for line in lines if not line.startswith("#")])
        start = time.process_time()
        value = getattr(graph, method)()
        return time.process_time() - start, int(value), graph.vcount()

    def compare(measure: str, kind: str, size: int, peer: tuple[float, int, int]) -> None:
        (seconds, value, count), (ours, output) = peer, bench.best(*measure.split(), bench.host(kind, size))
        if int(output) != value:
            raise SystemExit(f"{measure} of {kind} {size}: igraph says {value}, surfsplit says {output}")
        row(f"`{measure}`", kind, f"{count:,}", f"{seconds:.3f}", f"{ours:.4f}", f"{seconds / ours:,.1f}×")

    header("Measure", "Host", "Vertices", "igraph", "surfsplit", "Ratio")
    if only in "girth":
        # Both programs stop at the first triangle, so igraph finishes at any size.
        compare("girth", "delaunay", vertices, theirs("girth", "delaunay", vertices))
    for measure, method, kinds, first_size in PEER:
        for kind in kinds if only in measure else []:
            size, peer = first_size, theirs(method, kind, first_size)
            # Twice the vertices cost igraph about five times as much, and eight times for vertex connectivity.
            while peer[0] * (8 if method == "vertex_connectivity" else 5) < patience:
                larger = theirs(method, kind, 2 * size)
                if larger[0] > patience:
                    break
                size, peer = 2 * size, larger
            compare(measure, kind, size, peer)


def queries(bench: Bench, vertices: int) -> None:
    """A million random pairs, with the time to build the index."""
    header("Host", "L", "Build alone", "Index", "Both-ended search", "Ratio")
    for kind, limit in [("apollonian", 8), ("hubs", 12)]:
        host = bench.host(kind, vertices)
        command: list[str | Path] = ["distance", host, "--max", str(limit), "--pairs"]
        build = bench.best(*command, bench.pairs(host, 0))[0]
        indexed, answers = bench.best(*command, bench.pairs(host, 1_000_000))
        plain, expected = bench.run(*command, bench.pairs(host, 1_000_000), "--no-index")
        if answers != expected:
            raise SystemExit(f"the index and the search disagree on {kind}")
        row(kind, limit, f"{build:.2f}", f"{indexed:.2f}", f"{plain:.1f}", f"{plain / indexed:.0f}×")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["growth", "igraph", "queries"])
    parser.add_argument("--binary", type=Path, default=Path(__file__).parent.parent / "target/release/surfsplit")
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3, help="the least of this many runs counts")
    parser.add_argument("--patience", type=float, default=60, help="seconds that igraph may take")
    parser.add_argument("--only", default="", help="compare only the measures whose names hold this text")
    parser.add_argument("--hosts", type=Path, help="a folder that keeps the generated hosts")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.binary.resolve(), options.hosts or Path(scratch), options.repeats)
        bench.folder.mkdir(parents=True, exist_ok=True)
        if options.part == "growth":
            growth(bench, options.vertices)
        elif options.part == "igraph":
            against_igraph(bench, options.vertices, options.patience, options.only)
        else:
            queries(bench, options.vertices)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Time the measures: their growth with the host, against igraph, and the distance index against plain search.

Each part prints a table of docs/measures.md. All times are CPU seconds on one thread. Ours cover the whole command on
a packed map; igraph's only its call.
"""

from dataclasses import dataclass
from importlib import import_module

import harness
from harness import Bench, header, row, significant, times

MEASURES = [
    "girth --nonfacial",
    "girth --separating",
    "connectivity --vertex",
    "connectivity --edge",
    "diameter",
    "cluster --size 8",
    "distance --max 8 --pairs",
]
# Each measure's igraph method, hosts, and the size to start doubling from.
PEER = [
    ("girth", "girth", ["honeycomb"], 100_000),
    ("connectivity --vertex", "vertex_connectivity", ["delaunay", "geodesic"], 160),
    ("connectivity --edge", "edge_connectivity", ["delaunay"], 4_000),
    ("diameter", "diameter", ["delaunay", "geodesic"], 12_000),
]


@dataclass(frozen=True)
class IgraphAnswer:
    value: int
    seconds: float
    vertices: int


def growth(bench: Bench, vertices: int) -> None:
    """Seconds at full size, and their ratio to a host a tenth as large."""
    kinds = ["delaunay", "apollonian", "octahedral", "geodesic"]
    header("Measure", *kinds)

    def seconds(measure: str, kind: str, size: int) -> float:
        host = bench.host(kind, size)
        pairs = [bench.pairs(host, size)] if measure.endswith("--pairs") else []
        return bench.best(*measure.split(), *pairs, host).cpu

    for measure in MEASURES:
        both = [(seconds(measure, kind, vertices // 10), seconds(measure, kind, vertices)) for kind in kinds]
        row(f"`{measure}`", *(f"{large:.2f} ({large / small:.1f}×)" for small, large in both))


def against_igraph(bench: Bench, vertices: int, patience: float, only: str) -> None:
    igraph = import_module("igraph")

    def theirs(method: str, kind: str, size: int) -> IgraphAnswer:
        graph = igraph.Graph([(int(u), int(v)) for u, v in harness.read_edges(bench.host(kind, size, "txt"))])
        value, seconds = harness.cpu_of(getattr(graph, method))
        return IgraphAnswer(int(value), seconds, graph.vcount())

    def compare(measure: str, kind: str, size: int, peer: IgraphAnswer) -> None:
        ours = bench.best(*measure.split(), bench.host(kind, size))
        if int(ours.output) != peer.value:
            raise SystemExit(f"{measure} of {kind} {size}: igraph says {peer.value}, surfsplit says {ours.output}")
        figures = [significant(peer.seconds, 3), significant(ours.cpu), times(peer.seconds / ours.cpu)]
        row(f"`{measure}`", kind, f"{peer.vertices:,}", *figures)

    header("Measure", "Host", "Vertices", "igraph", "surfsplit", "Ratio")
    if only in "girth":
        # Both programs stop at the first triangle, so igraph finishes at any size.
        compare("girth", "delaunay", vertices, theirs("girth", "delaunay", vertices))
    for measure, method, kinds, first_size in PEER:
        for kind in kinds if only in measure else []:
            size = min(first_size, vertices)
            peer = theirs(method, kind, size)
            # Twice the vertices cost igraph about five times as much, and eight times for vertex connectivity.
            while peer.seconds * (8 if method == "vertex_connectivity" else 5) < patience:
                larger = theirs(method, kind, 2 * size)
                if larger.seconds > patience:
                    break
                size *= 2
                peer = larger
            compare(measure, kind, size, peer)


def queries(bench: Bench, vertices: int, pairs: int) -> None:
    """Random pairs, with the time to build the index."""
    header("Host", "L", "Build alone", "Index", "Both-ended search", "Ratio")
    for kind, limit in [("apollonian", 8), ("hubs", 12)]:
        host = bench.host(kind, vertices)
        command: harness.Command = ["distance", host, "--max", str(limit), "--pairs"]
        build = bench.best(*command, bench.pairs(host, 0))
        indexed = bench.best(*command, bench.pairs(host, pairs))
        plain = bench.run(*command, bench.pairs(host, pairs), "--no-index")
        if indexed.output != plain.output:
            raise SystemExit(f"the index and the search disagree on {kind}")
        row(kind, limit, f"{build.cpu:.2f}", f"{indexed.cpu:.2f}", f"{plain.cpu:.1f}", times(plain.cpu / indexed.cpu))


def main() -> None:
    parser = harness.parser(__doc__, repeats=3)
    parser.add_argument("part", choices=["growth", "igraph", "queries"])
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--pairs", type=int, default=1_000_000, help="how many distances `queries` asks for")
    parser.add_argument("--patience", type=float, default=60, help="seconds that igraph may take")
    parser.add_argument("--only", default="", help="compare only the measures whose names hold this text")
    options = parser.parse_args()
    with harness.open_bench(options) as bench:
        if options.part == "growth":
            growth(bench, options.vertices)
        elif options.part == "igraph":
            against_igraph(bench, options.vertices, options.patience, options.only)
        else:
            queries(bench, options.vertices, options.pairs)


if __name__ == "__main__":
    main()

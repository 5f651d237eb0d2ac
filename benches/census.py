#!/usr/bin/env python3
"""Time the census against igraph's motifs_randesu and graphlet degrees against ORCA, and check that they agree.

Also times counts per vertex and per edge against the plain count, and prints the table of docs/analysis.md. All times
are CPU seconds on one thread. Ours and ORCA's cover the whole command, from text to text; igraph's only its call.
"""

import json
from importlib import import_module
from pathlib import Path

import harness
from harness import Bench, Edges, Run, header, row, times

CENSUS = "induced census, size 5"
DEGREES = "graphlet degrees, size 5"


def graph6_edges(text: str) -> Edges:
    bits = "".join(f"{ord(letter) - 63:06b}" for letter in text[1:])
    pairs = [(u, v) for v in range(ord(text[0]) - 63) for u in range(v)]
    return [pair for pair, bit in zip(pairs, bits, strict=False) if bit == "1"]


class Analyses:
    def __init__(self, bench: Bench, vertices: int) -> None:
        self.bench = bench
        self.vertices = vertices
        self.table = bench.folder / "table.tsv"

    def host(self, kind: str) -> Path:
        return self.bench.host(kind, self.vertices, "off")

    def edges(self, kind: str) -> Edges:
        ends = ((int(u), int(v)) for u, v in self.bench.edges(self.host(kind)))
        return sorted((min(edge), max(edge)) for edge in ends)

    def census(self, kind: str) -> Run:
        return self.bench.best("census", self.host(kind), "--size", "5", "--induced")

    def degrees(self, kind: str) -> Run:
        return self.bench.best("census", self.host(kind), "--size", "5", "--orbits", "-o", self.table)

    def against_igraph(self) -> None:
        igraph = import_module("igraph")
        ours = self.census("delaunay")
        graph = igraph.Graph(n=self.vertices, edges=self.edges("delaunay"))
        counts, theirs = harness.cpu_of(lambda: graph.motifs_randesu(size=5))
        for line in map(json.loads, ours.output.splitlines()):
            if counts[igraph.Graph(n=5, edges=graph6_edges(line["pattern"])).isoclass()] != int(line["count"]):
                raise SystemExit(f"igraph disagrees on {line}")
        row("delaunay", CENSUS, f"{ours.cpu:.2f}", f"igraph: {theirs:.2f}", f"{times(theirs / ours.cpu)} faster")

    def against_orca(self, orca: Path) -> None:
        ours = self.degrees("delaunay").cpu
        edges = self.edges("delaunay")
        source = self.bench.folder / "orca.in"
        result = self.bench.folder / "orca.out"
        source.write_text("".join(f"{u} {v}\n" for u, v in [(self.vertices, len(edges)), *edges]))
        theirs = harness.least_cpu(self.bench.runs([orca, "node", "5", source, result])).cpu
        lines = [line.partition("\t")[2].replace("\t", " ") for line in self.table.read_text().splitlines()[1:]]
        if lines != result.read_text().splitlines():
            raise SystemExit("ORCA disagrees")
        row("delaunay", DEGREES, f"{ours:.2f}", f"ORCA: {theirs:.2f}", f"{times(theirs / ours)} faster")

    def with_hubs(self) -> None:
        for kind in ("apollonian", "hubs"):
            row(kind, CENSUS, f"{self.census(kind).cpu:.2f}", "", "")
            row(kind, DEGREES, f"{self.degrees(kind).cpu:.2f}", "", "")

    def tallies(self) -> None:
        count: harness.Command = ["count", self.host("apollonian"), "-p", "C12"]
        plain = self.bench.best(*count)
        for per in ("vertex", "edge"):
            seconds = self.bench.best(*count, "--per", per, "-o", self.table).cpu
            if sum(int(line.split()[-1]) for line in self.table.read_text().splitlines()[1:]) != 12 * int(plain.output):
                raise SystemExit(f"the counts per {per} do not add up")
            beside = [f"the plain count: {plain.cpu:.2f}", f"{times(seconds / plain.cpu)} its time"]
            row("apollonian", f"C12 per {per}", f"{seconds:.2f}", *beside)


def main() -> None:
    parser = harness.parser(__doc__, repeats=3)
    parser.add_argument("--orca", type=harness.executable, help="ORCA's program; without it, that row is left out")
    parser.add_argument("--vertices", type=int, default=100_000)
    parser.add_argument("--only", nargs="+", choices=["igraph", "orca", "hubs", "tallies"])
    options = parser.parse_args()
    with harness.open_bench(options) as bench:
        analyses = Analyses(bench, options.vertices)
        parts = {
            "igraph": analyses.against_igraph,
            "orca": lambda: analyses.against_orca(options.orca) if options.orca else None,
            "hubs": analyses.with_hubs,
            "tallies": analyses.tallies,
        }
        header("Host", "Task", "surfsplit", "Beside it", "Ratio")
        for name in options.only or parts:
            parts[name]()


if __name__ == "__main__":
    main()

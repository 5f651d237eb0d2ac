#!/usr/bin/env python3
"""Time the census against igraph's motifs_randesu and graphlet degrees against ORCA, and check that they agree.

Also times counts per vertex and per edge against the plain count. All times are CPU seconds on one thread. Ours and
ORCA's cover the whole command, from a text file to a text file; igraph's only its call.
"""

import argparse
import json
import resource
import subprocess
import tempfile
import time
from pathlib import Path


def timed(*command: str | Path, repeats: int = 1) -> tuple[float, str]:
    """The least CPU time of a command, and its output."""
    runs = []
    for _ in range(repeats):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        runs.append((after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output))
    return min(runs)


def graph6_edges(text: str) -> list[tuple[int, int]]:
    bits = "".join(f"{ord(letter) - 63:06b}" for letter in text[1:])
    pairs = [(u, v) for v in range(ord(text[0]) - 63) for u in range(v)]
    return [pair for pair, bit in zip(pairs, bits, strict=False) if bit == "1"]


def mesh_edges(path: Path) -> list[tuple[int, int]]:
    """The sides of the faces of a generated OFF file."""
    lines = path.read_text().splitlines()
    faces = ([int(word) for word in line.split()[1:]] for line in lines[2 + int(lines[1].split()[0]) :])
    return sorted({(min(side), max(side)) for face in faces for side in zip(face, face[1:] + face[:1], strict=True)})


class Bench:
    def __init__(self, binary: Path, folder: Path, vertices: int, repeats: int) -> None:
        self.binary, self.folder, self.vertices, self.repeats = binary, folder, vertices, repeats
        self.table = folder / "table.tsv"

    def run(self, *arguments: str | Path) -> tuple[float, str]:
        return timed(self.binary, *arguments, "--quiet", "--threads", "1", repeats=self.repeats)

    def host(self, kind: str) -> Path:
        path = self.folder / f"{kind}.off"
        if not path.exists():
            timed(self.binary, "generate", kind, str(self.vertices), "-o", path)
        return path

    def census(self, kind: str) -> tuple[float, str]:
        return self.run("census", self.host(kind), "--size", "5", "--induced")

    def degrees(self, kind: str) -> float:
        return self.run("census", self.host(kind), "--size", "5", "--orbits", "-o", self.table)[0]

    def against_igraph(self) -> None:
        import igraph  # type: ignore[import-untyped, import-not-found, unused-ignore]

        ours, output = self.census("delaunay")
        graph = igraph.Graph(n=self.vertices, edges=mesh_edges(self.host("delaunay")))
        started = time.process_time()
        counts = graph.motifs_randesu(size=5)
        theirs = time.process_time() - started
        for line in map(json.loads, output.splitlines()):
            if counts[igraph.Graph(n=5, edges=graph6_edges(line["pattern"])).isoclass()] != int(line["count"]):
                raise SystemExit(f"igraph disagrees on {line}")
        print(f"delaunay census: {ours:.2f} s, igraph {theirs:.2f} s, {theirs / ours:.1f}x; they agree")

    def against_orca(self, orca: Path) -> None:
        ours, edges = self.degrees("delaunay"), mesh_edges(self.host("delaunay"))
        source, result = self.folder / "orca.in", self.folder / "orca.out"
        source.write_text("".join(f"{u} {v}\n" for u, v in [(self.vertices, len(edges)), *edges]))
        theirs, _ = timed(orca, "node", "5", source, result, repeats=self.repeats)
        rows = [row.partition("\t")[2].replace("\t", " ") for row in self.table.read_text().splitlines()[1:]]
        if rows != result.read_text().splitlines():
            raise SystemExit("ORCA disagrees")
        print(f"delaunay orbits: {ours:.2f} s, ORCA {theirs:.2f} s, {theirs / ours:.1f}x; they agree")

    def with_hubs(self) -> None:
        for kind in ("apollonian", "hubs"):
            print(f"{kind} census: {self.census(kind)[0]:.2f} s, orbits: {self.degrees(kind):.2f} s")

    def tallies(self) -> None:
        count: list[str | Path] = ["count", self.host("apollonian"), "-p", "C12"]
        plain, copies = self.run(*count)
        print(f"apollonian C12: {copies.strip()} copies, {plain:.2f} s")
        for per in ("vertex", "edge"):
            seconds, _ = self.run(*count, "--per", per, "-o", self.table)
            if sum(int(row.split()[-1]) for row in self.table.read_text().splitlines()[1:]) != 12 * int(copies):
                raise SystemExit(f"the counts per {per} do not add up")
            print(f"  per {per}: {seconds:.2f} s, {seconds / plain:.1f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("target/release/surfsplit"))
    parser.add_argument("--orca", type=Path, help="ORCA's executable; without it, that comparison is left out")
    parser.add_argument("--vertices", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=["igraph", "orca", "hubs", "tallies"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.binary.resolve(), Path(folder), options.vertices, options.repeats)
        parts = {
            "igraph": bench.against_igraph,
            "orca": lambda: bench.against_orca(options.orca.resolve()) if options.orca else None,
            "hubs": bench.with_hubs,
            "tallies": bench.tallies,
        }
        for name in options.only or parts:
            parts[name]()


if __name__ == "__main__":
    main()

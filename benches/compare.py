#!/usr/bin/env python3
"""Time two builds of surfsplit side by side: CPU seconds on one thread, the best of several alternating runs.

A cell is one command: the counts of peers.py, and some of every other kind. The exit code is 1 if the builds' answers
differ, if a command fails, or if a cell stays over the threshold when it is repeated.
"""

import argparse
import filecmp
import re
import shutil
import statistics
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from pathlib import Path

import cases
import harness
from harness import Bench, Run, header, row, significant

# A short cell is run until each build has had about this many CPU seconds, but no more often than this.
SHORT_SECONDS = 0.25
SHORT_REPEATS = 15


class Agreement(Enum):
    """What two answers must share, if not their bytes."""

    BYTES = auto()
    # A listing may change its order, and which of a copy's maps it gives.
    VERTEX_SETS = auto()
    # A search or a seed may give other copies, but as many. The pattern must be numbered as in `cases.PATTERNS`.
    COPIES = auto()
    # The standard library cannot read Parquet.
    NOTHING = auto()


@dataclass
class Cell:
    """A command in which `{name}` stands for an input. The answer is its `-o` file, or else its standard output."""

    command: str
    agreement: Agreement = Agreement.BYTES
    old: list[float] = field(default_factory=list)
    new: list[float] = field(default_factory=list)
    agreed: bool = True
    note: str = ""

    def name(self) -> str:
        return re.sub("[{}]", "", self.command)

    def ratio(self) -> float:
        return min(self.new) / min(self.old)


def other_cells() -> list[Cell]:
    """Each takes about a second or less."""
    exact = [
        "count {mesh} -p C4 --engine dp",
        "count {mesh-small} -p house --engine dp",
        "count {mesh-small} -p C8 --engine dp",
        "count {mesh-small} -p C6 --induced --engine dp",
        "count {mesh-small} -p 2C3 --engine dp",
        "count {klein} -p grid2x3 --engine dp",
        "count {stacked} -p C12 --engine dp",
        "count {mesh-large} -p C6",
        "count {mesh} -p C6 -p house -p P5 --induced",
        "count {mesh} -p C6 --embedded",
        "count {hubs} -p C6",
        "count {mesh} -p C6 --per vertex -o out.tsv",
        "count {mesh} -p C6 --per edge -o out.tsv",
        "count {mesh} -p house --per vertex --orbits -o out.tsv",
        "count {mesh-small} -p 2C3 --per vertex -o out.tsv",
        "count {stacked} -p C6 --per vertex -o out.tsv",
        "count {stacked} -p C6 --per edge -o out.tsv",
        "census {mesh} --size 5 --induced",
        "census {stacked} --size 5",
        "census {hubs} --size 5 --induced",
        "census {mesh} --size 4 --orbits -o out.tsv",
        "girth {honeycomb}",
        "girth {mesh-large} --nonfacial",
        "girth {geodesic} --separating",
        "connectivity {mesh-large} --vertex",
        "connectivity {mesh-large} --edge",
        "diameter {geodesic}",
        "cluster {mesh} --size 8",
        "cluster {mesh} --size 8 --connected",
        "distance {stacked} --max 8 --pairs {pairs}",
        "family K8 --class planar",
        "family king3x100 --class planar",
        "family grid12x12 --subdivisions-of C3",
        "pack {mesh.off} -o out.ssmap",
        "pack {mesh.txt} -o out.ssmap",
        "pack {mesh.graphml} -o out.ssmap",
        "convert {mesh.off} -o out.ply",
        "convert {mesh} -o out.graphml",
        "count {collection} -p C6",
        "count {collection} -p 2C3",
    ]
    listings = [
        "list {mesh} -p C6 -o out.tsv",
        "list {mesh-small} -p C6 --engine dp -o out.tsv",
        "list {stacked} -p K4 -o out.jsonl",
        "list {mesh-tiny} -p 2C3 -o out.tsv",
        *(["list {mesh} -p C6 -o out.tsv.zst"] if shutil.which("zstd") else []),
    ]
    choices = [
        "sample {mesh} -p C6 -n 10000 --seed 1",
        "sample {stacked} -p C6 -n 10000 --seed 1",
        "sample {mesh-small} -p 3K2 -n 1000 --seed 1",
        "find {mesh-large} -p grid3x3",
        "find {stacked} -p C8 --engine dp",
        "find {mesh} -p 2C3",
        # A mesh has no K5, so this reads all of it.
        "find {mesh-large} -p K5",
    ]
    return [
        *(Cell(command) for command in exact),
        *(Cell(command, Agreement.VERTEX_SETS) for command in listings),
        Cell("list {mesh} -p C6 -o out.parquet", Agreement.NOTHING),
        *(Cell(command, Agreement.COPIES) for command in choices),
    ]


def other_inputs(bench: Bench, scale: float) -> dict[str, Callable[[], Path]]:
    def host(kind: str, vertices: int, suffix: str = "ssmap") -> Callable[[], Path]:
        return partial(bench.host, kind, max(round(vertices * scale), 100), suffix)

    stacked = host("apollonian", 100_000)
    return {
        "mesh-tiny": host("delaunay", 500),
        "mesh-small": host("delaunay", 10_000),
        "mesh": host("delaunay", 100_000),
        "mesh-large": host("delaunay", 1_000_000),
        "mesh.off": host("delaunay", 300_000, "off"),
        "mesh.txt": host("delaunay", 300_000, "txt"),
        "mesh.graphml": host("delaunay", 100_000, "graphml"),
        "stacked": stacked,
        "hubs": host("hubs", 100_000),
        "klein": host("klein", 40_000),
        "honeycomb": host("honeycomb", 1_000_000),
        "geodesic": host("geodesic", 300_000),
        "pairs": lambda: bench.pairs(stacked(), round(300_000 * scale)),
        "collection": partial(bench.collection, round(50_000 * scale)),
    }


def vertex_sets(listing: Path) -> Counter[int]:
    """How often each set of ids occurs as a row, by hash. The ids must be numbers."""
    text = harness.run(["zstd", "-dc", listing]).output if listing.suffix == ".zst" else listing.read_text()
    # A quoted number before a colon is a key of JSON.
    return Counter(hash(frozenset(re.findall(r'\b\d+\b(?!":)', line))) for line in text.splitlines())


def are_copies(rows: list[str], pattern: str, host_edges: list[tuple[str, str]]) -> bool:
    if pattern not in cases.PATTERNS:
        return False
    edges = cases.PATTERNS[pattern][0]
    adjacent = set(map(frozenset, host_edges))
    return all(
        len(set(ids)) == len(ids) == harness.vertex_count(edges) and all({ids[u], ids[v]} in adjacent for u, v in edges)
        for ids in map(str.split, rows)
    )


@dataclass(frozen=True)
class Builds:
    """The two builds. Each writes its answers into its own folder."""

    old: Bench
    new: Bench
    inputs: dict[str, Callable[[], Path]]

    def arguments(self, cell: Cell, bench: Bench) -> list[str | Path]:
        def resolved(word: str) -> str | Path:
            if word.startswith("{"):
                return self.inputs[word[1:-1]]()
            return bench.folder / word if word.startswith("out.") else word

        return [resolved(word) for word in re.findall(r"\{.*?\}|\S+", cell.command)]

    def time(self, cell: Cell, repeats: int) -> tuple[Run, Run]:
        """Adds that many runs of each build to the cell, and returns the last two."""
        commands = [bench.command(*self.arguments(cell, bench)) for bench in (self.old, self.new)]
        old, new = harness.in_turn([partial(harness.run, command, check=False) for command in commands], repeats)
        # `find` exits with 1 where there is no copy.
        allowed = (0, 1) if cell.command.startswith("find") else (0,)
        for build, runs in (("old", old), ("new", new)):
            if failed := next((run for run in runs if run.code not in allowed), None):
                cell.agreed = False
                cell.note = f"the {build} build ended with code {failed.code}: {' '.join(failed.errors.split())}"
        cell.old += [run.cpu for run in old]
        cell.new += [run.cpu for run in new]
        return old[-1], new[-1]

    def check(self, cell: Cell, old: Run, new: Run) -> None:
        last = cell.command.split()[-1]
        files = [bench.folder / last for bench in (self.old, self.new)] if last.startswith("out.") else []
        same_files = not files or filecmp.cmp(files[0], files[1], shallow=False)
        if same_files and (old.code, old.output) == (new.code, new.output):
            return
        match cell.agreement:
            case Agreement.BYTES:
                cell.agreed = False
            case Agreement.VERTEX_SETS:
                cell.agreed = vertex_sets(files[0]) == vertex_sets(files[1])
                cell.note = "the same copies in another order"
            case Agreement.COPIES:
                _, host, _, pattern, *_ = self.arguments(cell, self.old)
                rows = new.output.splitlines()
                as_many = old.code == new.code and len(rows) == len(old.output.splitlines())
                cell.agreed = as_many and are_copies(rows[1:], str(pattern), self.old.edges(Path(host)))
                cell.note = "other copies"
            case Agreement.NOTHING:
                cell.note = "other bytes, which were not read"
        if not cell.agreed:
            cell.note = "the answers differ"

    def measure(self, cell: Cell, repeats: int, threshold: float, retries: int) -> None:
        first = self.time(cell, 1)
        if cell.agreed:
            self.check(cell, *first)
        if not cell.agreed:
            return
        repeats = max(repeats, min(SHORT_REPEATS, int(SHORT_SECONDS / max(cell.old[0], 1e-3))))
        if repeats > 1:
            self.time(cell, repeats - 1)
        # Noise only adds time, so further runs bring both least times nearer the truth.
        for _ in range(retries):
            if cell.ratio() > threshold:
                self.time(cell, repeats)


def show(cell: Cell) -> None:
    seconds = [significant(min(runs), 3) for runs in (cell.old, cell.new)]
    row(f"`{cell.name()}`", *seconds, f"{cell.ratio():.2f}" if cell.agreed else "", len(cell.old), cell.note)


def summarise(cells: list[Cell], threshold: float) -> bool:
    """Whether all is well."""
    agreed = [cell for cell in cells if cell.agreed]
    losses = sorted((cell for cell in agreed if cell.ratio() > threshold), key=Cell.ratio, reverse=True)
    print()
    if agreed:
        mean = statistics.geometric_mean(cell.ratio() for cell in agreed)
        print(f"Geometric mean of new over old: {mean:.3f}, in {len(agreed)} cells.")
    print(f"Over {threshold:.2f}: {len(losses) or 'none'}.")
    for cell in losses:
        print(f"- {cell.ratio():.2f} `{cell.name()}`")
    print(f"Failed or with different answers: {len(cells) - len(agreed) or 'none'}.")
    for cell in cells:
        if not cell.agreed:
            print(f"- `{cell.name()}`: {cell.note}")
    return len(agreed) == len(cells) and not losses


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=harness.executable, metavar="OLD_BINARY", help="it also makes the hosts")
    parser.add_argument("new", type=harness.executable, metavar="NEW_BINARY")
    cases.add_flags(parser)
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="TEXT", help="the cells whose names hold any of these"
    )
    parser.add_argument("--skip", nargs="+", default=[], metavar="TEXT", help="but not those that hold any of these")
    parser.add_argument("--list", action="store_true", help="print the chosen cells' names, and run nothing")
    parser.add_argument("--repeats", type=harness.positive, default=3, help="runs of each build; more in a short cell")
    parser.add_argument("--threshold", type=float, default=1.10, help="the ratio over which a cell is a loss")
    parser.add_argument("--retries", type=int, default=3, help="how often the runs of such a cell are repeated")
    parser.add_argument("--hosts", type=Path, help="a folder that keeps the hosts between runs")
    options = parser.parse_args()
    options.binary = options.old
    with harness.open_bench(options) as bench, tempfile.TemporaryDirectory() as scratch:
        hosts = cases.hosts(bench, options)
        others = other_inputs(bench, options.scale)
        if taken := hosts.keys() & others.keys():
            parser.error(f"the name {min(taken)} is that of a generated host; rename the file")
        counts = [Cell(f"count {{{host}}} -p {pattern}") for host in hosts for pattern in options.patterns]
        cells = [
            cell
            for cell in counts + other_cells()
            if any(text in cell.name() for text in options.only)
            and not any(text in cell.name() for text in options.skip)
        ]
        if not cells:
            parser.error("no cell is chosen; --list shows their names")
        if options.list:
            print("\n".join(cell.name() for cell in cells))
            return
        builds = Builds(
            Bench(options.old, Path(scratch, "old")), Bench(options.new, Path(scratch, "new")), hosts | others
        )
        builds.old.folder.mkdir()
        builds.new.folder.mkdir()
        header("Cell", "Old", "New", "Ratio", "Runs", "Note")
        for cell in cells:
            builds.measure(cell, options.repeats, options.threshold, options.retries)
            show(cell)
    raise SystemExit(0 if summarise(cells, options.threshold) else 1)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Pack, verify, count and tally hosts that exceed a cap on anonymous memory. Needs NumPy and util-linux's `prlimit`.

Gives the figures of docs/performance.md. Each part checks the free disk and its answers, and deletes its files.
"""

import hashlib
import json
import math
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

import harness
from harness import MEBIBYTE, Bench, Run, header, row

GIBIBYTE = 1 << 30
UNCAPPED = 16 * GIBIBYTE


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise SystemExit(fault)


class Part:
    """Runs commands in one folder, and prints a row for each step."""

    def __init__(self, bench: Bench, scale: float) -> None:
        self.bench = bench
        self.scale = scale
        self.host = ""

    def start(self, kind: str, vertices: int, disk_bytes_per_vertex: int) -> None:
        self.host = f"{kind}, {vertices:,}"
        needed = vertices * disk_bytes_per_vertex
        require(shutil.disk_usage(self.bench.folder).free > needed, f"{kind} needs {needed >> 30} GiB of disk space")

    def path(self, name: str) -> Path:
        return self.bench.folder / name

    def capped(self, cap: int, *arguments: str | Path) -> Run:
        command = self.bench.command(*arguments, "--scratch", self.bench.folder, threads=0)
        return harness.run(["prlimit", f"--data={cap}", *command], watch_memory=True)

    def report(self, step: str, cap: int, runs: list[Run]) -> None:
        times = (f"{sum(one.wall for one in runs):.1f}", f"{sum(one.cpu for one in runs):.1f}")
        peak = max(one.anonymous_bytes for one in runs) >> 20
        row(self.host, step, f"{cap >> 20:,}", f"{peak:,}", *times)
        self.host = ""

    def step(self, step: str, cap: int, *arguments: str | Path) -> Run:
        done = self.capped(cap, *arguments)
        self.report(step, cap, [done])
        return done

    def sharded(self, step: str, cap: int, tasks: str, shards: int) -> Path:
        """Runs the tasks on host.ssmap as so many shards, one after another, and merges them. Returns their folder."""
        config = self.path("pipeline.toml")
        config.write_text(f'[input]\nhosts = "host.ssmap"\n{tasks}\n[output]\ndir = "out{shards}"\n')
        runs = [self.capped(cap, "run", config, "--shard", f"{shard}/{shards}") for shard in range(shards)]
        self.report(step, cap, [*runs, self.capped(cap, "merge", config)])
        return self.path(f"out{shards}")

    def shuffled_edge_list(self, vertices: int) -> Path:
        """A Delaunay mesh's edges, with the ids and the rows in random order."""
        mesh = self.path("mesh.ply")
        self.bench.run("generate", "delaunay", str(vertices), "-o", mesh)
        with mesh.open("rb") as file:
            start = file.read(1000).partition(b"end_header\n")[0]
        offset = len(start) + len(b"end_header\n") + 24 * vertices
        triangles = np.fromfile(mesh, dtype=[("length", "u1"), ("corners", "<u4", 3)], offset=offset)["corners"]
        sides = np.stack([triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()], axis=1)
        sides.sort(axis=1)
        packed = np.sort(sides.view("<u8").ravel())
        packed = packed[np.concatenate([[True], packed[1:] != packed[:-1]])]
        generator = np.random.default_rng(1)
        generator.shuffle(packed)
        ends = generator.permutation(vertices).astype("<u4")[packed.view("<u4")]
        with mesh.open("wb") as file:
            file.write(f"ply\nformat binary_little_endian 1.0\nelement vertex {vertices}\nproperty uchar x\n".encode())
            file.write(f"element edge {len(packed)}\nproperty int vertex1\nproperty int vertex2\nend_header\n".encode())
            file.write(bytes(vertices))
            ends.tofile(file)
        self.bench.run("convert", mesh, "-o", self.path("edges.txt"))
        return self.path("edges.txt")

    def edges(self) -> None:
        vertices = round(20_000_000 * self.scale)
        self.start("Delaunay edge list", vertices, 300)
        text = self.shuffled_edge_list(vertices)
        counts = set()
        for step, cap in [("pack in memory", UNCAPPED), ("pack through scratch", 384 * MEBIBYTE)]:
            self.step(step, cap, "pack", text, "-o", self.path("host.ssmap"))
            counts.add(self.capped(cap, "count", self.path("host.ssmap"), "-p", "C3", "-p", "C4", "-p", "C5").output)
        require(len(counts) == 1, f"the two maps have different counts: {counts}")

    def mesh(self) -> None:
        side = round(10_000 * math.sqrt(self.scale))
        self.start("tritorus as PLY", side * side, 220)
        cap = 2 * GIBIBYTE
        text, packed = self.path("mesh.ply"), self.path("host.ssmap")
        self.step("generate", cap, "generate", "tritorus", str(side), "-o", text)
        info = json.loads(self.step("pack", cap, "pack", text, "-o", packed, "--json").output)
        require((info["edges"], info["euler_genus"]) == (3 * side * side, 2), f"the mesh is wrong: {info}")
        count = self.step("count C3", cap, "count", packed, "-p", "C3").output
        require(int(count) == 2 * side * side, f"the mesh has {count} triangles")

    def lattice(self) -> None:
        # At full scale there are more than 2^32 darts.
        side = round(33_000 * math.sqrt(self.scale))
        self.start("torus", side * side, 32)
        packed = self.path("host.ssmap")
        self.step("generate and pack", UNCAPPED, "generate", "torus", str(side), "-o", packed)
        size = f"{packed.stat().st_size / GIBIBYTE:.1f} GiB"
        self.step(f"verify its {size}", 4 * GIBIBYTE, "verify", packed)
        whole = self.step("count C8", 2 * GIBIBYTE, "count", packed, "-p", "C8").output
        merged = self.sharded("the same, as 8 shards", 2 * GIBIBYTE, '[[pattern]]\nspec = "C8"', 8)
        counts = [int(whole), int((merged / "counts.tsv").read_text().split()[-1])]
        require(counts == [7 * side * side] * 2, f"the torus has {counts} cycles of length 8")

    def tables(self) -> None:
        vertices = round(10_000_000 * self.scale)
        self.start("Delaunay mesh", vertices, 900)
        self.bench.run("generate", "delaunay", str(vertices), "-o", self.path("host.ssmap"))
        tasks = {
            "C4 per edge": '[[pattern]]\nspec = "C4"\nper = "edge"',
            "graphlet degrees of size 4": "[[census]]\nsize = 4\norbits = true",
        }
        for name, task in tasks.items():
            digests = set()
            for shards in (1, 3, 7):
                step = name if shards == 1 else f"the same, as {shards} shards"
                folder = self.sharded(step, 256 * MEBIBYTE, task, shards)
                (table,) = folder.glob("host*/*.zst")
                with table.open("rb") as file:
                    digests.add(hashlib.file_digest(file, "sha256").digest())
                shutil.rmtree(folder)
            require(len(digests) == 1, f"{name} depends on the number of shards")


PARTS: dict[str, Callable[[Part], None]] = {
    part.__name__: part for part in (Part.edges, Part.mesh, Part.lattice, Part.tables)
}


def main() -> None:
    parser = harness.parser(__doc__, repeats=1)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--scale", type=float, default=1, help="multiplies the hosts' vertices")
    options = parser.parse_args()
    header("Host and vertices", "Step", "Cap, MiB", "Anonymous memory, MiB", "Wall, s", "CPU, s")
    for name in options.parts:
        with tempfile.TemporaryDirectory(dir=options.hosts) as folder:
            PARTS[name](Part(Bench(options.binary, Path(folder)), options.scale))


if __name__ == "__main__":
    main()

"""Time `list` into each table format, beside the zstd command on the same rows, and `count` on a collection."""

import argparse
import os
import random
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    cpu_seconds: float
    peak_bytes: int

    def cells(self, items: int) -> str:
        return f"{items / self.seconds / 1e6:.2f} | {self.cpu_seconds / items * 1e9:.0f} | {self.peak_bytes >> 20}"


def best(repeats: int, *command: str | Path) -> Run:
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != 0:
            raise SystemExit(f"{command[0]} failed with exit code {child.returncode}")
        runs.append(Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024))
    return min(runs)


def listings(binary: Path, kind: str, vertices: int, repeats: int, folder: Path) -> None:
    host = folder / "host.ssmap"
    subprocess.run([binary, "generate", kind, str(vertices), "-o", host], check=True)
    rows = int(subprocess.check_output([binary, "count", host, "-p", "C6"]))
    print(f"\nC6 in {kind} {vertices}: {rows} rows\n")
    print("| Output | Million rows/s | CPU ns/row | Peak MiB | Bytes/row |\n|---|---|---|---|---|")
    for name, level in [("tsv.zst", 3), ("tsv.zst", 1), ("parquet", 1), ("tsv", 3)]:
        path = folder / f"rows.{name}"
        run = best(repeats, binary, "list", host, "-p", "C6", "--threads", "2", "--zstd-level", str(level), "-o", path)
        label = name if name == "tsv" else f"{name}, level {level}"
        print(f"| {label} | {run.cells(rows)} | {path.stat().st_size / rows:.1f} |", flush=True)
    for level in (3, 1) if shutil.which("zstd") else ():
        run = best(repeats, "zstd", f"-{level}", "-T2", "-c", folder / "rows.tsv")
        print(f"| `zstd -{level} -T2` alone, on the finished TSV | {run.cells(rows)} | |")


def write_graphs(path: Path, graphs: int) -> None:
    """Random graphs with 12 vertices and 30 edges, the size of a triangulation, in graph6."""
    chooser = random.Random(1)
    lines = []
    for _ in range(min(graphs, 20_000)):
        bits = sum(1 << pair for pair in chooser.sample(range(66), 30))
        lines.append(bytes([63 + 12, *(63 + (bits >> shift & 63) for shift in range(0, 66, 6))]) + b"\n")
    path.write_bytes(b"".join(lines[graph % len(lines)] for graph in range(graphs)))


def collection(binary: Path, graphs: int, repeats: int, folder: Path) -> None:
    path = folder / "graphs.g6"
    write_graphs(path, graphs)
    print(f"\n{graphs} graphs of 12 vertices and 30 edges\n")
    print("| Pattern | Threads | Million graphs/s | CPU ns/graph | Peak MiB |\n|---|---|---|---|---|")
    for pattern, threads in [("C6", 1), ("C6", 2), ("C4", 2), ("2C3", 2)]:
        run = best(repeats, binary, "count", path, "-p", pattern, "--threads", str(threads))
        print(f"| {pattern} | {threads} | {run.cells(graphs)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path(__file__).parent.parent / "target/release/surfsplit")
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--graphs", type=int, default=200_000)
    parser.add_argument("--repeats", type=int, default=2)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        listings(options.binary, "delaunay", options.vertices, options.repeats, Path(folder))
        collection(options.binary, options.graphs, options.repeats, Path(folder))


if __name__ == "__main__":
    main()

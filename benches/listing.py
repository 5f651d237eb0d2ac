#!/usr/bin/env python3
"""Time `list` into each table format, beside the zstd command on the same rows, and `count` on a collection.

Prints the tables of docs/commands.md, from wall times.
"""

import shutil

import harness
from harness import Bench, Run, header, least_wall, row, significant


def listings(bench: Bench, vertices: int) -> None:
    host = bench.host("delaunay", vertices)
    rows = int(bench.run("count", host, "-p", "C6").output)

    def rates(run: Run) -> list[str]:
        return [f"{rows / run.wall / 1e6:.1f}", f"{run.cpu / rows * 1e9:.0f}"]

    header("Output", "Million rows/s", "CPU ns/row", "Bytes/row", "Peak MiB")
    for suffix, level in [(".tsv", 1), (".tsv.zst", 1), (".tsv.zst", 3), (".parquet", 1)]:
        path = bench.folder / f"rows{suffix}"
        command = bench.command("list", host, "-p", "C6", "--zstd-level", str(level), "-o", path, threads=2)
        run = least_wall(bench.runs(command))
        label = f"`{suffix}`, level {level}" if suffix.endswith(".zst") else f"`{suffix}`"
        row(label, *rates(run), f"{path.stat().st_size / rows:.1f}", run.peak_bytes >> 20)
    for level in (1, 3) if shutil.which("zstd") else ():
        run = least_wall(bench.runs(["zstd", f"-{level}", "-T2", "-c", bench.folder / "rows.tsv"], keep_output=False))
        row(f"`zstd -{level} -T2` alone, on the finished TSV", *rates(run), "", "")


def collection(bench: Bench, graphs: int) -> None:
    header("Pattern", "Threads", "Graphs/s")
    for pattern, threads in [("C6", 1), ("C6", 2), ("C4", 2), ("2C3", 2)]:
        command = bench.command("count", bench.collection(graphs), "-p", pattern, threads=threads)
        row(pattern, threads, significant(graphs / least_wall(bench.runs(command, keep_output=False)).wall))


def main() -> None:
    parser = harness.parser(__doc__, repeats=2)
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--graphs", type=int, default=200_000)
    options = parser.parse_args()
    with harness.open_bench(options) as bench:
        listings(bench, options.vertices)
        collection(bench, options.graphs)


if __name__ == "__main__":
    main()

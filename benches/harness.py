"""What all the benchmarks share: timing a command, making hosts, printing tables and the common flags. Needs Linux."""

import argparse
import json
import math
import os
import random
import select
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parent.parent
Command = Sequence[str | Path]
Edges = list[tuple[int, int]]
T = TypeVar("T")

# Holds the peers to one thread, as `--threads 1` holds surfsplit.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "RAYON_NUM_THREADS": "1"}
POLL_SECONDS = 0.005
# For the kinds whose SIZE is a length, the vertices are about this many times its square.
VERTICES_PER_SQUARE = {"torus": 1, "tritorus": 1, "klein": 1, "honeycomb": 2, "octahedral": 4, "geodesic": 10}
# Held while a host is made, so that no job reads half of one.
MAKING = threading.RLock()
MEBIBYTE = 1 << 20


@dataclass(frozen=True)
class Run:
    """One finished process. Times are in seconds."""

    wall: float
    cpu: float
    # Resident memory, with mapped files. Linux reports no less than that of the script which started the process.
    peak_bytes: int
    # The greatest resident memory seen that no file backs; 0 unless it was watched.
    anonymous_bytes: int
    code: int
    output: str
    errors: str

    def stopped(self) -> bool:
        return self.code == -signal.SIGKILL


def cpu_so_far(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def anonymous_bytes(pid: int) -> int:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next((int(line.split()[1]) * 1024 for line in lines if line.startswith("RssAnon")), 0)


def watch(pid: int, cap: float, watch_memory: bool) -> int:
    """Waits for a child without reaping it, and kills it past `cap` CPU seconds. Returns its peak anonymous memory."""
    peak = 0
    pause = POLL_SECONDS
    # A timer set between fork and exec would charge the child for a copy of this process, so the cap is polled.
    with open(os.pidfd_open(pid)) as ended:
        while not select.select([ended], [], [], pause)[0]:
            left = cap - cpu_so_far(pid)
            if left < 0:
                os.kill(pid, signal.SIGKILL)
            if watch_memory:
                peak = max(peak, anonymous_bytes(pid))
            else:
                # Polling takes CPU time from what is measured, and no child can use more than all cores.
                pause = max(POLL_SECONDS, left / (os.cpu_count() or 1))
    return peak


def run(
    command: Command,
    *,
    check: bool = True,
    cap: float = math.inf,
    watch_memory: bool = False,
    keep_output: bool = True,
    variables: Mapping[str, str] | None = None,
) -> Run:
    """Runs a command, for at most `cap` CPU seconds. With `check`, its failure ends the benchmark."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        environment = {**os.environ, **(variables or {})}
        start = time.perf_counter()
        child = subprocess.Popen(
            command, stdout=output if keep_output else subprocess.DEVNULL, stderr=errors, env=environment
        )
        anonymous = watch(child.pid, cap, watch_memory) if watch_memory or cap < math.inf else 0
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        cpu = usage.ru_utime + usage.ru_stime
        done = Run(wall, cpu, usage.ru_maxrss * 1024, anonymous, child.returncode, output.read(), errors.read())
    if check and done.code != 0:
        raise SystemExit(f"`{' '.join(map(str, command))}` ended with code {done.code}: {done.errors.strip()}")
    return done


def cpu_of(call: Callable[[], T]) -> tuple[T, float]:
    """The result and the CPU seconds of a call in this process."""
    start = time.process_time()
    result = call()
    return result, time.process_time() - start


def in_turn(trials: Sequence[Callable[[], T]], repeats: int) -> list[list[T]]:
    """Each trial's results. The trials take turns, so that a slow spell of the machine hits them alike."""
    rounds = [[trial() for trial in trials] for _ in range(repeats)]
    return [list(results) for results in zip(*rounds, strict=True)]


def repeat_if(trial: Callable[[], T], quick: Callable[[T], bool], repeats: int) -> list[T]:
    """One result, or `repeats` if the first is quick: short runs are the noisy ones, and the cheap ones."""
    first = trial()
    return [first, *(trial() for _ in range(repeats - 1 if quick(first) else 0))]


def least_cpu(runs: Iterable[Run]) -> Run:
    return min(runs, key=lambda one: one.cpu)


def best_finished(runs: Iterable[Run]) -> Run:
    """The run with the least CPU time among those that ended well, or else among all."""
    return min(runs, key=lambda one: (one.code != 0, one.cpu))


def least_wall(runs: Iterable[Run]) -> Run:
    return min(runs, key=lambda one: one.wall)


@dataclass(frozen=True)
class Bench:
    """A build of surfsplit, and a folder in which each input is made once."""

    binary: Path
    folder: Path
    repeats: int = 1

    def command(self, *arguments: str | Path, threads: int = 1) -> Command:
        """With 0 threads, the command uses all cores."""
        return [self.binary, *arguments, "--quiet", "--threads", str(threads)]

    def run(self, *arguments: str | Path, threads: int = 1) -> Run:
        return run(self.command(*arguments, threads=threads))

    def attempt(self, *arguments: str | Path, cap: float, keep_output: bool = True, watch_memory: bool = False) -> Run:
        """A run on one thread that may fail, or be stopped at `cap` CPU seconds."""
        return run(self.command(*arguments), check=False, cap=cap, keep_output=keep_output, watch_memory=watch_memory)

    def runs(self, command: Command, keep_output: bool = True) -> list[Run]:
        return in_turn([partial(run, command, keep_output=keep_output)], self.repeats)[0]

    def best(self, *arguments: str | Path) -> Run:
        """The run with the least CPU time, on one thread."""
        return least_cpu(self.runs(self.command(*arguments)))

    def generate(self, kind: str, vertices: int, suffix: str = "ssmap") -> tuple[Path, Run]:
        """Makes a host of about that many vertices, even if the folder has it."""
        path = self.host_path(kind, vertices, suffix)
        size = round(math.sqrt(vertices / VERTICES_PER_SQUARE[kind])) if kind in VERTICES_PER_SQUARE else vertices
        return path, self.run("generate", kind, str(size), "-o", path, threads=0)

    def host_path(self, kind: str, vertices: int, suffix: str) -> Path:
        return self.folder / f"{kind}-{vertices}.{suffix}"

    def host(self, kind: str, vertices: int, suffix: str = "ssmap") -> Path:
        path = self.host_path(kind, vertices, suffix)
        with MAKING:
            return path if path.exists() else self.generate(kind, vertices, suffix)[0]

    def packed(self, source: Path) -> Path:
        path = self.folder / f"{source.name}.ssmap"
        with MAKING:
            if not path.exists():
                self.run("pack", source, "-o", path, threads=0)
        return path

    def edges(self, host: Path) -> list[tuple[str, str]]:
        """By the host's ids, in the breadth-first order of its packed map."""
        rows = (row.partition("\t") for row in self.run("list", host, "-p", "K2").output.splitlines()[1:])
        return [(u, v) for u, _, v in rows]

    def pairs(self, host: Path, count: int) -> Path:
        """Uniform random pairs of a generated host's vertices. A shorter file is a prefix of a longer one."""
        path = host.with_suffix(f".{count}.pairs")
        if not path.exists():
            vertices = json.loads(self.run("info", host).output)["vertices"]
            below = random.Random(1).randrange
            path.write_text("".join(f"{below(vertices)} {below(vertices)}\n" for _ in range(count)))
        return path

    def collection(self, graphs: int) -> Path:
        """Random graphs with 12 vertices and 30 edges, the size of a triangulation, in graph6."""
        path = self.folder / f"graphs-{graphs}.g6"
        if not path.exists():
            generator = random.Random(1)
            lines = []
            for _ in range(min(graphs, 20_000)):
                bits = sum(1 << pair for pair in generator.sample(range(66), 30))
                lines.append(bytes([63 + 12, *(63 + (bits >> shift & 63) for shift in range(0, 66, 6))]) + b"\n")
            path.write_bytes(b"".join(lines[graph % len(lines)] for graph in range(graphs)))
        return path


def read_edges(path: Path) -> list[tuple[str, str]]:
    """The rows of an edge list that surfsplit wrote."""
    rows = (line.split() for line in path.read_text().splitlines() if not line.startswith("#"))
    return [(row[0], row[1]) for row in rows]


def numbered(edges: Iterable[tuple[str, str]]) -> Edges:
    """With the vertices numbered from 0, by first appearance."""
    numbers: dict[str, int] = {}
    return [(numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers))) for u, v in edges]


def vertex_count(edges: Edges) -> int:
    return 1 + max(map(max, edges))


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def executable(text: str) -> Path:
    path = Path(text).resolve()
    if not (path.is_file() and os.access(path, os.X_OK)):
        raise argparse.ArgumentTypeError(f"{text} is not a program")
    return path


def parser(description: str | None, repeats: int) -> argparse.ArgumentParser:
    """A parser with the flags that `open_bench` reads."""
    flags = argparse.ArgumentParser(description=description)
    flags.add_argument("--binary", type=executable, default=str(ROOT / "target/release/surfsplit"))
    flags.add_argument("--repeats", type=positive, default=repeats, help="the best of this many runs counts")
    flags.add_argument("--hosts", type=Path, help="a folder that keeps the hosts between runs")
    return flags


@contextmanager
def open_bench(options: argparse.Namespace) -> Iterator[Bench]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.hosts or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        yield Bench(options.binary, folder, options.repeats)


def header(*titles: str) -> None:
    """Starts a Markdown table."""
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def row(*cells: object) -> None:
    print("|" + "".join(f" {cell} |" if cell != "" else " |" for cell in cells), flush=True)


def significant(value: float, digits: int = 2) -> str:
    """Rounded to that many digits, with no exponent: 0.0040, 5.0 or 12,000."""
    mantissa_and_exponent = f"{value:.{digits - 1}e}"
    decimals = digits - 1 - int(mantissa_and_exponent.partition("e")[2])
    return f"{float(mantissa_and_exponent):,.{max(decimals, 0)}f}"


def seconds(one: Run) -> str:
    return f"{'over ' if one.stopped() else ''}{significant(one.cpu)}"


def times(ratio: float) -> str:
    return f"{significant(ratio)}×"

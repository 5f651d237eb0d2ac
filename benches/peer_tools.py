"""The tools that `peers.py` compares: how each is given a host and a task, and how its answer is read.

Run as a script, it counts with one Python library: `peer_tools.py igraph|rustworkx HOST.pickle EDGES CAP`.
"""

import hashlib
import importlib
import json
import pickle
import re
import signal
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import harness
from harness import Bench, Command, Edges, Run
from peer_cases import Kind, Task
from peer_hosts import Host, edge_lines


@dataclass(frozen=True)
class Outcome:
    """One tool on one cell. `seconds` is CPU time, or the cap if the tool did not finish."""

    seconds: float
    answer: str | None = None
    note: str = ""


def capped(command: Command, cap: float, **variables: str) -> Run:
    return harness.run(command, check=False, cap=cap, variables=harness.ONE_THREAD | variables)


def outcome(run: Run, cap: float, read: Callable[[], str | None]) -> Outcome:
    """`read` gives the answer of a run that ended well."""
    if run.code == 0 and (answer := read()):
        return Outcome(run.cpu, answer)
    return Outcome(cap, note="timeout") if run.cpu >= cap else Outcome(run.cpu, note="failed")


def numbers_in(run: Run, pattern: str) -> list[int]:
    return [int(text) for text in re.findall(pattern, run.output, re.MULTILINE)]


def counts_answer(counts: Iterable[int]) -> str:
    """Sorted, since each tool has its own order of the patterns of a census."""
    return " ".join(map(str, sorted(counts)))


def roles_answer(columns: Iterable[Sequence[str]]) -> str:
    """A digest of each role's counts, whatever the order of the roles and of the vertices."""
    return hashlib.sha256(repr(sorted(map(sorted, columns))).encode()).hexdigest()[:16]


def surfsplit(bench: Bench, host: Host, task: Task, cap: float) -> Outcome:
    match task.kind:
        case Kind.COUNT:
            run = capped(bench.command("count", host.packed, "-p", task.pattern), cap)
            return outcome(run, cap, run.output.strip)
        case Kind.CENSUS:
            run = capped(bench.command("census", host.packed, "--size", str(task.size)), cap)
            return outcome(run, cap, lambda: counts_answer(numbers_in(run, r'"count":"(\d+)"')))
        case Kind.ROLES:
            table = host.file(".roles.tsv")
            run = capped(bench.command("count", host.packed, "-p", task.pattern, "--orbits", "-o", table), cap)

            def read() -> str:
                rows = (line.split("\t")[1:] for line in table.read_text().splitlines()[1:])
                return roles_answer(zip(*rows, strict=True))

            return outcome(run, cap, read)


class Peer:
    name: str
    # Whether it is built on formulas for subgraph counts, and not on a general search.
    specialised = False
    # Whether it is raced in hosts that lie on no surface.
    on_networks = False
    # Whether it walks through every map, which lets it take disconnected patterns.
    enumerates = False

    def ways(self, task: Task) -> list[str]:
        """The programs and vertex orders in which it can do the task."""
        return ["local"] if task.kind == Kind.COUNT and (task.connected() or self.enumerates) else []

    def run(self, host: Host, task: Task, way: str, cap: float) -> Outcome:
        raise NotImplementedError


class GraphPi(Peer):
    """Its `baseline_test`, changed as docs/performance.md says."""

    name = "GraphPi"

    def __init__(self, binary: Path) -> None:
        self.binary = binary

    def run(self, host: Host, task: Task, way: str, cap: float) -> Outcome:
        def write(path: Path) -> None:
            rows = host.rows()
            sizes = [rows.vertices(), len(rows.heads), host.max_degree]
            np.concatenate((sizes, rows.starts, rows.heads)).astype(np.uint32).tofile(path)

        triangles = host.made(
            ".triangles", lambda path: path.write_text(host.bench.run("count", host.packed, "-p", "C3").output)
        )
        pairs = ((u, v) for u in range(task.size) for v in range(task.size))
        matrix = "".join("01"[(u, v) in task.edges or (v, u) in task.edges] for u, v in pairs)
        command: Command = [self.binary, "Twitter", host.made(".graphpi", write), str(task.size), matrix]
        run = capped(command, cap, TRIANGLES=triangles.read_text())
        result = outcome(run, cap, lambda: counts_answer(numbers_in(run, r"^ans (-?\d+)")))
        return Outcome(cap, note="planning") if result.note == "timeout" and "planned" not in run.output else result


class Peregrine(Peer):
    name = "Peregrine"

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def run(self, host: Host, task: Task, way: str, cap: float) -> Outcome:
        def write(path: Path) -> None:
            host.file(".edges").write_text(edge_lines(host.rows().edges() + 1))
            path.mkdir(exist_ok=True)
            harness.run([self.folder / "convert_data", host.file(".edges"), path])

        host.file(".pattern").write_text(edge_lines(np.array(task.edges) + 1))
        run = capped([self.folder / "count", host.made(".peregrine", write), host.file(".pattern"), "1"], cap)
        return outcome(run, cap, lambda: counts_answer(numbers_in(run, r"\]: (\d+)\s*\Z")))


class Library(Peer):
    """igraph or rustworkx. Its time leaves out starting Python and importing the library."""

    enumerates = True

    def __init__(self, name: str) -> None:
        self.name = name

    def run(self, host: Host, task: Task, way: str, cap: float) -> Outcome:
        def write(path: Path) -> None:
            edges = [(u, v) for u, v in host.rows().edges().tolist()]
            path.write_bytes(pickle.dumps(library_graph(self.name, edges)))

        arguments = [self.name, str(host.made(f".{self.name}", write)), json.dumps(task.edges), str(cap)]
        run = capped([sys.executable, __file__, *arguments], cap + 10)
        if run.code != 0:
            return Outcome(cap, note="timeout" if run.code == -signal.SIGPROF else "failed")
        maps, seconds = run.output.split()
        return Outcome(float(seconds), str(int(maps) // task.automorphisms))


def library_graph(name: str, edges: Edges) -> object:
    library = importlib.import_module(name)
    if name == "igraph":
        return library.Graph(edges=edges)
    graph = library.PyGraph()
    graph.extend_from_edge_list(edges)
    return graph


def count_maps(name: str, path: str, edges: str, cap: str) -> None:
    pattern = library_graph(name, [(u, v) for u, v in json.loads(edges)])

    def load_and_count() -> int:
        host = pickle.loads(Path(path).read_bytes())
        if name == "igraph":
            return int(host.count_subisomorphisms_vf2(pattern))
        return sum(
            1 for _ in sys.modules[name].vf2_mapping(host, pattern, subgraph=True, induced=False, id_order=False)
        )

    signal.setitimer(signal.ITIMER_PROF, float(cap))
    maps, seconds = harness.cpu_of(load_and_count)
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(maps, seconds)


if __name__ == "__main__":
    count_maps(*sys.argv[1:])

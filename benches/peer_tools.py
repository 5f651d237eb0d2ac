"""The tools that `peers.py` compares: how each is given a host and a pattern, and how its answer is read.

Run as a script, it counts with one Python library: `peer_tools.py igraph|rustworkx HOST.pickle EDGES CAP`.
"""

import array
import importlib
import json
import pickle
import re
import signal
import sys
from dataclasses import dataclass
from pathlib import Path

import harness
from harness import Bench, Command, Edges, Run, vertex_count


@dataclass
class Outcome:
    """One tool on one cell. `seconds` is CPU time, or the cap if the tool did not finish."""

    seconds: float
    count: int | None = None
    note: str = ""


@dataclass
class Host:
    """The peers' files lie beside the packed map."""

    name: str
    packed: Path
    edges: Edges

    @staticmethod
    def of(bench: Bench, name: str, packed: Path) -> "Host":
        # Numbers by first appearance give the peers the same locality that the packed map has.
        return Host(name, packed, harness.numbered(bench.edges(packed)))

    def file(self, suffix: str) -> Path:
        return self.packed.with_suffix(suffix)


def capped(command: Command, cap: float, **variables: str) -> Run:
    return harness.run(command, check=False, cap=cap, variables=harness.ONE_THREAD | variables)


def outcome(run: Run, count_pattern: str, cap: float) -> Outcome:
    """`count_pattern` is a regular expression whose group is the count in the run's output."""
    found = re.search(count_pattern, run.output, re.MULTILINE)
    if run.code == 0 and found:
        return Outcome(run.cpu, int(found[1]))
    return Outcome(cap, note="timeout") if run.cpu >= cap else Outcome(run.cpu, note="failed")


def surfsplit(bench: Bench, host: Host, spec: str, engine: str, cap: float) -> Outcome:
    return outcome(capped(bench.command("count", host.packed, "-p", spec, "--engine", engine), cap), r"^(\d+)$", cap)


class Peer:
    name: str
    # Whether it walks through every map, which lets it take disconnected patterns.
    enumerates = False

    def pack(self, host: Host) -> None:
        """Writes the host in the peer's own binary form."""
        raise NotImplementedError

    def count(self, host: Host, pattern: Edges, automorphisms: int, cap: float) -> Outcome:
        raise NotImplementedError


class GraphPi(Peer):
    """Its `baseline_test`, changed as docs/performance.md says."""

    name = "GraphPi"

    def __init__(self, binary: Path) -> None:
        self.binary = binary

    def pack(self, host: Host) -> None:
        rows: list[set[int]] = [set() for _ in range(vertex_count(host.edges))]
        for u, v in host.edges:
            rows[u].add(v)
            rows[v].add(u)
        words = array.array("I", [len(rows), 2 * len(host.edges), max(map(len, rows)), 0])
        for row in rows:
            words.append(words[-1] + len(row))
        for row in rows:
            words.extend(sorted(row))
        host.file(".graphpi").write_bytes(words.tobytes())
        host.file(".triangles").write_text(str(sum(len(rows[u] & rows[v]) for u, v in host.edges) // 3))

    def count(self, host: Host, pattern: Edges, automorphisms: int, cap: float) -> Outcome:
        size = vertex_count(pattern)
        matrix = "".join("01"[(u, v) in pattern or (v, u) in pattern] for u in range(size) for v in range(size))
        command: Command = [self.binary, "Twitter", host.file(".graphpi"), str(size), matrix]
        run = capped(command, cap, TRIANGLES=host.file(".triangles").read_text())
        result = outcome(run, r"^ans (-?\d+)", cap)
        planned = "planned" in run.output + run.errors
        return Outcome(cap, note="planning") if result.note == "timeout" and not planned else result


class Peregrine(Peer):
    name = "Peregrine"

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def pack(self, host: Host) -> None:
        host.file(".edges").write_text("".join(f"{u + 1} {v + 1}\n" for u, v in host.edges))
        host.file(".peregrine").mkdir(exist_ok=True)
        harness.run([self.folder / "convert_data", host.file(".edges"), host.file(".peregrine")])

    def count(self, host: Host, pattern: Edges, automorphisms: int, cap: float) -> Outcome:
        host.file(".pattern").write_text("".join(f"{u + 1} {v + 1}\n" for u, v in pattern))
        run = capped([self.folder / "count", host.file(".peregrine"), host.file(".pattern"), "1"], cap)
        return outcome(run, r"\]: (\d+)\s*\Z", cap)


class Library(Peer):
    """igraph or rustworkx. Its time leaves out starting Python and importing the library."""

    enumerates = True

    def __init__(self, name: str) -> None:
        self.name = name

    def pack(self, host: Host) -> None:
        host.file(f".{self.name}").write_bytes(pickle.dumps(library_graph(self.name, host.edges)))

    def count(self, host: Host, pattern: Edges, automorphisms: int, cap: float) -> Outcome:
        arguments = [self.name, str(host.file(f".{self.name}")), json.dumps(pattern), str(cap)]
        run = capped([sys.executable, __file__, *arguments], cap + 10)
        if run.code != 0:
            return Outcome(cap, note="timeout" if run.code == -signal.SIGPROF else "failed")
        maps, seconds = run.output.split()
        return Outcome(float(seconds), int(maps) // automorphisms)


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

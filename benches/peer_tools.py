"""The tools that `peers.py` compares: how each is given a host and a pattern, and how its answer is read.

Run as a script, it counts with one Python library: `peer_tools.py igraph|rustworkx HOST.pickle EDGES CAP`.
"""

import array
import importlib
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Edges = list[tuple[int, int]]


@dataclass
class Run:
    """One tool on one cell. `seconds` is CPU time, or the cap if the tool did not finish."""

    seconds: float
    count: int | None = None
    note: str = ""


@dataclass
class Host:
    """A host's files all start with `stem`."""

    name: str
    stem: Path
    edges: Edges

    def file(self, suffix: str) -> Path:
        return self.stem.with_name(self.stem.name + suffix)


def vertex_count(edges: Edges) -> int:
    return 1 + max(map(max, edges))


def capped(command: Sequence[str | Path], cap: float, **variables: str) -> tuple[float, int, str]:
    """The CPU seconds, exit code and output of a command that is stopped after `cap` CPU seconds."""
    with tempfile.TemporaryFile("w+") as output:
        child = subprocess.Popen(
            command,
            stdout=output,
            stderr=subprocess.STDOUT,
            env=os.environ | {"OMP_NUM_THREADS": "1", "RAYON_NUM_THREADS": "1"} | variables,
        )
        # A timer set between fork and exec would charge the child for a copy of this process.
        while True:
            pid, status, usage = os.wait4(child.pid, os.WNOHANG)
            if pid:
                break
            fields = Path(f"/proc/{child.pid}/stat").read_text().rpartition(")")[2].split()
            if int(fields[11]) + int(fields[12]) > cap * os.sysconf("SC_CLK_TCK"):
                os.kill(child.pid, signal.SIGKILL)
            time.sleep(0.01)
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return usage.ru_utime + usage.ru_stime, child.returncode, output.read()


def answer(seconds: float, code: int, found: re.Match[str] | None, cap: float) -> Run:
    if code == 0 and found:
        return Run(seconds, int(found[1]))
    return Run(cap, note="timeout") if seconds >= cap else Run(seconds, note="failed")


def surfsplit(binary: Path, host: Host, spec: str, engine: str, cap: float) -> Run:
    options = ["-p", spec, "--engine", engine, "--threads", "1", "--quiet"]
    seconds, code, output = capped([binary, "count", host.file(".ssmap"), *options], cap)
    return answer(seconds, code, re.fullmatch(r"(\d+)\s*", output), cap)


class Peer:
    name: str
    # Whether it walks through every map, which lets it take disconnected patterns.
    enumerates = False

    def pack(self, host: Host) -> None:
        """Writes the host in the peer's own binary form."""
        raise NotImplementedError

    def count(self, host: Host, pattern: Edges, automorphisms: int, cap: float) -> Run:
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

    def count(self, host: Host, pattern: Edges, automorphisms: int, cap: float) -> Run:
        size = vertex_count(pattern)
        matrix = "".join("01"[(u, v) in pattern or (v, u) in pattern] for u in range(size) for v in range(size))
        command: list[str | Path] = [self.binary, "Twitter", host.file(".graphpi"), str(size), matrix]
        seconds, code, output = capped(command, cap, TRIANGLES=host.file(".triangles").read_text())
        run = answer(seconds, code, re.search(r"^ans (-?\d+)", output, re.MULTILINE), cap)
        return Run(cap, note="planning") if run.note == "timeout" and "planned" not in output else run


class Peregrine(Peer):
    name = "Peregrine"

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def pack(self, host: Host) -> None:
        host.file(".edges").write_text("".join(f"{u + 1} {v + 1}\n" for u, v in host.edges))
        host.file(".peregrine").mkdir(exist_ok=True)
        command = [self.folder / "convert_data", host.file(".edges"), host.file(".peregrine")]
        subprocess.run(command, check=True, capture_output=True)

    def count(self, host: Host, pattern: Edges, automorphisms: int, cap: float) -> Run:
        host.file(".pattern").write_text("".join(f"{u + 1} {v + 1}\n" for u, v in pattern))
        seconds, code, output = capped(
            [self.folder / "count", host.file(".peregrine"), host.file(".pattern"), "1"], cap
        )
        return answer(seconds, code, re.search(r"\]: (\d+)\s*$", output), cap)


class Library(Peer):
    """igraph or rustworkx. Its time leaves out starting Python and importing the library."""

    enumerates = True

    def __init__(self, name: str) -> None:
        self.name = name

    def pack(self, host: Host) -> None:
        host.file(f".{self.name}").write_bytes(pickle.dumps(library_graph(self.name, host.edges)))

    def count(self, host: Host, pattern: Edges, automorphisms: int, cap: float) -> Run:
        arguments = [self.name, str(host.file(f".{self.name}")), json.dumps(pattern), str(cap)]
        _, code, output = capped([sys.executable, __file__, *arguments], cap + 10)
        if code != 0:
            return Run(cap, note="timeout" if code == -signal.SIGPROF else "failed")
        maps, seconds = output.split()
        return Run(float(seconds), int(maps) // automorphisms)


def library_graph(name: str, edges: Edges) -> object:
    library = importlib.import_module(name)
    if name == "igraph":
        return library.Graph(edges=edges)
    graph = library.PyGraph()
    graph.extend_from_edge_list(edges)
    return graph


def count_maps(name: str, path: str, edges: str, cap: str) -> None:
    pattern = library_graph(name, [(u, v) for u, v in json.loads(edges)])
    signal.setitimer(signal.ITIMER_PROF, float(cap))
    start = time.process_time()
    host = pickle.loads(Path(path).read_bytes())
    if name == "igraph":
        maps = host.count_subisomorphisms_vf2(pattern)
    else:
        mappings = sys.modules[name].vf2_mapping(host, pattern, subgraph=True, induced=False, id_order=False)
        maps = sum(1 for _ in mappings)
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(maps, time.process_time() - start)


if __name__ == "__main__":
    count_maps(*sys.argv[1:])

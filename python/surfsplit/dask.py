"""Runs a pipeline.toml on a Dask cluster whose workers share a file system with the caller.

A task carries only paths and a shard's number. Each is idempotent and keeps checkpoints, so Dask may run it again
anywhere.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal
from uuid import uuid4

try:
    from dask.system import CPU_COUNT
    from distributed import Client, LocalCluster, as_completed
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(f"{missing}; install surfsplit[dask]", name=missing.name) from missing

from . import _native
from ._options import FilePath
from ._runs import Report, completed, report_of

__all__ = ["run"]

#: It does not follow the cluster's size, which may differ when a run is resumed.
DEFAULT_SHARDS = 64
_MAX_SHARDS = 1_000_000
_Stage = Literal["pack", "shard", "merge"]


@dataclass(frozen=True)
class _Job:
    pipeline: Path
    output: Path | None
    threads: int
    memory: int | str | None
    scratch: Path | None

    def open(self) -> tuple[_native.Pipeline, _native.Control]:
        control = _native.Control(threads=self.threads, memory=self.memory, scratch=self.scratch)
        return _native.Pipeline(self.pipeline, self.output, control), control


def _absolute(path: FilePath | None) -> Path | None:
    return None if path is None else Path(path).absolute()


def _work(job: _Job, stage: _Stage, shard: str) -> Report | None:
    pipeline, control = job.open()
    if stage == "merge":
        return report_of(pipeline.merge(control))
    failures = (pipeline.pack if stage == "pack" else pipeline.run_shard)(shard, control)[2]
    # A refused read or write may pass on a retry. Bad input would not, and the merge reports it.
    for failure in failures:
        if isinstance(failure, OSError):
            raise _HostFailedError(str(failure))
    return None


class _HostFailedError(OSError):
    """A shard finished, but could not read or write a file of one of its hosts."""


def run(
    pipeline: FilePath = "pipeline.toml",
    scheduler: Any = None,
    *,
    shards: int = DEFAULT_SHARDS,
    retries: int = 3,
    workers: int | None = None,
    threads: int = 1,
    memory: int | str | None = None,
    scratch: FilePath | None = None,
    output: FilePath | None = None,
    progress: Callable[[str, int, int], object] | None = None,
) -> Report:
    """Packs the hosts, runs the shards and merges them. The files are those that `surfsplit run` writes.

    `scheduler` is an address, a cluster such as dask-jobqueue's, or a `Client`. Without one, `workers` local
    processes are started on loopback, so a script must call this under `if __name__ == "__main__":`.
    `threads`, `memory` and `scratch` are for each shard. `progress(stage, done, total)` is called as tasks finish.
    The same call carries on after an interruption.
    """
    if not 1 <= shards <= _MAX_SHARDS:
        raise ValueError(f"shards must be from 1 to {_MAX_SHARDS}, not {shards}")
    if retries < 0:
        raise ValueError(f"retries must be at least 0, not {retries}")
    if workers is not None and scheduler is not None:
        raise ValueError("workers applies only to a local cluster, not with a scheduler")
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be at least 1, not {workers}")
    job = _Job(Path(pipeline).absolute(), _absolute(output), threads, memory, _absolute(scratch))
    hosts = job.open()[0].host_count()
    with _connect(scheduler, workers or max(1, min(shards, CPU_COUNT // (threads or CPU_COUNT)))) as client:

        def run_stage(stage: _Stage, count: int) -> Any:
            return _run_stage(client, job, stage, count, retries, progress or (lambda *_: None))

        run_stage("pack", min(hosts, shards))
        run_stage("shard", shards)
        return completed(run_stage("merge", 1))


def _run_stage(
    client: Any, job: _Job, stage: _Stage, count: int, retries: int, progress: Callable[[str, int, int], object]
) -> Report | None:
    """Returns the last task's result."""
    # Keys are new each time, since a result that Dask remembers says nothing about the files as they are now.
    call, shards = uuid4().hex, [f"{index}/{count}" for index in range(count)]
    keys = [(f"surfsplit-{stage}-{call}", index) for index in range(count)]
    futures = client.map(partial(_work, job, stage), shards, key=keys, retries=retries)
    result = None
    try:
        progress(stage, 0, count)
        for done, future in enumerate(as_completed(futures, loop=client.loop), 1):
            with suppress(_HostFailedError):
                result = future.result()
            # Else Dask would run a finished task again when it loses the worker that holds its empty result.
            future.release()
            progress(stage, done, count)
    finally:
        for future in futures:
            future.release()
    return result


@contextmanager
def _connect(scheduler: Any, workers: int) -> Iterator[Any]:
    if isinstance(scheduler, Client):
        yield scheduler
    elif scheduler is not None:
        with Client(scheduler, set_as_default=False) as client:
            yield client
    else:
        with _local_cluster(workers) as cluster, Client(cluster, set_as_default=False) as client:
            yield client


def _local_cluster(workers: int) -> Any:
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        # Dask would count the pages of a mapped host, and kill the worker. The pipeline has its own budget.
        memory_limit=0,
    )

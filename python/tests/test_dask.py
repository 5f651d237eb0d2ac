"""Every cluster here has real worker processes, on loopback."""

import json
import os
import signal
import threading
import time
from contextlib import contextmanager

import psutil
import pytest
from distributed import Client, WorkerPlugin

import surfsplit
import surfsplit.dask


@contextmanager
def local_client():
    with surfsplit.dask._local_cluster(2) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def client():
    with local_client() as client:
        yield client


class KillOnce(WorkerPlugin):
    """Logs the shards that start, and kills the first worker whose shard has a checkpoint but is unfinished."""

    def __init__(self, shards, count, notes):
        self.shards, self.count, self.notes = shards, count, notes

    def transition(self, key, start, finish, **_):
        if finish == "executing" and key[0].startswith("surfsplit-shard"):
            (self.notes / f"started-{key[1]}-{os.getpid()}").touch()
            threading.Thread(target=self.watch, args=[key[1]], daemon=True).start()

    def watch(self, index):
        folder = self.shards / f"{index}-of-{self.count}"
        while not (folder / "manifest").exists():
            if any(folder.glob("*.checkpoint")):
                try:
                    (self.notes / "killed").symlink_to(str(index))
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)
            time.sleep(0.001)


def test_a_worker_killed_mid_shard_changes_nothing(pipeline, unbroken, results, tmp_path):
    with local_client() as client:
        client.register_plugin(KillOnce(tmp_path / "out/shards", 3, tmp_path))
        report = surfsplit.dask.run(pipeline, client, shards=3, output=tmp_path / "out")
    killed = (tmp_path / "killed").readlink()
    assert len(list(tmp_path.glob(f"started-{killed}-*"))) == 2
    assert report.data["shards"] == 3
    assert results(tmp_path / "out") == unbroken


def test_a_refused_write_is_retried(client, pipeline, unbroken, results, tmp_path):
    class Unblock(WorkerPlugin):
        name = "unblock"

        def transition(self, key, start, finish, **_):
            if finish == "error":
                obstacle.unlink()

    obstacle = tmp_path / "shards/1-of-2"
    obstacle.parent.mkdir()
    obstacle.touch()
    with pytest.raises(OSError, match="1-of-2"):
        surfsplit.dask.run(pipeline, client, shards=2, retries=0, output=tmp_path)
    client.register_plugin(Unblock())
    try:
        surfsplit.dask.run(pipeline, client, shards=2, retries=1, output=tmp_path)
    finally:
        client.unregister_worker_plugin(Unblock.name)
    assert results(tmp_path) == unbroken


def test_a_changed_host_is_counted_again_and_a_bad_one_is_reported(client, tmp_path):
    (tmp_path / "pipeline.toml").write_text("input.hosts = ['a.txt', 'b.txt']\n[[pattern]]\nspec = 'K2'")
    (tmp_path / "a.txt").write_text("1 2\n")
    with pytest.raises(surfsplit.RunError, match=r"b\.txt") as raised:
        surfsplit.dask.run(tmp_path, client, shards=2)
    assert [row["result"] for row in raised.value.report.results] == ["1"]
    for name in ("a.txt", "b.txt"):
        (tmp_path / name).write_text("1 2\n2 3\n")
    assert [row["result"] for row in surfsplit.dask.run(tmp_path, client, shards=2).results] == ["2", "2"]


def test_the_command_takes_a_schedulers_address(client, command, pipeline, unbroken, results, tmp_path):
    options = "--scheduler", client.scheduler.address, "--shards", 7, "--json", "-o", "out"
    done = command("surfsplit-dask", pipeline, *options, cwd=tmp_path)
    assert (done.returncode, json.loads(done.stdout)["shards"]) == (0, 7)
    assert results(tmp_path / "out") == unbroken


def test_the_command_reports_a_bad_file_before_it_starts_a_cluster(command, tmp_path):
    done = command("surfsplit-dask", cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr.startswith("surfsplit-dask: error: ")
    assert "pipeline.toml" in done.stderr


def test_with_no_address_a_cluster_starts_on_loopback(pipeline, unbroken, results, tmp_path):
    stages, addresses = [], set()

    def progress(stage, done, total):
        if done == total:
            stages.append((stage, total))
            for process in [psutil.Process(), *psutil.Process().children(recursive=True)]:
                addresses.update(one.laddr.ip for one in process.net_connections() if one.status == "LISTEN")

    surfsplit.dask.run(pipeline, workers=1, shards=5, output=tmp_path, progress=progress)
    assert stages == [("pack", 2), ("shard", 5), ("merge", 1)]
    assert addresses == {"127.0.0.1"}
    assert results(tmp_path) == unbroken

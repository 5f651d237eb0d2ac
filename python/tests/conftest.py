import subprocess
import sys
from pathlib import Path

import pytest

import surfsplit

PIPELINE = """
[input]
hosts = ["mesh.off", "grid6x6"]

[[pattern]]
spec = "C4"
list = true
per = "vertex"

[[pattern]]
spec = "C3+K2"

[[measure]]
kind = "girth"

[windows]
stride = 1

[output]
checkpoint_seconds = 0
zstd_level = 0
"""


def run_command(name, *args, **options):
    program = Path(sys.executable).with_name(name)
    return subprocess.run([program, *map(str, args)], capture_output=True, text=True, timeout=300, **options)


@pytest.fixture(scope="session")
def command():
    return run_command


@pytest.fixture(scope="session")
def results():
    def read(folder):
        """The visible results, but for the report, which has times."""
        files = [*folder.glob("*.tsv"), *folder.glob("[!.]*/*.tsv*")]
        return {str(file.relative_to(folder)): file.read_bytes() for file in files}

    return read


@pytest.fixture(scope="session")
def pipeline(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    run_command("surfsplit", "generate", "delaunay", 1500, "-o", folder / "mesh.off", check=True)
    (folder / "pipeline.toml").write_text(PIPELINE)
    return folder / "pipeline.toml"


@pytest.fixture(scope="session")
def unbroken(pipeline, results):
    surfsplit.run(pipeline)
    files = results(pipeline.parent / "out")
    assert b"grid6x6\t0\tC4\t25\n" in files["counts.tsv"]
    assert len(files) == 6
    return files

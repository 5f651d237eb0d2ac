import importlib.metadata
import subprocess
import sys
import tomllib
from pathlib import Path

import surfsplit

ROOT = Path(__file__).parents[2]


def test_the_command_has_the_programs_output_and_exit_codes(command):
    assert command("surfsplit", "count", "K4", "-p", "C4").stdout == "3\n"
    assert command("surfsplit", "find", "grid3x3", "-p", "C3").returncode == 1
    assert command("surfsplit", "count", "K4").returncode == 2


def test_the_versions_agree(command):
    assert command("surfsplit", "--version").stdout.split()[1] == surfsplit.__version__
    assert importlib.metadata.version("surfsplit") == surfsplit.__version__


def test_both_project_files_describe_one_package():
    outer, inner = (tomllib.loads((folder / "pyproject.toml").read_text()) for folder in (ROOT, ROOT / "python"))
    assert (outer["project"], outer["build-system"]) == (inner["project"], inner["build-system"])
    assert outer["tool"]["maturin"].items() >= inner["tool"]["maturin"].items()


def test_counting_in_a_file_imports_no_large_library():
    script = "import sys, surfsplit; surfsplit.count('K4', 'C4'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "scipy", "networkx", "igraph", "distributed"} & set(modules)

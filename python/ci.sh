#!/usr/bin/env bash
# Builds the Python package unoptimised into a virtual environment, then lints, type-checks and tests it.
set -euo pipefail
cd "$(dirname "$0")/.."

export VIRTUAL_ENV="${SURFSPLIT_VENV:-$PWD/.venv}"
[ -x "$VIRTUAL_ENV/bin/pip" ] || python3 -m venv "$VIRTUAL_ENV"
export PATH="$VIRTUAL_ENV/bin:$PATH"
pip install --quiet --no-compile --requirement python/requirements-dev.txt

ruff check .
ruff format --check .

# The dev profile lets it share most dependencies with `cargo test`. What it cannot share is not worth optimising.
unoptimised=()
for package in surfsplit surfsplit-python pyo3 pyo3-ffi; do
    unoptimised+=(--config "profile.dev.package.$package.opt-level=0")
done
(cd python && maturin develop --quiet --locked "${unoptimised[@]}")

mypy
pytest --quiet

#!/usr/bin/env bash
# Installs the package into the environment of this Python, and checks it there: check.sh PYTHON
set -euo pipefail
python=$(realpath --no-symlinks "$1")
cd "$(dirname "$0")"
set -x

"$python" -m pip install --quiet ruff==0.17.8 mypy==2.5.0 pytest==9.2.0 nbclient==0.11.0 ipykernel==7.4.0 types-networkx
cargo clippy --locked -- -D warnings
# This profile reuses all that `cargo test` has compiled.
MATURIN_PEP517_ARGS='--locked --profile dev' "$python" -m pip install --quiet '.[networkx]'
"$python" -m ruff check --no-cache
"$python" -m ruff format --no-cache --check
"$python" -m ruff check --no-cache --config pyproject.toml ../tests/stored/0.2
"$python" -m ruff format --no-cache --check --config pyproject.toml ../tests/stored/0.2
"$python" -m mypy --cache-dir ../target/mypy-python subobserver tests
# From here, `import subobserver` finds what was installed, and not the sources.
cd ../target
"$python" -m mypy.stubtest --concise subobserver._native
"$python" -m pytest -q -rs -p no:cacheprovider ../python/tests
"$python" -m pytest -q -rs -p no:cacheprovider ../tests/stored/0.2/test_client.py

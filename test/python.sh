#!/usr/bin/env bash
# Usage: test/python.sh NS3 BUILD CARGO_DIR
#
# Lints the Python, and tests a wheel. NS3 is the unpacked ns3 wheel, and BUILD a folder in which hmanet
# may already have been built against that.
set -euo pipefail

ns3=$1 build=$2 cargo_dir=$3
venv=$build/venv
cd "$(dirname "$0")/.."
export PIP_DISABLE_PIP_VERSION_CHECK=1
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT

[[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
PATH=$venv/bin:$PATH
pip install --quiet --no-compile --requirement python/requirements-test.txt
ruff format --check --quiet
ruff check --quiet
mypy &
typing=$!

pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$work" . --config-settings=build-dir="$build" \
  --config-settings=cmake.define.NS3_ROOT="$ns3" --config-settings=cmake.define.HMANET_CARGO_DIR="$cargo_dir"
pip install --quiet --no-deps --force-reinstall "$work"/hmanet-*.whl
ln -sfn "$ns3/ns3" "$(python -c 'import sysconfig; print(sysconfig.get_path("platlib"))')/ns3"
pytest --quiet
wait "$typing"

#!/usr/bin/env bash
# Installs this tree with pip as a user would, into new environments: from a git URL, and from a wheel.
# Each must run the example after the sources and the build folder are gone.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset CARGO_TARGET_DIR PYTHONPATH LD_LIBRARY_PATH
export PIP_DISABLE_PIP_VERSION_CHECK=1

# try ENVIRONMENT
try() {
  mkdir "$1-results"
  cd "$1-results"
  "$work/$1/bin/python" "$root/examples/own-rule.py"
  [[ -s own-rule/report.html && $(grep -c ',ok,' own-rule/results.csv) == 9 ]]
  "$work/$1/bin/hmanet" report own-rule >/dev/null
}

(($(wc -l <"$root/examples/own-rule.py") <= 20))
git init --quiet --bare origin.git
tree=(git --git-dir="$work/origin.git" --work-tree="$root" -C "$root")
"${tree[@]}" add --all
"${tree[@]}" -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet --message=Test
url=git+file://$work/origin.git@$("${tree[@]}" rev-parse HEAD)

python3 -m venv from-git
from-git/bin/pip install --quiet "$url"
# pip keeps the wheel of a commit, so this builds nothing again.
from-git/bin/pip wheel --quiet --no-deps --wheel-dir dist "$url"
rm -rf origin.git
(try from-git)
rm -rf from-git

python3 -m venv from-wheel
from-wheel/bin/pip install --quiet dist/hmanet-*.whl
(try from-wheel)
from-wheel/bin/pip install --quiet --no-compile pytest nbclient scikit-learn
from-wheel/bin/pytest --quiet -m extra "$root/python/tests"

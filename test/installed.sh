#!/usr/bin/env bash
# Installs the build in $1, moves the installation, and builds and runs a user's project against it.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cmake --install "$1" --prefix "$work/first"
mv "$work/first" "$work/moved here"
cp -r "$(dirname "$0")/consumer" "$work/consumer"
cd "$work"
cmake -S consumer -B build -DCMAKE_PREFIX_PATH="$work/moved here"
cmake --build build --parallel 2
build/three-hops
for colour in 'r="160" g="160" b="160"' 'r="213" g="94" b="0"'; do
  grep -q "<nu p=\"c\".* $colour" three-hops.xml
done
"moved here/bin/hmanet" replay relay.hmrec >decisions
[[ $(grep -c 'forward packet .* to 10.0.0.3' decisions) == 10 ]]
build/c-api
"moved here/bin/chra-example" --nodes=5 --time=1 --protocols=chra

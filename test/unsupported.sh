#!/usr/bin/env bash
# Configuring against an ns-3 that is too old must fail, and say why.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir -p "$work/ns-3/include/ns3" "$work/ns-3/lib"
touch "$work/ns-3/include/ns3/core-module.h" "$work/ns-3/lib/libns3.35-core-debug.so"
if cmake -S "$(dirname "$0")/.." -B "$work/build" -DNS3_ROOT="$work/ns-3" 2>"$work/said"; then
  exit 1
fi
grep 'hmanet does not support ns-3.35' "$work/said"

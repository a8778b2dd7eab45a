#!/usr/bin/env bash
# Usage: test/guide.sh [COPY]
#
# Follows docs/guide.md in a copy of this tree: makes its edits, runs its commands, and checks the
# results. COPY is a copy that may be changed. If it has been built in COPY/build, that is reused.
#
# A code block of the guide says after its language what it is for:
#
#   rust FILE, toml FILE   is added to the end of the file
#   diff FILE              has a line of the file, and then the line to put after it
#   sh, sh omnet           is run, the second only if OMNeT++ is found
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset CARGO_TARGET_DIR HMANET_PROTOCOL HMANET_UPDATE HMANET_NS3 HMANET_OMNET
# Nothing in the simulators depends on speed, and unoptimised builds take half the time.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 HMANET_CXXFLAGS="-O0 -g0"
export CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0

fail() {
  echo "guide.sh: $*" >&2
  exit 1
}

# edit LANGUAGE FILE BLOCK
edit() {
  if [[ $1 == diff ]]; then
    local anchor added line
    { IFS= read -r anchor && IFS= read -r added; } <"$3"
    line=$(grep -nxF -- "${anchor# }" "$2") || fail "$2 has no line '${anchor# }'"
    sed -i "${line%%:*}r "<(printf '%s\n' "${added#+}") "$2"
  else
    [[ ! -e $2 ]] || echo >>"$2"
    cat "$3" >>"$2"
  fi
}

# delivered FOLDER: in every run of that campaign, all packets arrived over three hops.
delivered() {
  python3 - "build/$1/results.csv" <<'END' || fail "$1: not all packets arrived over three hops"
import csv, sys
runs = [(float(run["delivered_of_sent_pct"]), float(run["hops"])) for run in csv.DictReader(open(sys.argv[1]))]
print(sys.argv[1], runs)
sys.exit(set(runs) != {(100, 3)})
END
}

if [[ -e $root/rust/hmanet/src/toy.rs ]]; then
  echo "SKIPPED: the guide, which has been followed in this tree" >&2
  exit
fi
copy=${1:-$work/hmanet}
if (($# == 0)); then
  mkdir "$copy"
  git -C "$root" ls-files -z | tar -c -C "$root" --null -T - | tar -x -C "$copy"
fi
cd "$copy"
[[ ! . -ef $root ]] || fail "this would change the tree itself; name a copy"
has_omnet=$(scripts/with-omnet echo yes 2>/dev/null) || echo "SKIPPED: the guide in OMNeT++" >&2

# All edits come first, so that everything is built once.
awk -v work="$work" '
  /^```./ { block = work "/block" ++count; print block, substr($0, 4); next }
  /^```$/ { block = "" }
  block { print > block }' docs/guide.md >"$work/blocks"
while read -r block language target; do
  case $language:$target in
    sh:) cat "$block" >>"$work/commands" ;;
    sh:omnet) [[ ! $has_omnet ]] || cat "$block" >>"$work/commands" ;;
    rust:?* | toml:?* | diff:?*) edit "$language" "$target" "$block" ;;
    *) fail "a block of '$language' does not say what it is for" ;;
  esac
done <"$work/blocks"

cargo fmt --package hmanet --check
cargo clippy --locked --package hmanet -- -D warnings
cmake -S . -B build -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=None -DHMANET_OMNET=AUTO
bash -ex "$work/commands"

delivered in-ns3
delivered by-energy
[[ ! $has_omnet ]] || delivered in-omnet

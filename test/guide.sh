#!/usr/bin/env bash
# Usage: test/guide.sh [FOLDER]
#
# Follows docs/guide.md beside a copy of this tree: runs its commands, and checks the results.
# FOLDER has such a copy as hmanet. If that has been built in FOLDER/build, the build is reused.
#
# A code block of the guide says after its language what it is for:
#
#   sh, sh omnet   is run, the second only if OMNeT++ is found
#   rust FILE      is a part of the file, once the commands have run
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

# delivered FOLDER: in every run of that campaign, all packets arrived over three hops.
delivered() {
  python3 - "$1/results.csv" <<'END' || fail "$1: not all packets arrived over three hops"
import csv, sys
runs = [(float(run["delivered_of_sent_pct"]), float(run["hops"])) for run in csv.DictReader(open(sys.argv[1]))]
print(sys.argv[1], runs)
sys.exit(set(runs) != {(100, 3)})
END
}

# refused TEXT COMMAND...: the command fails, and says that.
refused() {
  ! "${@:2}" >"$work/said" 2>&1 || fail "this was not refused: ${*:2}"
  tr -s ' \n' ' ' <"$work/said" | grep -qF -- "$1" || fail "no '$1' in: $(cat "$work/said")"
}

cd "${1:-$work}"
if (($# == 0)); then
  mkdir hmanet
  git -C "$root" ls-files -z | tar -c -C "$root" --null -T - | tar -x -C hmanet
fi
has_omnet=$(hmanet/scripts/with-omnet echo yes 2>/dev/null) || echo "SKIPPED: the guide in OMNeT++" >&2

awk -v work="$work" '
  /^```./ { block = work "/block" ++count; print block, substr($0, 4); next }
  /^```$/ { block = "" }
  block { print > block }' hmanet/docs/guide.md >"$work/blocks"
while read -r block language target; do
  case $language:$target in
    sh:) cat "$block" >>"$work/commands" ;;
    sh:omnet) [[ ! $has_omnet ]] || cat "$block" >>"$work/commands" ;;
    rust:?*) ;;
    *) fail "a block of '$language' does not say what it is for" ;;
  esac
done <"$work/blocks"

cmake -S hmanet -B build -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=None -DHMANET_OMNET=AUTO
bash -ex "$work/commands"

delivered in-ns3
[[ ! $has_omnet ]] || delivered in-omnet
[[ -s toy.html ]] || fail "there is no view"
prefix/bin/hmanet-scenario --PrintAttributes=ns3::hmanet::Toy | grep -F 'ns3::hmanet::Toy::MaxAge=[30]'

while read -r block language target; do
  [[ $language != rust || $(<"$target") == *"$(<"$block")"* ]] || fail "$target does not have: $(<"$block")"
done <"$work/blocks"
(cd toy && cargo fmt --check && cargo clippy -- -D warnings)

# opp_makemake's makefile, which git ignores, is all that may be written there.
written=$(find hmanet/ -type f -newer "$work/blocks" ! -path hmanet/omnet-module/src/Makefile)
[[ -z $written ]] || fail "the checkout has changed: $written"

# A second crate names another hmanet than this one, depends on the first, and brings a rule.
mkdir -p second/src
cat >second/Cargo.toml <<'END'
[package]
name = "second"
edition = "2024"

[dependencies]
hmanet = { path = "../elsewhere/rust/hmanet" }
first = { package = "toy", path = "../toy" }
END
cat >second/src/lib.rs <<'END'
use hmanet::registry::{self, Entry, RegisterError};

pub fn register() -> Result<(), RegisterError> {
    static ENTRY: Entry = Entry { name: "other_toy", ..first::ENTRY };
    hmanet::parts::rules::register("too-fit", |_| 7.5);
    registry::register(&ENTRY)
}
END
refused "nowhere is not the folder of a crate" cmake -S hmanet -B build -DHMANET_CRATES=nowhere
cmake -S hmanet -B build --log-level=WARNING -DHMANET_CRATES="toy;second"
cmake --build build --target hmanet-scenario
# The run ends with the rule's answer, so the rule was asked.
refused 7.5 build/bin/hmanet-scenario --protocol=other_toy --ns3::hmanet::RoutingProtocol::Rule=too-fit

sed -i s/other_toy/toy/ second/src/lib.rs
refused "in the crate second, a protocol cannot be called 'toy'" cmake --build build --target hmanet-cargo

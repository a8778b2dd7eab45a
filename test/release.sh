#!/usr/bin/env bash
# Installs this tree from a git URL and from the release archive, as a user would. Each installation
# must run a comparison and a campaign after its sources and its build folder are gone.
# On the way, guide.sh gets the first build, to save it one of its own.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset CARGO_TARGET_DIR
# Nothing here depends on speed, and unoptimised builds take half the time.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0

# try FOLDER COMMAND [CMAKE_OPTION...]: installs what is in FOLDER/hmanet, gives the folder to the
# command, deletes the sources and the build, and uses the installation.
try() {
  cd "$work/$1"
  cmake -S hmanet -B build -G Ninja -DCMAKE_BUILD_TYPE=None -DHMANET_OMNET=OFF "${@:3}"
  cmake --build build --parallel "$(nproc)"
  cmake --install build --prefix installed
  "$2" .
  rm -rf hmanet build
  installed/bin/chra-example --nodes=10 --area=100 --warmup=10 --time=5 | grep -E '^chra +[1-9]'
  installed/bin/hmanet run static50 --protocols chra --seeds 1 --set network.nodes=10 --out results
  [[ -s results/report.html ]]
}

git init --quiet --bare origin.git
tree=(git --git-dir="$work/origin.git" --work-tree="$root" -C "$root")
"${tree[@]}" add --all
"${tree[@]}" -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet --message=Test
git clone --quiet "file://$work/origin.git" cloned/hmanet

mkdir unpacked
tar -x -C unpacked -f "$(cloned/hmanet/scripts/release .)"

(try cloned "$root/test/guide.sh")
# With an empty home and no network, cargo has only the archive's crates. Each C++ file is compiled by
# itself here, as in an ns-3 tree, so that a missing #include shows.
(CARGO_HOME=$work/empty CARGO_NET_OFFLINE=true \
  try unpacked true -DCMAKE_UNITY_BUILD=OFF -DHMANET_TESTS=ON -DHMANET_WERROR=ON)

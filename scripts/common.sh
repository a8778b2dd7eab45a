# shellcheck shell=bash
# What the scripts share: finding tools, installing the missing ones, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck disable=SC2034 # for the scripts that source this one
build=${HMANET_BUILD_DIR:-$root/build}
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

# The Debian packages that are found to be missing.
missing=()

say() { printf '==> %s\n' "$*" >&2; }

# Prints the comment at the top of the script, and ends it.
usage() { exec sed -n '2,/^set /s/^# \?//p' "$root/scripts/${0##*/}"; }

die() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

# want COMMAND [PACKAGE]: notes the package as missing unless the command exists.
want() { command -v "$1" >/dev/null || missing+=("${2:-$1}"); }

rust_is_recent() {
  local least have
  least=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")
  have=$(cargo --version 2>/dev/null | cut -d' ' -f2) &&
    printf '%s\n' "$least" "$have" | sort --version-sort --check=quiet
}

# Debian 12's plain Rust is too old, and its recent one has names that end in -web.
rust_suffix() { if grep -qs '^12' /etc/debian_version; then echo -web; fi; }

want_build_tools() {
  want g++
  want cmake
  want ninja ninja-build
  rust_is_recent || missing+=("cargo$(rust_suffix)" ca-certificates)
}

want_debian_ns3() { [[ -e /usr/include/ns3/core-module.h ]] || missing+=(libns3-dev libgsl-dev); }

# Installs what is missing if that needs no password, and otherwise says what to install.
install_missing() {
  ((${#missing[@]})) || return 0
  command -v apt-get >/dev/null ||
    die "install what these Debian packages hold, then run this again: ${missing[*]}"
  ((EUID == 0)) ||
    die "some packages are missing. Install them, then run this again:"$'\n'"  sudo apt-get install ${missing[*]}"
  say "Installing ${missing[*]}"
  apt-get update -qq >&2 || say "Some package lists could not be fetched; going on with the rest"
  DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
  missing=()
  hash -r
  rust_is_recent || die "the cargo on the PATH is too old: run 'rustup update', or see docs/installing.md"
}

# build_against FOLDER NS3_ROOT [CMAKE_OPTION...]: an empty NS3_ROOT means the system's ns-3.
build_against() {
  cmake -S "$root" -B "$1" -G Ninja --log-level=WARNING \
    -DNS3_ROOT="$2" -DHMANET_CARGO_DIR="$CARGO_TARGET_DIR" "${@:3}" >/dev/null
  cmake --build "$1" --parallel "$(nproc)" >&2
}

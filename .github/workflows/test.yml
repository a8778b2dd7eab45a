name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  # Everything is built only once here, so it is built quickly.
  CARGO_INCREMENTAL: "0"
  CARGO_PROFILE_DEV_DEBUG: "false"
  CARGO_PROFILE_RELEASE_OPT_LEVEL: "1"

jobs:
  test:
    name: scripts/test ${{ matrix.arguments }}
    runs-on: ubuntu-latest
    # As root on Debian 12, scripts/test installs what it needs. OMNeT++ is in no registry, so its tests are skipped.
    container: debian:12
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        arguments:
          - ns3 --ns3 3.37
          - ns3 --ns3 3.39
          - ns3 --ns3 3.42
          - ns3 --ns3 3.43
          - ns3 python --ns3 3.44
          - rust campaigns lint release
    steps:
      - name: Install git, without which the checkout is no repository
        run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - name: Trust the checkout, which belongs to the runner's user
        run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: scripts/test ${{ matrix.arguments }}

"""Times a Python rule that repeats highest-degree against the built-in one, in fast50.

Each seed is run under both, in alternating order, each in a call of hmanet.run with a new folder.
The CPU time is of this process and all below it: the command, the simulator and the rule's server.
"""

import argparse
import os
import sys
import tempfile
import time

import pandas as pd

import hmanet

LIMIT = 1.25


def highest_degree(node: hmanet.Node) -> float:
    return len(node.neighbours) / 255


def measure(election: hmanet.Rule | str, seed: int) -> tuple["pd.Series[float]", pd.DataFrame]:
    """The seconds that one call takes, and the figures of its run."""

    def clocks() -> "pd.Series[float]":
        return pd.Series({"CPU": sum(os.times()[:4]), "wall": time.perf_counter()})

    with tempfile.TemporaryDirectory() as out:
        start = clocks()
        seeds = range(seed, seed + 1)
        runs = hmanet.run(
            "fast50", out, protocols=["chra"], seeds=seeds, election=election, quiet=True
        )
        return clocks() - start, runs.drop(columns=["cpu_s", "run"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="how many (default: 5)")
    count = parser.parse_args().seeds
    if count < 1:
        parser.error("--seeds must be at least 1")
    elections: dict[str, hmanet.Rule | str] = {
        "built-in": "highest-degree",
        "Python": highest_degree,
    }
    seconds = {}
    for seed in range(1, count + 1):
        figures = {}
        for name in sorted(elections, reverse=seed % 2 == 0):
            seconds[name, seed], figures[name] = measure(elections[name], seed)
        pd.testing.assert_frame_equal(figures["built-in"], figures["Python"], check_exact=True)
    table = pd.DataFrame(seconds).T.rename_axis(["rule", "seed"])
    totals = table.groupby("rule").sum()
    ratio = totals.loc["Python"] / totals.loc["built-in"]
    print(table.unstack("rule").round(2))
    print("The figures are the same under every seed.")
    print(f"Python over built-in: {ratio['CPU']:.3f} in CPU time, {ratio['wall']:.3f} in wall time")
    if float(ratio.to_dict()["CPU"]) > LIMIT:
        sys.exit(f"That is over {LIMIT}.")


if __name__ == "__main__":
    main()

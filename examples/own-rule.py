"""Compares a rule of your own for electing CHRA's heads with the default, and with AODV."""

import hmanet


def fitness(node: hmanet.Node) -> float:
    """Prefers nodes with many links that have lasted."""
    return min(1.0, sum(min(link.age, 20) for link in node.neighbours) / 400)


mine = {"name": "chra", "label": "mine", "election": fitness}
runs = hmanet.run("fast50", out="own-rule", protocols=[mine, "chra", "aodv"], seeds=3)
print(runs.groupby("protocol")[["delivered_pct", "control_kb", "head_lifetime_s"]].mean())
print(hmanet.load("own-rule").report)

"""What an election rule sees."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import SupportsFloat

Vector = tuple[float, float, float]


@dataclass(slots=True)
class Neighbour:
    """A node with which there is a two-way link."""

    address: int
    """Its IPv4 address as a number."""
    age: float
    """For how many seconds the link has lasted."""
    cost: float
    """The transmissions that a packet is expected to take over the link."""
    signal: float | None
    """The strength of its last hello in dBm, if the radio tells it."""
    signal_trend: float | None
    """How that changes, in dB a second."""


@dataclass(slots=True)
class Node:
    """What a node knows when it is asked how fit it is to be a head."""

    time: float
    """Seconds since the start of the run."""
    address: int
    """Its IPv4 address as a number."""
    energy: float
    """The share of its battery that is left."""
    position: Vector | None
    """In metres."""
    velocity: Vector | None
    """In metres a second."""
    mean_speed: float
    """Since it started, in metres a second."""
    queue: int
    """The frames that waited in its MAC's queue when it last sent."""
    role: str
    """One of "undecided", "member", "gateway", "head" and "backup"."""
    time_in_role: float
    """In seconds."""
    time_as_head: float
    """For how many seconds it has been a head since it started, in all."""
    neighbours: list[Neighbour]


Rule = Callable[[Node], SupportsFloat]
"""Gives a node's fitness to be a head, from 0 to 1."""


def parse(question: bytes) -> Node:
    """The node that a simulator has described in one line of JSON."""
    fields = json.loads(question)
    position, velocity = fields["position"], fields["velocity"]
    return Node(
        fields["time"],
        fields["address"],
        fields["energy"],
        position and tuple(position),
        velocity and tuple(velocity),
        fields["mean_speed"],
        fields["queue"],
        fields["role"],
        fields["time_in_role"],
        fields["time_as_head"],
        [
            Neighbour(it["address"], it["age"], it["cost"], it["signal"], it["signal_trend"])
            for it in fields["neighbours"]
        ],
    )

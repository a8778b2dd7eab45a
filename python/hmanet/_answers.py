"""Answers one simulator's questions with a rule."""

import contextlib
import socket
import traceback
from collections.abc import Mapping
from typing import Any

from ._node import Node, Rule, parse


def converse(connection: socket.socket, rules: Mapping[str, Rule]) -> str | None:
    """Answers until the simulator hangs up. Returns why its run must fail, if it must."""
    with contextlib.suppress(ConnectionError), connection.makefile("rb") as questions:
        name = questions.readline().decode(errors="replace").strip()
        if name and name not in rules:
            return f"the scenario names the rule {name}, which this call was not given"
        for question in questions:
            if not question.endswith(b"\n"):
                break
            node = parse(question)
            try:
                answer = rules[name](node)
            # A rule that calls exit() fails its run like any other.
            except BaseException as error:
                own_frames = error.__traceback__ and error.__traceback__.tb_next
                lines = traceback.format_exception(type(error), error, own_frames)
                return f"{_place(name, node)} raised:\n{''.join(lines).rstrip()}"
            fitness = _as_fitness(answer)
            if fitness is None:
                return f"{_place(name, node)} returned {answer!r:.200}, not a number from 0 to 1"
            connection.sendall(b"%r\n" % fitness)
    return None


def _as_fitness(answer: Any) -> float | None:
    try:
        # Models return arrays, even for one node.
        number = answer.item() if hasattr(answer, "item") else answer
        return float(number) if 0 <= number <= 1 else None
    except (TypeError, ValueError, RuntimeError, ArithmeticError):
        return None


def _place(name: str, node: Node) -> str:
    address = socket.inet_ntoa(node.address.to_bytes(4, "big"))
    return f"the rule {name.rpartition('.')[0]}, on {address} at {node.time:.3f} s,"

"""Python functions elect heads in real runs."""

import itertools
import math
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hmanet


def degree(node):
    return len(node.neighbours) / 255


def figures(runs):
    return runs.drop(columns=["protocol", "cpu_s", "run"]).reset_index(drop=True)


def assert_no_children():
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_a_copy_of_highest_degree_gives_its_figures_in_every_protocol(small):
    protocols = ["chra", "backbone", "cbrp", "bchp", "htvr", "aodv"]
    own, built_in, other = (
        hmanet.run(small, "out", protocols=protocols, election=election)
        for election in (degree, "highest-degree", lambda node: 1 - degree(node))
    )
    pd.testing.assert_frame_equal(figures(own), figures(built_in), check_exact=True)
    differs = (figures(own).fillna(0) != figures(other).fillna(0)).any(axis=1)
    assert list(own.protocol[differs]) == protocols[:-1]
    assert list(own.protocol[own.run == built_in.run]) == ["aodv"]
    assert_no_children()


@pytest.mark.parametrize("name", ["str", "atr"])
def test_protocols_without_the_parameter_take_a_rule_too(small, name):
    with pytest.raises(hmanet.RuleError, match="ZeroDivisionError"):
        hmanet.run(small, "out", protocols=[name], election=lambda node: 1 / 0)


def test_an_entry_differs_from_the_scenarios_protocol_only_in_its_rule(small):
    small["protocols"] = [{"name": "chra", "profile": "tuned", "election": "highest-degree"}]
    mine = {"name": "chra", "label": "mine, too", "election": degree}
    runs = hmanet.run(small, "out", protocols=[mine, "chra"])
    assert list(runs.protocol) == ["mine, too", "chra"]
    assert runs.run.is_unique
    pd.testing.assert_frame_equal(figures(runs[:1]), figures(runs[1:]))


def test_the_argument_wins_over_a_sweep_but_not_over_an_entry(small):
    small["sweep"] = {"chra": {"election": ["weighted", "lowest-id"]}}
    own = {"name": "chra", "label": "own", "election": "lowest-id"}
    runs = hmanet.run(small, "out", protocols=["chra", own], election=degree)
    served = ["served:" in Path("out/runs", run, "scenario.toml").read_text() for run in runs.run]
    assert served == [True, False]


def test_a_run_is_reused_until_its_rule_changes(small, capsys):
    weights = np.array([0.5])

    def rule(node):
        return weights * node.energy

    first = hmanet.run(small, "out", election=rule)
    capsys.readouterr()
    pd.testing.assert_frame_equal(hmanet.run(small, "out", election=rule), first)
    assert "0 to do" in capsys.readouterr().err
    weights[0] = 0.6
    assert hmanet.run(small, "out", election=rule).run[0] != first.run[0]


def test_a_rule_that_cannot_be_told_is_never_reused(small):
    with pytest.warns(UserWarning, match="uses os.*never reused"):
        ids = [hmanet.run(small, "out", election=lambda n: len(os.sep)).run[0] for _ in range(2)]
    assert ids[0] != ids[1]


def test_each_run_has_a_process_that_begins_with_the_callers_state(small, capfd):
    calls = []

    def rule(node):
        if not calls:
            print(random.random())
        calls.append(node)
        return 0.5

    hmanet.run(small, "out", seeds=3, election=rule, quiet=True)
    assert capfd.readouterr().out.split() == [str(random.random())] * 3
    assert not calls


@pytest.mark.filterwarnings("ignore:the rule")
def test_runs_are_answered_at_the_same_time(small):
    def rule(node):
        Path(f"{os.getpid()}.pid").touch()
        while len(list(Path().glob("*.pid"))) < 2:
            time.sleep(0.01)
        return 0.5

    assert list(hmanet.run(small, "out", seeds=2, jobs=2, election=rule).status) == ["ok", "ok"]


def test_a_rule_sees_its_node(small, capfd):
    def rule(node):
        print(repr(node))
        return 0.5

    hmanet.run(small, "out", election=rule, quiet=True)
    nodes = [eval(line, vars(hmanet)) for line in capfd.readouterr().out.splitlines()]
    assert len({node.address for node in nodes}) == small["network"]["nodes"]
    assert {"head", "undecided"} < {node.role for node in nodes}
    last = max(nodes, key=lambda node: (len(node.neighbours), node.time))
    assert 0 <= last.position[0] <= 700
    assert 5 <= math.hypot(*last.velocity) <= 20
    assert 0 < last.energy < 1
    for link in last.neighbours:
        assert 0 <= link.age <= last.time
        assert link.signal < 0 < link.cost


def test_an_exception_comes_with_its_traceback(small):
    def inner(node):
        return {}["no such key"]

    with pytest.raises(hmanet.RuleError) as caught:
        hmanet.run(small, "out", protocols=["chra", "aodv"], election=lambda node: inner(node))
    for part in "test_rules.py", "in inner", "KeyError: 'no such key'", "1 of 2 runs failed":
        assert part in str(caught.value)
    assert list(hmanet.load("out").runs.status) == ["failed", "ok"]
    assert "no such key" in next(Path("out/failed").glob("*/log.txt")).read_text()
    assert_no_children()


@pytest.mark.parametrize("answer", [1.5, -0.1, math.nan, None, "0.5", np.zeros(2)], ids=repr)
def test_an_answer_must_be_a_fitness(small, answer):
    with pytest.raises(hmanet.RuleError, match="not a number from 0 to 1") as caught:
        hmanet.run(small, "out", election=lambda node: answer)
    assert f"returned {answer!r}" in str(caught.value)


@pytest.mark.filterwarnings("ignore:the rule")
@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (lambda node: sys.exit(3), "SystemExit: 3"),
        (lambda node: os._exit(3), "exit code 3"),
        (lambda node: os.kill(os.getpid(), signal.SIGKILL), "Killed"),
    ],
)
def test_a_rule_that_ends_its_process_fails_the_run(small, rule, cause):
    with pytest.raises(hmanet.RuleError, match=cause):
        hmanet.run(small, "out", election=rule)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_rule_that_hangs_ends_with_its_caller(small, ending):
    program = f"""
import hmanet, os, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)
def rule(node):
    print(os.getpid(), os.getppid(), flush=True)
    time.sleep(999)
hmanet.run({small!r}, "out", election=rule)
"""
    environment = {**os.environ, "TMPDIR": os.getcwd()}
    command = [sys.executable, "-c", program]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as caller:
        pids = [int(pid) for pid in caller.stdout.readline().split()]
        assert list(map(is_running, pids)) == [True, True]
        caller.send_signal(ending)
        assert caller.wait() == -ending
    # Only a caller that is killed cannot wait for them.
    for _ in itertools.takewhile(lambda _: any(map(is_running, pids)), range(600)):
        assert ending == signal.SIGKILL
        time.sleep(0.1)
    assert not any(map(is_running, pids))


def test_a_stored_run_is_viewed_with_its_rule_and_replayed_without(small):
    folder = Path("out/runs", hmanet.run(small, "out", election=degree).run[0])
    with pytest.raises(hmanet.Error, match="give that function as election"):
        hmanet.view(folder)
    with pytest.raises(hmanet.Error, match="another rule"):
        hmanet.view(folder, election=lambda node: 0)
    page = hmanet.view(folder, election=degree, record="run.hmrec")
    assert 'id="film"' in page.path.read_text()
    replay = subprocess.run([sys.executable, "-m", "hmanet", "replay", "--quiet", "run.hmrec"])
    assert replay.returncode == 0


@pytest.mark.extra
def test_a_model_that_was_trained_on_several_threads_answers(small):
    from sklearn.ensemble import HistGradientBoostingRegressor

    inputs = np.random.default_rng(1).random((500, 1))
    model = HistGradientBoostingRegressor(max_iter=3).fit(inputs, inputs[:, 0])
    runs = hmanet.run(small, "out", election=lambda node: model.predict([[node.energy]]))
    assert list(runs.status) == ["ok"]

"""Each side learns of the other's end, nothing is left over, and a pause ends nothing."""

import gc
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest
from conftest import MODULE, assert_gone, descendants, need, parents, result, run

from decider_gym import DeciderEnv, DeciderError, _connection

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")

# Long enough for a simulator to be in the middle of its run at the first question.
LONG = {"workload.duration": "1h"}


def started_by(action):
    before = set(descendants(os.getpid()))
    made = action()
    return made, [pid for pid in descendants(os.getpid()) if pid not in before]


def begun(**options):
    env = DeciderEnv("small.yaml", **options)
    env.reset(seed=1)
    return env


@pytest.mark.parametrize("engine", ["go", "ns3"])
def test_close_leaves_nothing(engine, capfd):
    need(engine)
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", folder)
        patch.setattr(tempfile, "tempdir", folder)
        env, pids = started_by(lambda: begun(engine=engine, settings=LONG))
        assert len(pids) == (1 if engine == "go" else 2)
        env.close()
        env.close()
        assert not set(pids) & set(parents())
        assert not list(Path(folder).iterdir())
    assert "decider:" not in capfd.readouterr().err


def test_a_forgotten_environment_ends():
    env, pids = started_by(begun)
    del env
    gc.collect()
    assert_gone(pids)


def test_deciders_death_is_told_and_reset_recovers():
    env, pids = started_by(begun)
    os.kill(pids[0], signal.SIGKILL)
    with env:
        with pytest.raises(DeciderError, match="ended by signal 9"):
            env.step(1)
        assert result(env, 1)["digest"] == run("lce", 1)["digest"]


def test_the_simulators_death_is_told():
    need("ns3")
    env, pids = started_by(lambda: begun(engine="ns3", settings=LONG, flags=["--lockstep"]))
    os.kill(pids[1], signal.SIGKILL)
    with pytest.raises(DeciderError, match="the simulator"):
        for _ in range(100):
            env.step(1)
    assert_gone(pids)


@pytest.mark.parametrize(
    ("engine", "then"),
    [
        ("go", "env.reset()"),
        ("ns3", "env.reset()"),
        # A fork keeps the socket open.
        ("go", "env.reset()\nif os.fork() == 0: sys.stdin.read(); os._exit(0)"),
    ],
)
def test_pythons_death_is_told(engine, then):
    need(engine)
    script = f"""
import os, sys, decider_gym
env = decider_gym.DeciderEnv("small.yaml", engine="{engine}", settings={LONG})
{then}
print(flush=True)
sys.stdin.read()
"""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", script], text=True, **pipes) as python:
        python.stdout.readline()
        ours = [pid for pid in descendants(python.pid) if os.getsid(pid) != os.getsid(0)]
        python.kill()
        assert_gone(ours)
        assert "decider: the agent has gone" in python.communicate()[1]


@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_a_fork_leaves_its_parents_environment_alone():
    with begun() as env:
        child = os.fork()
        if child == 0:
            env.close()
            os._exit(0)
        os.waitpid(child, 0)
        assert not env.step(1)[2]


@pytest.mark.parametrize("engine", ["go", "ns3", "ndnsim"])
def test_a_pause_longer_than_every_deadline_ends_nothing(engine):
    need(engine)
    # A simulator's own deadline is twice the server's.
    pauses = iter([0, 4.5])

    def policy(_):
        time.sleep(next(pauses, 0))
        return 1

    with DeciderEnv("small.yaml", engine=engine, flags=["--deadline=2s", "--lockstep"]) as env:
        assert result(env, 1, policy)["digest"] == run("lce", 1)["digest"]


@pytest.mark.parametrize(("fault", "message"), [("panic", "as asked"), ("hang", "not returned")])
def test_a_strategys_fault_is_told(fault, message):
    options = {"program": MODULE, "settings": {"dial.fault": fault}, "flags": ["--deadline=1s"]}
    env, pids = started_by(lambda: begun(strategy="dial", **options))
    with pytest.raises(DeciderError, match=f'seed 1: strategy dial at node "r2".*{message}'):
        env.step([1])
    assert_gone(pids)


def test_an_interrupted_step_cannot_put_answers_out_of_order():
    env, pids = started_by(lambda: begun(strategy="dial", program=MODULE))
    os.kill(pids[0], signal.SIGSTOP)

    def interrupt(*_):
        os.kill(pids[0], signal.SIGCONT)
        raise KeyboardInterrupt

    previous = signal.signal(signal.SIGALRM, interrupt)
    with env:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.5)
            env.step([1])
        signal.signal(signal.SIGALRM, previous)
        assert env.reset(seed=1)[1]["time"] == 0


def test_a_slow_start_is_not_silent(monkeypatch, capsys):
    monkeypatch.setattr(_connection, "_FIRST_NOTICE_SECONDS", 0.1)
    begun(program=["sh", "-c", 'sleep 1; decider "$@"', "sh"]).close()
    assert "to connect" in capsys.readouterr().err

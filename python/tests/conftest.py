import json
import os
import subprocess
import time
from pathlib import Path

import gymnasium
import pytest

ROOT = Path(__file__).parents[2]
MODULE = Path(__file__).parent / "testdata" / "module"
SMALL = """
topology: {nodes: 8}
catalog: {objects: 40}
workload: {duration: 3s}
cache: {size: 4 objects}
"""


@pytest.fixture(scope="session", autouse=True)
def decider_on_the_path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bin")
    subprocess.run(["go", "build", "-o", folder, "./cmd/decider"], cwd=ROOT, check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", str(folder), prepend=os.pathsep)
        yield


@pytest.fixture(autouse=True)
def small_experiment(tmp_path, monkeypatch):
    (tmp_path / "small.yaml").write_text(SMALL)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def make():
    made = []

    def make(experiment="small.yaml", **options):
        made.append(gymnasium.make("decider_gym:Decider-v0", experiment=experiment, **options))
        return made[-1]

    yield make
    for env in made:
        env.close()


def decider(*arguments):
    done = subprocess.run(["decider", *arguments], stdout=subprocess.PIPE, text=True, check=True)
    return done.stdout


def run(strategy, seed, *flags, experiment="small.yaml"):
    """Returns the JSON line of `decider run`."""
    chosen = ["--strategy", strategy, "--set", f"seeds=[{seed}]"]
    return json.loads(decider("run", experiment, "--json", *chosen, *flags))


def need(engine):
    if engine == "go":
        return
    status = next(line for line in decider("doctor").splitlines() if line.startswith(engine + " "))
    if status.split()[1] == "missing":
        assert engine not in os.environ.get("DECIDER_TEST_REQUIRE", "").split(","), status
        pytest.skip(" ".join(status.split()))


def play(env, seed, policy=lambda observation: 1):
    """Returns each step's reward and info."""
    observation, _ = env.reset(seed=seed)
    steps, ended = [], False
    while not ended:
        observation, reward, ended, _, info = env.step(policy(observation))
        assert observation in env.observation_space
        steps.append((reward, info))
    return steps


def result(env, seed, policy=lambda observation: 1):
    return play(env, seed, policy)[-1][1]["result"]


def descendants(pid):
    """Lists the live processes below one."""
    children = [child for child, parent in parents().items() if parent == pid]
    return children + [below for child in children for below in descendants(child)]


def parents():
    found = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, parent = stat.read_text().rpartition(") ")[2].split()[:2]
        except (OSError, ValueError):
            continue
        if state != "Z":
            found[int(stat.parent.name)] = int(parent)
    return found


def assert_gone(pids):
    assert pids
    deadline = time.monotonic() + 30
    while left := set(pids) & set(parents()):
        assert time.monotonic() < deadline, f"processes {left} are left"
        time.sleep(0.05)

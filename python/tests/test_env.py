import collections
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from conftest import MODULE, ROOT, SMALL, decider, need, play, result, run
from gymnasium.utils.env_checker import check_env

from decider_gym import DeciderError


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("victims", [0, 3])
def test_gymnasium_accepts_it(make, victims):
    env = make(settings={"learned.victims": np.int64(victims)}).unwrapped
    check_env(env)
    assert env.action_space.n == len(env.action_names) == max(victims, 1) + 1
    assert env.observation_space.shape == (len(env.observation_names),)


@pytest.mark.parametrize("engine", ["go", "ns3", "ndnsim"])
def test_always_admitting_is_lce(make, engine):
    need(engine)
    env = make(engine=engine)
    env.reset(seed=2)
    env.step(0)  # a run that is abandoned leaves nothing behind
    got = result(env, 7)
    assert (got["engine"], got["seed"]) == (engine, 7)
    assert got["digest"] == run("lce", 7)["digest"]


@pytest.mark.parametrize("engine", ["ns3", "ndnsim"])
def test_engines_ask_the_same_questions(make, engine):
    need(engine)

    def transcript(engine):
        seen, random = [], np.random.default_rng(1)

        def policy(observation):
            seen.append(observation.tolist())
            return random.integers(4)

        steps = play(make(engine=engine, settings={"learned.victims": 3}), 3, policy)
        return seen, steps[:-1], steps[-1][1]["result"]["digest"]

    assert transcript(engine) == transcript("go")


def test_a_users_scenario(make):
    need("ndnsim")
    decider("compile", ROOT / "examples/scenarios/minimal.cpp", "-o", "minimal", "--", "-O0")
    Path("study.yaml").write_text("scenario: {command: [./minimal, --seconds=2]}")
    env = make("study.yaml")
    env.reset(seed=1)
    digests = [result(env, seed)["digest"] for seed in (4, 5)]
    assert digests == [run("lce", seed, experiment="study.yaml")["digest"] for seed in (4, 5)]
    assert digests[0] != digests[1]
    assert result(env, 4, lambda _: 0)["hits"] == 0


def test_the_result_is_the_runs_json_line(make):
    assert result(make(), 0) == run("learned", 0)


def test_always_refusing_is_none(make):
    assert result(make(), 1, lambda _: 0)["digest"] == run("none", 1)["digest"]


@pytest.mark.parametrize("mode", ["sync", "fork", "spawn"])
def test_a_vector_of_four(mode):
    envs = gymnasium.make_vec(
        "decider_gym:Decider-v0",
        num_envs=4,
        vectorization_mode="sync" if mode == "sync" else "async",
        vector_kwargs={} if mode == "sync" else {"context": mode},
        experiment="small.yaml",
    )
    digests = {}
    envs.reset(seed=11)
    while len(digests) < 4:
        _, _, ended, _, infos = envs.step(np.ones(4, int))
        for i in np.flatnonzero(ended):
            digests.setdefault(i, infos["result"]["digest"][i])
    envs.close()
    assert digests == {i: run("lce", 11 + i)["digest"] for i in range(4)}


def test_drawn_seeds_repeat_and_keep_clear_of_small_ones(make):
    env = make()
    series = [[env.reset(seed=seed)[1]["seed"] for seed in (3, None, None)] for _ in range(2)]
    assert series[0] == series[1]
    assert series[0][0] == 3
    assert len({seed for seed in series[0] if seed >= 1_000_000}) == 2


def test_rewards_add_up_in_all_and_by_node(make):
    steps = play(make(), 1)
    last = steps[-1][1]
    by_node = collections.Counter(dict(enumerate(last["node_rewards"])))
    for _, info in steps[:-1]:
        assert info["node_name"] == f"r{info['node']}"
        by_node[info["node"]] += info["node_reward"]
    # A request that joins another's Interest shares its hit, which the store answered once.
    hits, joined = last["result"]["hits"], last["result"]["aggregated"]
    assert 0 < hits - joined <= sum(reward for reward, _ in steps) == by_node.total() <= hits
    times = [info["time"] for _, info in steps[:-1]]
    assert times == sorted(times)
    assert 2.5 < times[-1] < 3.5


def test_a_wrong_action_leaves_the_run_as_it_was(make):
    env = make().unwrapped
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(1)

    def policy(_):
        for wrong in (2, -1, 0.5, float("nan"), [0, 1], "1", None):
            with pytest.raises(ValueError):
                env.step(wrong)
        return np.array([True])

    assert result(env, 1, policy)["digest"] == run("lce", 1)["digest"]
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(1)


def test_a_label_chooses_among_entries_and_the_sweep_is_left_out(make):
    entries = "[{name: learned, label: a}, {name: learned, label: b, victims: 2}]"
    text = f"{SMALL}strategies: {entries}\nsweep: {{workload.zipf: [0.1, 2]}}"
    Path("-two entries.yaml").write_text(text)
    got = result(make("-two entries.yaml", strategy="b"), 1)
    assert (got["strategy"], got["digest"]) == ("b", run("lce", 1)["digest"])
    with pytest.raises(DeciderError, match='both "a" and "b"'):
        make("-two entries.yaml")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"experiment": "absent.yaml"}, "absent.yaml"),
        ({"strategy": "lerned"}, 'did you mean "learned"'),
        ({"strategy": "lce", "settings": {"workload.duration": "100h"}}, "asks no agent"),
        ({"settings": {"learned.model": Path("small.yaml")}}, "not an ONNX model"),
        ({"flags": ["--protocol=99"]}, "exited with code 2"),
        ({"program": "no-such-program"}, "cannot find the program"),
        ({"program": "true"}, "exited with code 0"),
    ],
)
def test_bad_input_is_named_when_the_environment_is_made(make, options, message):
    with pytest.raises(DeciderError, match=message):
        make(**options)


def test_a_run_without_a_question_says_so(make):
    with pytest.raises(DeciderError, match="without a question"):
        make(settings={"cache.size": 1}).reset(seed=1)


@pytest.mark.filterwarnings("ignore:.*(Box|infinity)")
def test_a_users_module_with_controls(make, capfd):
    env = make(strategy="dial", program=MODULE, settings={"dial.fault": "chatter"})
    check_env(env.unwrapped)
    assert env.observation_space.high.tolist() == [np.inf, 1]
    actions = iter([[0.25], np.array([7.0]), 0.5])
    steps = play(env, 1, lambda _: next(actions))
    assert [reward for reward, _ in steps] == [0.5, 2, 1]
    assert [(info["node"], info["time"]) for _, info in steps[:2]] == [(2, 1), (2, 2)]
    assert result(env, 1, lambda _: [1])["digest"] == run("lce", 1)["digest"]
    printed = capfd.readouterr()
    assert "a line for debugging" in printed.err
    assert not printed.out


def test_a_module_that_does_not_compile(make):
    Path("go.mod").write_text("module mine\n")
    Path("main.go").write_text("package main\nfunc main() { mistake }\n")
    with pytest.raises(DeciderError, match="undefined: mistake"):
        make(program=".")
